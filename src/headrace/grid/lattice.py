"""A residual network whose arcs are implicit: only their room is stored."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from headrace.engine import bits
from headrace.engine.residual import Residual
from headrace.exact.numbers import EXACT_IN_FLOAT, INT64_MAX, Array
from headrace.grid.bonds import Grid
from headrace.grid.explicit import named_arrays
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Amounts, Longs, Nodes, interleaved, method, prefetch

_CELLS_A_SLAB = 1 << 16  # filled at a time, so that each pass finds the last one's in the cache


class Lattice(NamedTuple):
    """The folded layout. With K offsets, arc u K + k leaves cell u by offset k; k ^ 1 is opposite.

    An arc that would leave the grid has no room either way, and its head may be out of range.
    """

    room: Amounts
    excess: Amounts
    steps: Longs  # by offset: what it adds to a cell's index
    source: int = NONE
    sink: int = NONE

    @method
    def arcs_of(self, node: int) -> tuple[int, int]:
        """Return the start and end of a cell's arcs."""
        return node * len(self.steps), (node + 1) * len(self.steps)

    @method
    def head_of(self, node: int, arc: int) -> int:
        """Return where one of a cell's arcs leads."""
        return node + self.steps[arc - node * len(self.steps)]

    @method
    def mate_of(self, node: int, arc: int) -> int:
        """Return the opposite of one of a cell's arcs."""
        return (arc + self.steps[arc - node * len(self.steps)] * len(self.steps)) ^ 1

    @method
    def neighbour_of(self, node: int, arc: int) -> int:
        """Return the head, or the cell itself where that is out of range."""
        other = node + self.steps[arc - node * len(self.steps)]
        return other if (other >= 0) & (other < len(self.excess)) else node

    @method
    def opposite_of(self, arc: int) -> int:
        """Return the opposite of any arc, or the arc itself where that is out of range."""
        mate = (arc + self.steps[arc % len(self.steps)] * len(self.steps)) ^ 1
        return mate if (mate >= 0) & (mate < len(self.room)) else arc

    @method
    def look_ahead(self, queue: Nodes, position: int, end: int) -> None:
        """Start fetching the arcs of a cell that a breadth-first search will scan soon."""
        if position + 8 < end:
            self.fetch(queue[position + 8])

    @method
    def fetch(self, node: int) -> None:
        """Start fetching a cell's arcs."""
        prefetch(self.room, node * len(self.steps))

    @contextmanager
    def listed(self) -> Iterator[Residual]:
        """Lend its state to a network with a list of arcs. Those off the grid are loops."""
        size, degree = len(self.excess), len(self.steps)
        room, head, mate = interleaved(size * degree, self.room.dtype, np.int32, np.uint32)
        room[:], cells = self.room, np.arange(size, dtype=np.int64)
        for k, step in enumerate(self.steps.tolist()):
            inside = (cells >= -step) & (cells < size - step)
            heads = cells + step * inside
            head[k::degree], mate[k::degree] = heads, heads * degree + (k ^ inside)
        first = np.arange(size + 1, dtype=np.uint32) * np.uint32(degree)
        yield Residual(first, head, mate, room, self.excess, NONE, NONE)
        self.room[:] = room


class Scale(NamedTuple):
    """How a grid's capacities become digits: clamped at 2**top, in multiples of 2**unit."""

    floats: bool
    top: int
    unit: int
    narrow: bool  # every pair of arcs fits 32 bits
    clamps: bool  # some capacity is above 2**top

    def typed(self, values: Array) -> Array:
        """Return capacities as float64 or int64."""
        return values.astype(np.float64 if self.floats else np.int64, copy=False)


def scale_of(grid: Grid) -> Scale | None:
    """Return the numbers' scale, or None if they need the general solver, or are no capacities."""
    named = named_arrays(grid)
    if any(array.dtype == object or array.itemsize > 8 for _, array in named):
        return None
    distinct = {id(array): array for _, array in named}
    found = {key: _largest(array) for key, array in distinct.items()}
    largest = [found[id(array)] for _, array in named]
    if min(largest) < 0:
        return None
    floats = any(array.dtype.kind == "f" for _, array in named)
    whole = [most for most in largest if isinstance(most, int)]
    if max(whole, default=0) > (EXACT_IN_FLOAT if floats else INT64_MAX):
        return None
    # A terminal arc wider than all else at its cell is in no minimum cut, however wide it is.
    weights, most = largest[2 * len(grid.terminal_arcs) :], max(largest)
    around = sum(weights)
    if most > 256 * around:
        through = max(_largest(np.minimum(*pair)) for pair in grid.terminal_arcs)
        most = min(most, through * (1 + 2**-40) + around)
    if not most < 2.0**bits.SAFE_FLOAT_TOP:
        return None
    lowest = bits.lowest_unit(np.empty(0, np.float64 if floats else np.int64))
    top = math.frexp(most * (1 + 2**-40))[1] if most else lowest
    arcs = grid.source.size * len(named)
    unit = max(top + arcs.bit_length() - bits.TOTAL_BITS, lowest)
    narrow = unit == 0 and not floats and max(weights, default=0) < 2**30
    return Scale(floats, top, unit, narrow, max(largest) >= 2.0**top)


def _largest(array: Array) -> int | float:
    """Return the largest entry, or for integers less than twice that; -1 if one is no capacity."""
    array = array[tuple(slice(None if stride else 1) for stride in array.strides)]
    if array.dtype.kind == "f":
        least, most = array.min(initial=0), float(array.max(initial=0))
    else:
        least = most = int(np.bitwise_or.reduce(array, axis=None))
    return most if least >= 0 else -1


def new_lattice(grid: Grid, scale: Scale) -> Lattice:
    """Return a lattice for `fill` to fill."""
    shape, size = grid.source.shape, grid.source.size
    strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    steps = np.array([np.dot(strides, bond.offset) for bond in grid.bonds], np.int64)
    room = np.empty(size * len(steps), np.int32 if scale.narrow else np.int64)
    return Lattice(room, np.empty(size, np.int64), steps)


def fill(
    lattice: Lattice, grid: Grid, scale: Scale, rows: tuple[int, int], job: Job
) -> tuple[int, bool]:
    """Fill some rows. Return their source arcs' digits added up, and whether none lost a bit."""
    shape, exact, supply = grid.source.shape, True, 0
    room, excess = lattice.room.reshape(*shape, len(grid.bonds)), lattice.excess.reshape(shape)

    def digits(values: Array) -> Array:
        nonlocal exact
        if not scale.floats and scale.unit == 0 and not scale.clamps:
            return values
        found, exact = bits.digits_of(
            np.ascontiguousarray(scale.typed(values)).ravel(), scale.top, scale.unit, job, exact
        )
        return found.reshape(values.shape)

    step = max(1, _CELLS_A_SLAB * shape[0] // excess.size)
    for start in range(*rows, step):
        job.poll()
        cells = slice(start, min(start + step, rows[1]))
        excess[cells], room[cells] = digits(grid.source[cells]), 0
        if grid.rewards:
            excess[cells] += digits(grid.rewards[0][cells]).astype(np.int64, copy=False)
        supply += int(excess[cells].sum())
        for _, sink in grid.terminal_arcs:
            excess[cells] -= digits(sink[cells]).astype(np.int64, copy=False)
        for k, bond in enumerate(grid.bonds):
            pairs = slice(*(max(row - bond.tails[0].start, 0) for row in (start, cells.stop)))
            room[..., k][bond.tails][pairs] = digits(bond.weights[pairs])
    return supply, exact
