"""A few likely pairs for each row, so that most pivots need no look at the matrix."""

from __future__ import annotations

import math
from typing import NamedTuple

from headrace.algorithms.transport.basis import Basis, Costs
from headrace.algorithms.transport.prices import DOUBT, SURE, reduced_cost
from headrace.runtime.kernels import NONE, Floats, Longs, Nodes, Run, kernel, subroutine, tick
from headrace.structures.blocks import BLOCK, count_below

LENGTH = 8  # of each row's list


class Shortlist(NamedTuple):
    """Entry k of a row is at `row * LENGTH + k`. An empty one has an infinite cost."""

    cost: Floats
    head: Nodes
    cell: Longs
    floor: Floats  # by row: no pair that is not on its list costs less
    gaps: Floats  # the reduced costs of the list that is being filled


@subroutine
def list_cheapest(
    costs: Costs, basis: Basis, lists: Shortlist, start: int, end: int, run: Run
) -> None:
    """Fill the lists of these rows for the first time. All prices are 0, and SURE is infinite."""
    for row in range(start, end):
        lists.floor[row] = math.inf
        for entry in range(row * LENGTH, (row + 1) * LENGTH):
            lists.cost[entry], lists.head[entry], lists.cell[entry] = math.inf, row, NONE
        refill(costs, basis, lists, row, run)
        lists.floor[row] = lists.gaps[_worst(lists)]


@subroutine
def best_entry(costs: Costs, basis: Basis, lists: Shortlist, start: int, end: int, run: Run) -> int:
    """Return the entry of these rows that has the most negative reduced cost, or NONE."""
    price, sure, doubt = basis.tree.price, basis.scale[SURE], basis.scale[DOUBT]
    best, least = NONE, sure
    for row in range(start, end):
        own = price[row]
        for entry in range(row * LENGTH, (row + 1) * LENGTH):
            gap = lists.cost[entry] - (price[lists.head[entry]] - own)
            best, least = entry if gap < least else best, min(least, gap)
    tick(run, 2 * LENGTH * (end - start))
    if best == NONE and sure < doubt:
        least = 0.0
        for entry in range(start * LENGTH, end * LENGTH):
            gap = _gap(costs, basis, lists, entry)
            best, least = entry if gap < least else best, min(least, gap)
        tick(run, 16 * LENGTH * (end - start))
    return best


@subroutine
def refill(costs: Costs, basis: Basis, lists: Shortlist, row: int, run: Run) -> None:
    """Put a row's most negative pairs on its list, in place of those furthest from entering.

    Each row starts at a column of its own, so that tied rows list different ones.
    """
    price, ceiling = basis.tree.price, max(basis.scale[SURE], 0.0)
    for place in range(LENGTH):
        lists.gaps[place] = _gap(costs, basis, lists, row * LENGTH + place)
        if lists.gaps[place] < ceiling:  # it will be found again, and must not be listed twice
            _replace(lists, row, place, row, NONE, math.inf, math.inf)
    worst, bar = _worst(lists), basis.scale[DOUBT] - price[row]
    if len(costs.first) > 0:
        for cell in range(costs.first[row], costs.first[row + 1]):
            head = costs.rows + costs.columns[cell]
            if costs.values[cell] < price[head] + bar:
                worst, bar = _offer(costs, basis, lists, row, head, cell, worst)
        tick(run, 64 + 2 * (costs.first[row + 1] - costs.first[row]))
        return
    offset, left = row * costs.width - costs.rows, costs.width  # a cell, less its head
    start, stop = costs.rows + row * costs.width // costs.rows, costs.rows + costs.width
    while left > 0:
        end = start + min(BLOCK, left, stop - start)
        if count_below(costs.values, offset, price, start, end, bar) > 0:
            for head in range(start, end):
                if costs.values[offset + head] < price[head] + bar:
                    worst, bar = _offer(costs, basis, lists, row, head, offset + head, worst)
            tick(run, 2 * BLOCK)
        left, start = left - (end - start), end if end < stop else costs.rows
    tick(run, 64 + costs.width // 2)


@kernel
def _offer(
    costs: Costs, basis: Basis, lists: Shortlist, row: int, head: int, cell: int, worst: int
) -> tuple[int, float]:
    """List a pair if it may enter and is better than the worst.

    Return the worst now, and by how much a pair's cost may at most exceed its column's price.
    """
    gap, sure = reduced_cost(costs, basis, row, head, cell, costs.values[cell]), basis.scale[SURE]
    if gap < min(max(sure, 0.0), lists.gaps[worst]):
        _replace(lists, row, worst, head, cell, costs.values[cell], gap)
        worst = _worst(lists)
    bar = lists.gaps[worst] if lists.gaps[worst] < sure else basis.scale[DOUBT]
    return worst, bar - basis.tree.price[row]


@kernel
def _gap(costs: Costs, basis: Basis, lists: Shortlist, entry: int) -> float:
    head, cell = lists.head[entry], lists.cell[entry]
    return reduced_cost(costs, basis, entry // LENGTH, head, cell, lists.cost[entry])


@kernel
def _worst(lists: Shortlist) -> int:
    worst, most = 0, lists.gaps[0]
    for place in range(1, LENGTH):
        worst, most = place if lists.gaps[place] > most else worst, max(most, lists.gaps[place])
    return worst


@kernel
def _replace(
    lists: Shortlist, row: int, place: int, head: int, cell: int, cost: float, gap: float
) -> None:
    entry = row * LENGTH + place
    lists.floor[row] = min(lists.floor[row], lists.cost[entry])
    lists.cost[entry], lists.head[entry], lists.cell[entry] = cost, head, cell
    lists.gaps[place] = gap
