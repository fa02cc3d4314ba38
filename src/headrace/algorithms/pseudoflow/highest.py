"""Merge trees that hold excess into trees of a lower label, highest label first.

Hochbaum 1998, in the monotone form of Chandran and Hochbaum 2009, with first-in-first-out buckets.
All terminal arcs are saturated, and only the roots of a forest have excess or deficit. Labels are
valid, and do not fall on the way down a tree. A merger hangs a tree from an admissible arc and
sends its excess to the new root; an arc too narrow for that is saturated, and splits the tree.

Departures: it starts from greedy one-arc pushes. When relabels far outnumber mergers it starts
again from single nodes, with exact distance labels. Excess that makes no headway is checked for
being shut in, which counts as a gap if it is.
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
from headrace.engine.nets import Net, carry
from headrace.engine.residual import Residual, serve_neighbours
from headrace.runtime.counters import GAPS, GLOBAL_RELABELS, MERGERS, PUSHES, RELABELS, SPLITS
from headrace.runtime.job import Job
from headrace.runtime.kernels import (
    NONE,
    UNLIMITED,
    Nodes,
    Run,
    count,
    kernel,
    prefetch,
    tick,
    work_done,
)

COUNTERS = (MERGERS, SPLITS, PUSHES, RELABELS, GLOBAL_RELABELS, GAPS)
FOLDED = True

_RELABELS_A_MERGER = 2  # where it is fast, it takes fewer
_WORTH_A_RESTART = 3  # the mean rise of a label that repays one; after less they become rarer
_WORK_OF_A_MERGER = 10  # in arcs scanned, by a fit of work to time
_MERGERS_IN_A_ROW = 32  # from one root, between two looks at the budget
REACH = 256  # pushes, after which `auto` lets excess wait
FIRST_PERIOD = 3  # spare relabels a node before a restart
_SAMPLE = 512
_FIRST_WAIT = 16  # relabels without headway before a look for a pocket
SOLVED, STALE, SPENT = range(3)


def solve(net: Residual, job: Job) -> None:
    """Leave no residual path from an excess to a deficit."""
    solve_within(net, job, UNLIMITED, exact=False, reach=UNLIMITED)


def solve_within(net: Net, job: Job, budget: int, *, exact: bool, reach: int = REACH) -> bool:
    """Solve, or return False after this much work.

    With `exact` it starts from exact distance labels, and its buckets are last in, first out.
    """
    size, limit = len(net.excess), int(work_done(job.run)) + budget
    forest, queue = new_forest(size), np.empty(size, np.int32)
    job.counts[PUSHES] += job.call(serve_neighbours, net, 0, size, job.run)
    period, before = FIRST_PERIOD * size, None
    while True:
        buckets, search = new_buckets(size, not exact, reach), exact or before is not None
        job.counts[GLOBAL_RELABELS] += search
        job.call(plant, net, forest, buckets, queue, search, job.run)
        if before is not None:
            rises = np.clip(forest.label[:: size // _SAMPLE | 1] - before, 0, 4 * _WORTH_A_RESTART)
            period = size if rises.mean() > _WORTH_A_RESTART else 4 * period
        outcome = job.call(pseudoflow, net, forest, buckets, queue, limit, period, job.run)
        if outcome != STALE:
            return outcome == SOLVED
        before = forest.label[:: size // _SAMPLE | 1].copy()


@kernel
def pseudoflow(
    net: Net,
    forest: Forest,
    buckets: Buckets,
    queue: Nodes,
    limit: int,
    period: int,
    run: Run,
) -> int:
    """Process the root with excess of the highest label until there is none.

    Stop once the work is past `limit`, or once the relabels of a stretch exceed its mergers' share
    by `period`.
    """
    size, fresh, due = len(net.excess), UNLIMITED, 0
    lowest, since, wait = size, 0, 0  # headway is a root lower than any before, or a gap
    while True:
        label = buckets.highest[0]
        while label >= 0 and buckets.first[label] == 0:
            label -= 1
        if label < 0:
            return SOLVED
        relabels = run.counts[RELABELS]
        if work_done(run) > due:
            due = work_done(run) + (size >> 6)
            stale = relabels - _RELABELS_A_MERGER * run.counts[MERGERS]
            fresh = min(fresh, stale)
            if work_done(run) > limit or stale - fresh > period:
                return SPENT if work_done(run) > limit else STALE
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
    for _ in range(_MERGERS_IN_A_ROW):  # those that would split at once need not change the tree
        if arc == NONE or net.room[arc] >= net.excess[root]:
            break
        amount = net.room[arc]
        net.excess[root] -= amount
        carry(net, root, arc, amount)
        count(run, MERGERS)
        count(run, SPLITS)
        push_excess(net, forest, buckets, net.neighbour_of(root, arc), amount, 1, run)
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
        theirs = forest.label[net.neighbour_of(node, arc)]
        if (theirs if net.room[arc] > 0 else label) == label - 1:  # one branch, and not two
            forest.current[node] = arc
            tick(run, 2 + arc - start)
            return arc
    forest.current[node] = end
    tick(run, 2 + end - start)
    return NONE


@kernel
def merge(net: Net, forest: Forest, node: int, arc: int) -> None:
    """Make a node the top of its tree, and hang it from the head of one of its arcs."""
    parent = net.neighbour_of(node, arc)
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
    """Send an amount from a node to its root, splitting at each arc that is too narrow.

    It also splits where its reach ends, so that small amounts on a long path can add up.
    """
    while amount > 0 and forest.parent[node] != NONE:
        parent, arc = forest.parent[node], forest.arc[node]
        if pushes == buckets.reach:
            detach(forest, node)
            count(run, SPLITS)
            break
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
    tick(run, _WORK_OF_A_MERGER + 2 * pushes)
