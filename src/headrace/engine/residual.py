"""The residual network that algorithms work on, and the minimum cuts that can be read off it."""

from __future__ import annotations

from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from headrace.exact.numbers import integer_sum
from headrace.runtime.job import Job
from headrace.runtime.kernels import (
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
    def mate_of(self, node: int, arc: int) -> int:
        """Return the opposite of one of a node's arcs."""
        return self.mate[arc]

    @method
    def look_ahead(self, queue: Nodes, position: int, end: int) -> None:
        """Start fetching the arcs of the nodes that a breadth-first search will scan next."""
        if position + 12 < end:
            prefetch(self.first, queue[position + 12])
            arc = self.first[queue[position + 6]]
            prefetch(self.head, arc)
            prefetch(self.head, arc + 4)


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

    def spread(job: Job, mark: int) -> Sides:
        sides, queue = np.zeros(len(net.excess), np.int8), np.empty(len(net.excess), np.int32)
        job.call(_spread, net, sides, mark, width, queue, job.run)
        return sides

    threads = 1 if net.room.dtype == object else job.threads_for(len(net.room) // 2)
    return reduce(np.add, job.each(spread, marks, threads))


@kernel
def _spread(net: Residual, sides: Sides, mark: int, width: int, queue: Nodes, run: Run) -> None:
    forward = mark == SOURCE_SIDE
    terminal = net.source if forward else net.sink
    end = 0
    for node in range(num_nodes(net)):
        inner = node != net.source and node != net.sink
        if node == terminal or (inner and mark * net.excess[node] > width):
            sides[node] = mark
            queue[end] = node
            end += 1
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
