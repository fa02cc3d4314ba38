"""One pivot, on Cunningham's strongly feasible trees. No arc has a capacity."""

from __future__ import annotations

from headrace.algorithms.cheapest.spanning_tree import put_in, raise_prices, take_out, turn_over
from headrace.algorithms.transport.basis import (
    Basis,
    Costs,
    add_flow,
    carries,
    carries_less,
    slot_of,
)
from headrace.algorithms.transport.prices import (
    CAP,
    DIGITS,
    LOST,
    PENALTY,
    add_gap,
    exact_gap,
    on_grid,
    reprice,
)
from headrace.runtime.counters import PIVOTS
from headrace.runtime.kernels import NONE, Run, count, kernel, subroutine, tick


@subroutine
def pivot(
    costs: Costs, basis: Basis, tail: int, head: int, cell: int, cost: float, run: Run
) -> None:
    """Send all that can go round an arc's cycle, and swap the arc into the tree."""
    tree = basis.tree
    top, at_head, apex = _find_leaving(basis, tail, head, run)
    slot, moved = slot_of(tree, top), tree.size[top]
    _climb(basis, tail, apex, slot, -1, NONE if at_head else top, moved)
    _climb(basis, head, apex, slot, 1, top if at_head else NONE, moved)
    node, parent = (head, tail) if at_head else (tail, head)
    take_out(tree, top)
    turn_over(tree, top, node)
    put_in(tree, node, parent)
    tree.arc[node], basis.cells[slot] = -2 - slot if at_head else slot, cell
    _update_prices(costs, basis, tail, head, cell, cost, at_head, run)
    count(run, PIVOTS)


@kernel
def _find_leaving(basis: Basis, tail: int, head: int, run: Run) -> tuple[int, bool, int]:
    """The leaving arc is the last blocking arc, counted from the apex.

    Return the node below it, whether that is on the head's side, and the apex.
    """
    tree, near, far, steps = basis.tree, tail, head, 0
    falling = rising = len(basis.cells)
    above_tail = above_head = NONE
    while near != far:
        if tree.size[near] < tree.size[far]:
            slot = tree.arc[near]
            if slot >= 0 and carries_less(basis, slot, falling):
                falling, above_tail = slot, near
            near = tree.parent[near]
        else:
            slot = -2 - tree.arc[far]
            if slot >= 0 and not carries_less(basis, rising, slot):
                rising, above_head = slot, far
            far = tree.parent[far]
        steps += 1
    tick(run, 64 + (8 + 2 * basis.depth) * steps)
    at_head = not carries_less(basis, falling, rising)
    return above_head if at_head else above_tail, at_head, near


@kernel
def _climb(
    basis: Basis, node: int, apex: int, leaving: int, way: int, top: int, moved: int
) -> None:
    """Send the leaving arc's flow up to the apex, or down from it. That arc's slot keeps its flow,
    for the entering one. A subtree leaves from below `top`, or comes if that is NONE.
    """
    tree, sends, change = basis.tree, carries(basis, leaving), moved if top == NONE else 0
    while node != apex:
        if sends and node != top:
            add_flow(basis, slot_of(tree, node), leaving, way if tree.arc[node] >= 0 else -way)
        tree.size[node] += change
        change = -moved if node == top else change
        node = tree.parent[node]


@kernel
def _update_prices(
    costs: Costs,
    basis: Basis,
    tail: int,
    head: int,
    cell: int,
    cost: float,
    at_head: bool,
    run: Run,
) -> None:
    """Change those of the subtree that has moved, or of all other nodes if they are fewer."""
    tree, scale, exact = basis.tree, basis.scale, basis.window[DIGITS] > 0
    size = 0.0 if cell == NONE else abs(cost)
    fits, gap = size <= scale[CAP], 0.0
    if fits and exact:
        gap = exact_gap(costs, basis, tail, head, cell, cost)
        fits = scale[LOST] == 0.0
    elif fits:
        gap = on_grid(basis, cost) + (tree.price[tail] - tree.price[head])
    if not fits:
        reprice(costs, basis, size, exact, run)
        return
    first, sign = (head, 1) if at_head else (tail, -1)
    last, moved, root = tree.last[first], tree.size[first], len(basis.cells)
    if 2 * moved > root and abs(tree.price[root] - sign * gap) < 2 * scale[PENALTY]:
        first, last, moved, sign = tree.after[last], tree.before[first], root + 1 - moved, -sign
    if not exact:
        raise_prices(tree, first, last, moved, sign * gap, run)
        return
    for _ in range(moved):
        add_gap(costs, basis, first, sign)
        first = tree.after[first]
    tick(run, 4 * moved * basis.window[DIGITS])
