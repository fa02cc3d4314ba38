"""Check the limits of an assignment, and the supplies and demands of a transport problem."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from headrace.errors import InputError, show, show_some, warn
from headrace.exact.intake import exact_numbers, is_one_number
from headrace.exact.numbers import Array, Kind, Numbers, concatenate, narrow
from headrace.exact.series import is_numbered_in_order, is_pandas
from headrace.formats.pair_costs import in_order
from headrace.model.bounds import precision_of, rounding_allowed
from headrace.model.matrix import Given
from headrace.model.values import Entries, keys_of, side_entries, spread

_NOUNS = ("row", "column")


def with_all_names(given: Given, **arguments: Any) -> Given:
    """Where only the listed pairs name the two sides, add the names that only the amounts have."""
    if given.form != "named" or given.ends is None:
        return given
    names, ends = list(given.names), list(given.ends)
    for side, (argument, amounts) in enumerate(arguments.items()):
        known = set(names[side])
        if keys_of(amounts) is None and not is_one_number(amounts):
            _warn_of_order(names[side], ends[side], argument)
        if (
            is_pandas(amounts)
            and is_numbered_in_order(amounts.index)
            and len(amounts) == len(known)
        ):
            continue
        if more := [name for name in keys_of(amounts) or () if name not in known]:
            warn(f"{argument} has {_NOUNS[side]}s that are in no pair: {show_some(more)}")
            own, names[side] = names[side], in_order([*names[side], *more])
            index = {name: place for place, name in enumerate(names[side])}
            ends[side] = np.array([index[name] for name in own], np.int64)[ends[side]]
    return given._replace(names=(names[0], names[1]), ends=(ends[0], ends[1]))


def _warn_of_order(names: Sequence[Hashable], ends: Array, argument: str) -> None:
    """Integers are numbered in rising order, which a sequence of amounts may not expect."""
    firsts = np.unique(ends, return_index=True)[1]
    if (np.diff(firsts) < 0).any() and [*names] != [*range(len(names))]:
        warn(f"{argument} is taken in the order {show_some(names)}; a dict by name is safer")


def checked_limits(names: Sequence[Hashable], side: int, given: Any, others: int) -> Array:
    """Return how many pairs each may be in. One that a dict leaves out may be in one.

    A limit above the size of the other side is as good as none.
    """
    entries = side_entries(names, _NOUNS[side], given, f"{_NOUNS[side]}_limits")
    limits = _numbers(names, side, entries, "limit", False).as_integers()
    if (broken := limits.values.astype(object) % limits.denominator != 0).any():
        entry = int(broken.argmax())
        subject = _subject(names, side, entries, "limit", entry)
        raise InputError(f"{subject} must be a whole number, not {show(limits.entry(entry))}")
    whole = np.minimum(limits.values.astype(object) // limits.denominator, others + 1)
    if limits.infinite is not None:
        whole[limits.infinite] = others + 1
    return spread(Numbers(whole.astype(np.int64) - 1, Kind.INT), entries, len(names)).values + 1


def checked_amounts(given: Given, supplies: Any, demands: Any) -> tuple[Numbers, int]:
    """Return the supplies and then the demands as integers, and by how much rounding may miss.

    A side that has none shares the other's total equally, or 1.
    """
    parts: list[Numbers | None] = [None, None]
    bits = [64]
    for side, (noun, argument, amounts) in enumerate(
        (("supply", "supplies", supplies), ("demand", "demands", demands))
    ):
        if amounts is not None:
            names = given.names[side]
            entries = side_entries(names, _NOUNS[side], amounts, argument)
            parts[side] = spread(_numbers(names, side, entries, noun, True), entries, len(names))
            bits.append(precision_of(entries.values))
    other = parts[0] or parts[1]
    both = concatenate(
        *(
            part or _shares(other, len(names))
            for part, names in zip(parts, given.names, strict=True)
        )
    ).as_integers()
    rounded = [part is not None and part.kind is Kind.FLOAT for part in parts]
    floats = both.values[np.repeat(rounded, [*map(len, given.names)])]
    return both, rounding_allowed(floats, both.denominator, min(bits))


def _shares(other: Numbers | None, count: int) -> Numbers:
    share = (Fraction(1) if other is None else other.total()) / max(count, 1)
    kind = Kind.FLOAT if other is None else other.kind
    if kind is Kind.INT and share.denominator > 1:
        kind = Kind.FLOAT if math.log2(share.numerator) < 1000 else Kind.FRACTION
    return Numbers(narrow(np.full(count, share.numerator, object)), kind, share.denominator)


def _numbers(
    names: Sequence[Hashable], side: int, entries: Entries, noun: str, finite: bool
) -> Numbers:
    return exact_numbers(
        entries.values, lambda entry: _subject(names, side, entries, noun, entry), finite=finite
    )


def _subject(names: Sequence[Hashable], side: int, entries: Entries, noun: str, entry: int) -> str:
    if entries.shared:
        return f"the {noun} of each {_NOUNS[side]}"
    place = entry if entries.places is None else int(entries.places[entry])
    return f"the {noun} of {_NOUNS[side]} {show(names[place])}"
