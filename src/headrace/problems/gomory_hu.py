"""A Gomory-Hu tree: a minimum cut for every pair of nodes, in n - 1 edges."""

from __future__ import annotations

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError
from headrace.exact.numbers import Number, report, sums_by
from headrace.model.network import Extras, Network, numbers_of, remade
from headrace.model.terminals import Side, check_listable, checked_network, find_terminals
from headrace.pickling import public
from headrace.polling import polled
from headrace.problems.gusfield import tree_parents
from headrace.problems.local import degrees_of, in_whole_numbers
from headrace.problems.series import put_back, reduced
from headrace.results.cut import Cut
from headrace.runtime.job import Job, ProgressCallback
from headrace.runtime.kernels import Nodes, Run, kernel, tick
from headrace.solve.plain import cut_of


class Shape(NamedTuple):
    """A rooted tree; each array has an entry a node."""

    parent: Nodes  # the root is its own
    start: Nodes  # the position in preorder
    end: Nodes  # the position after the node's subtree


@public
class GomoryHuTree:
    """The narrowest edge between two nodes splits the tree as a minimum cut does the network."""

    def __init__(self, network: Network, job: Job) -> None:
        self._network = network
        whole, self._infinity, self._denominator = in_whole_numbers(network)
        self._shape, self._widths = _measured(whole, _parents(whole, job), job)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_shape": tuple(self._shape)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _shape=Shape(*state["_shape"]))

    @property
    def edges(self) -> list[tuple[Hashable, Hashable, Number]]:
        """The tree, as (node, node, value) rows."""
        names, parents = self._network.nodes, enumerate(self._shape.parent.tolist())
        return [(names[v], names[up], self._value(v)) for v, up in parents if v != up]

    def value(self, u: Hashable, v: Hashable) -> Number:
        """Return the maximum flow between two nodes, which may be `math.inf`."""
        return self._value(self._narrowest(u, v)[0])

    def cut(self, u: Hashable, v: Hashable, *, timeout: float | None = None) -> Cut:
        """Return a minimum cut with `u` on its source side, or raise UnboundedError."""
        child, holds_u = self._narrowest(u, v)
        if self._widths[child] >= self._infinity:
            return cut_of(self._network, find_terminals(self._network, u, v), Job(timeout))
        _, start, end = self._shape
        below = (start[child] <= start) & (start < end[child])
        side = Side(below == holds_u, None, False)
        return Cut(self._network, side, self._value(child), "gomory-hu", {})

    def _narrowest(self, u: Any, v: Any) -> tuple[int, bool]:
        """Return the lower end of the narrowest edge on the way, and whether u is below it."""
        sources, sinks = find_terminals(self._network, [u], [v])
        parent, start, end = (array.data for array in self._shape)
        steps: list[tuple[int, int, Any]] = []
        for node, other, holds_u in ((*sources, *sinks, True), (*sinks, *sources, False)):
            while not start[node] <= start[other] < end[node]:
                steps.append((self._widths[node], node, holds_u))
                node = parent[node]
        return min(steps)[1:]

    def _value(self, child: int) -> Number:
        if self._widths[child] >= self._infinity:
            return math.inf
        exact = Fraction(self._widths[child], self._denominator)
        return report(exact, numbers_of(self._network).kind)

    def __repr__(self) -> str:
        return f"<GomoryHuTree: {self._network.num_nodes:,} nodes>"


def gomory_hu_tree(
    network: Network,
    *,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> GomoryHuTree:
    """Return the cut tree of an undirected network.

    >>> tree = gomory_hu_tree(Network([0, 1, 0], [1, 2, 2], [5, 3, 1], directed=False))
    >>> tree.value(0, 1), tree.cut(0, 2).sink_side
    (6, {2})
    """
    if (network := checked_network(network, "gomory_hu_tree")).directed:
        raise InputError("only an undirected network has a cut tree: build it with directed=False")
    check_listable(network, "a cut tree")
    with Job(timeout, progress, threads) as job:
        return GomoryHuTree(remade(network, extras=Extras()), job)


def _parents(network: Network, job: Job) -> Nodes:
    if not network.num_nodes:
        return np.empty(0, np.int32)
    core, kept, removed = reduced(network)
    shape, widths = _measured(core, tree_parents(core, job), job)
    parent, width = [0] * network.num_nodes, [0] * network.num_nodes
    for node, above, own in zip(kept, shape.parent.tolist(), widths, strict=True):
        parent[node], width[node] = kept[above], own
    put_back(parent, width, removed, kept[0])
    return np.array(parent, np.int32)


def _measured(network: Network, parent: Nodes, job: Job) -> tuple[Shape, list[int]]:
    """A subtree's cut is its nodes' degrees, less twice the arcs whose ends meet inside it."""
    order, shape = _preorder(parent)
    values, meeting = numbers_of(network).values, np.empty(network.num_arcs, np.int32)
    job.call(_meet, shape, network.tails, network.heads, meeting, job.run)
    inside = sums_by(meeting, values, len(parent)).astype(object)
    sums = np.append(0, np.cumsum((degrees_of(network, values) - 2 * inside)[order]))
    return shape, (sums[shape.end] - sums[shape.start]).tolist()


def _preorder(parent: Nodes) -> tuple[Nodes, Shape]:
    children: list[list[int]] = [[] for _ in polled(range(len(parent)))]
    stack: list[int] = []
    order, parents = [], parent.tolist()
    for node, above in polled(enumerate(parents)):
        (stack if node == above else children[above]).append(node)
    for _ in polled(parents):
        order.append(node := stack.pop())
        stack += children[node]
    sizes = [1] * len(order)
    for node in polled(order[:0:-1]):
        sizes[parents[node]] += sizes[node]
    start = np.argsort(order).astype(np.int32)
    return np.array(order, np.int32), Shape(parent, start, start + np.array(sizes, np.int32))


@kernel
def _meet(shape: Shape, tails: Nodes, heads: Nodes, meeting: Nodes, run: Run) -> None:
    """Find the lowest common ancestor of each arc's ends."""
    for arc in range(len(tails)):
        node = tails[arc]
        while not shape.start[node] <= shape.start[heads[arc]] < shape.end[node]:
            node = shape.parent[node]
            tick(run, 1)
        meeting[arc] = node
