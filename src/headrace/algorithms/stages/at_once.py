"""Build a residual network and solve it, within one kernel and two arrays.

That saves the set-up of the usual way, which a small or easy problem does not repay. The work has a
budget, past which the caller takes the usual way after all.
"""

from __future__ import annotations

import numpy as np

from headrace.algorithms.pseudoflow.forest import Buckets, Forest
from headrace.algorithms.pseudoflow.highest import FIRST_PERIOD, REACH, SOLVED, STALE, pseudoflow
from headrace.algorithms.pseudoflow.labels import plant as plant_labels
from headrace.algorithms.search_trees.boykov_kolmogorov import (
    FREE,
    TIME,
    Forests,
    Region,
    boykov_kolmogorov,
    plant,
)
from headrace.engine.residual import Residual
from headrace.runtime.kernels import (
    NONE,
    Longs,
    Nodes,
    Run,
    kernel,
    part,
    subroutine,
    tick,
    work_done,
)

_PASSES = 256
_BY_NODE = 10  # arrays of either algorithm, with space for two entries more
_MARKS = TIME + 1
_LEAST_PASS = 1 << 13


def new_space(nodes: int, edges: int) -> tuple[Longs, Nodes]:
    """Return the two arrays. Each node's side will be at the start of the second."""
    narrow = np.empty((_BY_NODE + 1) * nodes + 3 + 5 * edges, np.int32)
    return np.empty(_MARKS + nodes + 2 * edges, np.int64), narrow


@kernel
def slots_in(narrow: Nodes, edges: int) -> Nodes:
    """Return each edge's forward arc, or NONE if it has none."""
    return part(narrow, len(narrow) - edges, edges)


@kernel
def lay_out(
    ones: Longs, others: Longs, source: int, sink: int, wide: Longs, narrow: Nodes, run: Run
) -> Residual:
    """Return a folded network with no room or excess, and without loops or terminals."""
    edges = len(ones)
    size = len(wide) - _MARKS - 2 * edges
    first, at = part(narrow, _BY_NODE * size + 2, size + 1), (_BY_NODE + 1) * size + 3
    head, mate = part(narrow, at, 2 * edges), part(narrow, at + 2 * edges, 2 * edges)
    room, excess = part(wide, _MARKS + size, 2 * edges), part(wide, _MARKS, size)
    slots = slots_in(narrow, edges)
    for node in range(size):
        first[node + 1] = excess[node] = 0
    for edge in range(edges):
        one, other = ones[edge], others[edge]
        inner = (
            (one != source) & (one != sink) & (other != source) & (other != sink) & (one != other)
        )
        slots[edge] = 0 if inner else NONE
        first[one + 1] += inner
        first[other + 1] += inner
    first[0] = start = 0
    for node in range(size):
        first[node + 1], start = start, start + first[node + 1]
    for edge in range(edges):
        if slots[edge] != NONE:
            one, other = ones[edge], others[edge]
            slots[edge] = out = first[one + 1]
            back = first[other + 1]
            first[one + 1], first[other + 1] = out + 1, back + 1
            head[out], mate[out], room[out] = other, back, 0
            head[back], mate[back], room[back] = one, out, 0
        tick(run, 4)
    return Residual(first, head, mate, room, excess, NONE, NONE)


@kernel
def solve(net: Residual, tree_passes: int, wide: Longs, narrow: Nodes, run: Run) -> bool:
    """Mark the sides, or return False. Pseudoflow takes over if search trees take too long."""
    if grow_trees(net, tree_passes, wide, narrow, run):
        return True
    if not _merge_trees(net, wide, narrow, run):
        return False
    return grow_trees(net, _PASSES, wide, narrow, run)  # no path is left, so this only marks


@subroutine
def grow_trees(net: Residual, passes: int, wide: Longs, narrow: Nodes, run: Run) -> bool:
    """Solve by Boykov-Kolmogorov and mark the sides, or return False after this many passes."""
    size, marks = len(net.excess), part(wide, 0, _MARKS)
    forests = Forests(
        part(narrow, 0, size),
        part(narrow, size, size),
        part(narrow, 2 * size, size),
        part(narrow, 3 * size, size),
        part(narrow, 4 * size, size),
        part(narrow, 5 * size, size),
        part(narrow, 6 * size, size),
        part(narrow, 7 * size, size),
    )
    for node in range(size):
        forests.side[node] = FREE
    for mark in range(_MARKS):
        marks[mark] = 0 if mark == TIME else NONE
    region = Region(0, size, marks)
    plant(net, forests, region, run)
    return boykov_kolmogorov(
        net, forests, region, passes * (size + len(net.room) + _LEAST_PASS), run
    )


@kernel
def _merge_trees(net: Residual, wide: Longs, narrow: Nodes, run: Run) -> bool:
    """Solve by pseudoflow, or return False if the budget runs out."""
    size, outcome = len(net.excess), STALE
    forest = Forest(
        part(narrow, 0, size),
        part(narrow, size, size),
        part(narrow, 2 * size, size),
        part(narrow, 3 * size, size),
        part(narrow, 4 * size, size),
        part(narrow, 5 * size, size),
        part(narrow, 6 * size, size),
    )
    queue, lists = part(narrow, 7 * size, size), part(narrow, 8 * size, 2 * size + 2)
    sizes, firsts = part(lists, 0, size + 1), part(lists, size + 1, size + 1)
    buckets = Buckets(sizes, firsts, part(lists, 0, 0), part(wide, 0, 1), REACH)
    limit = work_done(run) + _PASSES * (size + len(net.room) + _LEAST_PASS)
    for node in range(size):
        forest.label[node] = 0
    while outcome == STALE:
        for place in range(len(lists)):
            lists[place] = buckets.highest[0] = 0
        plant_labels(net, forest, buckets, queue, True, run)
        outcome = pseudoflow(net, forest, buckets, queue, limit, FIRST_PERIOD * size, run)
    return outcome == SOLVED
