"""A small problem on integers, checked and solved by the simplex in one call of one kernel."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.cheapest.basis import (
    CANDIDATES,
    STATE,
    Arcs,
    Basis,
    Candidates,
    block_for,
    collect,
    lay_out,
)
from headrace.algorithms.cheapest.problem import (
    FLOW_BITS,
    Infeasible,
    Problem,
    Solution,
    first_bits,
)
from headrace.algorithms.cheapest.simplex import network_simplex
from headrace.algorithms.cheapest.spanning_tree import Numbering, Tree
from headrace.runtime.job import Job
from headrace.runtime.kernels import UNLIMITED, Longs, Run, kernel, part

MOST_ARCS = 1 << 12

_MOST_FLOW, _MOST_COST = 2.0 ** (FLOW_BITS - 1), 2.0**62
_UNFIT, _INFEASIBLE = -(2**63) + 1, -(2**63) + 2  # in place of a cost
_BY_ARC, _BY_NODE, _BESIDES = 5, 12, 2 * CANDIDATES + STATE


class Cheapest(NamedTuple):
    """A solution, and its cost."""

    flows: Longs
    prices: Longs
    cost: int


def is_small(arcs: int, nodes: int) -> bool:
    """Return whether setting up any other way would take much of the time."""
    return 0 < nodes <= MOST_ARCS >= arcs


def solve_small(columns: Longs, arcs: int, job: Job) -> Cheapest | None:
    """Take the tails, heads, capacities, costs and supplies end to end, and use them up.

    Return None if they are not a valid problem, or if a sum might not fit 64 bits.
    """
    size = len(columns) - 4 * arcs
    space = np.empty(_BY_ARC * arcs + _BY_NODE * (size + 1) + _BESIDES, np.int64)
    dearest = 1 << first_bits(size)
    cost = job.call(_solve, columns, arcs, dearest, block_for(arcs), space, job.run)
    if cost == _INFEASIBLE:
        raise Infeasible
    return None if cost == _UNFIT else Cheapest(columns[:arcs], columns[4 * arcs :], cost)


@kernel
def _solve(columns: Longs, arcs: int, dearest: int, block: int, space: Longs, run: Run) -> int:
    """Leave the flows in place of the tails, and the prices in place of the supplies."""
    size = len(columns) - 4 * arcs
    tails, heads = part(columns, 0, arcs), part(columns, arcs, arcs)
    capacities, costs = part(columns, 2 * arcs, arcs), part(columns, 3 * arcs, arcs)
    problem = Problem(tails, heads, capacities, costs, part(columns, 4 * arcs, size))
    if not _fit(problem, dearest):
        return _UNFIT
    basis = _basis_in(space, arcs, size + 1)
    lay_out(problem, basis, block, run)
    network_simplex(basis, UNLIMITED, run)
    if not collect(basis, Solution(tails, problem.supplies), run):
        return _INFEASIBLE
    total, bound = 0, 0.0
    for arc in range(arcs):
        bound += abs(float(tails[arc]) * costs[arc])
        if bound > _MOST_COST:
            return _UNFIT
        total += tails[arc] * costs[arc]
    return total


@kernel
def _fit(problem: Problem, dearest: int) -> bool:
    """Check the numbers, and lower each capacity to what some cheapest flow stays below."""
    size, ceiling, surplus, bound = len(problem.supplies), 1, 0, 0.0
    for node in range(size):
        bound += abs(float(problem.supplies[node]))
        if bound > _MOST_FLOW:
            return False
        ceiling, surplus = (
            ceiling + max(problem.supplies[node], 0),
            surplus + problem.supplies[node],
        )
    for arc in range(len(problem.costs)):
        capacity, cost = problem.capacities[arc], problem.costs[arc]
        bound += capacity if cost < 0 else 0
        known = 0 <= problem.tails[arc] < size and 0 <= problem.heads[arc] < size
        if not (known and capacity >= 0 and -dearest < cost < dearest and bound <= _MOST_FLOW):
            return False
        ceiling += capacity if cost < 0 else 0
    for arc in range(len(problem.costs)):
        problem.capacities[arc] = min(problem.capacities[arc], ceiling)
        bound += problem.capacities[arc]
    return surplus == 0 and bound <= _MOST_FLOW


@kernel
def _basis_in(space: Longs, arcs: int, nodes: int) -> Basis:
    listed = Arcs(
        part(space, 0, arcs),
        part(space, arcs, arcs),
        part(space, 2 * arcs, arcs),
        part(space, 3 * arcs, arcs),
        part(space, 4 * arcs, arcs),
    )
    at = _BY_ARC * arcs
    tree = Tree(
        part(space, at, nodes),
        part(space, at + nodes, nodes),
        part(space, at + 2 * nodes, nodes),
        part(space, at + 3 * nodes, nodes),
        part(space, at + 4 * nodes, nodes),
        part(space, at + 5 * nodes, nodes),
        part(space, at + 6 * nodes, nodes),
        part(space, at + 7 * nodes, nodes),
        part(space, at + 8 * nodes, nodes),
    )
    numbering = Numbering(
        part(space, at + 9 * nodes, nodes),
        part(space, at + 10 * nodes, nodes),
        part(space, at + 11 * nodes, nodes),
    )
    at += _BY_NODE * nodes
    candidates = Candidates(part(space, at, CANDIDATES), part(space, at + CANDIDATES, CANDIDATES))
    return Basis(listed, tree, numbering, candidates, part(space, at + 2 * CANDIDATES, STATE))
