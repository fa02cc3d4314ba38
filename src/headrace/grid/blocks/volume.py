"""Check the shapes of a problem in Dask arrays, and give all its arrays the same chunks."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import dask
import dask.array as da
import numpy as np

from headrace.errors import InputError
from headrace.grid.blocks.piece import names_of
from headrace.grid.blocks.place import opposite
from headrace.grid.bonds import Offset, _array, _by_offset, shared_shape

Chunks = tuple[tuple[int, ...], ...]


class Volume(NamedTuple):
    """A problem whose numbers are not looked at yet."""

    arrays: list[Any]  # source, sink, and weights by `given`: Dask arrays, or NumPy's of one number
    given: tuple[Offset, ...]
    offsets: tuple[Offset, ...]  # with their opposites, in the order of a grid's bonds
    chunks: Chunks

    @property
    def floats(self) -> bool:
        """Whether the value is a float."""
        return any(array.dtype.kind == "f" for array in self.arrays)


def volume_of(source: Any, sink: Any, weights: Any, neighbourhood: Any) -> Volume:
    """Return the problem in the chunks of its first Dask array."""
    source, sink = _checked(source, "source_capacities"), _checked(sink, "sink_capacities")
    shape = shared_shape(source, sink)
    if isinstance(weights, da.Array) and weights.ndim == len(shape) + 1:
        weights = list(_checked(weights, "weights"))
    given, arrays = _by_offset(weights, len(shape), neighbourhood), [source, sink]
    for (offset, entry), name in zip(given.items(), names_of(list(given))[2:], strict=True):
        arrays.append(_padded(_checked(entry, name), offset, shape))
    model = next((a.chunks for a in arrays if isinstance(a, da.Array)), [(n,) for n in shape])
    chunks = tuple(tuple(int(size) for size in sizes if size) or (0,) for sizes in model)
    lazy = {id(a): da.asarray(a, chunks=chunks).rechunk(chunks) for a in arrays if a.ndim}
    lazy = dict(zip(lazy, dask.optimize(*lazy.values()), strict=True))
    pairs = sorted({max(offset, opposite(offset)) for offset in given}, reverse=True)
    offsets = tuple(each for offset in pairs for each in (offset, opposite(offset)))
    return Volume([lazy.get(id(a), a) for a in arrays], tuple(given), offsets, chunks)


def _checked(given: Any, name: str) -> Any:
    if getattr(given, "chunks", None):  # such as Zarr's, which NumPy would read whole
        given = da.asarray(given)
    lazy = isinstance(given, da.Array)
    array = given if lazy and given.ndim else _array(given.compute() if lazy else given, name)
    if array.dtype.kind not in "biuf" or array.dtype.itemsize > 8:
        raise InputError(
            f"on Dask, {name} must hold integers or floats of up to 64 bits, not {array.dtype}"
        )
    if any(map(math.isnan, array.shape)):
        raise InputError(f"{name} has chunks of unknown size: call its compute_chunk_sizes()")
    return array


def _padded(weights: Any, offset: Offset, shape: tuple[int, ...]) -> Any:
    """Return an offset's weights with an entry for every cell, or as one number."""
    if weights.shape in (shape, ()):
        return weights
    pairs = tuple(max(size - abs(step), 0) for size, step in zip(shape, offset, strict=True))
    if weights.shape != pairs:
        raise InputError(
            f"weights for the offset {offset} must be a number or of shape {shape} or {pairs}, "
            f"not {weights.shape}"
        )
    if not weights.size:
        return np.zeros((), weights.dtype)
    widths = [(int(step < 0), int(step > 0)) for step in offset]
    if not isinstance(weights, da.Array):
        return np.pad(weights, widths)
    chunks = [list(sizes) for sizes in weights.chunks]
    for sizes, (before, after) in zip(chunks, widths, strict=True):
        sizes[0] += before
        sizes[-1] += after
    return da.pad(weights, widths).rechunk(tuple(map(tuple, chunks)))
