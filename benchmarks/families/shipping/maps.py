"""Minimum-cost problems on maps and pictures."""

import math

import numpy as np

from benchmarks.families.parts import edges_of, field, grow, package
from benchmarks.families.ranges import ranges
from benchmarks.families.shipping.parts import (
    Group,
    Shipping,
    balanced,
    by_tail,
    filled,
    grid_edges,
    shipping,
    two_ways,
)


@ranges(noise=(0.6, 1.5), dearest=(1, 1000))
def unwrap(scale: float, seed: int, noise: float = 1, dearest: int = 100) -> Shipping:
    """The residues of a noisy hill of phase, as in phase unwrapping, with random costs."""
    rng, side = np.random.default_rng(seed), max(round(350 * scale**0.5), 7)
    cells, axis = np.arange(side * side).reshape(side, side), np.linspace(-2, 2, side + 1)
    phase = side / 6 * np.exp(-np.add.outer(axis**2, axis**2))
    phase += noise * rng.normal(size=phase.shape)
    down, across = (np.rint(np.diff(phase % math.tau, axis=a) / math.tau) for a in (0, 1))
    supplies = (np.diff(down, axis=1) - np.diff(across, axis=0)).astype(np.int64).ravel()
    supplies[0] -= supplies.sum()
    near, far = grid_edges(cells)
    costs = rng.integers(1, dearest + 1, len(near))
    return by_tail(shipping(two_ways(near, far, cells.size, costs), supplies))


@ranges(stations=(0.02, 0.5), most=(1, 100))
def bicycles(scale: float, seed: int, stations: float = 0.1, most: int = 9) -> Shipping:
    """Bicycles to be moved between stations, along the edges of a Delaunay mesh in no order."""
    rng, size = np.random.default_rng(seed), max(grow(40_000, scale), 8)
    points = rng.random((size, 2))
    near, far = edges_of(package("scipy.spatial").Delaunay(points).simplices, size)
    lengths = 1 + 10_000 * np.hypot(*(points[near] - points[far]).T)
    supplies = balanced(rng.integers(-most, most + 1, size) * (rng.random(size) < stations))
    return shipping(two_ways(near, far, most * size, lengths), supplies)


@ranges(depots=(3, 300), share=(0.5, 1.0))
def roads(scale: float, seed: int, depots: int = 30, share: float = 0.9) -> Shipping:
    """Goods from a few depots to many shops, on narrow streets and wide, quick avenues."""
    rng, side = np.random.default_rng(seed), max(grow(240, scale, 0.5), 4)
    near, far = grid_edges(np.arange(side * side).reshape(side, side))
    avenue = np.where(far - near == 1, near // side, near % side) % 12 == 0
    kept = avenue | (rng.random(len(near)) < 0.7)
    near, far, avenue = near[kept], far[kept], avenue[kept]
    minutes = rng.integers(20, 100, len(near)) // (1 + 2 * avenue)
    groups = two_ways(near, far, np.where(avenue, 600, 40), minutes)
    stores, shops = rng.choice(near[avenue], depots), rng.choice(near, side * side // 12)
    wants = rng.integers(1, 10, len(shops))
    groups.append((side * side, stores, wants.sum() * 3 // (2 * depots), 0))
    return filled([*groups, (shops, side * side + 1, wants, 0)], side * side, share)


@ranges(blur=(3.0, 30.0), levels=(4, 1000))
def histograms(scale: float, seed: int, blur: float = 10, levels: int = 100) -> Shipping:
    """The earth mover's distance between two smooth pictures, in steps along the axes."""
    rng, side = np.random.default_rng(seed), max(grow(180, scale, 0.5), 4)
    one, other = (np.exp(field((side, side), blur, rng) / 2).ravel() for _ in range(2))
    supplies = balanced(np.rint(levels * (one / one.mean() - other / other.mean())).astype(int))
    near, far = grid_edges(np.arange(side * side).reshape(side, side))
    return shipping(two_ways(near, far, levels * side * side, 1), supplies)


@ranges(pieces=(2, 8), towns=(0.01, 0.5))
def congestion(scale: float, seed: int, pieces: int = 4, towns: float = 0.1) -> Shipping:
    """Lines whose losses grow with their load, as parallel arcs that are ever dearer."""
    rng, size = np.random.default_rng(seed), max(grow(40_000 // pieces, scale), 8)
    near, far = edges_of(package("scipy.spatial").Delaunay(rng.random((size, 2))).simplices, size)
    losses, groups = rng.integers(1, 100, len(near)), list[Group]()
    for piece in range(pieces):
        groups += two_ways(near, far, 10 if piece < pieces - 1 else 10**6, losses * (2 * piece + 1))
    return shipping(groups, balanced(rng.integers(-99, 100, size) * (rng.random(size) < towns)))


@ranges(reach=(2, 1000), most=(1, 1000))
def pipes(scale: float, seed: int, reach: int = 10, most: int = 50) -> Shipping:
    """A deep tree of pipes, whose flow the supplies alone decide."""
    rng, size = np.random.default_rng(seed), grow(100_000, scale)
    nodes = np.arange(1, size)
    parents = np.maximum(nodes - rng.integers(1, reach + 1, size - 1), 0)
    groups = two_ways(nodes, parents, most * size, rng.integers(1, 100, size - 1))
    return shipping(groups, balanced(rng.integers(-most, most + 1, size)))
