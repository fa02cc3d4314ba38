"""`assign` and `transport`: check what is asked, and solve it."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from headrace.algorithms.assignment.solve import by_paths
from headrace.algorithms.transport.solve import solve
from headrace.errors import InputError, show
from headrace.exact.numbers import Array, Kind, Numbers, integer_sum, magnitude
from headrace.formats.pair_costs import as_given
from headrace.model.hints import ByNode, NumberLike, PairCosts
from headrace.model.matrix import Given, Problem, checked_matrix
from headrace.problems.transport.amounts import checked_amounts, checked_limits, with_all_names
from headrace.problems.transport.results import Assignment, Transport, shipped, shortage_text
from headrace.results.infeasible import InfeasibleError
from headrace.runtime.job import Job, ProgressCallback

_PARTIAL = "partial=True ships as much as can be shipped"


def assign(
    costs: PairCosts,
    *,
    maximize: bool = False,
    row_limits: ByNode = 1,
    column_limits: ByNode = 1,
    max_cost: NumberLike | None = None,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> Assignment:
    """Pair rows with columns: as many pairs as there can be, and of those the cheapest.

    Rows and columns are two sets, even where their names are alike. No pair is taken twice.

    Args:
        costs: A dense or sparse matrix, a labelled frame, a dict of dicts, or tuples of (row,
            column, cost). An infinite, missing or absent cost forbids its pair.
        maximize: Of the largest assignments, find that with the greatest sum.
        row_limits, column_limits: In how many pairs each may be: one number for all, a sequence,
            or a dict by name. One that a dict leaves out may be in one pair.
        max_cost: Forbid the pairs whose entries are above this.
        timeout, progress, threads: As for `max_flow`.

    >>> found = assign({"Ana": {"weld": 9, "paint": 1}, "Bo": {"weld": 2, "paint": 4}})
    >>> found.pairs, found.cost
    ([('Ana', 'paint'), ('Bo', 'weld')], 3)
    """
    with Job(timeout, progress, threads) as job:
        limits = row_limits, column_limits
        return assigned(as_given(costs), _checked_flag("maximize", maximize), job, limits, max_cost)


def assigned(
    given: Given, maximize: bool, job: Job, limits: tuple[Any, Any] = (1, 1), max_cost: Any = None
) -> Assignment:
    """As `assign`, for costs whose form is known."""
    if not (type(limits[0]) is type(limits[1]) is int and limits == (1, 1)):
        given = with_all_names(given, row_limits=limits[0], column_limits=limits[1])
        names = given.names
        sides = [checked_limits(names[at], at, limits[at], len(names[1 - at])) for at in (0, 1)]
        if not all((side == 1).all() for side in sides):
            return _with_limits(given, maximize, job, sides, max_cost)
    rows, width = len(given.names[0]), len(given.names[1])
    turned = rows > width or (rows == width and _lies_by_columns(given))
    matrix = checked_matrix(given, "F" if turned else "C", maximize, max_cost)
    problem, costs = Problem(matrix, _ones(rows + width)), matrix.costs.values
    job.stage("solving")
    plan = by_paths(costs, turned, job) if costs.ndim == 2 and costs.dtype.kind == "f" else None
    return Assignment(problem, plan or solve(problem, turned, job))


def _with_limits(
    given: Given, maximize: bool, job: Job, limits: list[Array], max_cost: Any
) -> Assignment:
    turned = _is_turned(given, *map(integer_sum, limits))
    matrix = checked_matrix(given, "F" if turned else "C", maximize, max_cost)
    once = min(map(magnitude, limits)) > 1
    problem = Problem(matrix, Numbers(np.concatenate(limits), Kind.INT), once)
    if once:
        from headrace.problems.transport.by_flow import solve_by_flow

        return Assignment(problem, solve_by_flow(problem, job))
    return Assignment(problem, solve(problem, turned, job))


@functools.lru_cache(maxsize=256)
def _ones(count: int) -> Numbers:
    """They take no memory, and are quicker to find than to make."""
    return Numbers(np.broadcast_to(np.int64(1), count), Kind.INT)


def transport(
    costs: PairCosts,
    supplies: ByNode | None = None,
    demands: ByNode | None = None,
    *,
    partial: bool = False,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> Transport:
    """Ship the rows' supplies to the columns' demands at the least cost.

    Raises InfeasibleError if they cannot be met, and names the cause.

    Args:
        costs: Cost per unit, in any form that `assign` takes.
        supplies, demands: One number for all, a sequence, or a dict by name. A side that has none
            shares the other's total equally, or 1. Floats that miss by no more than their own
            rounding count as met.
        partial: Take supplies and demands as upper limits, and ship as much as can be shipped.
        timeout, progress, threads: As for `max_flow`.

    >>> found = transport([[4, 6, 9], [5, 3, 7]], [20, 30], [10, 25, 15])
    >>> found.plan.tolist(), found.cost
    ([[10, 0, 10], [0, 25, 5]], 240)
    """
    partial = _checked_flag("partial", partial)
    with Job(timeout, progress, threads) as job:
        given = with_all_names(as_given(costs), supplies=supplies, demands=demands)
        amounts, rounding = checked_amounts(given, supplies, demands)
        totals = [*map(integer_sum, np.split(amounts.values, [len(given.names[0])]))]
        if not partial and abs(totals[0] - totals[1]) > rounding:
            supply, demand = amounts._replace(values=np.array(totals, object)).public().tolist()
            raise InfeasibleError(
                f"the supplies add up to {show(supply)}, and the demands to {show(demand)}; "
                + _PARTIAL
            )
        turned = _is_turned(given, *totals)
        problem = Problem(checked_matrix(given, "F" if turned else "C"), amounts)
        found = Transport(problem, solve(problem, turned, job), None if partial else rounding)
        if not partial and max(totals) - shipped(found) > rounding:
            raise InfeasibleError(f"{shortage_text(found)}; {_PARTIAL}")
        return found


def _is_turned(given: Given, supply: int, demand: int) -> bool:
    """Return whether the kernels should have the columns for rows, given the two totals.

    A row's shortlist is short, so the rows are the side whose nodes have the smaller amounts. Where
    either will do, a matrix is taken as it lies in memory.
    """
    by_row, by_column = supply * len(given.names[1]), demand * len(given.names[0])
    if _lies_by_columns(given):
        return 5 * by_row >= 4 * by_column
    return 4 * by_row > 5 * by_column


def _lies_by_columns(given: Given) -> bool:
    return given.ends is None and given.values.flags.fnc  # type: ignore[union-attr]


def _checked_flag(name: str, given: Any) -> bool:
    if type(given) is not bool and not isinstance(given, np.bool_):
        raise InputError(f"{name} must be True or False, not {show(repr(given))}")
    return bool(given)
