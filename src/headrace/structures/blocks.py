"""Test a row of a matrix block by block, in vector registers. Most blocks need no closer look."""

from __future__ import annotations

from headrace.runtime.kernels import Floats, kernel

BLOCK = 32  # cells


@kernel
def count_below(costs: Floats, offset: int, price: Floats, start: int, end: int, bar: float) -> int:
    """Return how many of these columns cost less than their price and the bar, in a row."""
    found = 0
    for column in range(start, end):
        found += costs[offset + column] < price[column] + bar
    return found
