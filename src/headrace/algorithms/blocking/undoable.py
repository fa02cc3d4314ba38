"""Many flows on one residual network, each found and taken off at the cost of what it touches."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.blocking.bidirectional import (
    STARTS,
    Search,
    bidirectional_dinic,
    new_search,
)
from headrace.engine.build import Arcs, build
from headrace.engine.residual import Residual
from headrace.exact.ids import Ids
from headrace.exact.numbers import Array
from headrace.runtime.job import Job
from headrace.runtime.kernels import UNLIMITED, Amounts, Indices, Run, kernel, subroutine, tick

AMPLE = 1 << 62  # more than any node's arcs can carry
_LOG = 1 << 14  # arcs; a flow on more is undone by copying all


class Undoable(NamedTuple):
    """A network in the plain layout, with no terminals. Its search logs the arcs that get flow."""

    net: Residual
    search: Search
    empty: Amounts  # the room with no flow


def plain_arcs(tails: Ids, heads: Ids, capacities: Array, directed: bool) -> Arcs:
    """Return arcs to build it from. Capacities must add up to less than 2**61 at each node."""
    return Arcs(tails, heads, capacities, UNLIMITED, 0, 0, directed, False, keep_empty=True)


def new_undoable(arcs: Arcs, count: int, job: Job, slots: bool = False) -> tuple[Undoable, Indices]:
    """Return it with no flow, and if asked the residual arc of each arc."""
    net, found, _, _ = build(arcs, count, job, slots=slots)
    return Undoable(net, new_search(count, _LOG), net.room.copy()), found


def changed_arcs(local: Undoable) -> Array | slice:
    """Return an index of the arcs whose room `undo` would put back."""
    if local.search.logged[0] > _LOG:
        return slice(None)
    logged = local.search.log[: local.search.logged[0]]
    return np.concatenate([logged, local.net.mate[logged]])


@subroutine
def flow_between(
    local: Undoable, source: int, sink: int, most: int, budget: int, run: Run
) -> tuple[int, int]:
    """Add up to `most` flow. Return how much, and the sign of the search that saw all its side;
    the sign is neither FORWARD nor BACKWARD if the budget of work ran out.
    """
    net, search = local.net, local.search
    net.excess[source], net.excess[sink] = most, -most
    search.forward.seen[0], search.backward.seen[0] = source, sink
    search.forward.marks[STARTS] = search.backward.marks[STARTS] = 1
    sign = bidirectional_dinic(net, search, budget, run)
    value = most - net.excess[source]
    net.excess[source] = net.excess[sink] = 0
    return value, sign


@kernel
def undo(local: Undoable, run: Run) -> None:
    """Take all flow off."""
    net, search = local.net, local.search
    if search.logged[0] > len(search.log):
        for arc in range(len(net.room)):
            net.room[arc] = local.empty[arc]
        tick(run, len(net.room))
    else:
        for entry in range(search.logged[0]):
            for arc in (search.log[entry], net.mate[search.log[entry]]):
                net.room[arc] = local.empty[arc]
    search.logged[0] = 0
