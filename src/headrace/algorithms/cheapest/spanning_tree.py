"""The network simplex method's tree: parents, and a ring of the nodes in preorder."""

from __future__ import annotations

from typing import NamedTuple

from headrace.runtime.kernels import NONE, Amounts, Longs, Nodes, Run, kernel, tick


class Tree(NamedTuple):
    """By node. The last node is the root. A node keeps the room of its arc to its parent."""

    up: Amounts  # towards the parent
    down: Amounts
    parent: Nodes
    size: Nodes  # of its subtree
    arc: Nodes  # NONE for an artificial one, and -2 less its index for one that points down
    last: Nodes  # in its subtree
    after: Nodes
    before: Nodes
    price: Amounts


class Numbering(NamedTuple):
    """By node of a tree whose nodes are given new numbers from time to time."""

    origin: Nodes  # its first number
    new: Nodes  # by its number before the last change
    spare: Longs


@kernel
def join(tree: Tree, first: int, second: int) -> None:
    """Make one node follow another in the ring."""
    tree.after[first], tree.before[second] = second, first


@kernel
def take_out(tree: Tree, top: int) -> None:
    """Take a subtree out of the ring. The sizes above it are the caller's to keep."""
    end, previous, node = tree.last[top], tree.before[top], tree.parent[top]
    join(tree, previous, tree.after[end])
    while node != NONE and tree.last[node] == end:
        tree.last[node], node = previous, tree.parent[node]


@kernel
def put_in(tree: Tree, top: int, parent: int) -> None:
    """Put a subtree into the ring as a first child."""
    end, node, tree.parent[top] = tree.last[top], parent, parent
    join(tree, end, tree.after[parent])
    join(tree, parent, top)
    while node != NONE and tree.last[node] == parent:
        tree.last[node], node = end, tree.parent[node]


@kernel
def turn_over(tree: Tree, top: int, new_top: int) -> None:
    """Hang a subtree that was taken out from another of its nodes.

    Each node on the way between them follows all that was below it on that way, and is followed by
    what else was below it: first the part that came before the way, then the part after it.
    """
    below, total, size = new_top, tree.size[top], tree.size[new_top]
    node, arc, up, down = tree.parent[below], tree.arc[below], tree.up[below], tree.down[below]
    end = last = tree.last[below]
    ahead, behind = tree.before[below], tree.after[last]
    while below != top:
        own_ahead, own_last = tree.before[node], tree.last[node]
        own_behind = behind if own_last == last else tree.after[own_last]
        join(tree, end, node)
        end = ahead
        if own_last != last:
            join(tree, end, behind)
            end = own_last
        ahead, last, behind = own_ahead, own_last, own_behind
        size, tree.size[node] = tree.size[node], total - size
        arc, tree.arc[node] = tree.arc[node], -2 - arc
        up, down, tree.up[node], tree.down[node] = tree.up[node], tree.down[node], down, up
        above, tree.parent[node] = tree.parent[node], below
        below, node = node, above
    tree.size[new_top], tree.last[new_top], node = total, end, top
    while node != new_top:
        tree.last[node], node = end, tree.parent[node]


@kernel
def raise_prices(tree: Tree, first: int, last: int, size: int, amount: float, run: Run) -> None:
    """Change a stretch of the ring, from both ends: each step waits for the one before it."""
    for _ in range(size >> 1):
        tree.price[first] += amount
        tree.price[last] += amount
        first, last = tree.after[first], tree.before[last]
    if size & 1:
        tree.price[first] += amount
    tick(run, 2 * size)


@kernel
def raise_runs(tree: Tree, first: int, size: int, amount: int, run: Run) -> int:
    """As `raise_prices`, but quicker where the ring has long runs of numbers. Return how many."""
    runs, left = 0, size
    while left > 0:
        node, end = first, first + left - 1
        while node < end and tree.after[node] == node + 1:
            tree.price[node] += amount
            node += 1
        tree.price[node] += amount
        runs, left, first = runs + 1, left - (node + 1 - first), tree.after[node]
    tick(run, (size >> 1) + 6 * runs)
    return runs


@kernel
def number_in_preorder(tree: Tree, numbering: Numbering) -> None:
    """Make the ring one run of numbers. The root stays last."""
    node = root = len(tree.price) - 1
    for place in range(root + 1):
        node = tree.after[node]
        numbering.new[node] = place
    for node in range(root):
        tree.parent[node] = numbering.new[tree.parent[node]]
    _reorder(tree.up, numbering)
    _reorder(tree.down, numbering)
    _reorder(tree.parent, numbering)
    _reorder(tree.size, numbering)
    _reorder(tree.arc, numbering)
    _reorder(tree.price, numbering)
    _reorder(numbering.origin, numbering)
    for node in range(root + 1):
        join(tree, node, node + 1 if node < root else 0)
        tree.last[node] = node + tree.size[node] - 1
    tree.last[root] = tree.before[root]


@kernel
def _reorder(values: Amounts, numbering: Numbering) -> None:
    for node in range(len(values)):
        numbering.spare[numbering.new[node]] = values[node]
    for node in range(len(values)):
        values[node] = numbering.spare[node]
