"""Match the rows of a CSR matrix where they lie, by a breadth-first search from each.

With many entries a row, searches are so short that building a residual network would take longer.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.exact.numbers import Array
from headrace.problems.matching.by_flow import Matched
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Nodes, Run, kernel, tick, work_done

_LEAST_DEGREE = 9
_FEW = 256  # rows, columns and entries: building would take longer than any search
_BUDGET = 12  # work an entry
_STUCK = 2**31 - 1  # as a stamp: reached by a search that failed, so no later one gains by it


class Rows(NamedTuple):
    """The matrix and the searches."""

    first: Array  # by row, and one more
    column: Array  # by entry
    entry: Nodes  # by row: its matched entry, or NONE
    stamp: Nodes  # by row: the start of the last search that reached it
    came_from: Nodes  # by row: the row that reached it,
    came_by: Nodes  # and by which entry
    queue: Nodes
    owner: Nodes  # by column: its matched row, or NONE


def match_rows(first: Array, column: Array, columns: int, job: Job) -> Matched | None:
    """Return the matching, or None if the searches are not short. The arrays have been checked."""
    count = len(first) - 1
    if count + columns + len(column) > _FEW and len(column) < _LEAST_DEGREE * max(count, columns):
        return None
    rows = Rows(first, column, *(np.full(n, NONE, np.int32) for n in [count] * 5 + [columns]))
    job.stage("solving")
    if not job.call(_match, rows, _BUDGET * len(column), job.run):
        return None
    left = np.flatnonzero(rows.entry != NONE)
    edges = rows.entry[left].astype(np.int64)
    return Matched(edges, left, column[edges], rows.stamp[left] == _STUCK)


@kernel
def _match(rows: Rows, budget: int, run: Run) -> bool:
    for row in range(len(rows.entry)):
        _take_first_free(rows, row, run)
    limit = work_done(run) + budget
    for start in range(len(rows.entry)):
        if work_done(run) > limit:
            return False
        if rows.entry[start] != NONE:
            continue
        rows.queue[0], rows.stamp[start], position, end = start, start, 0, 1
        while position < end and rows.entry[start] == NONE:
            end, position = _scan(rows, rows.queue[position], end, run), position + 1
        if rows.entry[start] == NONE:
            for position in range(end):
                rows.stamp[rows.queue[position]] = _STUCK
    return True


@kernel
def _take_first_free(rows: Rows, row: int, run: Run) -> None:
    entry, last = rows.first[row], rows.first[row + 1]
    while entry < last and rows.owner[rows.column[entry]] != NONE:
        entry += 1
    if entry < last:
        rows.entry[row], rows.owner[rows.column[entry]] = entry, row
    tick(run, 1 + entry - rows.first[row])


@kernel
def _scan(rows: Rows, row: int, end: int, run: Run) -> int:
    """Augment to a free column of this row, or else queue its columns' rows. Return the end."""
    start, first, last = rows.queue[0], rows.first[row], rows.first[row + 1]
    for entry in range(first, last):
        if rows.owner[rows.column[entry]] == NONE:
            tick(run, 1 + entry - first)
            while row != start:
                rows.entry[row], rows.owner[rows.column[entry]] = entry, row
                row, entry = rows.came_from[row], rows.came_by[row]
            rows.entry[row], rows.owner[rows.column[entry]] = entry, row
            return end
    for entry in range(first, last):
        other = rows.owner[rows.column[entry]]
        if rows.stamp[other] < start:
            rows.stamp[other], rows.came_from[other], rows.came_by[other] = start, row, entry
            rows.queue[end], end = other, end + 1
    tick(run, 1 + last - first)
    return end
