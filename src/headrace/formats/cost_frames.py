"""Tell whether a data frame is a matrix of costs or lists pairs, and where its names are."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from headrace.errors import InputError, show, warn
from headrace.exact.missing import is_missing
from headrace.exact.numbers import Array
from headrace.exact.series import is_numbered_in_order, is_pandas
from headrace.formats.arrays import as_array, column_labels
from headrace.formats.options import Options
from headrace.formats.pair_costs import listed_pairs, looks_listed
from headrace.formats.tables.cells import SAMPLE_ROWS, is_number, is_total
from headrace.formats.tables.columns import header_of
from headrace.formats.tables.matrix import BLANK
from headrace.formats.titles import OF_NAMES, PAIR_COSTS, plain, role_of
from headrace.model.matrix import Given
from headrace.polling import polled

_OF_IDS = re.compile(r"(?i:unnamed.*|.*[\W_]id)|.*[a-z]I[dD]")
_AS_PAIRS = "if each of its rows is a pair, give just three columns, and title the last 'cost'"


def of_frame(frame: Any) -> Given:
    """Return a matrix whose rows are named by the index or the first column, or else pairs."""
    labels = _distinct(column_labels(frame), "column")
    indexed = is_pandas(frame) and not is_numbered_in_order(frame.index)
    if indexed and frame.index.nlevels == 2 and len(labels) == 1:
        ends = (frame.index.get_level_values(level).tolist() for level in (0, 1))
        return listed_pairs(*ends, as_array(frame[labels[0]]))  # type: ignore[call-arg]
    named = indexed and frame.index.dtype.kind not in "iu"
    first = [as_array(frame[label]) for label in labels[:3]]
    worded = [*map(_has_names, first)]
    if len(labels) == 3 and (order := _order_of_pairs(labels, first, worded, named)):
        near, far, costs = (first[place] for place in order)
        return listed_pairs(near.tolist(), far.tolist(), costs)
    if any(worded[1:]):
        raise InputError(f"the frame is no matrix of numbers: {_AS_PAIRS}")
    if any(worded) and named:
        raise InputError("the frame names its rows both in its index and in its first column")
    rows: Sequence[Hashable] = frame.index.tolist() if indexed else range(len(frame))
    skipped = int(any(worded) or (len(labels) > 1 and not named and _has_ids(labels[0], first[0])))
    if skipped:
        rows, labels = first[0].tolist(), labels[1:]
    if not named and (priced := [*filter(_is_priced, labels)]):
        warn(f"the frame is taken as a matrix with a column {show(priced[0])}; {_AS_PAIRS}")
    kinds = {*frame.dtypes} if is_pandas(frame) else ()
    if len(kinds) == 1 and all(isinstance(k, np.dtype) and k.kind in "biuf" for k in kinds):
        return _labelled(frame.to_numpy()[:, skipped:], rows, labels)
    cells = _side_by_side([as_array(frame[label]) for label in labels], len(rows))
    return _labelled(cells, rows, labels)


def _is_priced(label: Hashable) -> bool:
    return isinstance(label, str) and plain(label) in PAIR_COSTS


def _has_names(column: Array) -> bool:
    """A few words among numbers, or a dash among numerals, are faults in a column of costs."""
    cells = [cell for cell in column[:SAMPLE_ROWS] if not is_missing(cell)]
    words = [cell for cell in cells if isinstance(cell, str)]
    others = {word for word in words if not is_number(word)}
    return 2 * len(words) > len(cells) and not (others and others <= {*BLANK})


def _has_ids(label: Hashable, column: Array) -> bool:
    """Return whether a first column of integers names the rows. Only its title can say so."""
    if not isinstance(label, str) or column.dtype.kind not in "iu":
        return False
    if _OF_IDS.fullmatch(label) or plain(label) in OF_NAMES:
        return True
    if len(column) > 2 and column[0] in (0, 1) and (np.diff(column) == 1).all():
        warn(f"the column {show(label)} is taken as costs; if it names the rows, title it 'id'")
    return False


def _order_of_pairs(
    labels: list[Hashable], columns: list[Array], worded: list[bool], named: bool
) -> list[int] | None:
    """Return the places of the row, the column and the cost, unless three columns are a matrix."""
    priced = [place for place in range(3) if _is_priced(labels[place]) and not worded[place]]
    cost = priced[0] if len(priced) == 1 else 2
    near, far = ends = [place for place in range(3) if place != cost]
    if worded[cost] or (named and not worded[far]):
        return None
    if worded[far] or header_of([[str(labels[place]) for place in ends]], Options()) is not None:
        return [*ends, cost]
    sides = [columns[place] for place in ends]
    if any(side.dtype.kind == "f" and (side != np.trunc(side)).any() for side in sides):
        return None
    listed = [side.tolist() for side in sides]
    if len(priced) == 1:
        if all(len({*side}) == len(side) > 1 for side in listed):
            warn("each row of the frame is taken as a pair; give a matrix its names as the index")
        return [*ends, cost]
    if not worded[near] and looks_listed(listed[0], listed[1], 4):
        warn(f"the frame is taken as a matrix; {_AS_PAIRS}")
    return None


def _labelled(cells: Array, rows: Sequence[Hashable], labels: list[Hashable]) -> Given:
    advice = "drop it, and give any amounts as arguments of their own"
    for noun, names in (("row", rows), ("column", labels)):
        for name in dict.fromkeys((*names[:1], *names[-1:])):
            if isinstance(name, str) and (is_total(name) or role_of(name, usual=True)):
                raise InputError(f"the {noun} {show(name)} of the frame holds no costs: {advice}")
            if isinstance(name, str) and role_of(name):
                warn(f"the {noun} {show(name)} is taken as costs; if it has none, {advice}")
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
