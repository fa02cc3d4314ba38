"""A block's residual network while a task works on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from headrace.engine.residual import OPEN, SINK_SIDE, SOURCE_SIDE, Residual, Sides
from headrace.exact.numbers import Array
from headrace.grid.blocks.held import Block, Border, packed, unpacked
from headrace.grid.blocks.place import Place, opposite
from headrace.grid.lattice import Lattice
from headrace.polling import poll
from headrace.runtime.kernels import NONE, interleaved

FAR = 2**31 - 2  # as a label: there is no way
_ENDLESS = 2**62  # the excess of the node for the source's side


class Region:
    """The fields are a `Block`'s, unpacked."""

    def __init__(self, place: Place, room: Array, excess: Array, out: Array, back: Array) -> None:
        self.place, self.room, self.excess, self.out, self.back = place, room, excess, out, back
        self.nodes, self.faces = place.ports()
        self.sent, self.received = np.zeros_like(out), np.zeros_like(out)
        self.heads: Array | None = None
        self.cells: Array | None = None
        self.source: Array | None = None
        self.net: Any = Lattice(room.reshape(-1), excess, place.steps())

    @classmethod
    def of(cls, block: Block, borders: Sequence[Border]) -> Region:
        """Return a copy of the block, with the flow that its neighbours have sent since."""
        self = object.__new__(cls)
        self.place, self.faces = block.place, block.border.faces
        self.heads, self.cells, self.source = block.heads, block.cells, block.source
        wide = (block.excess, block.nodes, block.out, block.back, block.border.sent)
        self.excess, self.nodes, self.out, self.back, self.sent = (a.astype(np.int64) for a in wide)
        if block.heads is None:
            self.room = block.room.astype(np.int32 if block.narrow else np.int64)
            self.net = Lattice(self.room.reshape(-1), self.excess, self.place.steps())
        else:
            self._make_explicit(block.room, block.heads, self.excess)
        self.received = self._facing(borders, [border.sent for border in borders])
        inflow = self.received - block.received
        self.out += inflow
        self.back -= inflow
        self.add(inflow)
        return self

    def block(self, labels: Array, note: Any = None) -> Block:
        """Return it to be held, with these labels at its ports."""
        arrays = (
            self.room,
            self.excess[: self.size],
            self.nodes,
            self.out,
            self.back,
            self.received,
        )
        room, excess, nodes, out, back, received = map(packed, arrays)
        narrow, settled = self.room.dtype == np.int32, (self.heads, self.cells, self.source)
        border = self.border(labels, 0, note)
        return Block(
            note, border, self.place, room, excess, nodes, out, back, received, narrow, *settled
        )

    def border(self, labels: Array, search: int, note: Any) -> Border:
        """Return what its neighbours are told."""
        labels = packed(np.where(labels == FAR, NONE, labels))
        return Border(note, self.faces, packed(self.sent), labels, search)

    @property
    def size(self) -> int:
        """How many cells are open."""
        return len(self.room)

    def add(self, amounts: Array) -> None:
        """Add an amount for each port to the excess of its cell, if that is open."""
        ports = np.flatnonzero((amounts != 0) & (self.nodes < self.size))
        np.add.at(self.excess, self.nodes[ports], amounts[ports])

    def beyond(self, borders: Sequence[Border], search: int | None = None) -> Array:
        """Return the label at the far end of each port; FAR if it is not from this search."""
        known = [
            b.labels if search in (None, b.search) else np.full(len(b.labels), NONE, np.int64)
            for b in borders
        ]
        labels = self._facing(borders, known)
        return np.where(labels == NONE, FAR, labels)

    def _facing(self, borders: Sequence[Border], arrays: Sequence[Array]) -> Array:
        each = zip(self.place.ways, borders, arrays, strict=True)
        parts = [array[border.faces[opposite(way)]] for way, border, array in each]
        return np.concatenate([np.empty(0, np.int64), *parts])

    def contract(self, sides: Sides) -> None:
        """Keep only the open nodes. Their arcs with the others become terminal arcs."""
        kept, steps = np.flatnonzero(sides[: self.size] == OPEN), self.place.steps()
        renamed = np.int32(len(kept)) + (sides == SINK_SIDE)
        renamed[kept] = own = np.arange(len(kept), dtype=np.int64)
        rooms, excess = self.room[kept], self.excess[kept]
        heads = np.empty(rooms.shape, np.int32)
        for k, step in enumerate(steps):
            poll()
            far = kept + step if self.heads is None else self.heads[kept, k]
            far = np.where((far >= 0) & (far < self.size), far, kept)  # that arc has no room
            side = sides[far]
            excess += self.room[far, k ^ 1] * (side == SOURCE_SIDE)
            excess -= rooms[:, k] * (side == SINK_SIDE)
            rooms[:, k] *= side == OPEN
            heads[:, k] = np.where(side == OPEN, renamed[far], own)
        self.source = np.packbits(by_cell(self, sides) == SOURCE_SIDE)
        self.cells = packed(kept if self.cells is None else self.cells[kept])
        self.nodes, self.heads = renamed[self.nodes].astype(np.int64), packed(heads)
        self._make_explicit(rooms, self.heads, excess)

    def _make_explicit(self, rooms: Array, heads: Array, excess: Array) -> None:
        """An arc to a settled cell, or out of the block, is a loop."""
        size, degree = rooms.shape
        room, head, mate = interleaved(rooms.size, np.int64, np.int32, np.uint32)
        room[:], head[:] = rooms.ravel(), heads.ravel()
        mates = mate.reshape(size, degree)
        np.multiply(heads, degree, out=mates, dtype=np.uint32, casting="unsafe")
        mates += np.arange(degree, dtype=np.uint32) ^ 1
        first = (np.minimum(np.arange(size + 3, dtype=np.int64), size) * degree).astype(np.uint32)
        self.room, self.excess = (
            room.reshape(size, degree),
            np.append(excess, [_ENDLESS, -_ENDLESS]),
        )
        self.net = Residual(first, head, mate, room, self.excess, NONE, NONE)


def by_cell(block: Block | Region, sides: Sides) -> Sides:
    """Return the side of each cell, given that of each node."""
    if block.cells is None or block.source is None:
        return sides
    source = unpacked(block.source, (math.prod(block.place.shape),))
    found = source.view(np.int8) * np.int8(SOURCE_SIDE - SINK_SIDE) + np.int8(SINK_SIDE)
    found[block.cells] = sides[: len(block.cells)]
    return found
