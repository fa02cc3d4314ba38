"""Contract the abundant cycles of a phase, and expand a flow through them again.

Arcs into the source and out of the sink count as abundant, so all that the source reaches by
abundant arcs joins it, and all that reaches the sink joins that. Parallel arcs stay apart: every
abundant arc is then an original one, and one pass finds all cycles.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from headrace.engine.residual import Residual, num_nodes
from headrace.exact.numbers import Array
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Flags, Nodes, Run, kernel
from headrace.structures.components import (
    Components,
    Tree,
    find_components,
    grow_trees,
    new_components,
    new_tree,
)

SOURCE = 0  # the source's part; the sink's is the last

ArcFlows = defaultdict[int, int]  # flow to add, by original arc


class Contraction(NamedTuple):
    """The parts are numbered so that every abundant arc between two leads to the lower."""

    shape: Residual  # the original network without its numbers, which kernels can compile
    tail: Nodes  # by arc
    abundant: Flags  # by arc
    part: Nodes  # by node
    member: Nodes  # by part: one of its nodes; for the terminals' parts, the terminals
    rising: Array  # the arcs that lead to a higher part: one of each pair between parts

    @property
    def size(self) -> int:
        """How many parts there are."""
        return len(self.member)

    def ends(self, arcs: Array) -> tuple[Nodes, Nodes]:
        """Return the parts that arcs leave and enter."""
        return self.part[self.tail[arcs]], self.part[self.shape.head[arcs]]


def contract(shape: Residual, abundant: Flags, job: Job) -> Contraction:
    """Return the network with each abundant cycle as one node."""
    size, found = len(shape.excess), new_components(len(shape.excess))
    at_source = reached(shape, abundant, np.array([shape.source]), job)
    at_sink = reached(shape, abundant, np.array([shape.sink]), job, outward=False)
    found.of[at_source | at_sink] = SOURCE
    last = job.call(_number_the_rest, shape, abundant, found, job.run)
    found.of[at_sink] = last
    member = np.empty(last + 1, np.int32)
    member[found.of] = np.arange(size, dtype=np.int64)
    member[SOURCE], member[last] = shape.source, shape.sink
    tail = shape.head[shape.mate]
    rising = np.flatnonzero(found.of[tail] < found.of[shape.head])
    return Contraction(shape, tail, abundant, found.of, member, rising)


@kernel
def _number_the_rest(shape: Residual, abundant: Flags, found: Components, run: Run) -> int:
    number, finished = SOURCE + 1, num_nodes(shape)
    for node in range(num_nodes(shape)):
        if found.of[node] == NONE:
            number, finished = find_components(shape, abundant, found, node, number, finished, run)
    return number


def reached(
    shape: Residual, abundant: Flags, roots: Array, job: Job, outward: bool = True
) -> Flags:
    """Return the nodes that abundant paths reach from the roots, or lead from to the roots."""
    one_group = np.zeros(len(shape.excess), np.int32)
    return _trees(shape, abundant, one_group, roots, outward, job).seen


def _trees(
    shape: Residual, abundant: Flags, group: Nodes, roots: Array, outward: bool, job: Job
) -> Tree:
    tree = new_tree(len(group))
    job.call(grow_trees, shape, abundant, group, tree, outward, roots.astype(np.int32), job.run)
    return tree


def expand(parts: Contraction, flows: ArcFlows, job: Job) -> None:
    """Balance each node, by flow on abundant arcs to its part's member and on from there."""
    balance: defaultdict[int, int] = defaultdict(int)
    tail, head = parts.tail.data, parts.shape.head.data
    for arc, amount in flows.items():
        balance[tail[arc]] -= amount
        balance[head[arc]] += amount
    for outward, sign in ((False, 1), (True, -1)):
        amounts = {node: sign * left for node, left in balance.items() if sign * left > 0}
        send_by_search(parts, parts.part, parts.member, outward, amounts, flows, job)


def send_by_search(
    parts: Contraction,
    group: Nodes,
    roots: Array,
    outward: bool,
    amounts: dict[int, int],
    flows: ArcFlows,
    job: Job,
) -> None:
    """Send each node's amount from its group's root, or to it, on a tree of abundant arcs."""
    arcs = _trees(parts.shape, parts.abundant, group, roots, outward, job).arc.data
    parent_of = (parts.tail if outward else parts.shape.head).data
    send_along_tree(amounts, arcs.__getitem__, parent_of.__getitem__, flows)


def send_along_tree(
    amounts: dict[int, int],
    arc_of: Callable[[int], int],
    parent_at: Callable[[int], int],
    flows: ArcFlows,
) -> None:
    """Add each node's amount to the arcs between it and its root, visiting each arc once."""
    arcs: dict[int, int] = {}
    order: list[int] = []  # parents before children
    for node in amounts:
        path = []
        while node not in arcs and (arc := arc_of(node)) != NONE:
            arcs[node] = arc
            path.append(node)
            node = parent_at(arc)
        order += reversed(path)
    carried = defaultdict(int, amounts)
    for node in reversed(order):
        flows[arcs[node]] += carried[node]
        carried[parent_at(arcs[node])] += carried[node]
