"""Merge trees that hold excess into trees of a lower label, highest label first.

Hochbaum 1998, in the monotone form of Chandran and Hochbaum 2009, with last-in-first-out buckets.
All terminal arcs are saturated, and only the roots of a forest have excess or deficit. Labels are
valid, and do not fall on the way down a tree. A merger hangs a tree from an admissible arc and
sends its excess to the new root; an arc too narrow for that is saturated, and splits the tree.

Departures: it starts from greedy one-arc pushes, and from exact distance labels. When relabels far
outnumber mergers it starts again so, from single nodes. Excess that makes no headway is checked
for being shut in, which counts as a gap if it is.
"""

from __future__ import annotations

import numpy as np

from headrace.algorithms.pseudoflow.forest import (
    Buckets,
    Forest,
    attach,
    detach,
    enqueue,
    new_buckets,
    new_forest,
)
from headrace.algorithms.pseudoflow.labels import give_up, plant, remove_pocket
from headrace.engine.parts import Net, carry, whole
from headrace.engine.residual import Residual, serve_neighbours
from headrace.runtime.counters import GAPS, GLOBAL_RELABELS, MERGERS, PUSHES, RELABELS, SPLITS
from headrace.runtime.job import Job
from headrace.runtime.kernels import (
    NONE,
    UNLIMITED,
    Longs,
    Nodes,
    Run,
    count,
    kernel,
    prefetch,
    tick,
)

COUNTERS = (MERGERS, SPLITS, PUSHES, RELABELS, GLOBAL_RELABELS, GAPS)
FOLDED = True

# Where it is fast, a merger takes fewer relabels than the first, and fewer steps than the second.
_RELABELS_A_MERGER, _STEPS_A_MERGER = 2, 32
_WORTH_A_RESTART = 3  # the mean rise of a label that repays one; after less they become rarer
_SAMPLE = 512
_FIRST_WAIT = 16  # relabels without headway before a look for a pocket
_SOLVED, _STALE, _SLOW = range(3)


def solve(net: Residual, job: Job) -> None:
    """Leave no residual path from an excess to a deficit."""
    solve_while_healthy(whole(net), job, UNLIMITED)


def solve_while_healthy(net: Net, job: Job, patience: int, restart: bool = True) -> bool:
    """Solve, or return False after a stretch with this many steps beyond its mergers' share.

    Without `restart`, return False too at the first sign that the labels are stale.
    """
    size, best = len(net.excess), np.full(1, UNLIMITED, np.int64)
    forest, queue = new_forest(size), np.empty(size, np.int32)
    job.counts[PUSHES] += job.call(serve_neighbours, net, 0, size, job.run)
    period, before = 3 * size if restart else size >> 1, None
    while True:
        job.counts[GLOBAL_RELABELS] += 1
        job.call(plant, net, forest, buckets := new_buckets(size), queue, job.run)
        if before is not None:
            rises = np.clip(forest.label[:: size // _SAMPLE | 1] - before, 0, 4 * _WORTH_A_RESTART)
            period = size if rises.mean() > _WORTH_A_RESTART else 4 * period
        limits = (best, patience, period)
        outcome = job.call(pseudoflow, net, forest, buckets, queue, *limits, job.run)
        if outcome != _STALE or not restart:
            return outcome == _SOLVED
        before = forest.label[:: size // _SAMPLE | 1].copy()


@kernel
def pseudoflow(
    net: Net,
    forest: Forest,
    buckets: Buckets,
    queue: Nodes,
    best: Longs,
    patience: int,
    period: int,
    run: Run,
) -> int:
    """Process the root with excess of the highest label until there is none.

    `best` holds the least that the steps have ever exceeded the mergers' share by. Stop once they
    exceed it by `patience` more, or once the relabels exceed their share by `period`.
    """
    size, fresh = len(net.excess), UNLIMITED
    lowest, since, wait = size, 0, 0  # headway is a root lower than any before, or a gap
    while True:
        label = buckets.highest[0]
        while label >= 0 and buckets.first[label] == 0:
            label -= 1
        if label < 0:
            return _SOLVED
        relabels, mergers = run.counts[RELABELS], run.counts[MERGERS]
        steps = relabels + run.counts[PUSHES] - _STEPS_A_MERGER * mergers
        stale = relabels - _RELABELS_A_MERGER * mergers
        best[0], fresh = min(best[0], steps), min(fresh, stale)
        if steps - best[0] > patience or stale - fresh > period:
            return _SLOW if steps - best[0] > patience else _STALE
        root, buckets.highest[0] = buckets.first[label] - 1, label
        buckets.first[label] = forest.after[root] + 1
        if forest.label[root] != label:  # it was given up with a pocket
            continue
        _look_ahead(net, forest, forest.after[root])
        shut = label > 0 and buckets.size[label - 1] == 0
        if shut:
            give_up(forest, buckets, root, run)
        elif label < lowest:
            lowest, since, wait = label, relabels, _FIRST_WAIT
        elif relabels - since > wait:
            wait = 2 * (relabels - since)
            shut = remove_pocket(net, forest, buckets, queue, root, wait >> 2, run)
        if shut:
            count(run, GAPS)
            lowest = size
        else:
            process(net, forest, buckets, root, run)


@kernel
def _look_ahead(net: Net, forest: Forest, root: int) -> None:
    """Start fetching what the next two roots will need."""
    if root != NONE:
        prefetch(net.room, forest.current[root])
        prefetch(net.room, forest.current[root] + 4)
        prefetch(forest.parent, forest.child[root])
        following = forest.after[root]
        prefetch(forest.parent, following)
        prefetch(net.excess, following)


@kernel
def process(net: Net, forest: Forest, buckets: Buckets, root: int, run: Run) -> None:
    """Search the root's label in its tree for a merger, relabelling nodes on the way back up."""
    label, node, candidate = forest.label[root], root, forest.child[root]
    arc = _find_admissible(net, forest, node, label, run)
    while arc != NONE and net.room[arc] < net.excess[root]:  # a merger that would split at once
        amount = net.room[arc]
        net.excess[root] -= amount
        carry(net, root, arc, amount)
        count(run, MERGERS)
        count(run, SPLITS)
        push_excess(net, forest, buckets, net.head_of(root, arc), amount, 1, run)
        arc = _find_admissible(net, forest, node, label, run)
    while arc == NONE:
        while candidate != NONE and forest.label[candidate] != label:
            candidate = forest.after[candidate]
        if candidate != NONE:
            node, candidate = candidate, forest.child[candidate]
            _fetch_next(net, forest, candidate)
            _fetch_next(net, forest, forest.after[node])
            arc = _find_admissible(net, forest, node, label, run)
            continue
        forest.label[node], forest.current[node] = label + 1, net.arcs_of(node)[0]
        buckets.size[label] -= 1
        buckets.size[label + 1] += 1
        count(run, RELABELS)
        if node == root:
            if label + 1 < len(net.excess):
                enqueue(forest, buckets, root)
            return
        node, candidate = forest.parent[node], forest.after[node]
    merge(net, forest, node, arc)
    count(run, MERGERS)
    amount, net.excess[root] = net.excess[root], 0
    push_excess(net, forest, buckets, root, amount, 0, run)


@kernel
def _fetch_next(net: Net, forest: Forest, node: int) -> None:
    if node != NONE:
        prefetch(forest.parent, node)
        net.fetch(node)


@kernel
def _find_admissible(net: Net, forest: Forest, node: int, label: int, run: Run) -> int:
    start, end = forest.current[node], net.arcs_of(node)[1]
    for arc in range(start, end):
        if (net.room[arc] > 0) & (forest.label[net.head_of(node, arc)] == label - 1):
            forest.current[node] = arc
            tick(run, 2 + arc - start)
            return arc
    forest.current[node] = end
    tick(run, 2 + end - start)
    return NONE


@kernel
def merge(net: Net, forest: Forest, node: int, arc: int) -> None:
    """Make a node the top of its tree, and hang it from the head of one of its arcs."""
    parent = net.head_of(node, arc)
    while True:
        old_parent, old_arc = forest.parent[node], forest.arc[node]
        if old_parent != NONE:
            detach(forest, node)
        attach(forest, node, parent, arc)
        if old_parent == NONE:
            return
        node, parent, arc = old_parent, node, net.mate_of(node, old_arc)


@kernel
def push_excess(
    net: Net, forest: Forest, buckets: Buckets, node: int, amount: int, pushes: int, run: Run
) -> None:
    """Send an amount from a node to its root, splitting at each arc that is too narrow."""
    while amount > 0 and forest.parent[node] != NONE:
        parent, arc = forest.parent[node], forest.arc[node]
        if net.room[arc] < amount:
            net.excess[node], amount = amount - net.room[arc], net.room[arc]
            detach(forest, node)
            enqueue(forest, buckets, node)
            count(run, SPLITS)
        carry(net, node, arc, amount)
        node, pushes = parent, pushes + 1
    net.excess[node] += amount
    if 0 < net.excess[node] <= amount:
        enqueue(forest, buckets, node)
    count(run, PUSHES, pushes)
    tick(run, 2 * pushes)
