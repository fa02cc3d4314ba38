"""Make float prices exact, or find that this fails.

Each number is split in two floats, on a coarse grid and on a fine one, in which sums are exact.
Rounding has left some pairs a little cheaper than their prices. Bellman and Ford's method lowers
those columns' prices. If it ends and has lowered no free column, the assignment is cheapest.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from headrace.algorithms.assignment.paths import Pairs
from headrace.exact.digits import DIGIT_BITS
from headrace.runtime.kernels import NONE, Floats, Longs, Run, kernel, tick
from headrace.structures.blocks import BLOCK, count_below

FAILED = 1 << 20  # in place of an exponent

_LARGEST_BITS = 900
_COARSE_BITS, _FINE_BITS = 49, 50  # below the largest number, and below the coarse step
_COARSE, _FINE, _DIGIT = 2.0**-_COARSE_BITS, 2.0**-_FINE_BITS, 2.0**DIGIT_BITS
_ROUNDER = 1.5 * 2.0**52  # added to a smaller number, it leaves no bits below 1
_MOST_SCANS = 16  # for each row; a negative cycle would go on for ever


class Proof(NamedTuple):
    """The coarse parts of the prices are in `Pairs`."""

    fine: Floats  # by column
    waiting: Longs  # by row: whether it must be scanned again
    digits: Longs  # two for each row, and then for each column: as `Plan.prices`


@kernel
def prove(pairs: Pairs, proof: Proof, run: Run) -> int:
    """Return the exponent of the unit of the exact prices, or FAILED."""
    rows, width, largest = len(pairs.column), len(pairs.owner), 0.0
    for row in range(rows):
        column, proof.waiting[row] = pairs.column[row], 1
        size = abs(pairs.costs[row * width + column]) + abs(pairs.price[column])
        largest = size if size > largest or size != size else largest
    exponent, scale = 0, 1.0
    while not largest < scale and exponent < _LARGEST_BITS:
        exponent, scale = exponent + 1, scale * 2
    while 0.0 < 2 * largest < scale and exponent > -_LARGEST_BITS:
        exponent, scale = exponent - 1, scale / 2
    if abs(exponent) == _LARGEST_BITS:
        return FAILED
    step = scale * _COARSE
    for column in range(width):
        pairs.price[column], proof.fine[column] = _rounded(pairs.price[column], step), 0.0
    if not _correct(pairs, proof, step, run):
        return FAILED
    for node in range(rows + width):
        if node < rows:
            coarse, fine = _row_price(pairs, proof, node, step)
        else:
            coarse, fine = -pairs.price[node - rows], -proof.fine[node - rows]
        proof.digits[2 * node] = int(-fine / step * _DIGIT)
        proof.digits[2 * node + 1] = int(-coarse / step)
    return exponent - _COARSE_BITS - DIGIT_BITS


@kernel
def _rounded(number: float, step: float) -> float:
    return (number + _ROUNDER * step) - _ROUNDER * step


@kernel
def _split(number: float, step: float) -> tuple[float, float]:
    """Return its two parts. The fine one is NaN if the number has bits below that grid."""
    coarse = _rounded(number, step)
    fine = number - coarse
    return coarse, fine if fine == _rounded(fine, step * _FINE) else math.nan


@kernel
def _row_price(pairs: Pairs, proof: Proof, row: int, step: float) -> tuple[float, float]:
    column = pairs.column[row]
    coarse, fine = _split(pairs.costs[row * len(pairs.owner) + column], step)
    return coarse - pairs.price[column], fine - proof.fine[column]


@kernel
def _correct(pairs: Pairs, proof: Proof, step: float, run: Run) -> bool:
    """Scan the rows until none waits. While no price has a fine part, the coarse test is exact."""
    rows, scans, idle, row, doubt = len(pairs.column), 0, 0, 0, 0.0
    while idle < rows:
        idle += 1
        if proof.waiting[row] != 0:
            proof.waiting[row], scans = 0, scans + 1
            lowered = _scan(pairs, proof, row, step, doubt)
            tick(run, 16 + len(pairs.owner) // 2)
            if lowered == NONE or scans > _MOST_SCANS * rows:
                return False
            if lowered > 0:
                idle, doubt = 0, 2 * step
        row = row + 1 if row + 1 < rows else 0
    return True


@kernel
def _scan(pairs: Pairs, proof: Proof, row: int, step: float, doubt: float) -> int:
    """Lower each price that is too high for a row. Return how many, or NONE if one cannot be."""
    costs, price, width, lowered = pairs.costs, pairs.price, len(pairs.owner), 0
    coarse, fine = _row_price(pairs, proof, row, step)
    if fine != fine:
        return NONE
    offset, bar = row * width, coarse + (doubt if fine == 0.0 else 2 * step)
    for start in range(0, width, BLOCK):
        end = min(start + BLOCK, width)
        for column in range(
            start, end if count_below(costs, offset, price, start, end, bar) else 0
        ):
            if costs[offset + column] < price[column] + bar:
                high, low = _split(costs[offset + column], step)
                high, low = high - coarse, low - fine
                gap = (high - price[column]) + (low - proof.fine[column])
                if not gap >= 0.0:
                    if not abs(high) < step / _COARSE or low != low or pairs.owner[column] == NONE:
                        return NONE
                    carry = _rounded(low, step)
                    price[column], proof.fine[column] = high + carry, low - carry
                    proof.waiting[pairs.owner[column]], lowered = 1, lowered + 1
    return lowered
