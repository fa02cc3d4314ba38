"""The residual network that algorithms work on, and the minimum cuts that can be read off it."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from headrace.exact.numbers import integer_sum
from headrace.runtime.job import Job, shares
from headrace.runtime.kernels import (
    NONE,
    Amounts,
    Flags,
    Indices,
    Longs,
    Nodes,
    Run,
    kernel,
    method,
    prefetch,
    tick,
)

OPEN, SOURCE_SIDE, SINK_SIDE = 0, 1, -1

Sides = NDArray[np.int8]


class Residual(NamedTuple):
    """Arcs in opposite pairs, grouped by tail. All capacities add up to less than 2**61.

    In the plain layout the terminals are nodes like any other, two nodes share at most one pair,
    and all excess starts at zero. An algorithm leaves a maximum flow or preflow.

    In the folded layout the terminals have no arcs: a node starts with the capacity from the
    source as excess, less that to the sink. A node short of flow, in deficit, acts as a sink.
    Pairs may be parallel. An algorithm leaves no residual path from an excess to a deficit.
    """

    first: Indices  # n + 1 entries: node u's arcs are first[u]..first[u + 1] - 1
    head: Nodes  # by arc
    mate: Indices  # by arc: the opposite arc
    room: Amounts  # by arc: the residual capacity; int32 if folded and every pair fits
    excess: Amounts  # by node: inflow less outflow, for all but the terminals
    source: int
    sink: int

    # Through these, a kernel can take a grid with implicit arcs as well.

    @method
    def arcs_of(self, node: int) -> tuple[int, int]:
        """Return the start and end of a node's arcs."""
        return self.first[node], self.first[node + 1]

    @method
    def head_of(self, node: int, arc: int) -> int:
        """Return where one of a node's arcs leads."""
        return self.head[arc]

    @method
    def neighbour_of(self, node: int, arc: int) -> int:
        """Return the same. On a grid it is the node itself where the head is out of range."""
        return self.head[arc]

    @method
    def mate_of(self, node: int, arc: int) -> int:
        """Return the opposite of one of a node's arcs."""
        return self.mate[arc]

    @method
    def opposite_of(self, arc: int) -> int:
        """Return the same for any arc. On a grid it is the arc itself where that leaves."""
        return self.mate[arc]

    @method
    def look_ahead(self, queue: Nodes, position: int, end: int) -> None:
        """Start fetching the arcs of the nodes that a breadth-first search will scan next."""
        if position + 12 < end:
            prefetch(self.first, queue[position + 12])
            self.fetch(queue[position + 6])

    @method
    def fetch(self, node: int) -> None:
        """Start fetching a node's arcs."""
        prefetch(self.head, self.first[node])
        prefetch(self.head, self.first[node] + 4)

    def listed(self) -> AbstractContextManager[Residual]:
        """Lend it to an algorithm that needs a list of arcs."""
        return nullcontext(self)


@kernel
def num_nodes(net: Residual) -> int:
    """Return n."""
    return len(net.excess)


@kernel
def degree(net: Residual, node: int) -> int:
    """Return how many arcs leave a node."""
    return net.first[node + 1] - net.first[node]


@kernel
def tail_of(net: Residual, arc: int) -> int:
    """Return the node that an arc leaves."""
    return net.head[net.mate[arc]]


@kernel
def send(net: Residual, arc: int, amount: int) -> None:
    """Add flow to an arc. Excess is the caller's to keep."""
    net.room[arc] -= amount
    net.room[net.mate[arc]] += amount


@kernel
def serve_neighbours(net: Any, start: int, end: int, run: Run) -> int:
    """Push each excess of nodes start..end-1 straight into the deficits next to it among them.

    This greedy start takes one orderly pass. Return how many pushes it made.
    """
    pushes = 0
    for node in range(start, end):
        if net.excess[node] > 0:
            first, last = net.arcs_of(node)
            for arc in range(first, last):
                other = net.head_of(node, arc)
                if net.room[arc] > 0 and start <= other < end and net.excess[other] < 0:
                    amount = min(net.excess[node], net.room[arc], -net.excess[other])
                    net.room[arc] -= amount
                    net.room[net.mate_of(node, arc)] += amount
                    net.excess[node] -= amount
                    net.excess[other] += amount
                    pushes += 1
                    if net.excess[node] == 0:
                        break
            tick(run, last - first)
    return pushes


def spans(starts: Longs, lengths: Longs) -> Longs:
    """Return the integers of many ranges, end to end."""
    return np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(
        lengths.sum(), dtype=np.int64
    )


def arcs_from(net: Residual, nodes: Nodes | Longs) -> tuple[Longs, Longs]:
    """Return all arcs that leave these nodes, and how many each has."""
    starts = net.first[nodes].astype(np.int64)
    degrees = net.first[nodes + 1] - starts
    return spans(starts, degrees), degrees


def room_across(net: Residual, side: Flags) -> int:
    """Return the room of the arcs that leave the masked nodes."""
    beyond = side[net.head]
    return integer_sum(net.room[beyond[net.mate] > beyond])


def narrower_end_cut(net: Residual) -> Flags:
    """Return the source side of the narrower of the cuts around the source and around the sink."""
    nodes = np.arange(len(net.excess), dtype=np.int64)
    return min(nodes == net.source, nodes != net.sink, key=lambda side: room_across(net, side))


def settle(net: Any, job: Job, marks: tuple[int, ...], width: int = 0) -> Sides:
    """Mark the nodes tied to the source's side or to the sink's by more than `width`.

    After a solve, width 0 gives the smallest side of any minimum cut.
    """

    def spread(job: Job, task: tuple[int, Longs]) -> None:
        job.call(_spread, net, sides, *task, width, np.empty(len(sides), np.int32), job.run)

    # Threads share the marks. Two may both mark a node, which costs only a second scan.
    sides, tasks = np.zeros(len(net.excess), np.int8), []
    threads = 1 if net.room.dtype == object else job.threads_for(len(net.room) // 2)
    for mark in marks:
        chosen = net.excess > width if mark == SOURCE_SIDE else net.excess < -width
        if net.source != NONE:
            chosen[[net.source, net.sink]] = False  # they may be one node
            chosen[net.source if mark == SOURCE_SIDE else net.sink] = True
        starts = np.flatnonzero(chosen)
        sides[starts] = mark
        tasks += [(mark, starts[low:high]) for low, high in shares(len(starts), threads)]
    job.each(spread, tasks, threads)
    return sides


@kernel
def _spread(
    net: Residual, sides: Sides, mark: int, starts: Longs, width: int, queue: Nodes, run: Run
) -> None:
    forward, end = mark == SOURCE_SIDE, len(starts)
    for position in range(end):
        queue[position] = starts[position]
    start = 0
    while start < end:
        node = queue[start]
        net.look_ahead(queue, start, end)
        start += 1
        first, last = net.arcs_of(node)
        for arc in range(first, last):
            other = net.head_of(node, arc)
            is_open = 0 <= other < len(sides) and sides[other] == OPEN
            if is_open and net.room[arc if forward else net.mate_of(node, arc)] > width:
                sides[other] = mark
                queue[end] = other
                end += 1
        tick(run, 1 + last - first)
