"""A problem of assignment or transport: a cost for each pair of a row and a column, and amounts."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np

from headrace.errors import InputError, show, warn
from headrace.exact.intake import exact_numbers, is_one_number
from headrace.exact.missing import is_missing
from headrace.exact.numbers import EXACT_IN_FLOAT, Array, Kind, Numbers, magnitude, widened
from headrace.polling import poll, polled

Names = tuple[Sequence[Hashable], Sequence[Hashable]]  # of the rows, and of the columns
Ends = tuple[Array, Array]  # the row and the column of each of some pairs

_BLOCK = 1 << 16  # cells, which are still in the cache when they are looked at again


class Given(NamedTuple):
    """Costs as the user has them: neither checked nor copied."""

    values: Array | Numbers  # a matrix, or one for each of the pairs that `ends` lists
    names: Names
    ends: Ends | None = None
    form: str = "dense"  # "named" for dicts and rows, or the name of SciPy's class


class Matrix(NamedTuple):
    """Costs to be minimised. A cell is an index into them, row by row.

    Dense `costs` have two dimensions. Sparse ones have one, and their `ends` rise and differ.
    Unlike other `Numbers`, floats may stand for integers, and NaN or infinity forbids a pair.
    """

    costs: Numbers
    names: Names
    ends: Ends | None
    form: str
    negated: bool  # the user's are to be maximised

    @property
    def shape(self) -> tuple[int, int]:
        """How many rows and columns there are."""
        return len(self.names[0]), len(self.names[1])

    def ends_of(self, cells: Array) -> Ends:
        """Return the row and the column of each cell."""
        if self.ends is None:
            return np.divmod(cells, len(self.names[1]))
        return self.ends[0][cells], self.ends[1][cells]

    def allowed(self) -> Array:
        """Return which cells are allowed, in the shape of the costs."""
        values, _, _, infinite = self.costs
        if values.dtype == np.float64:
            return values < math.inf
        return np.ones(values.shape, bool) if infinite is None else ~infinite

    def costs_at(self, cells: Array) -> Numbers:
        """Return the costs of allowed cells, as plain `Numbers`."""
        values, kind, denominator, _ = self.costs
        values = values[self.ends_of(cells) if self.ends is None else cells]
        stand_in = values.dtype == np.float64 and kind is Kind.INT
        return Numbers(values.astype(np.int64) if stand_in else values, kind, denominator)

    def name_pair(self, cell: int) -> str:
        """Return a cell as an error message names it."""
        row, column = (int(end[0]) for end in self.ends_of(np.array([cell], np.int64)))
        return f"row {show(self.names[0][row])} and column {show(self.names[1][column])}"


class Problem(NamedTuple):
    """Send as much as can go from the rows to the columns, at the least cost."""

    matrix: Matrix
    amounts: Numbers  # integers: the most that each row sends, and then that each column takes
    once: bool = False  # a pair carries at most 1, and the amounts alone do not say so


class Plan(NamedTuple):
    """An answer with its proof. The numbers are rows of digits: see `exact/digits.py`.

    A pair's reduced cost is its cost, plus its row's price, less its column's.
    """

    cells: Array  # those that carry something, in rising order
    flows: Array | None  # over the amounts' denominator; None if each is 1
    prices: Array  # of the rows and then of the columns, each times 2**unit, over the costs'
    unit: int


def checked_matrix(
    given: Given, order: Literal["C", "F"], maximize: bool = False, max_cost: Any = None
) -> Matrix:
    """Return an exact copy of the costs, in this order in memory. Floats may be minus infinity."""
    values, names, ends, form = given
    if isinstance(values, Numbers):
        costs = _marked(values._replace(values=values.values.copy()))
    elif (floats := _as_floats(values, order)) is not None:
        costs = Numbers(floats, Kind.FLOAT if values.dtype.kind == "f" else Kind.INT)
    else:
        costs = _from_objects(given, values, order, maximize)
    if max_cost is not None:
        costs = _up_to(costs, exact_numbers([max_cost], _max_cost, signed=True, finite=False))
    if maximize and costs.values.dtype == np.float64:
        np.negative(costs.values, out=costs.values)
    elif maximize:
        costs = costs._replace(values=-widened(costs.values, 0))
    matrix = Matrix(costs, names, ends, form, maximize)
    return matrix if ends is None else _in_order(matrix, ends)


def settle_minus_infinity(matrix: Matrix) -> None:
    """Refuse it, unless it was plus infinity before it was negated: that forbids its pair."""
    values = matrix.costs.values
    if values.dtype == np.float64 and (lowest := values == -math.inf).any():
        if not matrix.negated:
            pair = matrix.name_pair(int(lowest.argmax()))
            raise InputError(f"the cost of {pair} is -inf, so no cost is least; inf forbids a pair")
        values[lowest] = math.inf


def _max_cost(_: int) -> str:
    return "max_cost"


def _as_floats(values: Array, order: Literal["C", "F"]) -> Array | None:
    """Return a copy, unless floats would round it."""
    kind = values.dtype.kind
    if kind not in "biuf" or values.itemsize > 8:
        return None
    may_round = kind != "f" and values.itemsize == 8
    if values.size <= _BLOCK:
        rounds = may_round and magnitude(values) > EXACT_IN_FLOAT
        return None if rounds else values.astype(np.float64, order)
    copy = np.empty(values.shape, np.float64, order)
    source, target = (values.T, copy.T) if values.flags.f_contiguous else (values, copy)
    step = max(_BLOCK * len(source) // source.size, 1 if target.flags.c_contiguous else 64)
    for start in range(0, len(source), step):
        poll()
        target[start : start + step] = part = source[start : start + step]
        if may_round and magnitude(part) > EXACT_IN_FLOAT:
            return None
    return copy


def _from_objects(given: Given, cells: Array, order: Literal["C", "F"], maximize: bool) -> Numbers:
    unchecked = Matrix(Numbers(cells, Kind.INT), *given[1:], maximize)
    items: Any = cells.ravel()
    if cells.dtype.kind not in "iu":
        items = list(items) if cells.dtype.kind in "mM" else items.tolist()
        if (types := set(map(type, items))) <= {float, np.float64}:
            return Numbers(cells.astype(np.float64, order), Kind.FLOAT)
        if types != {int}:
            items = [
                math.inf if is_missing(item) or (maximize and _is_least(item)) else item
                for item in polled(items)
            ]
    numbers = exact_numbers(
        items, lambda cell: f"the cost of {unchecked.name_pair(cell)}", signed=True, finite=False
    )
    values, kind, denominator, infinite = _marked(numbers)
    infinite = None if infinite is None else infinite.reshape(cells.shape)
    return Numbers(
        np.asarray(values.reshape(cells.shape), order=order), kind, denominator, infinite
    )


def _is_least(item: Any) -> bool:
    return is_one_number(item) and bool(item == -math.inf)


def _marked(costs: Numbers) -> Numbers:
    """Let floats hold their own infinities."""
    if costs.infinite is None or costs.values.dtype != np.float64:
        return costs
    costs.values[costs.infinite] = math.inf
    return costs._replace(infinite=None)


def _up_to(costs: Numbers, most: Numbers) -> Numbers:
    """Forbid the pairs that cost more than this."""
    if most.infinite is not None:
        return costs
    values, limit = costs.values, most.total()
    if values.dtype != np.float64:
        above = values > math.floor(limit * costs.denominator)
        return costs._replace(infinite=above if costs.infinite is None else above | costs.infinite)
    largest = Fraction(np.finfo(float).max)
    bar = float(min(max(limit, -largest), largest))
    values[values > bar if bar <= limit else values >= bar] = math.nan
    return costs


def _in_order(matrix: Matrix, ends: Ends) -> Matrix:
    """Keep the allowed pairs, row by row. Of a pair that is listed again, keep the best cost."""
    settle_minus_infinity(matrix)
    costs, keys = matrix.costs, ends[0].astype(np.int64) * matrix.shape[1] + ends[1]
    kept = np.flatnonzero(matrix.allowed())
    if not (keys[1:] > keys[:-1]).all():
        kept = kept[np.argsort(keys[kept], kind="stable")]
        if (again := keys[kept[1:]] == keys[kept[:-1]]).any():
            differs = again & (costs.values[kept[1:]] != costs.values[kept[:-1]])
            if differs.any():
                pair = matrix.name_pair(int(kept[differs.argmax()]))
                warn(f"{pair} have more than one cost; each such pair is taken at its best")
            kept = kept[np.argsort(costs.values[kept], kind="stable")]
            kept = kept[np.unique(keys[kept], return_index=True)[1]]
    rows, columns = (side[kept].astype(np.int64) for side in ends)
    return matrix._replace(costs=costs._replace(infinite=None).select(kept), ends=(rows, columns))
