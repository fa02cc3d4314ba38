"""The spanning tree of a transport problem, and the exact flows on its arcs.

The nodes are the rows, the columns and a root. Besides the pairs there are slack arcs: a free one
from each row to the root, for supply that is left over, and a dear one from the root to each
column, for demand that is not met. Its cost, the penalty, is above that of any path, so the
cheapest flow ships as much as can be shipped.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from headrace.algorithms.cheapest.spanning_tree import Tree
from headrace.exact.digits import DIGIT_BITS
from headrace.runtime.kernels import NONE, Floats, Longs, Nodes, kernel

_DIGIT = (1 << DIGIT_BITS) - 1


class Costs(NamedTuple):
    """A matrix by rows. A cell is an index into `values`."""

    values: Floats  # NaN or infinity forbids a pair
    first: Longs  # of a sparse matrix, by row: its first cell. Empty for a dense one
    columns: Nodes  # of a sparse matrix, by cell
    digits: Longs  # by cell, `depth` of them: the exact cost, where `values` has it rounded
    places: Floats  # the value of a unit in each digit
    depth: int
    rows: int
    width: int


class Basis(NamedTuple):
    """Each arc of the tree has a slot, which `tree.arc` names. Its `up` and `down` are idle."""

    tree: Tree
    cells: Longs  # by slot; NONE for a slack arc
    flows: Longs  # by slot, `depth` digits. One more slot holds more than any arc
    digits: Longs  # the exact prices: see prices.py
    scale: Floats
    window: Longs
    depth: int
    overflow: Callable[[], None]  # raises


@kernel
def plant(basis: Basis, rows: int) -> None:
    """Make the tree of all slack arcs, whose flows are the supplies and the demands."""
    tree, root = basis.tree, len(basis.cells)
    for node in range(root):
        tree.parent[node], tree.size[node], tree.last[node] = root, 1, node
        tree.after[node], tree.before[node + 1] = node + 1, node
        tree.arc[node], basis.cells[node] = node if node < rows else -2 - node, NONE
    tree.parent[root], tree.size[root], tree.last[root] = NONE, root + 1, root - 1
    tree.after[root], tree.before[0] = 0, root
    basis.flows[len(basis.flows) - 1] = _DIGIT + 1


@kernel
def slot_of(tree: Tree, node: int) -> int:
    """Return the slot of the arc between a node and its parent."""
    return max(tree.arc[node], -2 - tree.arc[node])


@kernel
def carries(basis: Basis, slot: int) -> bool:
    """Return whether an arc has flow."""
    bits = 0
    for digit in range(slot * basis.depth, (slot + 1) * basis.depth):
        bits |= basis.flows[digit]
    return bits != 0


@kernel
def carries_less(basis: Basis, slot: int, other: int) -> bool:
    """Return whether an arc has less flow than another."""
    flows, own, theirs, place = (
        basis.flows,
        slot * basis.depth,
        other * basis.depth,
        basis.depth - 1,
    )
    while place > 0 and flows[own + place] == flows[theirs + place]:
        place -= 1
    return flows[own + place] < flows[theirs + place]


@kernel
def add_flow(basis: Basis, slot: int, other: int, sign: int) -> None:
    """Add another arc's flow to this one's, or with a sign of -1 take it away."""
    flows, own, theirs, total = basis.flows, slot * basis.depth, other * basis.depth, 0
    for place in range(basis.depth):
        total = (total >> DIGIT_BITS) + (flows[own + place] + sign * flows[theirs + place])
        flows[own + place] = total & _DIGIT


@kernel
def is_short(basis: Basis) -> bool:
    """Return whether there is both supply left over and demand not met."""
    tree, root, left, unmet = basis.tree, len(basis.cells), False, False
    for node in range(root):
        if tree.parent[node] == root and carries(basis, slot_of(tree, node)):
            left, unmet = left or tree.arc[node] >= 0, unmet or tree.arc[node] < 0
    return left and unmet
