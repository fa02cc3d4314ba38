"""A stand-in for PyMaxflow's `Graph[int]`, `Graph[float]` and `fastmin`, with exact sums."""

from __future__ import annotations

import copy
import math
import struct
from typing import Any

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.numbers import Array, Kind, report
from headrace.extras import require
from headrace.interop.maxflow import fastmin
from headrace.interop.maxflow.edges import Edges, Layer, listed
from headrace.interop.maxflow.fastmin import abswap_grid, aexpansion_grid
from headrace.interop.maxflow.first_cut import first_cut
from headrace.interop.maxflow.gains import Gains
from headrace.interop.maxflow.rows import (
    EDGE_BYTES,
    check_terminals,
    columns_of,
    edge_rows,
    terminal_rows,
)
from headrace.interop.maxflow.solving import Solving, net_gains, network_of, terminal_capacities
from headrace.interop.maxflow.structures import (
    moore_structure,
    offsets_of,
    usual_offsets,
    vonNeumann_structure,
    weighted,
)
from headrace.solve.api import max_flow

__all__ = [
    "Graph",
    "GraphFloat",
    "GraphInt",
    "abswap_grid",
    "aexpansion_grid",
    "fastmin",
    "moore_structure",
    "vonNeumann_structure",
]

__version__ = "1.3.2"  # of the original whose calls it has

_SKIPPED = -1  # as an id in a call that adds
_FEW_CELLS = 1 << 12  # which do not repay setting up the grid solver
_MINUS_INFINITY = -np.inf
_pack_int_terminal, _pack_float_terminal = struct.Struct("3q").pack, struct.Struct("qdd").pack


class _NoSuchNode(InputError, RuntimeError):
    """PyMaxflow raises a RuntimeError."""


class _Graph:
    _dtype: Any
    _pack_edge: Any
    # The bytes of each kind of row, and the nodes, at a cut that was found without unpacking them.
    _cut_at: tuple[int, int, int] | None = None

    def __init__(self, est_node_num: int = 0, est_edge_num: int = 0, copy_rhs: Any = None) -> None:
        self.reset()
        if copy_rhs is not None:
            if type(copy_rhs) is not type(self):
                raise InputError(f"copy_rhs must be a {type(self).__name__}")
            vars(self).update(vars(copy_rhs.copy()))

    def reset(self) -> None:
        """Remove all nodes and edges."""
        self._size = 0
        self._edges, self._gains = Edges(self._dtype), Gains(self._dtype)
        # What has been added, packed, until it is needed.
        self._new_edges, self._new_terminals = bytearray(), bytearray()
        self._on_sink_side = np.zeros(0, bool)
        self._solved: tuple[int, Gains] | None = None  # the count of arcs then, and the gains
        self._kept: Solving | None = None
        self._cut_at = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_kept": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_terminal" not in state:
            vars(self).update(state)
            if "_cut_at" not in state:  # its packed edges may have loops among them
                self._take_in()
            return
        self.reset()  # it was pickled as two lists of arcs, with -2 the source and -1 the sink
        self._size, self._on_sink_side = state["_size"], state["_on_sink_side"]
        tails, heads, widths = state["_terminal"].columns()
        fed, none = tails == -2, np.zeros_like(widths)
        ends = np.maximum(tails, heads)
        self.add_grid_tedges(ends, np.where(fed, widths, none), np.where(fed, none, widths))
        tails, heads, widths = state["_edges"].columns()
        self._edges.add(tails, heads, widths, np.zeros_like(widths))
        self._edges.count = len(widths)

    def copy(self) -> _Graph:
        """Return an independent copy."""
        return copy.deepcopy(self)

    def add_nodes(self, num_nodes: int = 1) -> Array:
        """Add nodes, and return their ids."""
        self._size += int(num_nodes)
        return np.arange(self._size - int(num_nodes), self._size, dtype=np.int64)

    def add_grid_nodes(self, shape: Any) -> Array:
        """Add nodes, and return their ids in this shape."""
        return self.add_nodes(math.prod(np.ravel(shape).tolist())).reshape(shape)

    def add_edge(self, i: int, j: int, capacity: Any, rcapacity: Any) -> None:
        """Add an edge, with a capacity each way."""
        try:
            size = self._size
            if 0 <= i < size and 0 <= j < size and i != j and capacity >= 0 and rcapacity >= 0:
                self._new_edges += self._pack_edge(i, j, capacity, rcapacity)
                return
        except struct.error:
            if self._dtype is np.int64 and capacity < 2**63 and rcapacity < 2**63:
                return self.add_edge(int(i), int(j), int(capacity), int(rcapacity))
        return self.add_edges(i, j, capacity, rcapacity)

    def add_edges(self, i: Any, j: Any, capacity: Any, rev_capacity: Any) -> None:
        """Add edges from arrays of one length. One with the id -1 at an end is skipped."""
        (one, skips), (other, more) = self._cells(i), self._cells(j)
        columns = one, other, self._typed(capacity), self._typed(rev_capacity)
        self._new_edges += edge_rows(*columns, skips or more)

    def add_grid_tedges(self, nodeids: Any, sourcecaps: Any, sinkcaps: Any) -> None:
        """Add to many nodes' terminal capacities. The id -1 is skipped."""
        ids, skips = self._cells(nodeids)
        amounts = [self._typed(sourcecaps), self._typed(sinkcaps)]
        if skips:
            ids, *amounts = (np.broadcast_to(each, ids.shape)[ids >= 0] for each in (ids, *amounts))
        for each in amounts:
            check_terminals(ids, each)
        if ids.size <= _FEW_CELLS or ids.ndim == 1:
            self._new_terminals += terminal_rows(ids, *amounts)
        else:
            self._take_in()
            self._gains.add(ids.ravel(), *(np.broadcast_to(a, ids.shape).ravel() for a in amounts))

    def add_grid_edges(
        self,
        nodeids: Any,
        weights: Any = 1,
        structure: Any = None,
        symmetric: Any = False,
        periodic: Any = False,
    ) -> None:
        """Join each node to those that the structure marks round its centre. Skip the id -1."""
        (ids, skips), weights, layers = self._cells(nodeids), self._typed(weights), []
        ids, wraps = ids.copy(), np.full(ids.ndim, periodic, bool).tolist()
        if structure is None:
            offsets = usual_offsets(ids.ndim, bool(symmetric), self._dtype)
        else:
            offsets = offsets_of(self._typed(structure), ids.ndim)
        for offset, factor in offsets:
            window = tuple(
                slice(None) if wrap else slice(max(-step, 0), max(size - max(step, 0), 0))
                for step, size, wrap in zip(offset, ids.shape, wraps, strict=True)
            )
            widths = weighted(weights, factor)
            widths = widths if widths.shape == ids.shape else np.broadcast_to(widths, ids.shape)
            layers.append(Layer(ids, offset, window, widths[window], bool(symmetric)))
        if ids.size > _FEW_CELLS and not skips:
            self._take_in()
            self._edges.add_layers(layers)
        elif layers:
            self._new_edges += edge_rows(*listed(layers), skips)

    def maxflow(self, reuse_trees: bool = False) -> Any:
        """Return the value. With `reuse_trees`, go on from the last flow if that was kept, and no
        node or edge has been added since. A first cut without `reuse_trees` may keep none.
        """
        packed, size = (self._new_edges, self._new_terminals), self._size
        untouched = not (self._cut_at or self._solved or self._edges.count or len(self._gains.high))
        if untouched and not reuse_trees and (found := first_cut(*packed, size, self._dtype)):
            terms, self._on_sink_side = found
            self._cut_at = (len(packed[0]), len(packed[1]), size)
            return sum(map(int, terms)) if self._dtype is np.int64 else math.fsum(terms)
        self._take_in()
        shape = (self._edges.count, self._size)
        same = self._solved and shape == (self._solved[0], len(self._on_sink_side))
        kept, self._kept = (self._kept if reuse_trees and same else None) or Solving(), None
        value, self._on_sink_side = kept.cut(self._gains, self._edges)
        self._kept, self._solved = kept, (self._edges.count, copy.deepcopy(self._gains))
        return report(value, Kind.INT if self._dtype is np.int64 else Kind.FLOAT)

    def get_segment(self, i: int) -> int:
        """Return 1 for a node on the smallest sink side, and else 0."""
        if 0 <= i < len(self._on_sink_side):
            return int(self._on_sink_side.item(i))
        self._ids(i)
        return 0

    def get_grid_segments(self, nodeids: Any) -> Array:
        """Return True for each node on the smallest sink side."""
        sides = self._on_sink_side
        if len(sides) < self._size:
            sides = np.pad(sides, (0, self._size - len(sides)))
        return sides[self._ids(nodeids)]

    def get_nx_graph(self) -> Any:
        """Return a NetworkX graph whose weights are the room that the last flow leaves."""
        self._take_in()
        graph, gains = require("networkx", "networkx").DiGraph(), net_gains(self._gains)
        sides = self.get_grid_segments(np.arange(self._size, dtype=np.int64)).tolist()
        graph.add_nodes_from((node, {"segment": int(side)}) for node, side in enumerate(sides))
        graph.add_nodes_from("st")
        tails, heads, widths = (column.tolist() for column in self._edges.columns())
        rows = list(zip(tails, heads, widths, strict=True))
        for tail, head, amount in zip(tails, heads, self._last_flows(), strict=False):
            rows += [(tail, head, -amount), (head, tail, amount)] * bool(amount)
            gains[tail], gains[head] = gains[tail] - amount, gains[head] + amount
        rows += [("s", v, g) if g > 0 else (v, "t", -g) for v, g in enumerate(gains)]
        room: dict[tuple[Any, Any], Any] = {}
        for tail, head, amount in rows:
            room[tail, head] = room.get((tail, head), 0) + amount
        graph.add_weighted_edges_from((*e, w) for e, w in room.items() if w > 0 and e[0] != e[1])
        return graph

    def _last_flows(self) -> list[Any]:
        """Return the flow on each arc that there was at the last solve."""
        if self._solved is None:
            return []
        (count, gains), (tails, heads, widths) = self._solved, self._edges.columns()
        end = np.searchsorted(np.cumsum(tails != heads), count, "right")
        terminal, size = terminal_capacities(gains), len(gains.high)
        known = np.maximum(tails[:end], heads[:end]) < size
        tails, heads = (np.where(known, side[:end], size) for side in (tails, heads))
        network = network_of(gains, terminal, tails, heads, widths[:end])
        return max_flow(network, size, size + 1).flows[len(terminal) :].tolist()

    def mark_node(self, i: int) -> None:
        """Check the node. No mark is needed, as every solve sees all changes."""
        if not 0 <= i < self._size:
            self._ids(i)

    def mark_grid_nodes(self, nodeids: Any) -> None:
        """As `mark_node`."""
        self._cells(nodeids)

    def get_node_count(self) -> int:
        """Return how many nodes there are."""
        return self._size

    def get_edge_count(self) -> int:
        """Return how many arcs join nodes: two for each edge."""
        return self._edges.count + 2 * len(self._new_edges) // EDGE_BYTES

    get_node_num, get_edge_num = get_node_count, get_edge_count

    def _take_in(self) -> None:
        """Unpack what has been added."""
        if self._cut_at:
            self._unpack(*self._cut_at)
            self._cut_at, self._solved = None, (self._edges.count, copy.deepcopy(self._gains))
        self._unpack(len(self._new_edges), len(self._new_terminals), self._size)

    def _unpack(self, edges: int, terminals: int, size: int) -> None:
        self._gains.grow(size)
        if edges:
            self._edges.add(*columns_of(self._new_edges[:edges], 2, self._dtype))
        if terminals:
            self._gains.add(*columns_of(self._new_terminals[:terminals], 1, self._dtype))
        del self._new_edges[:edges], self._new_terminals[:terminals]

    def _typed(self, given: Any) -> Array:
        array = np.asarray(given)
        may_wrap = self._dtype is np.int64 and array.dtype.kind in "ufO"
        if may_wrap and not (fits := np.ravel((array >= -(2**63)) & (array < 2**63))).all():
            raise InputError(f"{show(array.flat[fits.argmin()])} does not fit Graph[int]")
        return array.astype(self._dtype, copy=False)

    def _ids(self, given: Any) -> Array:
        return self._cells(given, 0)[0]

    def _cells(self, given: Any, lowest: int = _SKIPPED) -> tuple[Array, bool]:
        """Return checked ids, and whether any is to be skipped."""
        ids = np.asarray(given)
        ends = (ids.min(), ids.max()) if ids.size else ()
        for node in (*ends, *ids[ids < 0]) if ids.dtype.kind == "f" else ends:
            if not (0 <= node < self._size or node == lowest):
                raise _NoSuchNode(f"there is no node {node}: the graph has {self._size}")
        return ids.astype(np.int64, copy=False), bool(ends and ends[0] < 0)


class GraphInt(_Graph):
    """A graph of 64-bit integer capacities. As in PyMaxflow, floats are cut to integers."""

    _dtype, _pack_edge = np.int64, struct.Struct("4q").pack

    def add_tedge(self, i: int, cap_source: Any, cap_sink: Any) -> None:
        """Add to a node's terminal capacities. They may be negative."""
        try:
            if 0 <= i < self._size:
                self._new_terminals += _pack_int_terminal(i, cap_source, cap_sink)
                return
        except struct.error:
            if abs(cap_source) < 2**63 > abs(cap_sink):
                return self.add_tedge(int(i), int(cap_source), int(cap_sink))
        return self.add_grid_tedges(i, cap_source, cap_sink)


class GraphFloat(_Graph):
    """A graph of float capacities."""

    _dtype, _pack_edge = np.float64, struct.Struct("qqdd").pack

    def add_tedge(self, i: int, cap_source: Any, cap_sink: Any) -> None:
        """Add to a node's terminal capacities. They may be negative."""
        try:
            if 0 <= i < self._size and cap_source > _MINUS_INFINITY < cap_sink:
                self._new_terminals += _pack_float_terminal(i, cap_source, cap_sink)
                return
        except struct.error:
            pass
        return self.add_grid_tedges(i, cap_source, cap_sink)


Graph = {int: GraphInt, float: GraphFloat}
