"""Arrays of numbers held exactly, and the way back to the type that the user gave."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from enum import IntEnum
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from headrace.errors import InputError
from headrace.polling import poll, polled

Number = int | float | Fraction | Decimal
Array = NDArray[Any]

INT64_MAX = 2**63 - 1
EXACT_IN_FLOAT = 2**53
LOWEST_FLOAT_BIT = -1074

_BLOCK = 1 << 16
_UNROUNDED = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)


class Kind(IntEnum):
    """The type in which results are reported. A mixture takes the largest, which holds them all."""

    INT = 0
    FLOAT = 1
    DECIMAL = 2
    FRACTION = 3


class Numbers(NamedTuple):
    """Entry i is exactly `values[i] / denominator`, or infinite.

    `values` is int64, an object array of Python integers, or float64 with denominator 1.
    Decimals from a file are integers over a power of ten, of kind FLOAT.
    """

    values: Array
    kind: Kind
    denominator: int = 1
    infinite: NDArray[np.bool_] | None = None  # None if nothing is; `values` holds 0 there

    def public(self) -> Array:
        """Return the entries in the user's type: int64, float64 or Python objects."""
        shown = self.values
        if shown.dtype != np.float64:
            shown = report_array(shown, Fraction(1, self.denominator), self.kind)
        if self.infinite is not None:
            shown = shown.astype(np.float64 if self.kind is Kind.FLOAT else object)
            shown[self.infinite] = Decimal("inf") if self.kind is Kind.DECIMAL else math.inf
        return shown

    def entry(self, index: int) -> Number:
        """Return one entry in the user's type."""
        return self.select(np.array([index])).public().item(0)

    def select(self, indices: Array) -> Numbers:
        """Return the entries at `indices`."""
        infinite = None if self.infinite is None else self.infinite[indices]
        return Numbers(self.values[indices], self.kind, self.denominator, infinite)

    def as_integers(self) -> Numbers:
        """Return the same numbers with integers for `values`."""
        if self.values.dtype != np.float64:
            return self
        mantissas, exponents = np.frexp(self.values)
        digits = np.ldexp(mantissas, 53).astype(np.int64)
        trailing = np.maximum(np.frexp(digits & -digits)[1] - 1, 0)
        exponents = np.where(digits == 0, 0, exponents - 53 + trailing)
        lowest = int(exponents.min(initial=0))
        digits, shifts = digits >> trailing, np.where(digits == 0, 0, exponents - lowest)
        if math.frexp(np.abs(self.values).max(initial=0))[1] - lowest < 63:
            return Numbers(digits << shifts, self.kind, 1 << -lowest, self.infinite)
        values = np.empty(len(digits), object)
        for start in range(0, len(digits), _BLOCK):
            poll()
            part = slice(start, start + _BLOCK)
            values[part] = digits[part].astype(object) << shifts[part].astype(object)
        return Numbers(narrow(values), self.kind, 1 << -lowest, self.infinite)

    def over(self, denominator: int) -> Array:
        """Return integer `values` over a multiple of their denominator."""
        return multiply(self.values, denominator // self.denominator)

    def typed_by_others(self) -> Numbers:
        """Return numbers that are all infinite as integers, so that they make no result a float."""
        if self.infinite is None or not self.infinite.all():
            return self
        return Numbers(np.zeros(len(self.values), np.int64), Kind.INT, 1, self.infinite)

    def total(self) -> Fraction:
        """Return the exact sum of the finite entries."""
        if self.values.dtype != np.float64:
            return Fraction(integer_sum(self.values), self.denominator)
        return _float_sum(self.values)


def _float_sum(floats: Array) -> Fraction:
    """Add up each exponent's floats in two halves, whose sums are short enough to be exact."""
    total = Fraction(0)
    for start in range(0, len(floats), _BLOCK):
        mantissas, exponents = np.frexp(floats[start : start + _BLOCK])
        high = np.rint(mantissas * 2.0**26)
        lowest = int(exponents.min())
        places, count = (exponents - lowest).astype(np.intp), 0
        for part, shift in ((high, 27), (mantissas * 2.0**53 - high * 2.0**27, 0)):
            sums = np.bincount(places, part).tolist()
            count += sum(int(each) << (place + shift) for place, each in enumerate(sums) if each)
        total += count * Fraction(2) ** (lowest - 53)
    return total


def magnitude(integers: Array) -> int:
    """Return the largest absolute value."""
    if integers.dtype == object:
        poll()
    return max(int(integers.max(initial=0)), -int(integers.min(initial=0)))


def narrow(integers: Array) -> Array:
    """Return integers as int64 if all fit, and else as Python objects."""
    return integers.astype(np.int64 if magnitude(integers) <= INT64_MAX else object, copy=False)


def multiply(integers: Array, factor: int) -> Array:
    """Return the product, in Python integers where int64 would overflow."""
    if factor == 1:
        return integers
    if integers.dtype != object and max(magnitude(integers), 1) * factor > INT64_MAX:
        integers = integers.astype(object)
    return integers * factor


def widened(integers: Array, more: int) -> Array:
    """Return integers in a type in which this much can be added to any."""
    return integers.astype(object) if magnitude(integers) + more > INT64_MAX else integers


def sums_by(groups: Array, integers: Array, count: int) -> Array:
    """Return the sum of the integers in each of the groups 0..count-1, which cannot overflow."""
    wide = integers.dtype == object or magnitude(integers) * len(integers) > INT64_MAX
    sums = np.zeros(count, object if wide else np.int64)
    np.add.at(sums, groups, integers.astype(sums.dtype, copy=False))
    return narrow(sums) if wide else sums


def integer_sum(integers: Array) -> int:
    """Return the sum, which cannot overflow."""
    if integers.itemsize < 8 and integers.dtype != object:
        return int(integers.sum(dtype=np.int64))  # NumPy 1 on Windows would add in 32 bits
    if integers.dtype == object or magnitude(integers) * len(integers) <= INT64_MAX:
        return int(integers.sum())
    return (int((integers >> 32).sum()) << 32) + int((integers & (2**32 - 1)).sum())


def concatenate(first: Numbers, second: Numbers) -> Numbers:
    """Return the entries of both, in a kind that holds them all."""
    kind, denominator = max(first.kind, second.kind), 1
    if first.values.dtype == second.values.dtype == np.float64:
        values = np.concatenate([first.values, second.values])
    else:
        first, second = first.as_integers(), second.as_integers()
        denominator = math.lcm(first.denominator, second.denominator)
        values = np.concatenate([first.over(denominator), second.over(denominator)])
    if first.infinite is None and second.infinite is None:
        return Numbers(values, kind, denominator)
    masks = [
        np.zeros(len(part.values), bool) if part.infinite is None else part.infinite
        for part in (first, second)
    ]
    return Numbers(values, kind, denominator, np.concatenate(masks))


def decimal_places(denominator: int) -> int | None:
    """Return how many decimal places multiples of 1/denominator need; None if they never end."""
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    return max(twos, fives) if 5**fives == denominator >> twos else None


def report(exact: int | Fraction, kind: Kind) -> Number:
    """Return an exact result in the user's type. A float is rounded once."""
    if kind is Kind.INT:
        return int(exact)
    return _reporter(Fraction(1, exact.denominator), kind)(exact.numerator)


def report_array(integers: Array, unit: Fraction, kind: Kind) -> Array:
    """Return `integers` times `unit` in the user's type. Each float is rounded once."""
    if kind is Kind.INT and unit.denominator == 1:
        whole = multiply(integers, unit.numerator)
        return narrow(whole) if whole.dtype == object else whole
    if kind is Kind.FLOAT and integers.dtype != object:
        top, bottom = unit.numerator, unit.denominator
        exponent = top.bit_length() - bottom.bit_length()
        if top.bit_count() == bottom.bit_count() == 1 and LOWEST_FLOAT_BIT <= exponent < 960:
            return integers * math.ldexp(1.0, exponent)
        if top == 1 and max(bottom, magnitude(integers)) <= EXACT_IN_FLOAT:
            return integers / float(bottom)
    shown = map(_reporter(unit, kind), polled(integers.tolist()))
    return np.fromiter(shown, np.float64 if kind is Kind.FLOAT else object, len(integers))


def _reporter(unit: Fraction, kind: Kind) -> Callable[[int], Number]:
    top, bottom = unit.numerator, unit.denominator
    if kind is Kind.INT:
        return lambda count: count * top // bottom
    if kind is Kind.FLOAT:
        return lambda count: _nearest_float(count * top, bottom)
    if kind is Kind.DECIMAL and (places := decimal_places(bottom)) is not None:
        factor = top * 10**places // bottom
        return lambda count: Decimal(count * factor).scaleb(-places, _UNROUNDED)
    return lambda count: Fraction(count * top, bottom)


def _nearest_float(top: int, bottom: int) -> float:
    try:
        return top / bottom
    except OverflowError:
        raise InputError(
            "the result is larger than the largest float; "
            "give the numbers as integers, Fractions or Decimals"
        ) from None
