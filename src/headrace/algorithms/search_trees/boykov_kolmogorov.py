"""Grow a search tree from each side, and repair them after an augmentation instead of restarting.

Boykov and Kolmogorov 2004. Nodes with excess are the roots of the source's forest, and nodes in
deficit those of the sink's. Active nodes grow the forests until they touch. Saturated tree arcs
leave orphans, which take the neighbour nearest a root as parent, or are freed. When no node is
active, each forest is the smallest side of a minimum cut. No polynomial bound is known.

Departures: it starts from greedy one-arc augmentations. Threads first solve ranges of nodes as if
no arc left them, and the forests are then joined (Liu and Sun 2010).
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from headrace.algorithms.stages.survey import span_of
from headrace.engine.residual import OPEN, SINK_SIDE, SOURCE_SIDE, Residual, Sides, serve_neighbours
from headrace.runtime.counters import AUGMENTATIONS, ORPHANS
from headrace.runtime.job import Job, shares
from headrace.runtime.kernels import (
    NONE,
    UNLIMITED,
    Flags,
    Indices,
    Longs,
    Nodes,
    Run,
    count,
    interleaved,
    kernel,
    tick,
    work_done,
)

COUNTERS = (AUGMENTATIONS, ORPHANS)
FOLDED = True

FREE, SOURCE, SINK = OPEN, SOURCE_SIDE, SINK_SIDE
ROOT, ORPHAN = -1, -2  # as a parent
_FAR = 2**31 - 1
_SHARE_UNEARNED, _WORK_AN_AUGMENTATION = 8, 250
_NODES_A_BLOCK = 1 << 16  # which then stay in the cache
_BLOCKS_A_THREAD = 3  # so that a hard block does not leave the other threads idle
_FEW_CROSSING = 1 / 16  # of the arcs


class Forests(NamedTuple):
    """By node."""

    side: Sides
    at_seam: Flags  # it has an arc that its region ignored
    parent: Nodes
    arc: Indices  # to the parent
    stamp: Nodes  # the time at which `depth` was right
    depth: Nodes
    next_active: Nodes  # plus 1; 0 if not active; the last points to itself
    next_orphan: Nodes


class Region(NamedTuple):
    """The nodes start..end-1, worked on as if no arc left them."""

    start: int
    end: int
    marks: Longs


FIRST_ACTIVE, LAST_ACTIVE, FIRST_ORPHAN, LAST_ORPHAN, TIME = range(5)


def new_forests(size: int) -> Forests:
    """Return forests for `plant` to fill."""
    stamp, parent, arc, depth, next_active, next_orphan = interleaved(
        size, np.int32, np.int32, np.uint32, np.int32, np.int32, np.int32
    )
    side, at_seam = np.zeros(size, np.int8), np.zeros(size, bool)
    return Forests(side, at_seam, parent, arc, stamp, depth, next_active, next_orphan)


def new_region(start: int, end: int, time: int = 0) -> Region:
    """Return a region with no active node."""
    return Region(start, end, np.array([NONE, NONE, NONE, NONE, time], np.int64))


def solve(net: Residual, job: Job) -> Sides:
    """Leave no residual path from an excess to a deficit, and return the smallest sides."""
    forests = new_forests(len(net.excess))
    blocks = blocks_for(net, span_of(net, job), job)
    solve_within(net, forests, blocks, job, UNLIMITED)
    return forests.side


def blocks_for(net: Any, span: float, job: Job) -> list[tuple[int, int]]:
    """Return ranges of nodes that few arcs join, given an arc's mean span as a share of all."""
    size, threads = len(net.excess), job.threads_for(len(net.room))
    wanted = max(size // _NODES_A_BLOCK, _BLOCKS_A_THREAD * threads * (threads > 1))
    count = min(wanted, int(_FEW_CROSSING / max(span, 1 / size)))
    return shares(size, max(count - count % threads, 1))


def solve_within(
    net: Any, forests: Forests, ranges: list[tuple[int, int]], job: Job, budget: int
) -> Region | None:
    """Solve each range alone, on threads, and then the whole.

    Return the whole as a region that can be resumed, or None if the budget, which is work an arc,
    was not enough.
    """
    failed: list[Region] = []

    def solve_range(job: Job, span: tuple[int, int]) -> Region:
        region = new_region(*span)
        job.call(plant, net, forests, region, job.run)
        if not resume(net, forests, region, job, _allowed(net, region, budget)):
            failed.append(region)
        return region

    # A range for each thread comes first, so that little is lost where flow is not local.
    threads = job.threads_for(len(net.room))
    regions = job.each(solve_range, ranges[:threads], threads)
    regions += [] if failed else job.each(solve_range, ranges[threads:], threads)
    if failed or len(regions) == 1:
        return None if failed else regions[0]
    joined = new_region(0, len(net.excess), max(int(region.marks[TIME]) for region in regions))
    job.call(activate_all, forests, joined, np.flatnonzero(forests.at_seam))
    return joined if resume(net, forests, joined, job, _allowed(net, joined, budget)) else None


def _allowed(net: Any, region: Region, budget: int) -> int:
    size = region.end - region.start
    return min(budget * (size + len(net.room) * size // len(net.excess)), UNLIMITED)


def resume(net: Any, forests: Forests, region: Region, job: Job, budget: int) -> bool:
    """Go on from a region's orphans and active nodes. Return False if the budget ran out."""
    return job.call(boykov_kolmogorov, net, forests, region, budget, job.run)


@kernel
def plant(net: Residual, forests: Forests, region: Region, run: Run) -> None:
    """Make each node with excess or deficit an active root."""
    count(run, AUGMENTATIONS, serve_neighbours(net, region.start, region.end, run))
    for node in range(region.start, region.end):
        forests.stamp[node] = forests.next_active[node] = 0
        if net.excess[node] != 0:
            forests.side[node] = SOURCE if net.excess[node] > 0 else SINK
            forests.parent[node], forests.depth[node] = ROOT, 1
            activate(forests, region, node)
        tick(run, 1)


@kernel
def activate_all(forests: Forests, region: Region, nodes: Longs) -> None:
    """Make these nodes active."""
    for position in range(len(nodes)):
        activate(forests, region, nodes[position])


@kernel
def boykov_kolmogorov(
    net: Residual, forests: Forests, region: Region, budget: int, run: Run
) -> bool:
    """Grow, augment and adopt until no node is active. Return False if the budget ran out.

    Most of the budget has to be earned by augmentations, so that long paths use it up early.
    """
    last = work_done(run) + budget
    limit, node = work_done(run) + budget // _SHARE_UNEARNED, NONE
    while work_done(run) < min(limit, last):
        limit += _WORK_AN_AUGMENTATION
        region.marks[TIME] += 1
        while region.marks[FIRST_ORPHAN] != NONE:
            orphan = region.marks[FIRST_ORPHAN]
            region.marks[FIRST_ORPHAN] = forests.next_orphan[orphan]
            if forests.parent[orphan] == ORPHAN:  # an edit may have made it a root
                adopt(net, forests, region, orphan, run)
        arc = NONE
        while arc == NONE:
            if node != NONE and forests.side[node] != FREE:
                arc = grow(net, forests, region, node, run)
            if arc == NONE:
                node = _next_active(forests, region)
                if node == NONE:
                    return True
        augment(net, forests, region, node, arc, run)
    return False


@kernel
def grow(net: Residual, forests: Forests, region: Region, node: int, run: Run) -> int:
    """Take a node's free neighbours into its forest. Return an arc to the other one, or NONE."""
    side = forests.side[node]
    start, end = net.arcs_of(node)
    tick(run, 1 + end - start)
    for arc in range(start, end):
        other = net.head_of(node, arc)
        if not region.start <= other < region.end:
            forests.at_seam[node] = True
        elif forests.side[other] != side:
            mate = net.mate_of(node, arc)
            if net.room[arc if side == SOURCE else mate] > 0:
                if forests.side[other] != FREE:
                    return arc
                forests.side[other], forests.parent[other], forests.arc[other] = side, node, mate
                forests.stamp[other] = forests.stamp[node]
                forests.depth[other] = forests.depth[node] + 1
                activate(forests, region, other)
    return NONE


@kernel
def augment(net: Residual, forests: Forests, region: Region, node: int, arc: int, run: Run) -> None:
    """Send the bottleneck from root to root, through an arc between the forests."""
    other, mate = net.head_of(node, arc), net.mate_of(node, arc)
    if forests.side[node] == SINK:
        node, other, arc, mate = other, node, mate, arc
    amount = _bottleneck(net, forests, node, SOURCE, net.room[arc], run)
    amount = _bottleneck(net, forests, other, SINK, amount, run)
    net.room[arc] -= amount
    net.room[mate] += amount
    _send_to_root(net, forests, region, node, SOURCE, amount)
    _send_to_root(net, forests, region, other, SINK, amount)
    count(run, AUGMENTATIONS)


@kernel
def _bottleneck(net: Residual, forests: Forests, node: int, side: int, room: int, run: Run) -> int:
    length = 1
    while forests.parent[node] != ROOT:
        arc = forests.arc[node]
        room = min(room, net.room[net.mate_of(node, arc) if side == SOURCE else arc])
        node, length = forests.parent[node], length + 1
    tick(run, 2 * length)
    return min(room, side * net.excess[node])


@kernel
def _send_to_root(
    net: Residual, forests: Forests, region: Region, node: int, side: int, amount: int
) -> None:
    while forests.parent[node] != ROOT:
        parent, up = forests.parent[node], forests.arc[node]
        down = net.mate_of(node, up)
        used, freed = (down, up) if side == SOURCE else (up, down)
        net.room[used] -= amount
        net.room[freed] += amount
        if net.room[used] == 0:
            make_orphan(forests, region, node, True)
        node = parent
    net.excess[node] -= side * amount
    if net.excess[node] == 0:
        make_orphan(forests, region, node, True)


@kernel
def adopt(net: Residual, forests: Forests, region: Region, node: int, run: Run) -> None:
    """Give an orphan the parent nearest a root, or free it and orphan its children."""
    side, time = forests.side[node], region.marks[TIME]
    start, end = net.arcs_of(node)
    count(run, ORPHANS)
    tick(run, 2 + end - start)
    best, least = NONE, _FAR
    for arc in range(start, end):
        other = net.head_of(node, arc)
        same_side = region.start <= other < region.end and forests.side[other] == side
        if same_side and net.room[net.mate_of(node, arc) if side == SOURCE else arc] > 0:
            depth = _depth(forests, other, time, run)
            if depth < least:
                best, least = arc, depth
                if depth == 1:
                    break
    if best != NONE:
        forests.parent[node], forests.arc[node] = net.head_of(node, best), best
        forests.stamp[node], forests.depth[node] = time, least + 1
        return
    forests.side[node] = FREE
    for arc in range(start, end):
        other = net.head_of(node, arc)
        if region.start <= other < region.end and forests.side[other] == side:
            if net.room[net.mate_of(node, arc) if side == SOURCE else arc] > 0:
                activate(forests, region, other)
            if forests.parent[other] == node:
                make_orphan(forests, region, other, False)


@kernel
def _depth(forests: Forests, start: int, time: int, run: Run) -> int:
    """Return a node's depth, or _FAR if it hangs from an orphan. Stamp the way for next time."""
    node, steps = start, 0
    while forests.stamp[node] != time and forests.parent[node] >= 0:
        node, steps = forests.parent[node], steps + 1
    tick(run, steps)
    if forests.parent[node] == ORPHAN:
        return _FAR
    depth = steps + (1 if forests.parent[node] == ROOT else forests.depth[node])
    node = start
    for step in range(steps):
        forests.stamp[node], forests.depth[node] = time, depth - step
        node = forests.parent[node]
    return depth


@kernel
def make_orphan(forests: Forests, region: Region, node: int, urgent: bool) -> None:
    """Take a node from its parent. Those nearest a root are adopted first."""
    forests.parent[node], first = ORPHAN, region.marks[FIRST_ORPHAN]
    if urgent or first == NONE:
        forests.next_orphan[node], region.marks[FIRST_ORPHAN] = first, node
    else:
        forests.next_orphan[node], forests.next_orphan[region.marks[LAST_ORPHAN]] = NONE, node
    if first == NONE or not urgent:
        region.marks[LAST_ORPHAN] = node


@kernel
def activate(forests: Forests, region: Region, node: int) -> None:
    """Put a node at the rear of the queue, unless it is in it."""
    if forests.next_active[node] == 0:
        if region.marks[FIRST_ACTIVE] == NONE:
            region.marks[FIRST_ACTIVE] = node
        else:
            forests.next_active[region.marks[LAST_ACTIVE]] = node + 1
        forests.next_active[node], region.marks[LAST_ACTIVE] = node + 1, node


@kernel
def _next_active(forests: Forests, region: Region) -> int:
    node = region.marks[FIRST_ACTIVE]
    if node != NONE:
        follower, forests.next_active[node] = forests.next_active[node] - 1, 0
        region.marks[FIRST_ACTIVE] = NONE if follower == node else follower
    return node
