"""Where a block lies in the volume, and its ports: the arcs that leave it for another block."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from headrace.exact.numbers import Array
from headrace.grid.bonds import Offset, Window


def opposite(offset: Offset) -> Offset:
    """Return the way back."""
    return tuple(-step for step in offset)


class Place(NamedTuple):
    """A way is an offset between blocks. Two blocks list the ports between them in one order."""

    start: tuple[int, ...]
    shape: tuple[int, ...]
    whole: tuple[int, ...]  # the volume's shape
    offsets: tuple[Offset, ...]  # in opposite pairs, as a grid's bonds are
    ways: tuple[Offset, ...]  # to the blocks that it has ports to

    def groups(self) -> Iterator[tuple[Offset, Offset, Window]]:
        """Yield the ports, as a way, an offset, and the cells that they leave."""
        for way in self.ways:
            for offset in sorted(self.offsets, reverse=way < opposite(way)):
                if all(out in (0, step) for out, step in zip(way, offset, strict=True)):
                    yield way, offset, tuple(map(_span, way, offset, self.shape))

    def ports(self) -> tuple[Array, dict[Offset, slice]]:
        """Return each port's cell, and the ports of each way."""
        cells, end = [np.empty(0, np.int64)], 0
        faces: dict[Offset, slice] = {}
        for way, _, window in self.groups():
            axes = np.ix_(*(np.arange(span.start, span.stop, dtype=np.int64) for span in window))
            cells.append(np.ravel_multi_index(axes, self.shape).ravel())
            start, end = faces[way].start if way in faces else end, end + len(cells[-1])
            faces[way] = slice(start, end)
        return np.concatenate(cells), faces

    def tails(self, offset: Offset) -> Window:
        """Return its cells that have a neighbour at this offset, in any block."""
        return tuple(
            slice(int(start + step < 0), size - (start + size + step > whole))
            for step, start, size, whole in zip(offset, *self[:3], strict=True)
        )

    def steps(self) -> Array:
        """Return what each offset adds to a cell's index."""
        strides = [math.prod(self.shape[axis + 1 :]) for axis in range(len(self.shape))]
        return np.array([np.dot(strides, offset) for offset in self.offsets], np.int64)


def _span(out: int, step: int, size: int) -> slice:
    if out:
        return slice(size - 1, size) if out > 0 else slice(0, 1)
    return slice(max(-step, 0), size - max(step, 0))


def places_of(
    chunks: tuple[tuple[int, ...], ...], offsets: tuple[Offset, ...]
) -> Iterator[tuple[tuple[int, ...], Place]]:
    """Yield each block's index and place."""
    counts, whole = tuple(map(len, chunks)), tuple(map(sum, chunks))
    starts = [[0, *itertools.accumulate(sizes)] for sizes in chunks]
    ways = {way for o in offsets for way in itertools.product(*({0, d} for d in o)) if any(way)}
    for index in itertools.product(*map(range, counts)):
        start, shape = (
            tuple(axis[at] for axis, at in zip(table, index, strict=True))
            for table in (starts, chunks)
        )
        own = (
            w for w in ways if all(0 <= i + d < n for i, d, n in zip(index, w, counts, strict=True))
        )
        yield index, Place(start, shape, whole, offsets, tuple(sorted(own)))
