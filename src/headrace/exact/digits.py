"""Integers of any size as rows of digits, on which kernels can work."""

from __future__ import annotations

import numpy as np

from headrace.exact.numbers import Array, magnitude, narrow
from headrace.polling import poll

DIGIT_BITS = 61  # so that a few digits and a carry add up within 64 bits
_BLOCK = 1 << 14


def digits_of(integers: Array) -> Array:
    """Return a row of int64 for each integer, the lowest digit first. All have its sign."""
    depth = -(-magnitude(integers).bit_length() // DIGIT_BITS)
    if depth <= 1:
        return integers.astype(np.int64, copy=False).reshape(-1, 1)
    digits = np.empty((len(integers), depth), np.int64)
    for start in range(0, len(integers), _BLOCK):
        part, rows = integers[start : start + _BLOCK].astype(object), digits[start : start + _BLOCK]
        sizes: Array = abs(part)
        for place in range(depth):
            poll()
            rows[:, place], sizes = sizes & ((1 << DIGIT_BITS) - 1), sizes >> DIGIT_BITS
        rows[part < 0] *= -1
    return digits


def integers_of(digits: Array) -> Array:
    """Return the integer of each row. Its digits may have either sign."""
    if digits.shape[1] == 1:
        return digits[:, 0]
    total = np.zeros(len(digits), object)
    for column in digits.T[::-1]:
        poll()
        total = (total << DIGIT_BITS) + column.astype(object)
    return narrow(total)
