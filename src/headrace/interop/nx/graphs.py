"""NetworkX graphs as networks on 0..n-1, by NetworkX's own rules, and its errors."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Hashable, Iterator
from itertools import chain
from operator import itemgetter, methodcaller
from typing import Any, NamedTuple, TypeVar

import networkx as nx
import numpy as np

from headrace.errors import UnboundedError
from headrace.exact.ids import Ids
from headrace.exact.intake import exact_numbers
from headrace.exact.numbers import Array
from headrace.model.network import Network, assemble

Result = TypeVar("Result")


class Adjacency(NamedTuple):
    """An arc for each neighbour of each node, so an undirected edge has two."""

    nodes: list[Hashable]
    place: dict[Hashable, int]
    tails: Ids
    heads: Ids
    rows: list[Any]  # by node: each neighbour's attributes

    def attributes(self) -> Iterator[Any]:
        """Yield each arc's."""
        return chain.from_iterable(map(methodcaller("values"), self.rows))


def adjacency_of(graph: Any) -> Adjacency:
    """Return a graph's arcs. Parallel edges are one."""
    rows = dict(graph.adjacency())
    place = dict(zip(rows, range(len(rows)), strict=True))
    degrees = np.fromiter(map(len, rows.values()), np.intp, len(rows))
    tails = np.repeat(np.arange(len(rows), dtype=np.int32), degrees)
    ends = [*chain.from_iterable(rows.values())]
    # One itemgetter is the quickest way to look up many keys, but gives a lone one bare.
    heads = itemgetter(*ends)(place) if len(ends) > 1 else [place[end] for end in ends]
    return Adjacency([*rows], place, tails, np.array(array("i", heads)), [*rows.values()])


def values_of(attributes: list[Any], key: Hashable, default: Any) -> Any:
    """Return one attribute of each edge: as an array if all are integers that fit it."""
    try:
        values = list(map(itemgetter(key), attributes))
    except KeyError:
        values = [data.get(key, default) for data in attributes]
    try:
        return np.frombuffer(array("q", values), np.int64)
    except (TypeError, OverflowError):
        return values


def with_capacities(graph: Any, capacity: Any) -> tuple[Network, Adjacency]:
    """A missing capacity is infinite. One that is negative, None or NaN leaves its edge out."""
    if graph.is_multigraph():
        raise nx.NetworkXError("MultiGraph and MultiDiGraph not supported (yet).")
    arcs = adjacency_of(graph)
    if callable(capacity):
        ends = np.array([arcs.tails, arcs.heads])
        # An undirected edge is asked about as `graph.edges` lists it.
        pairs = zip(*(ends if graph.is_directed() else np.sort(ends, 0)).tolist(), strict=True)
        rows = zip(pairs, arcs.attributes(), strict=True)
        widths: Any = [capacity(arcs.nodes[u], arcs.nodes[v], data) for (u, v), data in rows]
    else:
        widths = values_of(list(arcs.attributes()), capacity, math.inf)
    if type(widths) is list or widths.min(initial=0) < 0:
        widths = [w if w is not None and w == w and w >= 0 else 0 for w in widths]

    def name(arc: int) -> str:
        return f"the capacity of {(arcs.nodes[arcs.tails[arc]], arcs.nodes[arcs.heads[arc]])}"

    return assemble(arcs.tails, arcs.heads, exact_numbers(widths, name), tuple(arcs.nodes)), arcs


def check_terminals(graph: Any, source: Hashable, sink: Hashable) -> None:
    """Raise as NetworkX does."""
    for node in (source, sink):
        if node not in graph:
            raise nx.NetworkXError(f"node {node} not in graph")
    if source == sink:
        raise nx.NetworkXError("source and sink are the same node")


def bounded(solve: Callable[[], Result]) -> Result:
    """Return what a solve does, with NetworkX's error for a path of infinite capacity."""
    try:
        return solve()
    except UnboundedError as error:
        raise nx.NetworkXUnbounded(f"Infinite capacity path: {error}") from error


def by_neighbour(arcs: Adjacency, flows: Array) -> dict[Hashable, Any]:
    """As `by_edge`, but quicker where few of these arcs have flow."""
    found, used = [dict.fromkeys(row, 0) for row in arcs.rows], np.flatnonzero(flows)
    columns = (column[used].tolist() for column in (arcs.tails, arcs.heads, flows))
    for tail, head, amount in zip(*columns, strict=True):
        found[tail][arcs.nodes[head]] = amount
    return dict(zip(arcs.nodes, found, strict=True))


def by_edge(graph: Any, flows: Array) -> dict[Hashable, Any]:
    """Return the flows by tail, head and, in a multigraph, key. An edge with none has the int 0."""
    listed = flows.tolist()
    amounts = iter(listed if flows.dtype == np.int64 else [amount or 0 for amount in listed])
    if not graph.is_multigraph():
        return {u: dict(zip(row, amounts, strict=False)) for u, row in graph.adjacency()}
    return {
        u: {v: dict(zip(keys, amounts, strict=False)) for v, keys in row.items()}
        for u, row in graph.adjacency()
    }
