"""Try shortest augmenting paths. They win where paths are short, as with ties or spare columns."""

from __future__ import annotations

import numpy as np

from headrace.algorithms.assignment.paths import Pairs, Search, place_rows
from headrace.algorithms.assignment.proof import FAILED, Proof, prove
from headrace.exact.numbers import Array
from headrace.model.matrix import Plan
from headrace.runtime.job import Job
from headrace.runtime.kernels import Floats, Longs, Run, kernel, part


def by_paths(costs: Array, turned: bool, job: Job) -> Plan | None:
    """Return the cheapest plan that fills the shorter side, or None to leave it to the simplex.

    The costs are floats, which lie by columns if they are `turned`.
    """
    rows, width = (laid := costs.T if turned else costs).shape
    if not 0 < rows <= width:
        return None
    longs = np.empty(4 * rows + 3 * width, np.int64)
    floats = np.empty(3 * rows + 2 * width)
    unit = job.call(_solve, laid.ravel(), rows, floats, longs, job.run)
    if unit == FAILED:
        return None
    cells, prices = longs[:rows], longs[rows : 3 * rows + 2 * width].reshape(-1, 2)
    if turned:
        cells = cells % width * rows + cells // width
        cells.sort()
        prices = -np.concatenate([prices[rows:], prices[:rows]])
    return Plan(cells, None, prices, unit)


@kernel
def _solve(costs: Floats, rows: int, floats: Floats, longs: Longs, run: Run) -> int:
    """Leave the cells and then the prices' digits at the start of `longs`."""
    width = len(costs) // rows
    digits, rest = part(longs, rows, 2 * (rows + width)), 3 * rows + 2 * width
    pairs = Pairs(costs, part(longs, 0, rows), part(longs, rest, width), part(floats, 0, width))
    by_column, by_row = part(floats, width, width), part(longs, rest + width, rows)
    level, saved = part(floats, 2 * width, rows), part(floats, 2 * width + rows, rows)
    search = Search(by_column, by_row, level, saved, part(floats, 2 * (width + rows), rows))
    if not place_rows(pairs, search, run):
        return FAILED
    unit = prove(pairs, Proof(by_column, by_row, digits), run)
    for row in range(rows):
        longs[row] += row * width
    return unit
