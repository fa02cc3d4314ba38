"""Matrices of costs for assignment and transport, and the masses that go with them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Random = np.random.Generator


def _squared(near: Array, far: Array) -> Array:
    return np.maximum((near**2).sum(1)[:, None] + (far**2).sum(1) - 2 * near @ far.T, 0)


def _pixels(count: int) -> Array:
    return np.column_stack(np.divmod(np.arange(count), math.isqrt(count))).astype(float)


def _images(rng: Random, rows: int, width: int) -> Array:
    costs = _squared(_pixels(rows), _pixels(width))
    return costs / costs.max()


COSTS: dict[str, Callable[[Random, int, int], Array]] = {
    "random": lambda rng, rows, width: rng.random((rows, width)),
    # Distances between points in a square.
    "geometric": lambda rng, *shape: np.sqrt(_squared(*(rng.random((n, 2)) for n in shape))),
    "tied": lambda rng, rows, width: rng.integers(10, size=(rows, width)).astype(float),
    # Squared distances between two normal clouds that lie apart.
    "clouds": lambda rng, m, n: _squared(rng.normal(size=(m, 2)), rng.normal(3, 2, (n, 2))),
    # The same in 64 dimensions, as between embeddings.
    "vectors": lambda rng, *shape: _squared(*(rng.normal(size=(n, 64)) for n in shape)),
    # Squared distances between pixels, scaled to at most 1: nearly tied, but for the last bits.
    "images": _images,
    # Squared distances between the bins of two histograms.
    "bins": lambda rng, *shape: _squared(*(np.linspace(0, 1, n)[:, None] for n in shape)),
}


def masses(rng: Random, count: int, tiny: bool) -> Array:
    """Return floats that add up to about 1: even within a factor of 10, or down to 1e-300."""
    weights = 10 ** rng.uniform(-300, 0, count) if tiny else rng.uniform(0.1, 1, count)
    return weights / weights.sum()
