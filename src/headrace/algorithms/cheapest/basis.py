"""What the network simplex method keeps: how it is first laid out, and how its flow is read."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from headrace.algorithms.cheapest.problem import Infeasible, Problem, Solution, narrowest_type
from headrace.algorithms.cheapest.spanning_tree import Numbering, Tree, join
from headrace.runtime.job import Job
from headrace.runtime.kernels import (
    NONE,
    UNLIMITED,
    Amounts,
    Flags,
    Longs,
    Nodes,
    Run,
    interleaved,
    kernel,
    tick,
)

CANDIDATES = 16
CURSOR, JUMPS, BLOCK, PILES, STATE = range(5)  # places in the state, and its length

_LEAST_BLOCK = 8


class Arcs(NamedTuple):
    """The arcs, dealt out into piles so that each block has some from all over the network.

    A full arc outside the tree is turned round, so any arc with a negative reduced cost can enter.
    """

    cost: Amounts
    tail: Nodes
    head: Nodes
    capacity: Amounts
    turned: Flags


class Candidates(NamedTuple):
    """The arcs of least reduced cost that were seen lately, the least first."""

    arc: Longs  # NONE past the last
    reduced: Longs


class Basis(NamedTuple):
    """All that the method keeps."""

    arcs: Arcs
    tree: Tree
    numbering: Numbering
    candidates: Candidates
    state: Longs  # where the next block starts, jumps since renumbering, and the sizes


def new_basis(problem: Problem, job: Job) -> Basis:
    """Return the tree in which each node has its supply go to the root, or its demand come."""
    job.stage("building")
    size, count, kind = len(problem.supplies) + 1, len(problem.tails), narrowest_type(problem)
    cost, tail, head = interleaved(count, kind, np.int32, np.int32)
    arcs = Arcs(cost, tail, head, np.empty(count, kind), np.empty(count, bool))
    hot = interleaved(size, np.int64, np.int64, np.int32, np.int32, np.int32, np.int32)
    tree = Tree._make([*hot, *np.empty((2, size), np.int32), np.empty(size, np.int64)])
    numbering = Numbering._make([*np.empty((2, size), np.int32), np.empty(size, np.int64)])
    candidates = Candidates(*np.empty((2, CANDIDATES), np.int64))
    basis = Basis(arcs, tree, numbering, candidates, np.empty(STATE, np.int64))
    job.call(lay_out, problem, basis, block_for(count), job.run)
    job.stage("solving")
    return basis


def block_for(arcs: int) -> int:
    """Return how many arcs to look through for each pivot."""
    return max(math.isqrt(arcs) // 2, _LEAST_BLOCK)


def solution_of(problem: Problem, basis: Basis, job: Job) -> Solution:
    """Return the flows and prices of a finished basis, which this uses up."""
    solution = Solution(np.empty_like(problem.capacities), np.empty_like(problem.supplies))
    if not job.call(collect, basis, solution, job.run):
        raise Infeasible
    return solution


@kernel
def lay_out(problem: Problem, basis: Basis, block: int, run: Run) -> None:
    """Deal out the arcs, and join each node to the root by an artificial one."""
    arcs, tree, root = basis.arcs, basis.tree, len(problem.supplies)
    basis.state[CURSOR] = basis.state[JUMPS] = place = dearest = 0
    basis.state[BLOCK], basis.state[PILES] = block, max(len(arcs.cost) // max(root, 1), 3)
    for arc in range(len(arcs.cost)):
        arcs.tail[place], arcs.head[place] = problem.tails[arc], problem.heads[arc]
        arcs.cost[place], arcs.capacity[place] = problem.costs[arc], problem.capacities[arc]
        if problem.capacities[arc] == 0:  # as a free loop it never enters
            arcs.head[place], arcs.cost[place] = problem.tails[arc], 0
        arcs.turned[arc], dearest = False, max(dearest, abs(problem.costs[arc]))
        place = next_place(basis, place)
        tick(run, 2)
    for node in range(root + 1):
        basis.numbering.origin[node] = tree.last[node] = node
        hang_from_root(tree, node, problem.supplies[node] if node < root else 0, root * dearest + 1)
        join(tree, node, node + 1 if node < root else 0)
        tree.size[node] = 1
    tree.parent[root], tree.size[root], tree.last[root] = NONE, root + 1, tree.before[root]
    for at in range(len(basis.candidates.arc)):
        basis.candidates.arc[at] = NONE


@kernel
def hang_from_root(tree: Tree, node: int, excess: int, penalty: int) -> None:
    """Give a node an artificial arc. One that meets a deficit costs the penalty."""
    tree.parent[node], tree.arc[node] = len(tree.parent) - 1, NONE
    tree.up[node], tree.down[node] = (-excess, UNLIMITED) if excess < 0 else (UNLIMITED, excess)
    tree.price[node] = penalty if excess < 0 else 0


@kernel
def next_place(basis: Basis, place: int) -> int:
    """Return where the arc after this one was dealt."""
    piles = basis.state[PILES]
    return place + piles if place + piles < len(basis.arcs.cost) else place % piles + 1


@kernel
def turn(arcs: Arcs, arc: int) -> None:
    """Take an empty arc as full, or a full one as empty."""
    arcs.tail[arc], arcs.head[arc] = arcs.head[arc], arcs.tail[arc]
    arcs.cost[arc], arcs.turned[arc] = -arcs.cost[arc], not arcs.turned[arc]


@kernel
def collect(basis: Basis, solution: Solution, run: Run) -> bool:
    """Write the flows and the prices, or return False if an artificial arc has flow."""
    arcs, tree, root = basis.arcs, basis.tree, len(solution.prices)
    for place in range(len(arcs.cost)):
        arcs.cost[place] = arcs.capacity[place] if arcs.turned[place] else 0
    for node in range(root):
        solution.prices[basis.numbering.origin[node]] = tree.price[node] - tree.price[root]
        if tree.arc[node] != NONE:
            upward = tree.arc[node] >= 0
            place = tree.arc[node] if upward else -2 - tree.arc[node]
            arcs.cost[place] = (
                tree.down[node] if upward != bool(arcs.turned[place]) else tree.up[node]
            )
        elif min(tree.up[node], tree.down[node]) > 0:
            return False
    place = 0
    for arc in range(len(arcs.cost)):
        solution.flows[arc], place = arcs.cost[place], next_place(basis, place)
        tick(run, 1)
    return True
