"""Minimum-cost flow, from arrays to the cost and the flows. `path` holds the costs and supplies."""

from pathlib import Path
from typing import Any

import numpy as np

import headrace as hr
from benchmarks.contenders.own import network_of
from benchmarks.task import Answer, Call
from headrace.study.generators import Instance


def own(instance: Instance, *, path: Path, **options: Any) -> Call:
    """With validation and building."""
    costs, supplies = np.load(path).values()

    def call() -> Answer:
        flow = hr.min_cost_flow(network_of(instance), costs, supplies, **options)
        return Answer(flow.cost if isinstance(flow.cost, int) else float(flow.cost), flow.flows)

    return call


def lemon(instance: Instance, *, path: Path, method: str) -> Call:
    """LEMON, by way of pylmcf. That takes no negative cost, so such arcs are filled beforehand."""
    from pylmcf import pylmcf_cpp

    (costs, supplies), solve = np.load(path).values(), getattr(pylmcf_cpp, method)
    tails, heads, capacities = instance[:3]
    full = capacities * (paying := costs < 0)
    np.subtract.at(supplies, tails, full)
    np.add.at(supplies, heads, full)
    arcs = np.where(paying, heads, tails), np.where(paying, tails, heads), capacities, abs(costs)

    def call() -> Answer:
        flows = solve(supplies, *arcs)
        flows = np.where(paying, capacities - flows, flows)
        return Answer(int(flows @ costs), flows)

    return call


def or_tools(instance: Instance, *, path: Path) -> Call:
    """OR-Tools' cost scaling."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    costs, supplies = np.load(path).values()

    def call() -> Answer:
        solver = SimpleMinCostFlow()
        arcs = solver.add_arcs_with_capacity_and_unit_cost(*instance[:3], costs)
        solver.set_nodes_supplies(np.arange(len(supplies)), supplies)
        solver.solve()
        return Answer(solver.optimal_cost(), solver.flows(arcs))

    return call
