"""Networks from NetworkX and igraph, and results as NetworkX graphs."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from headrace.errors import InputError, show, show_some
from headrace.exact.intake import exact_numbers
from headrace.exact.missing import is_missing
from headrace.exact.numbers import Array
from headrace.extras import require
from headrace.formats.amounts import net_supplies
from headrace.formats.graphs.described import COORDINATES, LABELS, spelt
from headrace.formats.options import Options
from headrace.formats.titles import LOWER_BOUNDS, matches, note_unused
from headrace.model.network import Extras, Network, Supplies, node_names, remade
from headrace.model.notes import Notes
from headrace.model.terminals import check_listable
from headrace.model.values import arc_numbers
from headrace.polling import polled
from headrace.results.columns import columns_of, cut_behind, network_behind
from headrace.results.cut import Cut
from headrace.results.flow import Flow


def from_networkx(graph: Any, capacity: Any, cost: Any, demand: Any, lower: Any) -> Network:
    """See `Network.from_networkx`."""
    _require_kind(graph, "adjacency", "a NetworkX graph")
    notes = Notes()
    attributes: list[Any] = []  # of each edge that is kept

    def rows() -> Iterator[tuple[Any, Any, Any]]:
        for tail, head, data in graph.edges(data=True):
            width = capacity(tail, head, data) if by_function else data.get(capacity, math.inf)
            if width is not None or not by_function:
                attributes.append(data)
                yield tail, head, width

    by_function = callable(capacity)
    network = Network.from_edges(rows(), nodes=graph, directed=graph.is_directed())
    names = [*dict.fromkeys(itertools.chain.from_iterable(polled(attributes)))]
    if not by_function and capacity not in names and attributes:
        _note_missing(capacity, [n for n in names if n not in (cost, lower)], cost, notes)
    if lower is None and network.directed:
        free = [
            name if isinstance(name, str) and name not in (capacity, cost) else "" for name in names
        ]
        found = matches(free, None, LOWER_BOUNDS)
        if found and not any(
            isinstance(data.get(names[found[0]]), str) for data in polled(attributes)
        ):
            lower = names[found[0]]
            notes.assume(
                f"the attribute {show(lower)} is taken as lower bounds; lower='' reads none"
            )
    extras = _extras(network, list(graph.nodes.values()))
    if cost is not None:
        costs = _by_edge(network, attributes, cost, "cost", names, notes)
        extras = extras._replace(
            costs=arc_numbers(network, costs, "costs", "cost", signed=True, finite=False)
        )
    if lower is not None and lower != "":
        floors = _by_edge(network, attributes, lower, "lower", names, Notes())
        floors = [0 if is_missing(floor) else floor for floor in polled(floors)]
        bounds = arc_numbers(network, floors, "lower", "lower bound", finite=True)
        extras = extras._replace(lower=bounds)
    if not any(map(callable, (capacity, cost, lower))) and (capacity in names or cost is not None):
        _note_unused(
            [name for name in names if name not in (capacity, cost, lower)], cost, lower, notes
        )
    return notes.put_on(
        remade(network, extras=extras._replace(supplies=_demands(graph, cost, demand, notes)))
    )


def supplies_of(demands: list[tuple[Hashable, Any]]) -> Supplies:
    """Return the supplies, given every node with its demand."""
    amounts = exact_numbers(
        [amount for _, amount in demands],
        lambda at: f"the demand of node {show(demands[at][0])}",
        signed=True,
    )
    return net_supplies([(np.arange(len(demands), dtype=np.int64), amounts, "demand")], (), Notes())


def _demands(graph: Any, cost: Any, demand: Any, notes: Notes) -> Supplies | None:
    names = {*itertools.chain.from_iterable(polled(graph.nodes.values()))}
    read = cost is not None and demand in names
    if demand != "demand" and not read:
        fault = "is read only with cost" if cost is None else "is an attribute of no node"
        raise InputError(f"demand={show(repr(demand))} {fault}")
    amounts = [name for name in names if str(name).lower() in ("demand", "supply")]
    for name in sorted({*amounts} - {demand} if read else amounts):
        advice = "cost= asks for them" if cost is None else "demand= names that of demands"
        (notes.assume if cost is None else notes.doubt)(
            f"the node attribute {show(name)} is not used; {advice}"
        )
    drawn = {*LABELS, "pos", *itertools.chain(*COORDINATES)}
    others = sorted(
        str(name) for name in names - {demand, *amounts} if str(name).lower() not in drawn
    )
    if cost is not None and others:
        note_unused(others, Options(cost=""), notes, "node attribute")
    return supplies_of([*graph.nodes(data=demand, default=0)]) if read else None


def _by_edge(
    network: Network,
    attributes: list[Any],
    given: Any,
    argument: str,
    names: list[Any],
    notes: Notes,
) -> list[Any]:
    """Return what a function or an attribute gives each edge. As in NetworkX, none is 0."""
    if callable(given):
        tails, heads = (node_names(network, side) for side in (network.tails, network.heads))
        return [*map(given, tails, heads, polled(attributes))]
    if attributes and given not in names:
        known = f"they have {show_some([*map(repr, names)])}" if names else "they have none"
        raise InputError(f"{argument}={show(repr(given))} is an attribute of no edge; {known}")
    if lacking := sum(given not in data for data in polled(attributes)):
        notes.assume(f"{lacking:,} of the edges have no {show(given)}, which counts as 0")
    return [data.get(given, 0) for data in polled(attributes)]


def _note_missing(capacity: Any, others: list[Any], cost: Any, notes: Notes) -> None:
    """This is no error, as connectivity and cheapest flows need no capacities."""
    text = f"no edge has the attribute {show(repr(capacity))}, so all are infinite"
    if others:
        notes.doubt(f"{text}; they have {show_some([*map(repr, others)])}, and capacity= names one")
    else:
        notes.assume(text + "; they have no attributes at all" * (cost is None))


def _note_unused(names: list[Any], cost: Any, lower: Any, notes: Notes) -> None:
    options = Options(
        cost=None if cost is None else str(cost), lower=None if lower is None else str(lower)
    )
    note_unused([*map(str, names)], options, notes, "attribute")


def from_igraph(graph: Any, capacity: Any) -> Network:
    """See `Network.from_igraph`."""
    _require_kind(graph, "get_edgelist", "an igraph graph")
    notes = Notes()
    if isinstance(capacity, str):
        _note_unused([name for name in graph.es.attributes() if name != capacity], "", None, notes)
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
    return notes.put_on(remade(network, extras=_extras(network, described)))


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
