"""Cut a graph's gains and edges, and keep the flow so that the next cut can go on from it."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from headrace.errors import UnboundedError, unbounded_along
from headrace.exact.numbers import Array
from headrace.grid.bonds import grid_of
from headrace.grid.held import HeldGrid
from headrace.interop.maxflow.edges import Edges
from headrace.interop.maxflow.gains import Gains
from headrace.model.network import Network
from headrace.runtime.job import Job
from headrace.solve.solver import Solver


class Solving:
    """What is kept between cuts while no node or edge is added."""

    def __init__(self) -> None:
        self._grid = HeldGrid()
        self._solver: Solver | None = None
        self._terminal = np.empty(0)
        self.stats: dict[str, int] = {}

    def cut(self, gains: Gains, edges: Edges) -> tuple[Fraction, Array]:
        """Return the value, and the smallest sink side."""
        gains.check()
        size = len(gains.high)
        try:
            if not gains.apart and (grid := edges.as_grid(size)):
                mask = self._cut_grid(gains, *grid)
            else:
                mask = self._cut_network(gains, edges)
        except UnboundedError as error:
            raise unbounded_along(["source", *error.path[1:-1], "sink"], ()) from None
        return gains.paid(mask) + edges.across(mask), mask

    def _cut_grid(self, gains: Gains, shape: tuple[int, ...], weights: dict[Any, Any]) -> Array:
        """With the terminals swapped and the arcs turned, the source's side is the one wanted."""
        if gains.high.dtype == np.float64:
            costs = np.where(gains.pinned, np.inf, [gains.high, -gains.low])
        else:
            costs = np.maximum([gains.high, -gains.high], 0)
        off, on = costs.reshape(2, *shape)
        with Job() as job:
            cut = self._grid.cut(grid_of(on, off, weights, None), job)
        self.stats = cut.stats
        return cut.mask.ravel()

    def _cut_network(self, gains: Gains, edges: Edges) -> Array:
        size, terminal = len(gains.high), terminal_capacities(gains)
        if self._solver is None or len(terminal) != len(self._terminal):
            self._solver = Solver(network_of(gains, terminal, *edges.columns()))
        else:
            changed = np.flatnonzero(terminal != self._terminal)
            self._solver.set_capacities(changed, terminal[changed])
        self._terminal = terminal
        cut = self._solver.min_cut(size, size + 1, smallest="sink")
        self.stats = cut.stats
        return ~cut.mask[:size]


def _parts(gains: Gains) -> list[tuple[Array, Array]]:
    nodes, sums = np.arange(len(gains.high), dtype=np.int64), [gains.high, gains.low]
    return [(nodes, part) for part in sums[: 1 + (gains.high.dtype == np.float64)]] + gains.apart


def terminal_capacities(gains: Gains) -> Array:
    """Return for each part of the gains the capacities from the source, and then to the sink."""
    groups = [np.maximum([amounts, -amounts], 0) for _, amounts in _parts(gains)]
    if gains.pinned.any():
        groups[0][gains.pinned] = np.inf
    return np.concatenate([group.ravel() for group in groups])


def network_of(gains: Gains, terminal: Array, tails: Array, heads: Array, widths: Array) -> Network:
    """Return the terminal arcs and then the others. The source and the sink follow the nodes."""
    size, parts = len(gains.high), [nodes for nodes, _ in _parts(gains)]
    near = [end for nodes in parts for end in (np.full(len(nodes), size), nodes)]
    far = [end for nodes in parts for end in (nodes, np.full(len(nodes), size + 1))]
    columns = ([*near, tails], [*far, heads], [terminal, widths])
    return Network(*map(np.concatenate, columns), num_nodes=size + 2)


def net_gains(gains: Gains) -> list[Any]:
    """Return each node's gain, rounded."""
    sums = np.zeros(len(gains.high), object)
    for nodes, amounts in _parts(gains):
        np.add.at(sums, nodes, amounts.astype(object))
    sums[gains.pinned[0]], sums[gains.pinned[1]] = np.inf, -np.inf
    return sums.tolist()
