"""Search forests that stay breadth-first, and that may hold excess while they are repaired.

Goldberg, Hed, Kaplan, Tarjan and Werneck 2011, with the excesses of their 2015 paper with Kohli.
A pass grows one forest by a level. Labels are valid in each forest and never fall, so an orphan is
repaired by a relabel, as in push-relabel. An augmentation is not held to the bottleneck of its tree
paths: what an arc cannot carry stays at its orphan, and moves on once that has a parent again. An
orphan that leaves its forest while it holds some becomes a root of the other. O(n² m).

Departures: it starts from greedy one-arc augmentations, and the side that will have worked less
grows. An augmentation is held to what both roots have: filling the joining arc regardless was
slower on every family tried. Children are found by the scan that a relabel makes anyway.
"""

from __future__ import annotations

import numpy as np

from headrace.algorithms.search_trees.adoption import adopt
from headrace.algorithms.search_trees.levelled import (
    FRONT,
    HELD,
    ROOT,
    TOP,
    Forests,
    feeding,
    file,
    front_bit,
    half,
    hold,
    make_orphan,
    new_forests,
    place,
    take,
)
from headrace.engine.nets import Net, carry
from headrace.engine.residual import Residual, serve_neighbours
from headrace.runtime.counters import AUGMENTATIONS, ORPHANS, PHASES
from headrace.runtime.job import Job
from headrace.runtime.kernels import (
    Nodes,
    Run,
    count,
    kernel,
    subroutine,
    tick,
    work_done,
)

COUNTERS = (PHASES, AUGMENTATIONS, ORPHANS)
FOLDED = True

_WORK_A_SCAN = 8


def solve(net: Residual, job: Job) -> None:
    """Leave no residual path from an excess to a deficit."""
    size = len(net.excess)
    job.call(ibfs, net, new_forests(size), np.empty(size, np.int32), job.run)


@kernel
def ibfs(net: Net, forests: Forests, active: Nodes, run: Run) -> None:
    """Run passes until a forest cannot grow."""
    count(run, AUGMENTATIONS, serve_neighbours(net, 0, len(net.excess), run))
    for node in range(len(net.excess)):
        if net.excess[node] != 0:
            place(net, forests, node, 1 if net.excess[node] > 0 else -1, ROOT, 0)
    marks, lead = forests.marks, 0  # the lead is the source's work less the sink's
    while marks[FRONT + 1] > 0 and marks[FRONT - 1] > 0:
        sign = 1 if lead + _WORK_A_SCAN * (marks[FRONT + 1] - marks[FRONT - 1]) <= 0 else -1
        before, length, label = work_done(run), marks[FRONT + sign], sign * marks[TOP + sign]
        for position in range(length):
            active[position] = node = forests.fronts[half(forests, sign) + position]
            forests.listed[node] &= ~front_bit(sign)
        marks[FRONT + sign] = 0
        marks[TOP + sign] += 1
        for position in range(length):
            net.look_ahead(active, position, length)
            grow(net, forests, active[position], label, sign, run)
        lead += sign * (work_done(run) - before)
        count(run, PHASES)


@kernel
def grow(net: Net, forests: Forests, node: int, label: int, sign: int, run: Run) -> None:
    """Scan a node while it keeps its label: take in free neighbours, augment to the other side."""
    arc, end = net.arcs_of(node)
    tick(run, 1 + end - arc)
    while arc < end and forests.label[node] == label:
        other = net.head_of(node, arc)
        theirs = forests.label[other] * sign
        if theirs > 0 or net.room[feeding(net, node, arc, -sign)] == 0:
            arc += 1
        elif theirs == 0:
            place(net, forests, other, label + sign, node, net.mate_of(node, arc))
            arc += 1
        else:
            tail, head = (node, other) if sign > 0 else (other, node)
            augment(net, forests, tail, head, feeding(net, node, arc, -sign), run)


@subroutine
def augment(net: Net, forests: Forests, tail: int, head: int, bridge: int, run: Run) -> None:
    """Push what an arc between the forests and their two roots allow, and repair the forests."""
    supply, demand = net.excess[_root(forests, tail, run)], -net.excess[_root(forests, head, run)]
    amount = min(net.room[bridge], supply, demand)
    carry(net, tail, bridge, amount)
    count(run, AUGMENTATIONS)
    for node, sign in ((tail, 1), (head, -1)):
        if _charge(net, forests, node, sign, amount):
            hold(forests, node, sign)
    for sign in (1, -1):
        while forests.marks[HELD + sign] > 0:
            drain(net, forests, sign, run)
            adopt(net, forests, sign, run)


@kernel
def _root(forests: Forests, node: int, run: Run) -> int:
    steps = 0
    while forests.parent[node] != ROOT:
        node, steps = forests.parent[node], steps + 1
    tick(run, steps)
    return node


@kernel
def _charge(net: Net, forests: Forests, node: int, sign: int, amount: int) -> bool:
    """Have a node owe an amount more. Return whether that has just made it a holder."""
    before = sign * net.excess[node]
    net.excess[node] -= sign * amount
    return 0 < before <= amount or (before == 0 and forests.parent[node] != ROOT)


@kernel
def drain(net: Net, forests: Forests, sign: int, run: Run) -> None:
    """Pass what the holders owe up towards the roots, level by level, so that amounts add up."""
    level, waiting, forests.marks[HELD + sign] = 0, forests.marks[HELD + sign], 0
    for position in range(waiting):
        node = forests.holders[half(forests, sign) + position]
        file(forests, node, sign * forests.label[node])
        level = max(level, sign * forests.label[node])
    while waiting > 0:
        while forests.bucket[level] == 0:
            level -= 1
        node, waiting = take(forests, level), waiting - 1
        parent = forests.parent[node]
        tick(run, 3)
        if parent == ROOT:
            make_orphan(forests, node)
            continue
        arc = feeding(net, node, forests.arc[node], sign)
        amount = min(-sign * net.excess[node], net.room[arc])
        carry(net, parent if sign > 0 else node, arc, amount)
        net.excess[node] += sign * amount
        if net.room[arc] == 0:
            make_orphan(forests, node)
        if _charge(net, forests, parent, sign, amount):
            file(forests, parent, level - 1)
            waiting += 1
