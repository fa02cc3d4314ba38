"""Keep all flow but a spanning tree's at its bounds, and swap arcs into the tree while that pays.

Dantzig's network simplex method, on Cunningham's strongly feasible trees, which cannot cycle: any
node can send flow to the root. It starts from artificial arcs to a root, so dear that any feasible
flow is cheaper. The entering arc is the best of a short list of candidates (Mulvey 1978) and of the
next block of arcs (Grigoriadis 1986). It has no polynomial bound.
"""

from __future__ import annotations

from headrace.algorithms.cheapest.basis import (
    BLOCK,
    CURSOR,
    JUMPS,
    Arcs,
    Basis,
    Candidates,
    new_basis,
    solution_of,
    turn,
)
from headrace.algorithms.cheapest.problem import Problem, Solution
from headrace.algorithms.cheapest.spanning_tree import (
    Tree,
    number_in_preorder,
    put_in,
    raise_runs,
    take_out,
    turn_over,
)
from headrace.runtime.counters import PIVOTS
from headrace.runtime.job import Job
from headrace.runtime.kernels import (
    NONE,
    UNLIMITED,
    Run,
    count,
    kernel,
    subroutine,
    tick,
    work_done,
)

COUNTERS = (PIVOTS,)

_MOST_DRIFT = 2**60


def solve(problem: Problem, job: Job) -> Solution:
    """Return a cheapest flow."""
    basis = new_basis(problem, job)
    pivot_within(basis, job, UNLIMITED)
    return solution_of(problem, basis, job)


def pivot_within(basis: Basis, job: Job, budget: int) -> bool:
    """Pivot until no arc can enter, or return False after this much work."""
    return job.call(network_simplex, basis, budget, job.run)


@kernel
def network_simplex(basis: Basis, budget: int, run: Run) -> bool:
    """Return whether the flow is cheapest."""
    began, patience = work_done(run), 8 * len(basis.tree.price) + len(basis.arcs.cost)
    while work_done(run) - began <= budget:
        arc = find_entering(basis, run)
        if arc == NONE:
            return True
        basis.state[JUMPS] += pivot(basis.arcs, basis.tree, arc, run)
        if basis.state[JUMPS] > patience:  # they have cost about as much as renumbering will
            renumber(basis, run)
    return False


@kernel
def find_entering(basis: Basis, run: Run) -> int:
    """Return the best of the candidates and the next block, or of more blocks if none pays."""
    arcs, price, candidates = basis.arcs, basis.tree.price, basis.candidates
    last = len(candidates.arc) - 1
    for at in range(last + 1):
        arc, candidates.arc[at], candidates.reduced[at] = candidates.arc[at], NONE, 0
        if arc != NONE:
            reduced = arcs.cost[arc] + price[arcs.tail[arc]] - price[arcs.head[arc]]
            if reduced < 0:
                _nominate(candidates, at, arc, reduced)
    start, left, worst = basis.state[CURSOR], len(arcs.cost), candidates.reduced[last]
    while left > 0:
        end = min(start + basis.state[BLOCK], len(arcs.cost))
        for arc in range(start, end):
            reduced = arcs.cost[arc] + price[arcs.tail[arc]] - price[arcs.head[arc]]
            if reduced < worst:
                _nominate(candidates, last, arc, reduced)
                worst = candidates.reduced[last]
        tick(run, end - start)
        left = left - (end - start) if candidates.arc[0] == NONE else 0
        start = end if end < len(arcs.cost) else 0
    basis.state[CURSOR] = start
    return candidates.arc[0]


@kernel
def _nominate(candidates: Candidates, at: int, arc: int, reduced: int) -> None:
    while at > 0 and candidates.reduced[at - 1] > reduced:
        candidates.arc[at], candidates.reduced[at] = (
            candidates.arc[at - 1],
            candidates.reduced[at - 1],
        )
        at -= 1
    candidates.arc[at], candidates.reduced[at] = arc, reduced


@kernel
def pivot(arcs: Arcs, tree: Tree, arc: int, run: Run) -> int:
    """Send all that can go round an arc's cycle, and swap it for the arc that fills.

    Return how often the change of prices had to jump in memory.
    """
    tail, head, capacity = arcs.tail[arc], arcs.head[arc], arcs.capacity[arc]
    near, far, amount, top, at_head = _find_leaving(tree, tail, head, capacity, run)
    moved = 0 if top == NONE else tree.size[top]
    _climb(tree, tail, near, -amount, NONE if at_head else top, moved)
    _climb(tree, head, far, amount, top if at_head else NONE, moved)
    _resize_to_apex(tree, near, far, moved, run)
    count(run, PIVOTS)
    if top == NONE:
        turn(arcs, arc)
        return 0
    leaving = tree.arc[top]
    if leaving != NONE and (leaving >= 0) == at_head:  # it points the way of the flow, and is full
        turn(arcs, leaving if at_head else -2 - leaving)
    reduced = arcs.cost[arc] + tree.price[tail] - tree.price[head]
    node, parent, rise = (head, tail, reduced) if at_head else (tail, head, -reduced)
    take_out(tree, top)
    turn_over(tree, top, node)
    put_in(tree, node, parent)
    tree.arc[node], tree.up[node] = (-2 - arc, amount) if at_head else (arc, capacity - amount)
    tree.down[node] = capacity - tree.up[node]
    rest = len(tree.size) - moved
    if rest < moved and abs(tree.price[len(tree.size) - 1]) < _MOST_DRIFT:
        node, moved, rise = tree.after[tree.last[node]], rest, -rise
    return raise_runs(tree, node, moved, rise, run)


@kernel
def _find_leaving(
    tree: Tree, tail: int, head: int, capacity: int, run: Run
) -> tuple[int, int, int, int, bool]:
    """Climb from both ends to the cycle's apex, or only until an arc with no room is met.

    Return where the climbs ended, the cycle's room, the node below the last arc from the apex on to
    fill, and whether that is above the head. The node is NONE if it is the entering arc that fills.
    """
    near, far, steps = tail, head, 0
    falling, rising, above_tail, above_head = capacity, capacity, NONE, NONE
    while near != far and falling > 0:
        if tree.size[near] < tree.size[far]:
            if tree.down[near] < falling:
                falling, above_tail = tree.down[near], near
            near = tree.parent[near]
        else:
            if tree.up[far] <= rising:
                rising, above_head = tree.up[far], far
            far = tree.parent[far]
        steps += 1
    tick(run, 64 + 6 * steps)
    at_head = above_head != NONE and rising <= falling
    return near, far, min(rising, falling), above_head if at_head else above_tail, at_head


@kernel
def _resize_to_apex(tree: Tree, near: int, far: int, moved: int, run: Run) -> None:
    """Move a subtree's size from above one node to above another. Most pivots send no flow."""
    steps = 0
    while near != far:
        if tree.size[near] < tree.size[far]:
            tree.size[near] -= moved
            near = tree.parent[near]
        else:
            tree.size[far] += moved
            far = tree.parent[far]
        steps += 1
    tick(run, 5 * steps)


@kernel
def _climb(tree: Tree, node: int, end: int, amount: int, top: int, moved: int) -> None:
    """Send flow up to the end. A subtree leaves from below `top`, or comes if that is NONE."""
    change = moved if top == NONE else 0
    while node != end:
        tree.up[node] -= amount
        tree.down[node] += amount
        tree.size[node] += change
        change = -moved if node == top else change
        node = tree.parent[node]


@subroutine
def renumber(basis: Basis, run: Run) -> None:
    """Number the nodes in the tree's order, so that each subtree lies together in memory."""
    arcs, new = basis.arcs, basis.numbering.new
    number_in_preorder(basis.tree, basis.numbering)
    for arc in range(len(arcs.cost)):
        arcs.tail[arc], arcs.head[arc] = new[arcs.tail[arc]], new[arcs.head[arc]]
    basis.state[JUMPS] = 0
    tick(run, 16 * len(new) + len(arcs.cost))
