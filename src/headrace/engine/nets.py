"""What a solver may ask of a folded network, whether its arcs are listed or are those of a grid."""

from __future__ import annotations

from contextlib import AbstractContextManager
from typing import Protocol, Self

import numpy as np

from headrace.engine.residual import Residual
from headrace.runtime.job import Job, shares
from headrace.runtime.kernels import Amounts, Nodes, Run, allocated, kernel, tick

_BLOCK = 1 << 14  # arcs between ticks


class Net(Protocol):
    """A `Residual`, or a `Lattice`. Those describe the methods."""

    @property
    def room(self) -> Amounts: ...

    @property
    def excess(self) -> Amounts: ...

    def arcs_of(self, node: int) -> tuple[int, int]: ...

    def head_of(self, node: int, arc: int) -> int: ...

    def neighbour_of(self, node: int, arc: int) -> int: ...

    def mate_of(self, node: int, arc: int) -> int: ...

    def opposite_of(self, arc: int) -> int: ...

    def look_ahead(self, queue: Nodes, position: int, end: int) -> None: ...

    def fetch(self, node: int) -> None: ...

    def listed(self) -> AbstractContextManager[Residual]: ...

    def _replace(self, *, room: Amounts, excess: Amounts) -> Self: ...


def size_of(net: Net) -> int:
    """Return its nodes and arcs, which is the work of one pass."""
    return len(net.excess) + len(net.room)


def threads_for(net: Net, job: Job) -> int:
    """Return how many threads to use on it. Python's integers would keep them waiting in turn."""
    return 1 if net.room.dtype == object else job.threads_for(size_of(net))


@kernel
def carry(net: Net, node: int, arc: int, amount: int) -> None:
    """Add flow to one of a node's arcs. Excess is the caller's to keep."""
    net.room[arc] -= amount
    net.room[net.mate_of(node, arc)] += amount


def reversed_copy(net: Net, job: Job) -> Net:
    """Return the network with every arc reversed and excess negated. The same flow solves both.

    It shares the arcs' ends, and has residual capacities and excess of its own.
    """
    copy = net._replace(room=allocated(len(net.room), net.room.dtype), excess=-net.excess)
    _exchange(net, copy.room, False, job)
    return copy


def take_flow(net: Net, copy: Net, job: Job) -> None:
    """Give a network the flow of its reversed copy."""
    np.negative(copy.excess, out=net.excess)
    _exchange(net, copy.room, True, job)


def _exchange(net: Net, room: Amounts, back: bool, job: Job) -> None:
    threads = threads_for(net, job)
    job.each(
        lambda job, arcs: job.call(_swap_opposites, net, room, back, *arcs, job.run),
        shares(len(room), threads),
        threads,
    )


@kernel
def _swap_opposites(net: Net, room: Amounts, back: bool, start: int, end: int, run: Run) -> None:
    """Either way the scattered accesses are to the copy, which is the smaller array."""
    for block in range(start, end, _BLOCK):
        for arc in range(block, min(block + _BLOCK, end)):
            if back:
                net.room[arc] = room[net.opposite_of(arc)]
            else:
                room[net.opposite_of(arc)] = net.room[arc]
        tick(run, _BLOCK >> 2)
