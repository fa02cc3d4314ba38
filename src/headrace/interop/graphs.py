"""Networks from NetworkX and igraph, and results as NetworkX graphs."""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np

from headrace.errors import InputError, show, show_some
from headrace.exact.numbers import Array
from headrace.extras import require
from headrace.formats.graphs.described import COORDINATES, LABELS, spelt
from headrace.model.network import Extras, Network, remade
from headrace.model.notes import Notes
from headrace.model.terminals import check_listable
from headrace.polling import polled
from headrace.results.columns import columns_of, cut_behind, network_behind
from headrace.results.cut import Cut
from headrace.results.flow import Flow


def from_networkx(graph: Any, capacity: Any) -> Network:
    """See `Network.from_networkx`."""
    _require_kind(graph, "adjacency", "a NetworkX graph")
    notes = Notes()
    if callable(capacity):
        rows = ((u, v, capacity(u, v, data)) for u, v, data in polled(graph.edges(data=True)))
        rows = (row for row in rows if row[2] is not None)
    else:
        rows = graph.edges(data=capacity, default=math.inf)
        if not any(capacity in data for _, _, data in polled(graph.edges(data=True))):
            _note_missing(capacity, graph, notes)
    network = Network.from_edges(rows, nodes=graph, directed=graph.is_directed())
    extras = _extras(network, list(graph.nodes.values()))
    return notes.put_on(remade(network, extras=extras))


def _note_missing(capacity: Any, graph: Any, notes: Notes) -> None:
    """This is no error, as connectivity needs no capacities."""
    edges = polled(graph.edges(data=True))
    names = list(dict.fromkeys(name for _, _, data in edges for name in data))
    text = f"no edge has the attribute {show(repr(capacity))}, so all are infinite"
    if names:
        notes.doubt(f"{text}; they have {show_some([*map(repr, names)])}, and capacity= names one")
    elif graph.number_of_edges():
        notes.assume(f"{text}; they have no attributes at all")


def from_igraph(graph: Any, capacity: Any) -> Network:
    """See `Network.from_igraph`."""
    _require_kind(graph, "get_edgelist", "an igraph graph")
    if capacity is None:
        capacity = [1] * graph.ecount()
    elif callable(capacity):
        capacity = [capacity(e.source, e.target, e.attributes()) for e in polled(graph.es)]
        capacity = [0 if amount is None else amount for amount in capacity]
    elif isinstance(capacity, str):
        if capacity not in (names := graph.es.attributes()) and graph.ecount():
            raise InputError(
                f"the edges have no attribute {show(capacity)}, but {show(names)}; "
                "capacity=None makes each capacity 1"
            )
        capacity = graph.es[capacity] if graph.ecount() else []
    ends = itertools.chain.from_iterable(polled(graph.get_edgelist()))
    tails, heads = np.fromiter(ends, np.int64, 2 * graph.ecount()).reshape(-1, 2).T
    network = Network(
        tails, heads, capacity, num_nodes=graph.vcount(), directed=graph.is_directed()
    )
    attributes = graph.vs.attributes()
    nodes = tuple(graph.vs["name"]) if "name" in attributes else network.nodes
    if not isinstance(nodes, range) and len(set(nodes)) < len(nodes):
        raise InputError("two vertices have the same name")
    network = remade(network, nodes=nodes)
    described = [v.attributes() for v in polled(graph.vs)] if {*attributes} - {"name"} else []
    return remade(network, extras=_extras(network, described))


def to_networkx(result: Flow | Cut) -> Any:
    """See `Flow.to_networkx` and `Cut.to_networkx`."""
    nx, network, columns = (
        require("networkx", "networkx"),
        network_behind(result),
        columns_of(result),
    )
    check_listable(network, "a NetworkX graph")
    tails, heads, cut = columns.pop("tail"), columns.pop("head"), cut_behind(result)
    if not network.directed:
        back = result.flows < 0 if isinstance(result, Flow) else ~result.mask[tails]
        tails, heads = np.where(back, heads, tails), np.where(back, tails, heads)
        columns |= {"flow": abs(columns["flow"])} if "flow" in columns else {}
    pairs = np.sort(tails.astype(np.int64) << 32 | heads)
    graph = (nx.MultiDiGraph if (pairs[1:] == pairs[:-1]).any() else nx.DiGraph)(value=result.value)
    names = network.nodes
    if cut is None:
        graph.add_nodes_from((name, {}) for name in polled(names))
    else:
        sides = polled(zip(names, cut.mask.tolist(), strict=True))
        graph.add_nodes_from((name, {"source_side": side}) for name, side in sides)
    rows = zip(*(column.tolist() for column in (tails, heads, *columns.values())), strict=True)
    graph.add_edges_from(
        (names[row[0]], names[row[1]], dict(zip(columns, row[2:], strict=True)))
        for row in polled(rows)
    )
    return graph


def _require_kind(given: Any, attribute: str, kind: str) -> None:
    if not hasattr(given, attribute):
        raise InputError(f"expected {kind}, not {type(given).__name__}")


def _extras(network: Network, nodes: list[Any]) -> Extras:
    """Return the labels and positions among the nodes' attributes."""
    if not (keys := {key for data in polled(nodes) for key in data if isinstance(key, str)}):
        return Extras()
    labels, places = None, [data.get("pos", (None, None)) for data in nodes]
    if label := next(filter(None, (spelt(usual, keys) for usual in LABELS)), None):
        labels = tuple(str(d.get(label) or n) for n, d in zip(network.nodes, nodes, strict=True))
    for pair in () if "pos" in keys else COORDINATES[::-1]:
        if all(axes := [spelt(axis, keys) for axis in pair]):
            places = [[data.get(axis) for axis in axes] for data in polled(nodes)]
    labels = None if labels == tuple(map(str, network.nodes)) else labels
    return Extras(positions=_positions(places), labels=labels)


def _positions(places: list[Any]) -> Array | None:
    try:
        found = np.array(places, float)
    except (TypeError, ValueError):
        return None
    return found if found.shape[1:] == (2,) and np.isfinite(found).any() else None
