"""pgRouting's reverse columns, by which a row stands for an arc each way, or for fewer."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from headrace.errors import InputError
from headrace.exact.numbers import Array, Kind, Numbers, concatenate
from headrace.model.notes import Notes


def both_ways(
    amounts: dict[str, Numbers], name: Callable[[str, int], str], notes: Notes
) -> tuple[Array, Array, dict[str, Numbers]]:
    """Return each arc's row, whether it runs against that row, and the arcs' amounts."""
    count, joined = len(amounts["capacity"].values), dict[str, Numbers]()
    absent = np.zeros(2 * count, bool)
    for kind in [kind for kind in ("capacity", "cost") if kind in amounts]:
        own, reverse = amounts[kind], amounts.get(f"reverse_{kind}")
        if reverse is None and not (own.infinite is not None and own.infinite.all()):
            notes.doubt(f"there is no reverse {kind}, so an opposite arc has its row's {kind}")
        joined[kind] = concatenate(own, reverse or own)
        negative = joined[kind].values < 0
        absent |= negative
        # Without a reverse column of its own, a row's -1 says nothing of the opposite arc.
        if reverse is None and (lacking := negative[count:] & ~_is_absent_back(amounts)).any():
            amount = name(kind, int(lacking.argmax()))
            raise InputError(f"{amount} is negative, but the opposite arc needs one")
        if (joined[kind].select(negative).public() != -1).any():
            notes.doubt(f"beside reverse columns, any negative {kind} is taken as no arc")
    if "lower" in amounts:
        if (stuck := absent[:count] & (amounts["lower"].values != 0)).any():
            raise InputError(f"{name('lower', int(stuck.argmax()))} is on an arc that is absent")
        joined["lower"] = concatenate(
            amounts["lower"], Numbers(np.zeros(count, np.int64), Kind.INT)
        )
    widths = joined["capacity"]
    empty = (widths.values == 0) & (True if widths.infinite is None else ~widths.infinite)
    absent[count:] |= empty[count:]
    arcs = np.flatnonzero(~absent)
    back = arcs >= count
    none = 2 * count - len(arcs)
    notes.assume(f"the reverse columns add {back.sum():,} opposite arcs, and {none:,} are absent")
    return arcs % max(count, 1), back, {kind: _tidy(joined[kind].select(arcs)) for kind in joined}


def _is_absent_back(amounts: dict[str, Numbers]) -> Array:
    reverse = [numbers for kind, numbers in amounts.items() if kind.startswith("reverse")]
    return np.logical_or.reduce([numbers.values < 0 for numbers in reverse])


def _tidy(numbers: Numbers) -> Numbers:
    none = numbers.infinite is None or not numbers.infinite.any()
    return numbers._replace(infinite=None) if none else numbers
