"""Lines of two nodes and exact numbers, made a block at a time."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from headrace.exact.numbers import INT64_MAX, Array, Kind, Numbers, decimal_places, multiply
from headrace.formats.numerals import decimal_text, exact_text, float_text, integer_text

_ARCS_PER_BLOCK = 1 << 14


def arc_text(letter: str, tails: Array, heads: Array, *numbers: Numbers) -> Iterator[bytes]:
    """Yield a line for each arc. The ends are indices from 0, and are written from 1."""
    for start in range(0, len(tails), _ARCS_PER_BLOCK):
        arcs = np.arange(start, min(start + _ARCS_PER_BLOCK, len(tails)), dtype=np.int64)
        spelt = [_spelling(column.select(arcs)) for column in numbers]
        pattern, columns = " ".join(p for p, _ in spelt), [c for _, own in spelt for c in own]
        rows = zip((tails[arcs] + 1).tolist(), (heads[arcs] + 1).tolist(), *columns, strict=True)
        # One format for the whole block is several times faster than one a line.
        fields = tuple(itertools.chain.from_iterable(rows))
        yield (f"{letter} %d %d {pattern}\n" * len(arcs) % fields).encode()


def _spelling(numbers: Numbers) -> tuple[str, list[list[Any]]]:
    """Return a format for one number, and a column for each of its fields."""
    values, kind, denominator, infinite = numbers
    places = None if kind is Kind.FRACTION else decimal_places(denominator)
    texts: list[Any]
    if values.dtype == np.float64:
        texts = list(map(float_text, values.tolist()))
    elif places is None:
        texts = [exact_text(Fraction(count, denominator), kind) for count in values.tolist()]
    elif kind is Kind.INT and denominator == 1:
        texts = list(map(integer_text, values)) if values.dtype == object else values.tolist()
    else:
        counts, unit = multiply(values, 10**places // denominator), 10**places
        if infinite is None and counts.dtype != object and unit <= INT64_MAX and counts.min() >= 0:
            return f"%d.%0{places}d", [part.tolist() for part in np.divmod(counts, unit)]
        texts = [decimal_text(count, places) for count in counts.tolist()]
    if infinite is not None:
        for index in np.flatnonzero(infinite).tolist():
            texts[index] = "inf"
    return "%s", [texts]
