"""Kinds of network from meshes, hypergraphs and the generators of the literature."""

import numpy as np

from benchmarks.families.parts import both_ways, edges_of, grow, package, with_gains
from benchmarks.families.ranges import ranges
from headrace.study.generators import Instance
from headrace.study.generators.instance import Arcs


@ranges(reach=(100, 1200), pins=(3, 6))
def lawler(scale: float = 1.0, seed: int = 0, reach: int = 400, pins: int = 4) -> Instance:
    """The fewest nets that part the ends of a row of cells. A net is two nodes and an arc of 1."""
    rng, count, wide = np.random.default_rng(seed), grow(120_000, scale) + 20, 1000
    offsets = np.rint(rng.standard_t(3, (count, pins)) * grow(reach, min(scale, 1))).astype(
        np.int64
    )
    cells = np.clip(np.arange(count)[:, None] + offsets, 0, count - 1)
    nets, gains = count + 2 * np.arange(count)[:, None], np.zeros(3 * count, np.int64)
    gains[: count // 10], gains[count - count // 10 : count] = wide, -wide
    return with_gains(gains, [(nets, nets + 1, 1), (cells, nets, wide), (nets + 1, cells, wide)])


@ranges(radius=(0.04, 0.2), widest=(10, 10_000))
def triangles(
    scale: float = 1.0, seed: int = 0, radius: float = 0.1, widest: int = 999
) -> Instance:
    """The Delaunay mesh of random points in no order, between two discs far apart."""
    rng = np.random.default_rng(seed)
    points = rng.random((grow(150_000, scale) + 50, 2))
    one, other = edges_of(package("scipy.spatial").Delaunay(points).simplices, len(points))
    gaps = (np.linalg.norm(points - centre, axis=1) for centre in (0.25, 0.75))
    near, far = (gap <= max(radius, gap.min()) for gap in gaps)
    gains = 10 * widest * (near.astype(np.int64) - far)
    return with_gains(gains, both_ways(one, other, rng.integers(1, widest + 1, len(one))))


@ranges(outliers=(0.03, 0.3), noise=(0.003, 0.03))
def tetrahedra(
    scale: float = 1.0, seed: int = 0, outliers: float = 0.125, noise: float = 0.01
) -> Instance:
    """A closed surface through a noisy scan, as a cut among the scan's Delaunay cells."""
    rng, count = np.random.default_rng(seed), grow(40_000, scale) + 50
    ways = rng.normal(size=(count, 3))
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    radii = 1 + 0.15 * np.sin(4 * ways[:, 0]) * np.cos(3 * ways[:, 1]) + rng.normal(0, noise, count)
    radii = np.where(rng.random(count) < outliers, rng.uniform(0.2, 1.6, count), radii)
    cells = package("scipy.spatial").Delaunay(points := ways * radii[:, None])
    gains = np.zeros(cells.nsimplex + 1, np.int64)  # the last stands for all that is outside
    order = np.lexsort(np.floor(8 * points).T)  # each search starts where the last one ended
    for step, amount in ((0.02, 32), (-0.02, -32)):
        np.add.at(gains, cells.find_simplex((points + step * ways)[order]), amount)
    one, face = np.nonzero(cells.neighbors > np.arange(cells.nsimplex)[:, None])
    arcs = both_ways(one, cells.neighbors[one, face], rng.integers(1, 40, len(one)))
    return with_gains(gains[:-1], arcs)


@ranges(neighbours=(4, 12), length=(1.0, 16.0))
def separator(
    scale: float = 1.0, seed: int = 0, neighbours: int = 6, length: float = 4.0
) -> Instance:
    """The fewest radios whose loss parts the two ends of a strip. Each is two nodes and an arc."""
    rng, count = np.random.default_rng(seed), grow(480_000 // neighbours, scale) + 50
    points = rng.random((count, 2)) * (length, 1)
    near = package("scipy.spatial").KDTree(points).query(points, neighbours + 1)[1][:, 1:]
    own, gains = 2 * np.arange(count)[:, None], np.zeros((count, 2), np.int64)
    gains[points[:, 0] < 0.05 * length, 0], gains[points[:, 0] > 0.95 * length, 1] = 9, -9
    return with_gains(
        gains.ravel(), [(own, own + 1, 1), (own + 1, 2 * near, 9), (2 * near + 1, own, 9)]
    )


@ranges(width=(4, 64), degree=(4, 24))
def line(scale: float = 1.0, seed: int = 0, width: int = 16, degree: int = 10) -> Instance:
    """Nodes in a row, each with arcs to a few of those soon after it."""
    rng, count = np.random.default_rng(seed), grow(1_000_000 // degree, scale) + 2 * width
    tails = np.broadcast_to(np.arange(count)[:, None], (count, degree))
    heads = tails + rng.integers(1, width * degree + 1, tails.shape)
    inside, gains = heads < count, np.zeros(count, np.int64)
    gains[:width], gains[-width:] = degree * 10**6, -degree * 10**6
    groups: list[Arcs] = [(tails[inside], heads[inside], rng.integers(1, 10**6, inside.sum()))]
    return with_gains(gains, groups)


@ranges(degree=(3, 12), skew=(0.5, 1.0))
def zipf(scale: float = 1.0, seed: int = 0, degree: int = 6, skew: float = 0.8) -> Instance:
    """A matching in which the degrees on both sides follow a power law."""
    rng, count = np.random.default_rng(seed), grow(1_000_000 // degree, scale)
    weights = np.arange(1, count + 1) ** -skew
    left, right = rng.choice(count, (2, degree * count), p=weights / weights.sum())
    left, right = np.divmod(np.unique(left * count + right), count)
    return with_gains(np.repeat([1, -1], count), [(left, count + right, 1)])
