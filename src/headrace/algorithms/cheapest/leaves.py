"""Settle the flow on the trees that hang from a network, from their leaves in, in linear time.

A leaf has one neighbour, so all its excess must go there, by the cheapest of the arcs between them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.cheapest.priced import Priced, flows_of, send
from headrace.algorithms.cheapest.problem import Infeasible, Problem, Solution, Solve
from headrace.runtime.counters import AUGMENTATIONS
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Amounts, Nodes, Run, count, kernel, tick

_MOST_PARALLEL = 64  # arcs between a leaf and its neighbour, whose cheapest is found by a scan


class Leaves(NamedTuple):
    """The nodes that were taken off."""

    order: Nodes
    parent: Nodes  # by node; NONE for one that is left


def find_leaves(net: Priced, job: Job) -> Leaves:
    """Return the nodes that have one neighbour, once those before them are gone."""
    order, parent, neighbours = np.empty((3, len(net.price)), np.int32)
    found = job.call(_find, net, Leaves(order, parent), neighbours, job.run)
    return Leaves(order[:found], parent)


def solve_without(
    leaves: Leaves, problem: Problem, net: Priced, solve: Solve, job: Job
) -> Solution:
    """Settle the leaves' arcs in a network with no flow, and have the rest solved."""
    if not job.call(_settle, net, leaves, job.run):
        raise Infeasible
    kept, flows = leaves.parent == NONE, flows_of(problem, net, job)
    arcs = np.flatnonzero(kept[problem.tails] & kept[problem.heads])
    place = np.cumsum(kept, dtype=np.int32) - np.int32(1)
    ends = place[problem.tails[arcs]], place[problem.heads[arcs]]
    core = Problem(*ends, problem.capacities[arcs], problem.costs[arcs], net.excess[kept])
    if len(arcs):
        flows[arcs], net.price[kept] = solve(core, job)
    elif core.supplies.any():
        raise Infeasible
    job.call(_add_parents_prices, leaves, net.price)
    return Solution(flows, net.price)


@kernel
def _find(net: Priced, leaves: Leaves, neighbours: Nodes, run: Run) -> int:
    size, seen_from, found = len(neighbours), leaves.order, 0
    for node in range(size):
        leaves.parent[node] = seen_from[node] = NONE
    for node in range(size):
        seen_from[node], distinct = node, 0
        for arc in range(net.first[node], net.first[node + 1]):
            distinct += seen_from[net.head[arc]] != node
            seen_from[net.head[arc]] = node
        neighbours[node] = distinct
        tick(run, 4 + net.first[node + 1] - net.first[node])
    for start in range(size):
        node = start
        while node <= start and neighbours[node] == 1:
            parent, parallel = NONE, 0
            for arc in range(net.first[node], net.first[node + 1]):
                if net.head[arc] != node and leaves.parent[net.head[arc]] == NONE:
                    parent, parallel = net.head[arc], parallel + 1
            if parallel > _MOST_PARALLEL:
                break
            leaves.order[found], leaves.parent[node], found = node, parent, found + 1
            neighbours[node], neighbours[parent] = 0, neighbours[parent] - 1
            tick(run, 8 + net.first[node + 1] - net.first[node])
            node = parent
    return found


@kernel
def _settle(net: Priced, leaves: Leaves, run: Run) -> bool:
    """Leave each leaf no excess, and its price less its parent's. Return False if that fails."""
    for position in range(len(leaves.order)):
        node = leaves.order[position]
        start, end, parent = net.first[node], net.first[node + 1], leaves.parent[node]
        for arc in range(start, end):
            if net.head[arc] == parent and net.cost[arc] != 0:
                paying = net.room[arc] if net.cost[arc] < 0 else -net.room[net.mate[arc]]
                send(net, node, arc, paying)
        while net.excess[node] != 0:
            sign, best, most = 1 if net.excess[node] > 0 else -1, NONE, 0
            for arc in range(start, end):
                room = net.room[arc] if sign > 0 else net.room[net.mate[arc]]
                cheaper = best == NONE or sign * net.cost[arc] < sign * net.cost[best]
                if net.head[arc] == parent and room > 0 and cheaper:
                    best, most = arc, room
            if best == NONE:
                return False
            send(net, node, best, sign * min(most, abs(net.excess[node])))
            net.price[node] = -net.cost[best]
            count(run, AUGMENTATIONS)
            tick(run, 8 + end - start)
    return True


@kernel
def _add_parents_prices(leaves: Leaves, price: Amounts) -> None:
    for position in range(len(leaves.order) - 1, -1, -1):
        node = leaves.order[position]
        price[node] += price[leaves.parent[node]]
