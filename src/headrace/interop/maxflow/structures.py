"""PyMaxflow's structures, which mark the cells round a centre that it is joined to."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from headrace.errors import InputError
from headrace.exact.numbers import Array

Offsets = tuple[tuple[tuple[int, ...], Any], ...]  # each with its factor


def vonNeumann_structure(ndim: int = 2, directed: bool = False) -> Array:
    """Return the structure of the neighbours along each axis; `directed`, only the later ones."""
    steps = np.abs(np.indices((3,) * ndim, dtype=np.int64) - 1).sum(0)
    return _later_half(steps == 1, directed)


def moore_structure(ndim: int = 2, directed: bool = False) -> Array:
    """Return the structure of all cells round one. The centre's entry makes no edge."""
    return _later_half(np.ones((3,) * ndim, bool), directed)


def _later_half(marked: Array, directed: bool) -> Array:
    structure = marked.astype(np.float64)
    structure.flat[: (structure.size // 2 + 1) * bool(directed)] = 0
    return structure


@lru_cache
def usual_offsets(ndim: int, directed: bool, dtype: Any) -> Offsets:
    """Return those that hold when no structure is given."""
    return offsets_of(vonNeumann_structure(ndim, directed).astype(dtype), ndim)


def offsets_of(factors: Array, ndim: int) -> Offsets:
    """Check a structure, and return where it is not 0."""
    factors = np.array(factors, ndmin=ndim)
    if factors.ndim != ndim or any(size % 2 == 0 for size in factors.shape):
        raise InputError(f"the structure must have {ndim} axes of odd length, not {factors.shape}")
    offsets = (np.argwhere(factors) - np.array(factors.shape, np.int64) // 2).tolist()
    marked = zip(offsets, factors[factors != 0], strict=True)
    return tuple((tuple(offset), factor) for offset, factor in marked if any(offset))


def weighted(weights: Array, factor: Any) -> Array:
    """Return the weights times a structure's entry, as a new array."""
    wide = factor != 1 and weights.dtype == np.int64
    if wide and int(np.abs(weights).max(initial=0)) * abs(int(factor)) >> 63:
        raise InputError("a weight times the structure's entry does not fit Graph[int]")
    return np.asarray(weights * factor)
