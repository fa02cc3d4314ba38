"""Minimum-cost flows. An edge with no weight is free, and a node with no demand has none."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx
import numpy as np

from headrace.errors import UnboundedError
from headrace.exact.intake import exact_numbers
from headrace.exact.numbers import Numbers, concatenate, narrow
from headrace.interop.graphs import supplies_of
from headrace.interop.nx.graphs import (
    adjacency_of,
    by_edge,
    check_terminals,
    values_of,
    with_capacities,
)
from headrace.model.network import Supplies, assemble, numbers_of
from headrace.results.flow import exact_value
from headrace.results.infeasible import InfeasibleError
from headrace.solve.api import max_flow
from headrace.solve.cheapest import api


def _solved(
    graph: Any, capacity: Any, weight: Hashable, closing: bool = False, **problem: Any
) -> tuple[Any, Any]:
    """Return the cost, and each edge's flow by tail, head and, in a multigraph, key.

    With `closing`, an edge is left out if its capacity is not above 0, or its weight is infinity.
    """
    arcs = adjacency_of(graph)
    tails, heads, data = arcs.tails, arcs.heads, list(arcs.attributes())
    if graph.is_multigraph():
        tails, heads = (np.repeat(ends, list(map(len, data))) for ends in (tails, heads))
        data = [own for parallel in data for own in parallel.values()]

    def edge(arc: int) -> tuple[Hashable, Hashable]:
        return arcs.nodes[tails[arc]], arcs.nodes[heads[arc]]

    widths, costs = values_of(data, capacity, math.inf), values_of(data, weight, 0)
    if callable(capacity):
        widths = [capacity(*edge(arc), own) for arc, own in enumerate(data)]
    widths = [0 if w is None else w for w in widths] if type(widths) is list else widths
    if closing:
        pairs = zip(widths, costs, strict=True)
        kept = [(w, cost) if w > 0 and cost != math.inf else (0, 0) for w, cost in pairs]
        widths, costs = [w for w, _ in kept], [cost for _, cost in kept]
    if type(costs) is list and math.inf in (sizes := list(map(abs, costs))):
        raise nx.NetworkXError(f"edge {edge(sizes.index(math.inf))!r} has infinite weight")
    if (negative := np.less(widths, 0)).any():
        raise nx.NetworkXUnfeasible(f"edge {edge(int(negative.argmax()))!r} has negative capacity")
    numbers = exact_numbers(widths, lambda arc: f"the capacity of {edge(arc)!r}")
    try:
        flow = api.min_cost_flow(
            assemble(tails, heads, numbers, tuple(arcs.nodes)), costs, **problem
        )
    except InfeasibleError as error:
        unequal = "supplies" in problem and problem["supplies"].amounts.total()
        fault = "total node demand is not zero" if unequal else "no flow satisfies all node demands"
        raise nx.NetworkXUnfeasible(f"{fault}: {error}") from error
    except UnboundedError as error:
        raise nx.NetworkXUnbounded(
            f"negative cycle with infinite capacity found: {error}"
        ) from error
    return flow.cost, by_edge(graph, flow.flows)


def _supplies(demands: Iterable[tuple[Hashable, Any]]) -> Supplies:
    """Return the supplies, given every node with its demand."""
    pairs = list(demands)
    for node, amount in pairs:
        if amount in (math.inf, -math.inf):
            raise nx.NetworkXError(f"node {node!r} has infinite demand")
    return supplies_of(pairs)


def network_simplex(
    G: Any, demand: Hashable = "demand", capacity: Any = "capacity", weight: Hashable = "weight"
) -> Any:
    """As NetworkX's, by whichever algorithm suits the graph."""
    if not len(G):
        raise nx.NetworkXError("graph has no nodes")
    if not G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for undirected type")
    return _solved(G, capacity, weight, supplies=_supplies(G.nodes(data=demand, default=0)))


def capacity_scaling(
    G: Any,
    demand: Hashable = "demand",
    capacity: Any = "capacity",
    weight: Hashable = "weight",
    heap: Any = None,
) -> Any:
    """As NetworkX's, by whichever algorithm suits the graph. The kind of heap changes no answer."""
    if not G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for undirected type")
    if not len(G):
        return 0, {}
    try:
        supplies = _supplies(G.nodes(data=demand, default=0))
        return _solved(G, capacity, weight, closing=True, supplies=supplies)
    except nx.NetworkXError as error:  # an infinite demand or gain, which is infeasible there
        raise nx.NetworkXUnfeasible(str(error)) from error
    except nx.NetworkXUnfeasible:
        if not supplies.amounts.total():  # NetworkX looks for a cycle with no bottom first
            _solved(G, capacity, weight, closing=True)
        raise


def min_cost_flow(
    G: Any, demand: Hashable = "demand", capacity: Any = "capacity", weight: Hashable = "weight"
) -> Any:
    """As NetworkX's."""
    return network_simplex(G, demand, capacity, weight)[1]


def min_cost_flow_cost(
    G: Any, demand: Hashable = "demand", capacity: Any = "capacity", weight: Hashable = "weight"
) -> Any:
    """As NetworkX's."""
    return network_simplex(G, demand, capacity, weight)[0]


def max_flow_min_cost(
    G: Any, s: Any, t: Any, capacity: Any = "capacity", weight: Hashable = "weight"
) -> Any:
    """As NetworkX's, in which an undirected edge is two arcs."""
    if G.is_multigraph():
        raise nx.NetworkXError("MultiGraph and MultiDiGraph not supported (yet).")
    check_terminals(G, s, t)
    others = {node: amount for node, amount in G.nodes(data="demand", default=0) if amount}
    if not others.keys() - {s, t}:
        return _solved(G, capacity, weight, source=[s], sink=[t])[1]
    # The other nodes keep their demands, and those of the terminals become the maximum flow's.
    network = with_capacities(G, capacity)[0]
    try:
        most = exact_value(max_flow(network, [s], [t]))
    except UnboundedError as error:
        raise nx.NetworkXUnbounded(
            f"Infinite capacity path, flow unbounded above: {error}"
        ) from error
    demands = others | {s: 0, t: 0}
    nodes, amounts = _supplies((node, demands.get(node, 0)) for node in G)
    sent = narrow(np.array([most.numerator, -most.numerator], object))
    amounts = concatenate(amounts, Numbers(sent, numbers_of(network).kind, most.denominator))
    order = nodes.copy()
    order[[network.nodes.index(s), network.nodes.index(t)]] = len(nodes), len(nodes) + 1
    return _solved(G, capacity, weight, supplies=Supplies(nodes, amounts.select(order)))[1]
