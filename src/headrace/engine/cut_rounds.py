"""The exact minimum cut, for capacities of any width.

A round solves the capacities rounded down to a unit. Each arc has then lost less than a unit, so
less than one unit an arc of flow remains. A node tied to a terminal by wider residual arcs is on
that side of every minimum cut. The other nodes, usually few, make the next round's problem.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from headrace.engine import bits
from headrace.engine.build import Built, build
from headrace.engine.crossing import arcs_at, arcs_between
from headrace.engine.residual import (
    OPEN,
    SINK_SIDE,
    SOURCE_SIDE,
    Residual,
    Sides,
    arcs_from,
    settle,
)
from headrace.engine.rounding import (
    Finite,
    Method,
    require_progress,
    round_down,
    run_round,
    with_top,
)
from headrace.exact.numbers import Array
from headrace.model.terminals import Skeleton
from headrace.runtime.job import Job

SOURCE, SINK = 0, 1  # in a later round's problem
# With more than this share of nodes unsettled, a tighter bound is worth two more searches.
_FEW_UNSETTLED = 1 / 16


def minimum_cut(
    finite: Finite, method: Method, job: Job, smallest: int
) -> tuple[Array, Fraction | None]:
    """Return the mask of the source side, and the value if one round was enough to know it.

    `smallest` is SOURCE_SIDE or SINK_SIDE.
    """
    built, unit, exact, known = _round(finite, method, job, merge=False)
    if exact:
        return smallest_side(built.net, known, smallest, job), built.value() * Fraction(2) ** unit
    return refine_cut(finite, built.net, unit, method, job, smallest), None


def smallest_side(net: Residual, known: Sides | None, smallest: int, job: Job) -> Array:
    """Return the mask of a solved network's cut, from the sides if the algorithm found them."""
    job.stage("finding the cut")
    sides = settle(net, job, (smallest,)) if known is None else known
    mask = _mask(sides, smallest)
    mask[net.source], mask[net.sink] = True, False
    return mask


def refine_cut(
    finite: Finite, net: Residual, unit: int, method: Method, job: Job, smallest: int
) -> Array:
    """Return the mask of the exact cut, given the network solved in whole units."""
    job.stage("finding the cut")
    sides, width = _settle_most(finite, net, unit, job)
    mask, nodes = _mask(sides, smallest), np.flatnonzero(sides == OPEN)
    while len(nodes):
        finite, coarser = _remainder(finite, net, sides, width, unit, job), unit
        (net, *_), unit, exact, known = _round(finite, method, job, merge=True)
        if exact:
            mask[nodes] = smallest_side(net, known, smallest, job)[2:]
            break
        require_progress(coarser, unit)
        sides, width = _settle_most(finite, net, unit, job)
        mask[nodes], nodes = _mask(sides[2:], smallest), nodes[sides[2:] == OPEN]
    return mask


def _round(
    finite: Finite, method: Method, job: Job, merge: bool
) -> tuple[Built, int, bool, Sides | None]:
    arcs, unit, exact = round_down(finite, method, job)
    built = build(arcs, finite.skeleton.num_nodes, job, slots=False, merge=merge)
    del arcs  # its digits would stay in memory for the whole solve
    return built, unit, exact, run_round(built, method, job)


def _mask(sides: Sides, smallest: int) -> Array:
    return sides == SOURCE_SIDE if smallest == SOURCE_SIDE else sides != SINK_SIDE


def _settle_most(finite: Finite, net: Residual, unit: int, job: Job) -> tuple[Sides, int]:
    """Return the settled sides, and a number of units that is more than the flow that remains."""
    width = len(finite.values)
    sides = settle(net, job, (SOURCE_SIDE, SINK_SIDE), width)
    if np.count_nonzero(sides == OPEN) > len(sides) * _FEW_UNSETTLED:
        mask = settle(net, job, (SOURCE_SIDE,)) == SOURCE_SIDE
        across = finite.values[arcs_between(finite.skeleton, mask, job)]
        top = bits.top_of_sum(bits.remainders_of(across, finite.top, unit))
        width = min(width, 1 << max(top - unit, 0))
        sides = settle(net, job, (SOURCE_SIDE, SINK_SIDE), width)
    return sides, width


def _remainder(
    finite: Finite, net: Residual, sides: Sides, width: int, unit: int, job: Job
) -> Finite:
    """Return the problem on the unsettled nodes: residual arcs, and what rounding dropped."""
    skeleton, unsettled = finite.skeleton, np.flatnonzero(sides == OPEN)
    renamed = remainder_ids(sides, unsettled)
    tails, heads, rooms = _residual_arcs(net, renamed, unsettled)
    parts = [(tails, heads, bits.from_digits(np.minimum(rooms, width + 1), unit, finite.values))]
    touching = arcs_at(skeleton, sides == OPEN, job)
    tails, heads = renamed[skeleton.tails[touching]], renamed[skeleton.heads[touching]]
    rest = bits.remainders_of(finite.values[touching], finite.top, unit)
    parts += [(tails, heads, rest)] + ([] if skeleton.directed else [(heads, tails, rest)])
    return next_round(parts, len(unsettled), unit + width.bit_length())


def remainder_ids(sides: Sides, unsettled: Array) -> Array:
    """Return each node's id in the next round: its terminal's if settled, and else from 2 on."""
    renamed = np.where(sides == SOURCE_SIDE, np.int32(SOURCE), np.int32(SINK))
    renamed[unsettled] = np.arange(2, len(unsettled) + 2, dtype=np.int64)
    return renamed


def next_round(parts: list[tuple[Array, Array, Array]], nodes: int, top: int) -> Finite:
    """Return the next round's problem from groups of tails, heads and capacities."""
    tails, heads, values = (np.concatenate(column) for column in zip(*parts, strict=True))
    used = np.flatnonzero((values != 0) & (tails != SINK) & (heads != SOURCE))
    smaller = Skeleton(tails[used], heads[used], nodes + 2, SOURCE, SINK, True)
    remainder = with_top(smaller, values[used])
    return remainder._replace(top=min(remainder.top, top))


def _residual_arcs(net: Residual, renamed: Array, nodes: Array) -> tuple[Array, Array, Array]:
    """Return the residual arcs at these nodes, with excess and deficit as terminal arcs."""
    arcs, degrees = arcs_from(net, nodes)
    own, excess = renamed[nodes], net.excess[nodes]
    near, far = np.repeat(own, degrees), renamed[net.head[arcs]]
    inward = far == SOURCE
    tails = [np.where(inward, far, near), np.where(excess > 0, np.int32(SOURCE), own)]
    heads = [np.where(inward, near, far), np.where(excess > 0, own, np.int32(SINK))]
    rooms = [net.room[np.where(inward, net.mate[arcs], arcs)], np.abs(excess)]
    return np.concatenate(tails), np.concatenate(heads), np.concatenate(rooms)
