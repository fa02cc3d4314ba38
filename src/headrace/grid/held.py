"""Cut a grid, and keep its flow, so that a cut with other terminal costs can go on from it."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from headrace.algorithms import auto
from headrace.algorithms.catalogue import AUTO, choose
from headrace.engine import bits
from headrace.engine.residual import SOURCE_SIDE, settle
from headrace.errors import UnboundedError, unbounded_along
from headrace.exact.numbers import Array, Kind, report
from headrace.grid.bonds import Grid
from headrace.grid.explicit import named_arrays, network_of
from headrace.grid.lattice import Lattice, Scale, fill, new_lattice, scale_of
from headrace.grid.remainder import exact_mask, exact_value
from headrace.grid.result import GridCut
from headrace.grid.rewards import all_rewards, with_rewards_apart
from headrace.model.network import numbers_of
from headrace.model.terminals import find_terminals
from headrace.runtime.counters import ROUNDS
from headrace.runtime.job import Job, shares
from headrace.solve.plain import cut_of

_SPARE_BITS = 1  # a grid is directed, so its digits may add up to twice a round's


class HeldGrid:
    """Every grid that it is given must have the same weights, and stay as it is."""

    def __init__(self) -> None:
        self._last: tuple[Grid, Scale, Lattice, bool] | None = None

    def cut(self, grid: Grid, job: Job) -> GridCut:
        """Return the minimum cut."""
        job.stage("building")
        scale = scale_of(grid) if grid.source.size else None
        if scale is None and (grid := with_rewards_apart(grid)).rewards:
            scale = scale_of(grid)
        if scale is None:
            return _cut_explicitly(grid, job)
        scale, lattice, supply, exact = self._filled(grid, scale, job)
        job.stage("solving")
        job.counts[ROUNDS] += 1
        sides = auto.solve(lattice, job)
        job.stage("finding the cut")
        if exact:
            sides = settle(lattice, job, (SOURCE_SIDE,)) if sides is None else sides
            mask = (sides == SOURCE_SIDE).reshape(grid.source.shape)
            unsent = int(np.maximum(lattice.excess, 0).sum())
            value = (supply - unsent) * Fraction(2) ** scale.unit
        else:
            mask = exact_mask(grid, lattice, scale, job).reshape(grid.source.shape)
            value = exact_value(grid, mask, scale, job, job.threads_for(len(lattice.room)))
        self._last = (grid, scale, lattice, exact)
        cost = report(value - all_rewards(grid), Kind.FLOAT if scale.floats else Kind.INT)
        return GridCut(cost, mask, *choose(AUTO, {}).report(job))

    def _filled(self, grid: Grid, scale: Scale, job: Job) -> tuple[Scale, Lattice, int, bool]:
        """Return the scale in use, the lattice, its supply, and whether it lost no bit."""
        last, self._last = self._last, None
        if last is None or (kept := _kept_scale(last[1], scale, grid)) is None:
            lattice = new_lattice(grid, scale)
            return scale, lattice, *_fill_all(lattice, grid, scale, job)
        before, old, lattice, exact = last
        terminal = Lattice(lattice.room[:0], np.empty_like(lattice.excess), lattice.steps[:0])
        _fill_all(terminal, before._replace(bonds=[]), old, job)
        lattice.excess[:] -= terminal.excess
        supply, still = _fill_all(terminal, grid._replace(bonds=[]), kept, job)
        lattice.excess[:] += terminal.excess
        return kept._replace(clamps=old.clamps or scale.clamps), lattice, supply, exact and still


def _kept_scale(old: Scale, new: Scale, grid: Grid) -> Scale | None:
    """Return a scale for the new costs in which the old digits still stand, if there is one."""
    top = max(old.top, new.top)
    same = old.floats == new.floats and (old.top >= new.top or not old.clamps)
    room = bits.TOTAL_BITS + _SPARE_BITS - (grid.source.size * len(named_arrays(grid))).bit_length()
    return old._replace(top=top, clamps=True) if same and top - old.unit <= room else None


def _fill_all(lattice: Lattice, grid: Grid, scale: Scale, job: Job) -> tuple[int, bool]:
    threads = min(job.threads_for(len(lattice.room)), len(grid.source))
    rows = shares(len(grid.source), threads)
    filled = job.each(lambda job, own: fill(lattice, grid, scale, own, job), rows, threads)
    return sum(supply for supply, _ in filled), all(exact for _, exact in filled)


def _cut_explicitly(grid: Grid, job: Job) -> GridCut:
    network = network_of(grid)
    try:
        cut = cut_of(network, find_terminals(network, None, None), job)
    except UnboundedError as error:
        inner = np.array(error.path[1:-1], np.intp)
        cells = np.transpose(np.unravel_index(inner, grid.source.shape)).tolist()
        named = unbounded_along(["source", *map(tuple, cells), "sink"], ())
        raise UnboundedError(str(named), error.path) from None
    numbers = numbers_of(network)
    cost = report(numbers.select(cut.arcs).total() - all_rewards(grid), numbers.kind)
    mask: Array = cut.mask[: grid.source.size].reshape(grid.source.shape).copy()
    return GridCut(cost, mask, cut.algorithm, cut.stats)
