"""Place the rows one by one, each along a shortest augmenting path.

Jonker and Volgenant 1987, for rectangles as in Crouse 2016. Only the columns have prices: a row's
is what its own pair leaves. All is in floats, so `proof.py` must confirm the result.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from headrace.runtime.counters import AUGMENTATIONS
from headrace.runtime.kernels import NONE, Floats, Longs, Run, count, kernel, tick
from headrace.structures.blocks import BLOCK

# The scans that a row earns. Paths grow long as free columns run out, unless many costs tie, and
# the simplex method is then quicker: it takes about as long as 12 scans a row.
_SCANS, _SCANS_IF_WIDE, _SCANS_AT_THE_END = 1.15, 16.0, 60.0
_FREE_CELLS = 1 << 18  # so that a small matrix is not given up
_LARGEST, _SMALLEST, _LAST_BIT = 2.0**1023, 2.0**-1022, 2.0**-52


class Pairs(NamedTuple):
    """An assignment on a matrix that has at least as many columns as rows."""

    costs: Floats  # row by row; NaN or infinity forbids a pair
    column: Longs  # by row
    owner: Longs  # by column: its row, or NONE
    price: Floats  # by column: at most 0, and 0 if it is free


class Search(NamedTuple):
    """Dijkstra's search. It scans the new row, and then the row of each settled column in turn."""

    distance: Floats  # by column; infinite once it is settled
    settled: Longs  # a list of columns
    level: Floats  # by place in that list: the distance,
    saved: Floats  # and the price, for which minus infinity stands until the search ends
    base: Floats  # by scan: the row's distance, less its price


@kernel
def place_rows(pairs: Pairs, search: Search, run: Run) -> bool:
    """Return False if a row has no path, or as soon as it is likely that paths will be long."""
    rows, width = len(pairs.column), len(pairs.owner)
    for column in range(width):
        pairs.owner[column], pairs.price[column] = NONE, 0.0
    scans, each = _FREE_CELLS / width, _SCANS + _SCANS_IF_WIDE * (width - rows) / width
    for row in range(rows):
        scans += each + (_SCANS_AT_THE_END if 5 * row > 4 * rows else 0.0)
        used = _place(pairs, search, row, int(scans), run)
        if used == 0:
            return False
        count(run, AUGMENTATIONS)
        scans -= used
    return True


@kernel
def _place(pairs: Pairs, search: Search, source: int, most: int, run: Run) -> int:
    """Return how many scans it took to find a free column, or 0 if this many found none."""
    width, row, base, level, end = len(pairs.owner), source, 0.0, -math.inf, 0
    for column in range(width):
        search.distance[column] = math.inf
    start = row * width // len(pairs.column)  # so that tied rows prefer different columns
    for scan in range(most):
        search.base[scan], before = base, end
        sink, end = _scan(pairs, search, row, base, level, end > scan, start, end)
        tick(run, 16 + width // 2)
        if sink != NONE:
            _augment(pairs, search, source, sink, scan, before)
            return scan + 1
        for place in range(before, end):
            column = search.settled[place]
            level = search.level[place] = search.distance[column]
            search.saved[place] = pairs.price[column]
            search.distance[column], pairs.price[column] = math.inf, -math.inf
        if end == scan:
            break
        row = pairs.owner[search.settled[scan]]
        base = level - (pairs.costs[row * width + search.settled[scan]] - search.saved[scan])
    return 0


@kernel
def _scan(
    pairs: Pairs,
    search: Search,
    row: int,
    base: float,
    level: float,
    waiting: bool,
    start: int,
    listed: int,
) -> tuple[int, int]:
    """Lower the distances through a row, and list all the nearest columns.

    While rows are `waiting` to be scanned, only those as near as their columns count. Return a
    nearest column that is free or NONE, and the new length of the list.
    """
    costs, price, distance, width = pairs.costs, pairs.price, search.distance, len(pairs.owner)
    sink, length, left, offset = NONE, listed, width, row * width
    least = bar = level if waiting else _LARGEST  # only a column within the bar is worth a look
    while left > 0:
        end, found = start + min(BLOCK, left, width - start), 0
        for column in range(start, end):
            far = costs[offset + column] - price[column] + base
            distance[column] = far = far if far < distance[column] else distance[column]
            found += far <= bar
        for column in range(start, end if found > 0 else 0):
            if distance[column] <= bar:
                far = max(distance[column], level)
                length = listed if far < least else length
                least = bar = far
                if pairs.owner[column] != NONE:
                    search.settled[length], sink, length = column, NONE, length + 1
                elif far == level:
                    return column, listed
                else:
                    sink, bar = column, far - abs(far) * _LAST_BIT - _SMALLEST
        left, start = left - (end - start), end if end < width else 0
    return sink, length


@kernel
def _augment(pairs: Pairs, search: Search, source: int, sink: int, scan: int, settled: int) -> None:
    """Move each row of the path on, and lower the prices of the settled columns.

    The search kept no predecessors. A column's is the row that offered it the least.
    """
    width, column = len(pairs.owner), sink
    while column != NONE:
        row, before, least = source, 0, pairs.costs[source * width + column]
        for other in range(1, scan + 1):
            owner = pairs.owner[search.settled[other - 1]]
            far = pairs.costs[owner * width + column] + search.base[other]
            if far < least or least != least:
                row, before, least = owner, other, far
        pairs.owner[column], pairs.column[row] = row, column
        column, scan = search.settled[before - 1] if before > 0 else NONE, before - 1
    for place in range(settled):
        fall = max(search.distance[sink] - search.level[place], 0.0)
        pairs.price[search.settled[place]] = search.saved[place] - fall
