"""A flow that meets given supplies and demands."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from headrace.model.bounds import checked_bounds, supply_terminals
from headrace.model.hints import ByArc, ByNode, NumberLike, NumbersLike
from headrace.model.network import Network, extras_of
from headrace.model.terminals import Terminals, checked_network
from headrace.results.flow import Flow
from headrace.runtime.job import Job, ProgressCallback
from headrace.solve.feasible_first import supplied_flow


def feasible_flow(
    network: Network,
    supplies: Mapping[Any, NumberLike] | NumbersLike | None = None,
    *,
    lower_bounds: ByArc | None = None,
    node_capacities: ByNode | None = None,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> Flow:
    """Return a flow in which each node sends out exactly its supply, or raise InfeasibleError.

    Args:
        supplies: A dict by node name, or a sequence by node index. A demand is negative. With
            none, here or in the network's file, the flow is a circulation.
        lower_bounds, node_capacities: As for `max_flow`.

    >>> roads = Network.from_edges([("mill", "depot", 9), ("depot", "shop", 4)])
    >>> feasible_flow(roads, {"mill": 5, "depot": -2, "shop": -3}).flows.tolist()
    [5, 3]
    """
    network = checked_network(network)
    with Job(timeout, progress, threads) as job:
        given = (extras_of(network).supplies or {}) if supplies is None else supplies
        bounds = checked_bounds(network, Terminals((), ()), node_capacities, lower_bounds, given)
        return supplied_flow(network, supply_terminals(bounds), bounds, job)
