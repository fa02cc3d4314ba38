"""Tell in which form a user gives the costs of pairs: a matrix, a frame, dicts, or rows."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from headrace.errors import InputError, show, warn
from headrace.exact.ids import check_count
from headrace.exact.missing import is_missing, missing_in
from headrace.exact.numbers import Array
from headrace.exact.series import is_pandas
from headrace.formats.arrays import column_labels
from headrace.model.matrix import Given
from headrace.polling import polled

_FORMS = "a matrix, a frame, a dict of dicts, or rows of (row, column, cost)"


def as_given(costs: Any) -> Given:
    """Return the costs unchecked, with the names of their rows and columns."""
    if isinstance(costs, np.ndarray):
        return _of_array(costs)
    if hasattr(costs, "tocoo"):
        return _of_sparse(costs)
    if isinstance(costs, Mapping) or (is_pandas(costs) and costs.ndim == 1):
        return _of_dicts(costs)
    if hasattr(costs, "collect_schema") and hasattr(costs, "collect"):
        raise InputError("the costs are a lazy frame: call its collect() first")
    if is_pandas(costs) or column_labels(costs):
        from headrace.formats.cost_frames import of_frame

        return of_frame(costs)
    if hasattr(costs, "__array__"):
        return _of_array(np.asarray(costs))
    if isinstance(costs, str | bytes | Set) or not isinstance(costs, Iterable):
        raise InputError(f"costs must be {_FORMS}, not {type(costs).__name__}")
    return _of_rows(list(costs))


def _of_array(cells: Array) -> Given:
    if cells.ndim != 2:
        raise InputError(f"costs must be {_FORMS}, not an array of shape {cells.shape}")
    if type(cells) is not np.ndarray:
        hidden, cells = getattr(cells, "mask", False), np.asarray(cells)
        if np.any(hidden):
            cells = np.where(
                hidden, np.nan, cells if cells.dtype.kind == "f" else cells.astype(object)
            )
    rows, width = cells.shape
    return Given(cells, (range(rows), range(width)))


def _of_sparse(matrix: Any) -> Given:
    """A stored 0 is a free pair, and entries that repeat add up, as everywhere in SciPy."""
    if len(matrix.shape) != 2:
        raise InputError(f"costs must be {_FORMS}, not an array of shape {matrix.shape}")
    form = type(matrix).__name__ if type(matrix).__module__.startswith("scipy.") else "csr_array"
    if form[:3] not in ("csr", "csc", "coo"):
        padded, form, matrix = form[:3] == "bsr", f"csr{form[3:]}", matrix.tocsr(copy=True)
        if padded:
            matrix.eliminate_zeros()
    entries = matrix.tocoo()
    if not getattr(matrix, "has_canonical_format", False):
        entries = entries.tocsr().tocoo()
    ends = entries.row, entries.col
    for side, count in zip(ends, matrix.shape, strict=True):
        if len(side) and not 0 <= side.min() <= side.max() < count:
            raise InputError("the matrix is damaged: its indices are out of range")
    check_count(sum(matrix.shape), "rows and columns")
    return Given(entries.data, (range(matrix.shape[0]), range(matrix.shape[1])), ends, form)


def _of_dicts(costs: Any) -> Given:
    """Each row has a dict by column, or else each key is a pair."""
    items = list(costs.items())
    if items and all(
        isinstance(key, tuple) and len(key) == 2 and not hasattr(cost, "items")
        for key, cost in polled(items)
    ):
        return listed_pairs(*zip(*((*key, cost) for key, cost in items), strict=True))
    rows: list[Hashable] = []
    columns: list[Hashable] = []
    values: list[Any] = []
    for row, near in polled(items):
        if not hasattr(near, "items"):
            raise InputError(
                f"the row {show(row)} must have a dict of costs by column, not {show(repr(near))}"
            )
        for column, cost in near.items():
            columns.append(column)
            values.append(cost)
        rows += [row] * (len(columns) - len(rows))
    return listed_pairs(rows, columns, values, [row for row, _ in items])


def _of_rows(rows: list[Any]) -> Given:
    """Three items are a pair and its cost if they are a tuple, or either of the first is a name."""
    for at, row in enumerate(rows):
        if isinstance(row, str | bytes | Mapping | Set) or not hasattr(row, "__len__"):
            raise InputError(f"costs must be {_FORMS}, but item {at} is {show(repr(row))}")
        if len(row) != len(rows[0]):
            raise InputError(
                f"row {at} of the costs has {len(row)} items, and row 0 {len(rows[0])}"
            )
    width = len(rows[0]) if rows else 0
    if width == 3:
        near, far, values = zip(*rows, strict=True)
        whole = all(issubclass(kind, int | np.integer) for kind in set(map(type, near + far)))
        named = [[*map(_is_name, side)] for side in (near, far)]
        if any(map(any if isinstance(rows[0], tuple) else all, named)):
            return listed_pairs(near, far, values)
        if whole and isinstance(rows[0], tuple):
            if len(rows) == 3 or not looks_listed(near, far, 1):
                warn("the tuples are taken as (row, column, cost); give a matrix as lists")
            return listed_pairs(near, far, values)
        if whole and looks_listed(near, far, 4):
            warn("the lists are taken as a matrix; give (row, column, cost) as tuples")
    if rows and all(type(row) is np.ndarray and row.dtype == rows[0].dtype for row in rows):
        return _of_array(np.array(rows))
    cells = np.fromiter(polled(cell for row in rows for cell in row), object, len(rows) * width)
    return _of_array(cells.reshape(len(rows), width))


def _is_name(cell: Any) -> bool:
    return not hasattr(cell, "__float__") and not is_missing(cell)


def looks_listed(near: Sequence[Any], far: Sequence[Any], least: int) -> bool:
    """Return whether so many pairs of integers or more look like names, which come again."""
    if len(near) < least or len(set(zip(near, far, strict=True))) < len(near):
        return False
    sides = len(set(near)), len(set(far))
    return 2 * len(near) >= sides[0] * sides[1] or (least == 1 and max(sides) < len(near))


def listed_pairs(rows: Any, columns: Any, values: Any, known: Sequence[Hashable] = ()) -> Given:
    """Return the costs of these pairs. The `known` rows need have no pair."""
    (near, row_names), (far, column_names) = (
        _numbered([*known, *rows], "row"),
        _numbered(columns, "column"),
    )
    values = values if isinstance(values, np.ndarray) else np.fromiter(values, object, len(values))
    return Given(values, (row_names, column_names), (near[len(known) :], far), "named")


def in_order(names: Iterable[Hashable]) -> tuple[Hashable, ...]:
    """Return the distinct names: integers in rising order, and others as they appear."""
    distinct: Any = dict.fromkeys(polled(names))
    whole = all(isinstance(name, int | np.integer) for name in distinct)
    return tuple(sorted(distinct) if whole else distinct)


def _numbered(items: Any, noun: str) -> tuple[Array, tuple[Hashable, ...]]:
    try:
        names = in_order(items)
    except TypeError as error:
        raise InputError(f"the names of {noun}s must be hashable: {error}") from None
    if (gaps := missing_in(np.fromiter(names, object, len(names)))).any():
        raise InputError(f"a pair has no {noun}, but {show(names[int(gaps.argmax())])}")
    index = {name: place for place, name in enumerate(names)}
    return np.fromiter(map(index.__getitem__, polled(items)), np.int64, len(items)), names
