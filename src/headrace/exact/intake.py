"""Check the numbers that a user gives, of any type, and hold them exactly."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from decimal import Decimal
from numbers import Integral, Rational
from typing import Any

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.copying import copy_with_range
from headrace.exact.numbers import (
    EXACT_IN_FLOAT,
    INT64_MAX,
    Array,
    Kind,
    Numbers,
    magnitude,
    narrow,
)
from headrace.polling import polled

MAX_DECIMAL_EXPONENT = 100_000


def flat(given: Any, what: str) -> Array | Sequence[Any]:
    """Return an array-like as a one-dimensional array, and any other iterable as a sequence."""
    if isinstance(given, list | tuple):
        return given
    if isinstance(given, np.ndarray) and np.any(hidden := getattr(given, "mask", False)):
        raise InputError(f"{what}[{np.argmax(hidden)}] is masked")
    if hasattr(given, "__array__"):
        array = np.asarray(given)
        if array.ndim != 1:
            raise InputError(f"{what} must be one-dimensional, not of shape {array.shape}")
        return array
    if isinstance(given, str | bytes | Mapping | Set) or not isinstance(given, Iterable):
        raise InputError(f"{what} must be a sequence, not {type(given).__name__}")
    return list(given)


def is_one_number(given: Any) -> bool:
    """Return whether this stands for one number, where a sequence of them may be given too."""
    return not hasattr(given, "__iter__")


def exact_numbers(
    given: Any, name: Callable[[int], str], *, signed: bool = False, finite: bool | None = None
) -> Numbers:
    """Return a checked copy of a flat sequence of numbers. `name(i)` is entry i in an error.

    Unless `finite` says otherwise, unsigned numbers may be infinite, and signed ones may not.
    None may be minus infinity.
    """
    finite = signed if finite is None else finite
    if isinstance(given, np.ndarray) and given.dtype.kind in "biu":
        values, least, most = copy_with_range(given, np.int64)
        numbers = Numbers(given.astype(object) if most > INT64_MAX else values, Kind.INT)
        if least == 0:
            return numbers
    elif isinstance(given, np.ndarray) and given.dtype.kind == "f" and given.itemsize <= 8:
        numbers = _from_floats(given.astype(np.float64), name, signed and finite)
    else:
        numbers = _from_objects(list(given), name, signed and finite)
    if finite and numbers.infinite is not None:
        raise InputError(f"{name(int(numbers.infinite.argmax()))} is infinite")
    if not signed and len(numbers.values) and np.minimum.reduce(numbers.values) < 0:
        index = int((numbers.values < 0).argmax())
        raise InputError(f"{name(index)} is negative ({show(numbers.entry(index))})")
    return numbers


def _from_floats(values: Array, name: Callable[[int], str], signed: bool) -> Numbers:
    finite = np.isfinite(values)
    if finite.all():
        return Numbers(values, Kind.FLOAT)
    infinite = (np.abs(values) if signed else values) == math.inf
    if not (good := finite | infinite).all():
        index = int(good.argmin())
        raise InputError(f"{name(index)} is {'negative (-inf)' if values[index] < 0 else 'NaN'}")
    values[infinite] = 0
    return Numbers(values, Kind.FLOAT, 1, infinite)


def _from_objects(items: Sequence[Any], name: Callable[[int], str], signed: bool) -> Numbers:
    types = set(map(type, items))
    if types <= {int}:
        try:
            return Numbers(np.array(items, np.int64), Kind.INT)
        except OverflowError:
            return Numbers(np.array(items, object), Kind.INT)
    if types <= {int, float, np.float64} and all(
        -EXACT_IN_FLOAT <= item <= EXACT_IN_FLOAT for item in polled(items) if type(item) is int
    ):
        numbers = _from_floats(np.array(items, np.float64), name, signed)
        if int in types and all(type(item) is int or item == math.inf for item in items):
            return numbers._replace(values=numbers.values.astype(np.int64), kind=Kind.INT)
        return numbers
    return _from_mixture(items, name)


def _from_mixture(items: Sequence[Any], name: Callable[[int], str]) -> Numbers:
    kind, infinite = Kind.INT, np.zeros(len(items), bool)
    ratios = [(0, 1)] * len(items)
    for index, item in enumerate(polled(items)):
        parsed = _as_ratio(item, index, name)
        if parsed is None:
            infinite[index] = True
        else:
            kind, ratios[index] = max(kind, parsed[0]), parsed[1]
    denominator = math.lcm(*{bottom for _, bottom in ratios})
    values = narrow(
        np.array([top * (denominator // bottom) for top, bottom in polled(ratios)], object)
    )
    if kind is Kind.FLOAT and (magnitude(values) // denominator).bit_length() > 1023:
        kind = Kind.FRACTION
    return Numbers(values, kind, denominator, infinite if infinite.any() else None)


def _as_ratio(
    item: Any, index: int, name: Callable[[int], str]
) -> tuple[Kind, tuple[int, int]] | None:
    """Return a number's kind and exact value, or None for infinity."""
    if isinstance(item, Integral | np.bool_) and not isinstance(item, np.timedelta64):
        return Kind.INT, (int(item), 1)
    if isinstance(item, Rational) and not isinstance(item, np.timedelta64):
        return Kind.FRACTION, (int(item.numerator), int(item.denominator))
    if isinstance(item, list):
        raise InputError(f"{name(index)} is a list, {show(item)}: make it one number")
    if not isinstance(item, float | np.floating | Decimal):
        raise InputError(f"{name(index)} is not a number: {show(repr(item))}")
    if not (item.is_finite() if isinstance(item, Decimal) else np.isfinite(item)):
        nan = item.is_nan() if isinstance(item, Decimal) else np.isnan(item)
        if nan or item < 0:
            raise InputError(f"{name(index)} is {'NaN' if nan else 'negative (-inf)'}")
        return None
    if not isinstance(item, Decimal):
        return Kind.FLOAT, item.as_integer_ratio()
    if abs(item.adjusted()) > MAX_DECIMAL_EXPONENT:
        raise InputError(
            f"{name(index)} ({show(item)}) has an exponent past the limit of "
            f"{MAX_DECIMAL_EXPONENT:,}"
        )
    return Kind.DECIMAL, item.as_integer_ratio()
