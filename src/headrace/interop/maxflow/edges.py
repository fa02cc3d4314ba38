"""The edges between nodes: as lists, or by offset for as long as they all fit one grid."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from headrace.exact.numbers import Array
from headrace.interop.growing import GrowingArcs
from headrace.interop.maxflow.gains import total
from headrace.interop.maxflow.rows import check_widths

Offset = tuple[int, ...]


class Layer(NamedTuple):
    """The edges of one offset, from the cells of a window of some nodes."""

    nodes: Array
    offset: Offset
    window: tuple[slice, ...]
    widths: Array  # in the window's shape; perhaps broadcast
    symmetric: bool

    def ends(self, of: Array) -> tuple[Array, Array]:
        """Return an array's entries at the tails, and at the heads."""
        if slice(None) not in self.window:
            pairs = zip(self.window, self.offset, strict=True)
            far = tuple(
                slice(max(step, 0), max(step, 0) + max(cut.stop - cut.start, 0))
                for cut, step in pairs
            )
            return of[self.window], of[far]
        moved = np.roll(of, [-step for step in self.offset], tuple(range(of.ndim)))
        return of[self.window], moved[self.window]


def listed(layers: list[Layer]) -> tuple[Array, Array, Array, Array]:
    """Return the ends and the capacities each way."""
    columns = zip(*((*layer.ends(layer.nodes), layer.widths) for layer in layers), strict=True)
    one, other, widths = (np.concatenate(column, axis=None) for column in columns)
    return one, other, widths, widths if layers[0].symmetric else np.zeros_like(widths)


class Edges:
    """Each edge is two arcs."""

    def __init__(self, dtype: Any) -> None:
        self._arcs, self._layers = GrowingArcs(dtype), list[Layer]()
        self.count = 0  # of arcs

    def add(self, one: Array, other: Array, forward: Array, backward: Array) -> None:
        """Add checked edges from flat arrays."""
        self._list_layers()
        self._list(one, other, forward, backward)
        self.count += 2 * int(np.count_nonzero(one != other))

    def add_layers(self, layers: list[Layer]) -> None:
        """Add edges by offset."""
        for layer in layers:
            if not layer.widths.min(initial=0) >= 0:
                tails, heads = layer.ends(layer.nodes)
                check_widths(tails, heads, layer.widths)
        self._layers += layers
        self.count += 2 * sum(layer.widths.size for layer in layers)

    def columns(self) -> list[Array]:
        """Return the tails, heads and capacities of all arcs. Later ones come after these."""
        self._list_layers()
        return self._arcs.columns()

    def _list_layers(self) -> None:
        layers, self._layers = self._layers, []
        for layer in layers:
            self._list(*listed([layer]))

    def _list(self, one: Array, other: Array, forward: Array, backward: Array) -> None:
        self._arcs.add(one, other, forward, count=len(one))
        self._arcs.add(other, one, backward, count=len(one))

    def as_grid(self, size: int) -> tuple[tuple[int, ...], dict[Offset, Any]] | None:
        """Return the shape, and the weights for `grid_cut` with every arc turned round."""
        if self._arcs.size or not self._layers:
            return None
        shape, weights = self._layers[0].nodes.shape, dict[Offset, Any]()
        cells = {id(layer.nodes): layer.nodes for layer in self._layers}.values()
        if not all(
            c.shape == shape and np.array_equal(c.ravel(), np.arange(size, dtype=np.int64))
            for c in cells
        ):
            return None
        for _, offset, _, widths, symmetric in self._layers:
            inner = tuple(n - abs(step) for n, step in zip(shape, offset, strict=True))
            if max(map(abs, offset)) > 1 or widths.shape != inner:
                return None
            for way in [tuple(-step for step in offset), offset][: 1 + symmetric]:
                if (summed := _exact_sum(weights.get(way), widths)) is None:
                    return None
                weights[way] = summed
        return shape, {tuple(-step for step in way): 0 for way in weights} | weights

    def across(self, on_sink_side: Array) -> Fraction:
        """Return the capacity of the arcs into the sink's side."""
        tails, heads, widths = self._arcs.columns()
        found = total(widths[on_sink_side[heads] > on_sink_side[tails]])
        for layer in self._layers:
            near, far = layer.ends(on_sink_side[layer.nodes])
            found += total(layer.widths[near != far if layer.symmetric else far > near])
        return found


def _exact_sum(one: Array | None, other: Array) -> Array | None:
    if one is None:
        return other
    with np.errstate(over="ignore", invalid="ignore"):
        both = one + other
        return (
            both if ((both >= one) & (both - one == other) & (both - other == one)).all() else None
        )
