"""Dinic's phases, with each level graph found by searching from both sides at once.

Bläsius, Friedrich and Weyand 2021. The side whose frontier has fewer arcs grows by a layer, until
an arc joins the two. In a small-world network both stay tiny, and a phase touches only what they
saw. The last search has seen all of one side of a minimum cut.

Departures: labels are cleared from the list of nodes seen, not by time stamps. The blocking flow
is grown outward from the joining arcs, so that it never enters a node that is on no shortest path.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.engine.residual import Residual, degree, send
from headrace.runtime.counters import AUGMENTATIONS, PHASES
from headrace.runtime.job import Job
from headrace.runtime.kernels import (
    NONE,
    UNLIMITED,
    Indices,
    Longs,
    Nodes,
    Run,
    count,
    kernel,
    tick,
    work_done,
)

COUNTERS = (PHASES, AUGMENTATIONS)
FOLDED = True

FORWARD, BACKWARD = 1, -1
_MET = 0  # the other end of a phase
_BLOCKED = 2**31 - 1  # as a label's size


class Side(NamedTuple):
    """The search from the excesses, or that from the deficits."""

    sign: int
    seen: Nodes  # layer by layer; between phases it begins with the nodes to start from
    path: Indices  # arcs, each from a node to one a layer nearer the start
    marks: Longs  # see below


STARTS, FRONTIER, END, COST = range(4)  # positions in `seen`, and the frontier's arcs


class Search(NamedTuple):
    """Both searches."""

    label: Nodes  # by node: its layer plus 1, times its side's sign; 0 if unseen
    current: Indices  # by node: the first arc not yet known to be blocked
    forward: Side
    backward: Side
    log: Indices  # as many as fit of the arcs that have had flow sent along them
    logged: Longs  # one entry: how many have


def new_search(size: int, log: int = 0) -> Search:
    """Return searches with no nodes to start from."""
    sides = [
        Side(sign, np.empty(size, np.int32), np.empty(size, np.uint32), np.zeros(4, np.int64))
        for sign in (FORWARD, BACKWARD)
    ]
    label, current = np.zeros(size, np.int32), np.empty(size, np.uint32)
    return Search(
        label, current, sides[0], sides[1], np.empty(log, np.uint32), np.zeros(1, np.int64)
    )


def start_from(side: Side, nodes: Nodes | Longs) -> None:
    """Name the nodes that have excess, or those that have deficit."""
    side.seen[: len(nodes)], side.marks[STARTS] = nodes, len(nodes)


def solve(net: Residual, job: Job) -> None:
    """Leave no residual path from an excess to a deficit."""
    search = new_search(len(net.excess))
    start_from(search.forward, np.flatnonzero(net.excess > 0))
    start_from(search.backward, np.flatnonzero(net.excess < 0))
    job.call(bidirectional_dinic, net, search, UNLIMITED, job.run)


@kernel
def bidirectional_dinic(net: Residual, search: Search, budget: int, run: Run) -> int:
    """Run phases. Return the sign of the side that ran out of nodes, unless the budget did."""
    limit, outcome = work_done(run) + budget, _MET
    while outcome == _MET and work_done(run) < limit:
        outcome = phase(net, search, run)
        for side in (search.forward, search.backward):
            for position in range(side.marks[END]):
                search.label[side.seen[position]] = 0
    return outcome


@kernel
def phase(net: Residual, search: Search, run: Run) -> int:
    """Grow the cheaper side until the two meet, and add a blocking flow."""
    for side in (search.forward, search.backward):
        starts, side.marks[FRONTIER], side.marks[END], side.marks[COST] = (
            side.marks[STARTS],
            0,
            0,
            0,
        )
        for position in range(starts):
            if side.sign * net.excess[side.seen[position]] > 0:
                see(net, search, side, side.seen[position], side.sign)
        side.marks[STARTS] = side.marks[END]
        tick(run, starts)
    while True:
        cheaper = search.forward.marks[COST] <= search.backward.marks[COST]
        near = search.forward if cheaper else search.backward
        if near.marks[FRONTIER] == near.marks[END]:
            return near.sign
        if grow(net, search, near, search.backward if cheaper else search.forward, run):
            count(run, PHASES)
            return _MET


@kernel
def grow(net: Residual, search: Search, near: Side, far: Side, run: Run) -> bool:
    """Scan a frontier, and block every path through an arc to the other side, if there is one."""
    start, end, met = near.marks[FRONTIER], near.marks[END], False
    near.marks[FRONTIER], near.marks[COST] = end, 0
    for position in range(start, end):
        node = near.seen[position]
        net.look_ahead(near.seen, position, end)
        label = search.label[node] + near.sign
        for arc in range(net.first[node], net.first[node + 1]):
            other = search.label[net.head[arc]] * near.sign
            if (other < 0 or (other == 0 and not met)) and net.room[_along(net, near, arc)] > 0:
                if other == 0:
                    see(net, search, near, net.head[arc], label)
                else:
                    met = True
                    if not block_through(net, search, near, far, node, arc, run):
                        break
        tick(run, 1 + degree(net, node))
    return met


@kernel
def block_through(
    net: Residual, search: Search, near: Side, far: Side, node: int, arc: int, run: Run
) -> bool:
    """Augment through a joining arc while it can be. Return False if its near end is blocked."""
    bridge = _along(net, near, arc)
    while net.room[bridge] > 0:
        far_length, far_start, far_room = _find_way(net, search, far, net.head[arc], run)
        if far_room == 0:
            return True
        near_length, near_start, near_room = _find_way(net, search, near, node, run)
        if near_room == 0:
            return False
        amount = min(net.room[bridge], near_room, far_room)
        _send(net, search, bridge, amount)
        _send_way(net, search, near, near_length, near_start, amount)
        _send_way(net, search, far, far_length, far_start, amount)
        count(run, AUGMENTATIONS)
    return True


@kernel
def _find_way(
    net: Residual, search: Search, side: Side, top: int, run: Run
) -> tuple[int, int, int]:
    """Search depth first back to a start. Return the path's length, that start, and its room."""
    node, length = top, 0
    while search.label[top] != side.sign * _BLOCKED:
        nearer, end = search.label[node] - side.sign, net.first[node + 1]
        if nearer == 0 and side.sign * net.excess[node] > 0:
            room = side.sign * net.excess[node]
            for position in range(length):
                room = min(room, net.room[_against(net, side, side.path[position])])
            return length, node, room
        arc = end if nearer == 0 else search.current[node]
        while arc < end and (
            search.label[net.head[arc]] != nearer or net.room[_against(net, side, arc)] == 0
        ):
            arc += 1
        tick(run, 4 + arc - search.current[node])
        search.current[node] = arc
        if arc < end:
            side.path[length], node, length = arc, net.head[arc], length + 1
        else:
            search.label[node], length = side.sign * _BLOCKED, length - 1
            node = net.head[side.path[length - 1]] if length > 0 else top
    return 0, NONE, 0


@kernel
def _send_way(
    net: Residual, search: Search, side: Side, length: int, start: int, amount: int
) -> None:
    for position in range(length):
        _send(net, search, _against(net, side, side.path[position]), amount)
    net.excess[start] -= side.sign * amount


@kernel
def _send(net: Residual, search: Search, arc: int, amount: int) -> None:
    send(net, arc, amount)
    if search.logged[0] < len(search.log):
        search.log[search.logged[0]] = arc
    search.logged[0] += 1


@kernel
def see(net: Residual, search: Search, side: Side, node: int, label: int) -> None:
    """Add a node to a search."""
    search.label[node], search.current[node] = label, net.first[node]
    side.seen[side.marks[END]] = node
    side.marks[END] += 1
    side.marks[COST] += 1 + degree(net, node)


@kernel
def _along(net: Residual, side: Side, arc: int) -> int:
    """Return the arc that flow takes when the search goes along this one."""
    return arc if side.sign == FORWARD else net.mate[arc]


@kernel
def _against(net: Residual, side: Side, arc: int) -> int:
    """Return the arc that flow takes when this one leads back towards the search's start."""
    return net.mate[arc] if side.sign == FORWARD else arc
