"""Check the arrays of a grid problem, and line the weights up with the pairs of cells they join."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.ids import check_count
from headrace.exact.numbers import EXACT_IN_FLOAT, Array

Offset = tuple[int, ...]
Window = tuple[slice, ...]


class Bond(NamedTuple):
    """All arcs of one offset: from each cell of `tails` to the matching cell of `heads`."""

    offset: Offset
    tails: Window
    heads: Window
    weights: Array  # in the windows' shape; perhaps broadcast


class Grid(NamedTuple):
    """A grid problem. Bonds come in opposite pairs."""

    source: Array
    sink: Array
    bonds: list[Bond]
    rewards: tuple[Array, Array] | None = None  # further terminal arcs: see `grid.rewards`

    @property
    def terminal_arcs(self) -> list[tuple[Array, Array]]:
        """Pairs of capacities by cell: from the source, and to the sink."""
        return [(self.source, self.sink), *([self.rewards] if self.rewards else [])]


def shared_shape(source: Any, sink: Any) -> tuple[int, ...]:
    """Return the grid's shape, from its terminal capacities. One of them may be a number."""
    shape: tuple[int, ...] = source.shape or sink.shape
    if not shape or {source.shape, sink.shape} - {shape, ()}:
        raise InputError(
            "source_capacities and sink_capacities must be arrays of one shape, not "
            f"{source.shape} and {sink.shape}"
        )
    return shape


def grid_of(source: Any, sink: Any, weights: Any, neighbourhood: Any) -> Grid:
    """Return the problem, with every shape checked. The numbers are not looked at yet."""
    source, sink = _array(source, "source_capacities"), _array(sink, "sink_capacities")
    shape = shared_shape(source, sink)
    check_count(int(np.prod(shape, dtype=object)) + 2, "nodes")
    given = _by_offset(weights, len(shape), neighbourhood)
    bonds = []
    for offset in sorted({max(offset, _opposite(offset)) for offset in given}, reverse=True):
        back = _opposite(offset)
        there, here = _window(back, shape), _window(offset, shape)
        forward, backward = (
            _aligned(given[key], key, window, shape) if key in given else None
            for key, window in ((offset, here), (back, there))
        )
        either = forward if backward is None else backward
        assert either is not None
        bonds.append(Bond(offset, here, there, either if forward is None else forward))
        bonds.append(Bond(back, there, here, either))
    check_count(int(np.prod(shape, dtype=object)) * len(bonds), "arcs")
    return Grid(np.broadcast_to(source, shape), np.broadcast_to(sink, shape), bonds)


def _array(given: Any, name: str) -> Array:
    if np.any(getattr(given, "mask", False)) and isinstance(given, np.ndarray):
        raise InputError(f"{name} has masked entries")
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"{name} must be a rectangular array of numbers") from None
    if array.dtype.kind not in "biufO":
        raise InputError(f"{name} must hold numbers, not {array.dtype}")
    # NumPy rounds a list that mixes floats with long integers.
    listed = isinstance(given, list | tuple) and array.dtype.kind == "f"
    return np.array(given, object) if listed and (abs(array) >= EXACT_IN_FLOAT).any() else array


def _by_offset(weights: Any, ndim: int, neighbourhood: Any) -> dict[Offset, Any]:
    faces, everything = 2 * ndim, 3**ndim - 1
    if neighbourhood is not None and not any(
        isinstance(neighbourhood, int | np.integer) and neighbourhood == n
        for n in (faces, everything)
    ):
        choices = " or ".join(map(str, sorted({faces, everything})))
        raise InputError(f"in {ndim}-D, neighbourhood must be {choices}, not {show(neighbourhood)}")
    axes = [tuple(int(axis == k) for k in range(ndim)) for axis in range(ndim)]
    if isinstance(weights, Mapping):
        found = {_offset(key, ndim): value for key, value in weights.items()}
        if neighbourhood == faces and (far := [o for o in found if sum(map(abs, o)) > 1]):
            raise InputError(f"the offset {far[0]} is not in a neighbourhood of {faces}")
        return found
    stacked = isinstance(weights, Sequence) and not isinstance(weights, str)
    stacked |= isinstance(weights, np.ndarray) and weights.ndim == ndim + 1
    if neighbourhood is None:
        neighbourhood = everything if stacked and len(weights) == everything // 2 else faces
    if neighbourhood != faces:
        steps = itertools.product((1, 0, -1), repeat=ndim)
        axes += [o for o in steps if o > _opposite(o) and o not in axes]
    if stacked and len(weights) != len(axes):
        raise InputError(
            f"weights must have an entry for each of the {len(axes)} offsets {show(axes)}, "
            f"not {len(weights)}"
        )
    return dict(zip(axes, weights if stacked else [weights] * len(axes), strict=True))


def _offset(key: Any, ndim: int) -> Offset:
    try:
        offset = tuple(map(operator.index, key))
    except TypeError:
        offset = ()
    if len(offset) != ndim or max(map(abs, offset)) != 1:
        raise InputError(f"an offset must be {ndim} steps of -1, 0 or 1, not all 0: {show(key)}")
    return offset


def _opposite(offset: Offset) -> Offset:
    return tuple(-step for step in offset)


def _window(offset: Offset, shape: tuple[int, ...]) -> Window:
    """Return the cells that have a neighbour at this offset."""
    return tuple(
        slice(max(-d, 0), max(n - max(d, 0), 0)) for d, n in zip(offset, shape, strict=True)
    )


def _aligned(given: Any, offset: Offset, window: Window, shape: tuple[int, ...]) -> Array:
    array = _array(given, f"weights for the offset {offset}")
    pairs = np.broadcast_to(0, shape)[window].shape
    if array.shape == shape:
        return array[window]
    if array.shape not in (pairs, ()):
        raise InputError(
            f"weights for the offset {offset} must be a number or of shape {shape} or {pairs}, "
            f"not {array.shape}"
        )
    return np.broadcast_to(array, pairs)
