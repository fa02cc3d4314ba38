"""Tell in which form a user gives the costs of pairs: a matrix, a frame, dicts, or rows."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from headrace.errors import InputError, show, warn
from headrace.exact.ids import check_count
from headrace.exact.missing import missing_in
from headrace.exact.numbers import Array
from headrace.exact.series import is_numbered_in_order, is_pandas
from headrace.formats.arrays import as_array, column_labels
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
    if is_pandas(costs) or column_labels(costs):
        return _of_frame(costs)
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
        return _listed(*zip(*((*key, cost) for key, cost in items), strict=True))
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
    return _listed(rows, columns, values, [row for row, _ in items])


def _of_rows(rows: list[Any]) -> Given:
    """Three items are a pair and its cost if they are a tuple, or begin with a name."""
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
        kinds = set(map(type, near + far))
        whole = all(issubclass(kind, int | np.integer) for kind in kinds)
        if not all(hasattr(kind, "__float__") or kind is type(None) for kind in kinds):
            return _listed(near, far, values)
        if whole and isinstance(rows[0], tuple):
            if not looks_listed(near, far, 1):
                warn("the tuples are taken as (row, column, cost); give a matrix as lists")
            return _listed(near, far, values)
        if whole and looks_listed(near, far, 4):
            warn("the lists are taken as a matrix; give (row, column, cost) as tuples")
    if rows and all(type(row) is np.ndarray and row.dtype == rows[0].dtype for row in rows):
        return _of_array(np.array(rows))
    cells = np.fromiter(polled(cell for row in rows for cell in row), object, len(rows) * width)
    return _of_array(cells.reshape(len(rows), width))


def looks_listed(near: Sequence[Any], far: Sequence[Any], least: int) -> bool:
    """Return whether so many pairs of integers or more look like names, which come again."""
    if len(near) < least or len(set(zip(near, far, strict=True))) < len(near):
        return False
    sides = len(set(near)), len(set(far))
    return 2 * len(near) >= sides[0] * sides[1] or (least == 1 and max(sides) < len(near))


def _of_frame(frame: Any) -> Given:
    """A matrix with its rows' names in its index or first column, or else a row for each pair."""
    labels = _distinct(column_labels(frame), "column")
    indexed = is_pandas(frame) and not is_numbered_in_order(frame.index)
    rows: Sequence[Hashable] = frame.index.tolist() if indexed else range(len(frame))
    kinds = {*frame.dtypes} if is_pandas(frame) and len(labels) > 3 else ()
    if len(kinds) == 1 and all(isinstance(k, np.dtype) and k.kind in "biuf" for k in kinds):
        return _labelled(frame.to_numpy(), rows, labels)
    columns = [as_array(frame[label]) for label in labels]
    worded = [any(isinstance(cell, str) for cell in column[:100]) for column in columns[:3]]
    if len(labels) == 3 and _lists_pairs(labels, columns, worded):
        return _listed(columns[0].tolist(), columns[1].tolist(), columns[2])
    if any(worded[1:]):
        raise InputError(
            "the frame is no matrix of numbers: if each of its rows is a pair, give just the "
            "three columns of row, column and cost"
        )
    if any(worded):
        if indexed and frame.index.dtype.kind not in "iu":
            raise InputError("the frame names its rows both in its index and in its first column")
        rows, labels = columns.pop(0).tolist(), labels[1:]
    return _labelled(_side_by_side(columns, len(rows)), rows, labels)


def _lists_pairs(labels: list[Hashable], columns: list[Array], worded: list[bool]) -> bool:
    """Return whether a frame of three columns has a row for each pair."""
    from headrace.formats.titles import PAIR_COSTS, plain

    priced = [plain(str(label)) in PAIR_COSTS for label in labels]
    floats = any(
        column.dtype.kind == "f" and (column != np.trunc(column)).any() for column in columns[:2]
    )
    if worded[1] or (priced == [False, False, True] and not floats):
        return not worded[2]
    whole = all(column.dtype.kind in "iu" for column in columns[:2])
    if whole and looks_listed(columns[0].tolist(), columns[1].tolist(), 4):
        warn("the frame is taken as a matrix; if its rows are pairs, title the last column 'cost'")
    return False


def _labelled(cells: Array, rows: Sequence[Hashable], labels: list[Hashable]) -> Given:
    from headrace.formats.tables.cells import is_total
    from headrace.formats.titles import role_of

    for noun, names in (("row", rows), ("column", labels)):
        for name in (*names[:1], *names[-1:]):
            if isinstance(name, str) and (is_total(name) or role_of(name, usual=True)):
                raise InputError(
                    f"the {noun} {show(name)} of the frame holds no costs: drop it, and give any "
                    "amounts as arguments of their own"
                )
    down = rows if isinstance(rows, range) else tuple(_distinct(rows, "row"))
    return Given(
        cells, (down, range(len(labels)) if labels == [*range(len(labels))] else (*labels,))
    )


def _side_by_side(columns: list[Array], count: int) -> Array:
    """Integers beside floats, as pandas has them where cells are empty, stay exact."""
    kinds = {column.dtype for column in columns}
    alike = len(kinds) == 1 or all(
        column.dtype.kind in "iuf"
        and column.itemsize <= 8
        and (column.dtype.kind == "f" or (abs(column.astype(float)) < 2**53).all())
        for column in columns
    )
    kind = np.result_type(*kinds) if kinds and alike else object
    return np.array(columns, kind).reshape(len(columns), count).T


def _distinct(names: Any, noun: str) -> list[Hashable]:
    seen: set[Hashable] = set()
    for name in polled(names):
        if name in seen:
            raise InputError(f"the frame has two {noun}s named {show(name)}")
        seen.add(name)
    return list(names)


def _listed(rows: Any, columns: Any, values: Any, known: Sequence[Hashable] = ()) -> Given:
    """The `known` rows need have no pair."""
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
