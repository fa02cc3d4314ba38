"""Estimate the joins by divide and conquer on rounded numbers, keeping the flow throughout.

Each part is cut at the λ at which all of it ties with none of it, and its connected pieces go on
alone. The result is exact for a problem that differs from the real one by less than `width` in
all. So no best set of the real one is left by an arc with more room than that.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from headrace.algorithms import auto
from headrace.engine.residual import OPEN, SOURCE_SIDE, Residual, Sides, settle
from headrace.problems.parametric import pieces
from headrace.problems.parametric.pieces import Division, Estimate, Layout, Parts
from headrace.problems.parametric.problem import Problem
from headrace.problems.parametric.rounded import Rounded
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Flags, interleaved

_FLOAT_ERROR = 1 << 13  # units: what floats of 53 bits can lose of amounts that fit 61
_NODES_A_BATCH = 1 << 15  # enough to repay the calls, and few enough to stay in the cache


class Batch(NamedTuple):
    """Some parts as one network."""

    net: Residual
    layout: Layout
    parts: Parts


def estimate(problem: Problem, nearly: Rounded, idle: Flags, job: Job) -> Estimate | None:
    """Return the estimate for all but the idle nodes, or None if rounding spoils it."""
    net, count = nearly.net, len(idle)
    # Rounding loses a unit an arc and two a node. Four more a node are allowed to be left over.
    allowed = 4 * count + _FLOAT_ERROR
    width = len(problem.tails) + 2 * count + _FLOAT_ERROR + allowed
    found = Estimate(np.full(count, np.inf), np.full(count, NONE, np.int32), np.zeros(count), width)
    # A node never joins unless one that can gain something leads to it.
    gaining = ((nearly.slopes > 0) | (problem.weights.values > 0)).astype(np.int64)
    cut = _new_division(settle(net._replace(excess=gaining), job, (SOURCE_SIDE,)))
    cut.side[idle] = OPEN
    layout = Layout(np.arange(count, dtype=np.int32), nearly.slopes)
    made = job.call(pieces.first_pieces, net, layout, cut, job.run)
    batches = _batches(net, layout, cut, made, job)
    while batches:
        batches.sort(key=lambda batch: -len(batch.net.room))
        job.stage("solving", 1 - sum(len(batch.net.excess) for batch in batches) / count)
        threads = job.threads_for(sum(len(batch.net.room) for batch in batches))
        following = job.each(lambda job, batch: _step(batch, found, job), batches, threads)
        batches = [batch for each in following for batch in each]
    return found if found.left.sum() <= allowed else None


def _step(batch: Batch, found: Estimate, job: Job) -> list[Batch]:
    """Cut each part, and return the pieces that are not finished."""
    net, layout, parts = batch
    cut = _new_division(_solve(net, job))
    made = job.call(pieces.divide, net, layout, parts, cut, found, job.run)
    return _batches(net, layout, cut, made, job)


def _solve(net: Residual, job: Job) -> Sides:
    """Return the smallest source side. Rounding allows no solver to add up residual capacities."""
    sides = auto.go_through_stages(net, job, link_cut=False).sides
    return settle(net, job, (SOURCE_SIDE,)) if sides is None else np.maximum(sides, OPEN)


def _new_division(side: Sides) -> Division:
    size = len(side)
    parts = Parts(np.empty(size, np.int32), np.empty(size), np.empty(size), np.empty(size))
    return Division(side, np.full(size, NONE, np.int32), np.empty(2 * size, np.int32), parts)


def _batches(net: Residual, layout: Layout, cut: Division, made: int, job: Job) -> list[Batch]:
    """Copy the pieces into new networks: a large one alone, and small ones together."""
    if not made:
        return []
    order = np.argsort(cut.pieces.size[:made] >= _NODES_A_BATCH, kind="stable")
    parts, cursor = Parts._make(column[order] for column in cut.pieces), np.empty(made, np.int64)
    ends = np.cumsum(parts.size)
    cursor[order] = starts = ends - parts.size
    job.call(pieces.arrange, cut, cursor)
    opens = (np.diff(starts // _NODES_A_BATCH, prepend=-1) > 0) | (parts.size >= _NODES_A_BATCH)
    bounds, batches = [*np.flatnonzero(opens).tolist(), made], []
    moved, used = np.empty(len(net.room), np.uint32), 0
    room, head, mate = interleaved(len(net.room) + 1, np.int64, np.int32, np.uint32)
    for low, high in pairwise(bounds):
        start, size = int(starts[low]), int(ends[high - 1] - starts[low])
        first, excess = np.empty(size + 1, np.uint32), np.empty(size, np.int64)
        new = Residual(first, head[used:], mate[used:], room[used:], excess, NONE, NONE)
        placed = Layout(np.empty(size, np.int32), np.empty(size))
        arcs = job.call(pieces.gather, net, layout, cut, start, moved, new, placed, job.run)
        new = new._replace(head=new.head[:arcs], mate=new.mate[:arcs], room=new.room[:arcs])
        batches.append(Batch(new, placed, Parts._make(column[low:high] for column in parts)))
        used += arcs
    return batches
