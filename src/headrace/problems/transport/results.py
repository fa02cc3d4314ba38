"""An assignment and a transport plan, with their prices as the proof."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from headrace.errors import InputError, VerificationError, show, show_some
from headrace.exact.digits import integers_of
from headrace.exact.numbers import Array, Kind, Number, Numbers, integer_sum, narrow, report
from headrace.model.hints import Path
from headrace.model.matrix import Matrix, Plan, Problem
from headrace.model.network import PICKLE_VERSION, check_pickle, frozen, numbers_from, state_of
from headrace.pickling import public
from headrace.results.certificate.plans import check_plan, left_over, reached_from_rows
from headrace.results.certificate.prices import cost_of
from headrace.runtime.job import current_job, limited

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class BySide(NamedTuple):
    """A number for each row, and one for each column."""

    rows: Array
    columns: Array


class Shortage(NamedTuple):
    """Rows that compete for too few places, and the columns that have those places."""

    rows: list[Hashable]
    columns: list[Hashable]


class _Solved:
    """What the two results share."""

    _rounding: int | None = None  # how much may stay unshipped; None if any amount may

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._plan = problem, plan
        self.rows, self.columns = problem.matrix.ends_of(plan.cells)
        self.row_names, self.column_names = problem.matrix.names

    @cached_property
    def pairs(self) -> list[tuple[Hashable, Hashable]]:
        """The names of the (row, column) pairs in use, row by row."""
        return list(zip(*self._ends(), strict=True))

    @cached_property
    def cost(self) -> Number:
        """The sum over those pairs. A float is the exact sum rounded once."""
        return report(self._exact_cost(), self._cost_kind())

    @cached_property
    def prices(self) -> BySide:
        """The proof: no pair costs less than the prices of its row and its column, and a pair in
        use costs just that. With `maximize`, none is worth more.
        """
        exact, matrix = self._exact_prices(), self._problem.matrix
        shown = exact._replace(values=-exact.values if matrix.negated else exact.values).public()
        return BySide(*map(frozen, np.split(shown, [len(self.row_names)])))

    def verify(self, *, timeout: float | None = None) -> None:
        """Raise VerificationError unless this is exactly feasible, largest and best."""
        with limited(timeout):
            prices, count = self._exact_prices(), len(self.row_names)
            flows = self._flows().values
            left = check_plan(self._problem, self._plan.cells, flows, prices, current_job())
            most = max(integer_sum(left[:count]), integer_sum(left[count:]))
            if self._rounding is not None and most > self._rounding:
                raise VerificationError("the supplies and the demands are not met")

    def to_table(self, library: Literal["pandas", "polars", "arrow", "dict"] = "pandas") -> Any:
        """Return a "pandas", "polars" or "arrow" table, or a "dict" of columns, with a row for each
        pair in use: row, column and cost, and for a transport plan its amount.
        """
        from headrace.formats.frames import table_of

        columns: dict[str, Any] = dict(zip(("row", "column"), self._ends(), strict=True))
        if isinstance(self, Transport):
            columns["amount"] = self.amounts
        return table_of(columns | {"cost": self._costs().public()}, library)

    def plot(self, path: Path | None = None) -> Figure:
        """Return a Matplotlib figure of the costs and the pairs in use, and save it if there is a
        `path`.
        """
        from headrace.views.matrix import plot_plan

        amounts = self._flows() if isinstance(self, Transport) else None
        return plot_plan(self._problem, self._plan.cells, amounts, self._left, self.cost, path)

    def _ends(self) -> list[list[Hashable]]:
        sides = self._problem.matrix.ends_of(self._plan.cells)
        return [self._named(side, ends) for side, ends in enumerate(sides)]

    def _named(self, side: int, indices: Array) -> list[Hashable]:
        return [*map(self._problem.matrix.names[side].__getitem__, indices.tolist())]

    def _flows(self) -> Numbers:
        cells, digits = self._plan[:2]
        flows = np.ones(len(cells), np.int64) if digits is None else integers_of(digits)
        return self._problem.amounts._replace(values=flows)

    def _costs(self) -> Numbers:
        """Return those of the pairs in use, as the user gave them."""
        costs = self._problem.matrix.costs_at(self._plan.cells)
        return costs._replace(values=0 - costs.values) if self._problem.matrix.negated else costs

    def _exact_cost(self) -> Fraction:
        return cost_of(self._flows(), self._costs())

    def _shown_cost(self) -> str:
        try:
            return show(self.cost)
        except InputError:
            return "past the largest float"

    def _cost_kind(self) -> Kind:
        return max(self._problem.matrix.costs.kind, self._problem.amounts.kind)

    @cached_property
    def _left(self) -> Array:
        return left_over(self._problem, self._plan.cells, self._flows().values)

    def _exact_prices(self) -> Numbers:
        """Return them for the least cost. The highest of one side is 0: of the columns if only
        they have something left, and else of the rows.
        """
        count, costs, unit = len(self.row_names), self._problem.matrix.costs, self._plan.unit
        prices = integers_of(self._plan.prices).astype(object)
        if self._left[count:].any() and not self._left[:count].any():
            prices -= prices[count:].max()
        elif count:
            prices -= prices[:count].min()
        prices[:count] *= -1
        bits = int(np.bitwise_or.reduce(prices, initial=0))
        zeros = min((bits & -bits).bit_length() - 1, -unit) if bits else -unit
        prices = prices >> zeros if zeros >= 0 else prices << -zeros
        return Numbers(narrow(prices), costs.kind, costs.denominator << (-unit - zeros))

    @cached_property
    def _short(self) -> Array:
        """The mask of the rows and then the columns of the shortage."""
        if not self._left[: len(self.row_names)].any():
            return np.zeros(len(self._left), bool)
        return reached_from_rows(self._problem, self._plan.cells, self._left, current_job())

    def _shortage(self) -> Shortage:
        sides = np.split(self._short, [len(self.row_names)])
        return Shortage(*(self._named(at, np.flatnonzero(mask)) for at, mask in enumerate(sides)))

    def __getstate__(self) -> dict[str, Any]:
        (costs, *matrix), amounts, once = self._problem
        return {
            "version": PICKLE_VERSION,
            "costs": state_of(costs),
            "matrix": tuple(matrix),
            "amounts": state_of(amounts),
            "once": once,
            "plan": tuple(self._plan),
            "rounding": self._rounding,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_pickle(state)
        matrix = Matrix(numbers_from(state["costs"]), *state["matrix"])
        problem = Problem(matrix, numbers_from(state["amounts"]), state["once"])
        _Solved.__init__(self, problem, Plan(*state["plan"]))
        self._rounding = state["rounding"]


@public
class Assignment(_Solved):
    """As many pairs of a row and a column as there can be, and of those the best.

    Attributes:
        rows, columns: The indices of each pair's ends, rising by row.
        row_names, column_names: By index.
    """

    @property
    def size(self) -> int:
        """How many pairs there are."""
        return len(self.rows)

    @cached_property
    def unplaced(self) -> list[Hashable]:
        """The rows that are in fewer pairs than their limit."""
        return self._named(0, np.flatnonzero(self._left[: len(self.row_names)]))

    @cached_property
    def shortage(self) -> Shortage:
        """Why: the `rows` that some largest assignment leaves unplaced, and the `columns` that
        they compete for, all of which are full.
        """
        return self._shortage()

    @cached_property
    def reason(self) -> str | None:
        """The shortage as a sentence, or None if every row is placed."""
        return shortage_text(self) if self.unplaced else None

    def __repr__(self) -> str:
        unplaced = f", {len(self.unplaced):,} unplaced" * bool(self.unplaced)
        return f"<Assignment: size {self.size:,}, cost {self._shown_cost()}{unplaced}>"


@public
class Transport(_Solved):
    """A cheapest plan for shipping from the rows to the columns.

    Attributes:
        rows, columns: The indices of the ends of each pair in use, rising by row.
        row_names, column_names: By index.
    """

    def __init__(self, problem: Problem, plan: Plan, rounding: int | None) -> None:
        super().__init__(problem, plan)
        self._rounding = rounding

    @cached_property
    def amounts(self) -> Array:
        """What each pair in use carries."""
        return frozen(self._flows().public())

    @cached_property
    def value(self) -> Number:
        """How much is shipped in all."""
        return report(self._flows().total(), self._problem.amounts.kind)

    @cached_property
    def plan(self) -> Any:
        """What goes from each row to each column: an array for dense costs, a matrix of SciPy's for
        one of those, and a dict of dicts for listed pairs.
        """
        matrix, amounts = self._problem.matrix, self.amounts
        ends = matrix.ends_of(self._plan.cells)
        if matrix.form == "dense":
            plan = np.zeros(matrix.shape, amounts.dtype)
            plan[ends] = amounts
            return plan
        if matrix.form == "named":
            by_row: dict[Hashable, dict[Hashable, Number]] = {row: {} for row in self.row_names}
            for (row, column), amount in zip(self.pairs, amounts.tolist(), strict=True):
                by_row[row][column] = amount
            return by_row
        if amounts.dtype == object:
            raise InputError("a sparse matrix cannot hold these amounts: use amounts or to_table()")
        from scipy import sparse

        return getattr(sparse, matrix.form)((amounts.copy(), ends), shape=matrix.shape)

    @cached_property
    def unshipped(self) -> BySide:
        """The supply that each row has left, and the demand of each column that is not met."""
        shown = self._problem.amounts._replace(values=self._left).public()
        return BySide(*map(frozen, np.split(shown, [len(self.row_names)])))

    def __repr__(self) -> str:
        return f"<Transport: cost {self._shown_cost()}, value {show(self.value)}>"


def shipped(found: Transport) -> int:
    """Return how much is shipped, over the amounts' denominator."""
    return integer_sum(found._flows().values)


def shortage_text(found: Assignment | Transport) -> str:
    """Return why some rows cannot send all that they have."""
    (rows, columns), amounts, count = (
        found._shortage(),
        found._problem.amounts,
        len(found.row_names),
    )
    short = np.flatnonzero(found._short)
    wanted, left = amounts.select(short[short < count]).total(), integer_sum(found._left[:count])
    want, get = (
        show(report(total, amounts.kind))
        for total in (wanted, wanted - Fraction(left, amounts.denominator))
    )
    one = len(rows) == 1
    subject = f"{'row' if one else 'rows'} {show_some(rows)}"
    if not columns and get in ("0", "0.0"):
        return f"{subject} {'has' if one else 'have'} no allowed pair"
    need = f"{'has' if one else 'have'} {want} to ship"
    if isinstance(found, Assignment):
        capped = (amounts.values[short[short < count]] > len(found.column_names)).any()
        places = f"{'at least ' * bool(capped)}{want} {'place' if want == '1' else 'places'}"
        need = f"{'needs' if one else 'need'} {places}"
    offer = f"{'column' if len(columns) == 1 else 'columns'} {show_some(columns)}"
    if found._problem.once:
        full = f": {offer} {'is' if len(columns) == 1 else 'are'} full" * bool(columns)
        return f"{subject} {need}, and can get only {get}{full}"
    return f"{subject} {need}, but can go only to {offer}, with room for {get}"
