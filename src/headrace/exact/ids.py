"""Check the ids of nodes and arcs that a user gives, and their number."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from headrace.errors import InputError, show
from headrace.exact.copying import copy_with_range
from headrace.exact.intake import flat, is_one_number
from headrace.exact.numbers import Array

MAX_COUNT = 2**31 - 1  # of nodes, and of arcs

Ids = NDArray[np.int32]


def check_count(count: Any, what: str) -> int:
    """Return a number of nodes or arcs, if it is within the limit."""
    try:
        count = operator.index(count)
    except TypeError:
        raise InputError(f"the number of {what} must be an integer, not {count!r}") from None
    if count < 0:
        raise InputError(f"the number of {what} is negative ({show(count)})")
    if count > MAX_COUNT:
        raise InputError(f"{show(count)} {what} are past the limit of {MAX_COUNT:,}")
    return count


def arc_indices(given: Any, count: int, what: str = "arcs") -> Array:
    """Return the checked indices of one arc, or of a sequence of them."""
    items = flat([given] if is_one_number(given) else given, what)
    whole = isinstance(items, np.ndarray) or all(hasattr(item, "__index__") for item in items)
    if not whole or (len(indices := np.asarray(items)) and indices.dtype.kind not in "iu"):
        raise InputError(f"{what} must be the integer indices of arcs, in input order")
    if len(outside := indices[(indices < 0) | (indices >= count)]):
        within = "" if what == "arcs" else f", which is among {what}"
        raise InputError(f"there is no arc {show(outside[0])}{within}: the network has {count}")
    return indices.astype(np.int64)


def node_ids(given: Any, end: str, count: int | None, why: str) -> tuple[Ids, int]:
    """Return checked node ids, and how many nodes they need. `why` explains the count."""
    if not len(given):
        return np.empty(0, np.int32), 0
    ids = given if isinstance(given, np.ndarray) and given.dtype.kind in "iu" else None
    if ids is None:
        ids = _whole_numbers(given, end)
    limit = MAX_COUNT if count is None else count
    copy, lowest, highest = copy_with_range(ids, np.int32)
    if lowest < 0 or highest >= limit:
        arc = int(ids.argmin() if lowest < 0 else ids.argmax())
        if lowest < 0:
            cause = "node ids start at 0"
        elif count is None:
            cause = f"the limit is {MAX_COUNT:,} nodes; Network.from_edges takes any names"
        else:
            cause = why
        raise InputError(f"the {end} of arc {arc} is {show(int(ids[arc]))}, out of range: {cause}")
    return copy, highest + 1


def _whole_numbers(given: Any, end: str) -> Array:
    items = given.tolist() if isinstance(given, np.ndarray) else given
    if set(map(type, items)) != {int}:
        for arc, item in enumerate(items):
            whole = isinstance(item, float | np.floating) and float(item).is_integer()
            if not whole and (isinstance(item, bool) or not isinstance(item, int | np.integer)):
                raise InputError(
                    f"the {end} of arc {arc} is {show(repr(item))}, not an integer node id; "
                    "Network.from_edges takes any names"
                )
        items = [int(item) for item in items]
    try:
        return np.array(items, np.int64)
    except OverflowError:
        return np.array(items, object)
