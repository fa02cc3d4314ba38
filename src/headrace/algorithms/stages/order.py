"""Solve a copy of a network whose nodes are in breadth-first order, so neighbours lie together."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from headrace.engine.nets import threads_for
from headrace.engine.residual import Residual
from headrace.runtime.job import Job, shares
from headrace.runtime.kernels import NONE, Nodes, Run, interleaved, kernel, prefetch, tick


@contextmanager
def in_order(net: Residual, job: Job) -> Iterator[tuple[Residual, Nodes]]:
    """Lend the copy, with each node's id in it. The network then takes the copy's flow."""
    size, threads = len(net.excess), threads_for(net, job)
    ids, order = np.full(size, NONE, np.int32), np.empty(size, np.int32)
    room, head, mate = interleaved(len(net.room), net.room.dtype, np.int32, np.uint32)
    first, excess = np.zeros(size + 1, np.uint32), np.empty_like(net.excess)
    copy = Residual(first, head, mate, room, excess, NONE, NONE)
    job.call(_copy_in_order, net, copy, ids, order, job.run)
    del order
    yield copy, ids
    job.each(
        lambda job, nodes: job.call(_copy_back, copy, net, ids, *nodes, job.run),
        shares(size, threads),
        threads,
    )


@kernel
def _copy_in_order(net: Residual, copy: Residual, ids: Nodes, order: Nodes, run: Run) -> None:
    """A node's arcs keep their order. Of two opposite arcs, the later tells each of the other."""
    position = end = 0
    for root in range(len(ids)):
        if ids[root] == NONE:
            ids[root], order[end], end = end, root, end + 1
        while position < end:
            net.look_ahead(order, position, end)
            node, placed = order[position], copy.first[position]
            first, last = net.arcs_of(node)
            for arc in range(first, last):
                other = net.head[arc]
                if ids[other] == NONE:
                    ids[other], order[end], end = end, other, end + 1
                copy.head[placed], copy.room[placed] = ids[other], net.room[arc]
                if ids[other] <= position:
                    mate = copy.first[ids[other]] + net.mate[arc] - net.first[other]
                    copy.mate[placed], copy.mate[mate] = mate, placed
                placed += 1
            copy.excess[position] = net.excess[node]
            position += 1
            copy.first[position] = placed
            tick(run, 2 + last - first)


@kernel
def _copy_back(copy: Residual, net: Residual, ids: Nodes, start: int, end: int, run: Run) -> None:
    for node in range(start, end):
        prefetch(copy.first, ids[min(node + 16, end - 1)])
        copy.fetch(ids[min(node + 8, end - 1)])
        first, last = net.arcs_of(node)
        shift = copy.first[ids[node]] - first
        for arc in range(first, last):
            net.room[arc] = copy.room[arc + shift]
        net.excess[node] = copy.excess[ids[node]]
        tick(run, 1 + ((last - first) >> 1))
