"""The maximum flow of a small network on integers, checked and solved in one call of one kernel."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.stages.at_once import lay_out, new_space, slots_in, solve
from headrace.engine.recover import tidy
from headrace.engine.residual import SINK_SIDE, SOURCE_SIDE
from headrace.model.terminals import Skeleton
from headrace.runtime.counters import MERGERS
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Amounts, Longs, Nodes, Run, kernel, part

MOST_ARCS = 1 << 14

_TREE_PASSES = 2
_MOST_TOTAL = 2.0**61


class Solved(NamedTuple):
    """A maximum flow's value, and the smallest side of each terminal."""

    value: int
    sides: Nodes
    balanced: bool  # the flows leave no excess or deficit, though they may have cycles


def is_small(arcs: int, nodes: int) -> bool:
    """Return whether setting up the usual way would take much of the time."""
    return arcs <= MOST_ARCS >= nodes


def solve_small(
    columns: Longs, size: int, source: int, sink: int, directed: bool, job: Job
) -> Solved | None:
    """Take the tails, heads and capacities end to end, and put flows in place of the capacities.

    Return None if they are not valid, their sum might not fit 64 bits, or the network is hard.
    """
    arcs = len(columns) // 3
    (wide, narrow), mergers = new_space(size, arcs), job.counts.item(MERGERS)
    value = job.call(
        _solve, columns, size, source, sink, directed, _TREE_PASSES, wide, narrow, job.run
    )
    balanced = job.counts.item(MERGERS) == mergers
    return None if value == NONE else Solved(value, narrow[:size], balanced)


def tidied(columns: Longs, size: int, source: int, sink: int, directed: bool, job: Job) -> Longs:
    """Return the flows that `solve_small` has left, with no excess, deficit or cycle."""
    tails, heads, flows = columns.reshape(3, -1)
    skeleton = Skeleton(
        tails.astype(np.int32), heads.astype(np.int32), size, source, sink, directed
    )
    tidy(skeleton, flows := flows.copy(), job)
    return flows


@kernel
def _solve(
    columns: Longs,
    size: int,
    source: int,
    sink: int,
    directed: bool,
    tree_passes: int,
    wide: Longs,
    narrow: Nodes,
    run: Run,
) -> int:
    arcs, total, faults, value = len(columns) // 3, 0.0, 0, 0
    tails, heads = part(columns, 0, arcs), part(columns, arcs, arcs)
    amounts, slots = part(columns, 2 * arcs, arcs), slots_in(narrow, arcs)
    for arc in range(arcs):
        faults += (min(tails[arc], heads[arc], amounts[arc]) < 0) | (
            max(tails[arc], heads[arc]) >= size
        )
        total += amounts[arc]
    if faults or total > _MOST_TOTAL:
        return NONE
    net = lay_out(tails, heads, source, sink, wide, narrow, run)
    for arc in range(arcs):
        if slots[arc] != NONE:
            net.room[slots[arc]] = amounts[arc]
            net.room[net.mate[slots[arc]]] = 0 if directed else amounts[arc]
        else:
            tail, head, sign = _oriented(tails[arc], heads[arc], source, sink, directed)
            net.excess[head] += amounts[arc] * abs(sign)
            net.excess[tail] -= amounts[arc] * abs(sign)
            value += amounts[arc] * abs(sign) * (tail == source)
    net.excess[source] = net.excess[sink] = 0
    if not solve(net, tree_passes, wide, narrow, run):
        return NONE
    narrow[source], narrow[sink] = SOURCE_SIDE, SINK_SIDE
    for node in range(size):
        value -= max(net.excess[node], 0)
    for arc in range(arcs):
        if slots[arc] != NONE:
            amounts[arc] -= net.room[slots[arc]]
        else:
            tail, head, sign = _oriented(tails[arc], heads[arc], source, sink, directed)
            flow = _less_unused(net.excess, tail, head, tail == source, amounts[arc] * abs(sign))
            amounts[arc] = sign * flow
    return value


@kernel
def _oriented(tail: int, head: int, source: int, sink: int, directed: bool) -> tuple[int, int, int]:
    """Return the way of flow on a loop or a terminal's arc, and its sign: 0 if it can have none."""
    if tail == head:
        return tail, head, 0
    if head == source or tail == sink:
        return head, tail, 0 if directed else -1
    return tail, head, 1


@kernel
def _less_unused(excess: Amounts, tail: int, head: int, feeds: bool, capacity: int) -> int:
    """Return a terminal arc's flow, after taking from it what its node could not use."""
    node, sign = (head, 1) if feeds else (tail, -1)
    unused = min(capacity, max(sign * excess[node], 0))
    excess[node] -= sign * unused
    return capacity - unused
