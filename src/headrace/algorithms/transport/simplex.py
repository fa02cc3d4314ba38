"""Dantzig's simplex method for transport, with a shortlist (Gottschlich and Schuhmacher 2014).

It first solves on each row's cheapest pairs. Then it goes round the rows of the matrix, and pivots
on what each has to offer. After every few rows it does as much work again on the shortlist. It ends
when a whole turn finds nothing, with exact prices.
"""

from __future__ import annotations

import math

from headrace.algorithms.transport.basis import Basis, Costs, carries, is_short, plant
from headrace.algorithms.transport.pivot import pivot
from headrace.algorithms.transport.prices import (
    CAP,
    DIGITS,
    DOUBT,
    PENALTY,
    reduced_cost,
    reprice,
)
from headrace.algorithms.transport.shortlist import (
    LENGTH,
    Shortlist,
    best_entry,
    list_cheapest,
    refill,
)
from headrace.runtime.counters import PIVOTS
from headrace.runtime.kernels import NONE, UNLIMITED, Run, kernel, subroutine, tick, work_done

_BATCH = 16  # work on the matrix between two goes at the shortlist, in units of a row's length


@kernel
def simplex(costs: Costs, basis: Basis, lists: Shortlist, start: int, end: int, run: Run) -> int:
    """List these rows. Unless more are to follow, solve, and return how many pairs are used."""
    list_cheapest(costs, basis, lists, start, end, run)
    if end < costs.rows or 0 < start < end:
        return 0
    plant(basis, costs.rows)
    reprice(costs, basis, _largest_listed(lists), False, run)
    largest, proven = 0.0, False
    while not proven:
        _optimise(costs, basis, lists, run)
        exact = proven = basis.window[DIGITS] > 0
        if largest == 0.0 and is_short(basis):  # perhaps only because the penalty is too low
            largest = _largest(costs, run)
        if largest > basis.scale[CAP]:
            proven = False
        elif not exact:
            exact, proven = True, basis.scale[DOUBT] == 0.0 and costs.depth == 0
        else:
            break
        reprice(costs, basis, largest, exact, run)
    used = 0
    for slot in range(len(basis.cells)):
        if not carries(basis, slot):
            basis.cells[slot] = NONE
        used += basis.cells[slot] != NONE
    return used


@kernel
def _optimise(costs: Costs, basis: Basis, lists: Shortlist, run: Run) -> None:
    """Pivot until no arc can enter."""
    row = cursor = clean = 0
    budget, highest = UNLIMITED, 0.0
    while clean < costs.rows:
        if clean == 0:
            cursor = _pivot_on_lists(costs, basis, lists, cursor, budget, run)
            highest = -math.inf
            for head in range(costs.rows, costs.rows + costs.width):
                highest = max(highest, basis.tree.price[head])
        began, pivots = work_done(run), run.counts[PIVOTS]
        while clean < costs.rows and work_done(run) - began < _BATCH * costs.width:
            _visit(
                costs, basis, lists, row, highest if run.counts[PIVOTS] == pivots else math.inf, run
            )
            row, clean = row + 1 if row + 1 < costs.rows else 0, clean + 1
        if run.counts[PIVOTS] > pivots:
            budget, clean = work_done(run) - began, 0


@kernel
def _pivot_on_lists(
    costs: Costs, basis: Basis, lists: Shortlist, cursor: int, budget: int, run: Run
) -> int:
    """Take the best pair of each block of rows, from the cursor on. Return where that stopped."""
    began, clean, block = work_done(run), 0, 1 + int(math.sqrt(costs.rows)) // 3
    while clean < costs.rows and work_done(run) - began < budget:
        end = min(cursor + block, costs.rows)
        clean = 0 if _enter_best(costs, basis, lists, cursor, end, run) else clean + end - cursor
        cursor = end if end < costs.rows else 0
    return cursor


@kernel
def _visit(
    costs: Costs, basis: Basis, lists: Shortlist, row: int, highest: float, run: Run
) -> None:
    """Pivot on a row's pairs, and on its share of the slack arcs.

    No column's price is above `highest`, which may spare the look at the matrix. A row that has
    much to offer, as one with a large supply does, is looked at again.
    """
    price, root, entered = basis.tree.price, len(basis.cells), LENGTH
    while 2 * entered > LENGTH:
        if lists.floor[row] < highest + (basis.scale[DOUBT] - price[row]):
            refill(costs, basis, lists, row, run)
        entered = 0
        while _enter_best(costs, basis, lists, row, row + 1, run):
            entered += 1
    _enter_slack(costs, basis, row, root, 0.0, run)
    for column in range(row * costs.width // costs.rows, (row + 1) * costs.width // costs.rows):
        _enter_slack(costs, basis, root, costs.rows + column, basis.scale[PENALTY], run)


@subroutine
def _enter_best(
    costs: Costs, basis: Basis, lists: Shortlist, start: int, end: int, run: Run
) -> bool:
    entry = best_entry(costs, basis, lists, start, end, run)
    if entry != NONE:
        row, head = entry // LENGTH, lists.head[entry]
        pivot(costs, basis, row, head, lists.cell[entry], lists.cost[entry], run)
    return entry != NONE


@kernel
def _enter_slack(costs: Costs, basis: Basis, tail: int, head: int, cost: float, run: Run) -> None:
    if reduced_cost(costs, basis, tail, head, NONE, cost) < 0.0:
        pivot(costs, basis, tail, head, NONE, cost, run)
    tick(run, 2)


@kernel
def _largest_listed(lists: Shortlist) -> float:
    """Return the greatest size among the rows' least costs."""
    largest = 0.0
    for row in range(len(lists.floor)):
        least = math.inf
        for entry in range(row * LENGTH, (row + 1) * LENGTH):
            least = min(least, lists.cost[entry])
        largest = max(largest, abs(least) if least < math.inf else 0.0)
    return largest


@kernel
def _largest(costs: Costs, run: Run) -> float:
    """Return the greatest size of any allowed cost."""
    largest = 0.0
    for cell in range(len(costs.values)):
        if largest < abs(costs.values[cell]) < math.inf:
            largest = abs(costs.values[cell])
        tick(run, 1)
    return largest
