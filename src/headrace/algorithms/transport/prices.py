"""Prices that make the tree's reduced costs 0: first on a grid, and at the end exactly.

On the grid, the tree's costs are rounded down to a step at which floats add them with no error. So
the method solves the rounded problem exactly, and cannot cycle. The step follows the dearest pair
that has entered, so a huge cost that is never used loses no precision.

Exact prices are kept as digits, with the nearest floats beside them. The floats settle every
reduced cost but those within their error of 0, and the digits settle those.
"""

from __future__ import annotations

from headrace.algorithms.transport.basis import Basis, Costs, slot_of
from headrace.exact.digits import DIGIT_BITS
from headrace.runtime.kernels import NONE, Run, call_python, kernel, subroutine, tick

# The entries of `Basis.scale`. In floats, a reduced cost below SURE is negative, and one from DOUBT
# up is not. CAP is a power of two that no cost in the tree exceeds.
SURE, DOUBT, CAP, PENALTY, STEP, LOST = range(6)
# Those of `Basis.window`: the lowest place in use, and the digits of a price, or 0 on the grid.
LOWEST, DIGITS = range(2)
LARGEST_BITS = 900  # of a cost in the tree, so that no sum overflows

_LARGEST, _SMALLEST = 2.0**LARGEST_BITS, 2.0**-LARGEST_BITS
_HALF = 1 << (DIGIT_BITS - 1)
# The root's price stays within two penalties of 0, so no sum of prices and a cost passes sixteen.
_SPAN, _STEP, _ERROR = 16.0, 2.0**-48, 2.0**-46  # as multiples of the penalty
_NOISE = 16.0  # steps: less than this may come from rounding alone, and is left for the digits


@kernel
def reduced_cost(costs: Costs, basis: Basis, tail: int, head: int, cell: int, cost: float) -> float:
    """Return about an arc's reduced cost. It is negative just if the arc may enter."""
    gap = cost - (basis.tree.price[head] - basis.tree.price[tail])
    if gap < basis.scale[SURE]:
        return gap
    if gap >= basis.scale[DOUBT]:
        return max(gap, 0.0)
    return exact_gap(costs, basis, tail, head, cell, cost)


@kernel
def on_grid(basis: Basis, cost: float) -> float:
    """Return a cost rounded down."""
    step = basis.scale[STEP]
    rounded = int(cost / step) * step
    if rounded != cost:
        basis.scale[SURE] = basis.scale[DOUBT] = -_NOISE * step
    return rounded - step if rounded > cost else rounded


@subroutine
def exact_gap(costs: Costs, basis: Basis, tail: int, head: int, cell: int, cost: float) -> float:
    """Return a reduced cost with its exact sign, and leave its digits after the root's.

    What the cost has below the lowest digit is left in `scale[LOST]`.
    """
    digits, lowest, count = basis.digits, basis.window[LOWEST], basis.window[DIGITS]
    spare, has_digits = len(basis.tree.price) * count, cell != NONE and costs.depth > 0
    rest = 0.0 if has_digits else cost
    for place in range(count - 1, -1, -1):
        digit, unit = 0, costs.places[lowest + place]
        if has_digits and place < costs.depth:
            digit = costs.digits[cell * costs.depth + place]
        elif rest != 0.0 and abs(rest) >= unit:
            digit = int(rest / unit)
            rest -= digit * unit
        digits[spare + place] = digit + digits[tail * count + place] - digits[head * count + place]
    basis.scale[LOST] = rest
    gap, total, leading = 0.0, 0, 0
    for place in range(count):
        total += digits[spare + place] + _HALF
        digits[spare + place] = digit = (total & (2 * _HALF - 1)) - _HALF
        gap, total = gap + digit * costs.places[lowest + place], total >> DIGIT_BITS
        leading = digit if digit != 0 else leading
    return rest if leading == 0 else gap if leading > 0 else min(gap, -5e-324)


@kernel
def add_gap(costs: Costs, basis: Basis, node: int, sign: int) -> None:
    """Add the last exact gap to a price, or with a sign of -1 take it away.

    Digits lie between minus and plus a half, so the float loses nothing by cancellation.
    """
    digits, lowest, count = basis.digits, basis.window[LOWEST], basis.window[DIGITS]
    own, spare, price, total = node * count, len(basis.tree.price) * count, 0.0, 0
    for place in range(count):
        total += digits[own + place] + sign * digits[spare + place] + _HALF
        digits[own + place] = digit = (total & (2 * _HALF - 1)) - _HALF
        price, total = price + digit * costs.places[lowest + place], total >> DIGIT_BITS
    basis.tree.price[node] = price


@subroutine
def reprice(costs: Costs, basis: Basis, largest: float, exact: bool, run: Run) -> None:
    """Make the scale fit a cost of this size too, and find all prices from the tree."""
    if largest > _LARGEST:
        call_python(basis.overflow)
    scale, window, nodes = basis.scale, basis.window, len(basis.tree.price)
    if scale[CAP] == 0.0:
        scale[CAP] = 1.0
        while scale[CAP] > 4 * largest > 0.0 and scale[CAP] > _SMALLEST:
            scale[CAP] /= 2
    while scale[CAP] < largest:
        scale[CAP] *= 4
    scale[PENALTY] = scale[CAP]
    while scale[PENALTY] < nodes * scale[CAP]:
        scale[PENALTY] *= 2
    scale[STEP] = scale[PENALTY] * _STEP
    scale[DOUBT] = scale[PENALTY] * _ERROR if exact else 0.0
    scale[SURE] = -scale[DOUBT]
    if exact:
        top = 0
        while costs.places[top] * _HALF <= _SPAN * scale[PENALTY]:
            top += 1
        if window[DIGITS] == 0:
            window[LOWEST] = 0 if costs.depth > 0 else top
        window[DIGITS] = top + 1 - window[LOWEST]
    while not _price_all(costs, basis, run):
        window[LOWEST] -= 1
        window[DIGITS] += 1


@kernel
def _price_all(costs: Costs, basis: Basis, run: Run) -> bool:
    """Return False if a cost has bits below the lowest digit."""
    tree, root, count = basis.tree, len(basis.cells), basis.window[DIGITS]
    for digit in range((root + 1) * count):
        basis.digits[digit] = 0
    tree.price[root], node = 0.0, tree.after[root]
    while node != root:
        parent, cell, upward = (
            tree.parent[node],
            basis.cells[slot_of(tree, node)],
            tree.arc[node] >= 0,
        )
        cost = costs.values[cell] if cell != NONE else 0.0 if upward else basis.scale[PENALTY]
        tail, head, sign = (node, parent, -1) if upward else (parent, node, 1)
        if count == 0:
            tree.price[node] = tree.price[parent] + sign * on_grid(basis, cost)
        else:
            exact_gap(costs, basis, tail, head, cell, cost)
            if basis.scale[LOST] != 0.0:
                return False
            add_gap(costs, basis, node, sign)
        node = tree.after[node]
        tick(run, 8 + 8 * count)
    return True
