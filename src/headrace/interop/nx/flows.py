"""Flows and cuts by capacity. NetworkX's cut is the one with the smallest sink side."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

import networkx as nx
import numpy as np

from headrace.engine.residual import SINK_SIDE
from headrace.errors import UnboundedError
from headrace.exact.intake import exact_numbers
from headrace.interop.networkx import flow_func as own_flow_func
from headrace.interop.nx.graphs import (
    Adjacency,
    adjacency_of,
    bounded,
    by_neighbour,
    check_terminals,
    with_capacities,
)
from headrace.model.network import Network, assemble
from headrace.model.terminals import Terminals
from headrace.problems.global_cut import narrowest_cut
from headrace.runtime.job import Job
from headrace.solve import api
from headrace.solve.many_pairs import ManyPairs


def _served(
    answer: Callable[[Adjacency, Network, list[Any], list[Any]], Any],
) -> Callable[..., Any]:
    """Serve the flow function of the same name, with its checks of the arguments."""
    original = getattr(nx, answer.__name__).orig_func
    # A flow that stops at a cutoff has no cut, so the whole minimum cut is found instead.
    honoured = ("residual",) if answer.__name__ == "minimum_cut" else ("residual", "cutoff")

    def serve(
        flowG: Any,
        _s: Any,
        _t: Any,
        capacity: Any = "capacity",
        flow_func: Any = None,
        **kwargs: Any,
    ) -> Any:
        if flow_func is None and kwargs:
            raise nx.NetworkXError("You have to explicitly set a flow_func to pass it parameters.")
        if kwargs.get("cutoff") is not None and flow_func is nx.flow.preflow_push:
            raise nx.NetworkXError("cutoff should not be specified.")
        if kept := {name: kwargs[name] for name in honoured if kwargs.get(name) is not None}:
            return original(flowG, _s, _t, capacity, own_flow_func, **kept)
        network, arcs = with_capacities(flowG, capacity)
        check_terminals(flowG, _s, _t)
        return bounded(lambda: answer(arcs, network, [_s], [_t]))

    return serve


@_served
def maximum_flow(arcs: Adjacency, network: Network, sources: list[Any], sinks: list[Any]) -> Any:
    """Return the value, and each edge's flow by tail and head."""
    flow = api.max_flow(network, sources, sinks)
    return flow.value, by_neighbour(arcs, flow.flows)


@_served
def minimum_cut(_: Adjacency, network: Network, sources: list[Any], sinks: list[Any]) -> Any:
    """Return the value and the partition."""
    cut = api.min_cut(network, sources, sinks, smallest="sink")
    return cut.value, (cut.source_side, cut.sink_side)


@_served
def maximum_flow_value(_: Adjacency, network: Network, sources: list[Any], sinks: list[Any]) -> Any:
    """Return the value."""
    return api.min_cut(network, sources, sinks).value


@_served
def minimum_cut_value(_: Adjacency, network: Network, sources: list[Any], sinks: list[Any]) -> Any:
    """Return the value."""
    return api.min_cut(network, sources, sinks).value


def gomory_hu_tree(G: Any, capacity: Any = "capacity", flow_func: Any = None) -> Any:
    """Return the tree that NetworkX would: Gusfield's, with the nodes taken in their order."""
    if not len(G):
        raise nx.NetworkXError("Empty Graph does not have a Gomory-Hu tree representation")
    network, arcs = with_capacities(G, capacity)
    pairs, parent = ManyPairs(network, Job()), np.zeros(len(G), np.intp)
    weight: list[Any] = [0] * len(G)
    for node in range(1, len(G)):
        other = int(parent[node])
        ends = Terminals((node,), (other,))
        weight[node], mask = bounded(lambda ends=ends: pairs.cut(ends, SINK_SIDE))  # type: ignore[misc]
        moved = mask & (parent == other)
        moved[[0, node]] = False
        parent[moved] = node
        if other and mask[parent[other]]:
            parent[node], parent[other] = parent[other], node
            weight[node], weight[other] = weight[other], weight[node]
    tree, names = nx.Graph(), arcs.nodes
    tree.add_nodes_from(names)
    rows = zip(names, parent.tolist(), weight, strict=True)
    tree.add_weighted_edges_from([(name, names[up], value) for name, up, value in rows][1:])
    return tree


def stoer_wagner(G: Any, weight: Hashable = "weight", heap: Any = None) -> Any:
    """Return the value of the narrowest cut, and its two sides."""
    if len(G) < 2:
        raise nx.NetworkXError("graph has less than two nodes.")
    if not nx.is_connected(G):
        raise nx.NetworkXError("graph is not connected.")
    arcs = adjacency_of(G)
    once = arcs.tails < arcs.heads
    rows = zip(arcs.attributes(), once.tolist(), strict=True)
    weights = [data.get(weight, 1) for data, taken in rows if taken]
    if min(weights) < 0:
        raise nx.NetworkXError("graph has a negative-weighted edge.")
    numbers = exact_numbers(weights, lambda _: "an edge's weight")
    network = assemble(arcs.tails[once], arcs.heads[once], numbers, range(len(G)), directed=False)
    try:
        cut = narrowest_cut(network, Job())
    except UnboundedError:
        return float("inf"), (arcs.nodes[:1], arcs.nodes[1:])
    sides = (np.flatnonzero(side).tolist() for side in (cut.mask, ~cut.mask))
    return cut.value, tuple([arcs.nodes[node] for node in side] for side in sides)
