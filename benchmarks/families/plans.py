"""Kinds of network from planning, assigning and compiling."""

import numpy as np

from benchmarks.families.parts import grow, package, with_gains
from benchmarks.families.ranges import ranges
from headrace.study.generators import Instance
from headrace.study.generators.instance import Arcs


@ranges(choices=(2, 5), most_needed=(7, 14))
def roster(scale: float = 1.0, seed: int = 0, choices: int = 3, most_needed: int = 10) -> Instance:
    """Staff to shifts over 60 days, within limits for each person, week and day."""
    rng, staff, wards = np.random.default_rng(seed), grow(4000, scale), grow(100, scale)
    people, weeks = np.arange(staff)[:, None], staff + np.arange(staff * 9).reshape(staff, 9)
    days = staff + weeks.size + np.arange(staff * 60).reshape(staff, 60)
    shifts = days.max() + 1 + np.arange(60 * wards * 3).reshape(60, wards, 3)
    own = rng.integers(wards, size=(staff, 1, choices))
    offered = shifts[np.arange(60)[:, None], own, rng.integers(3, size=(staff, 60, choices))]
    gains = np.zeros(shifts.max() + 1, np.int64)
    gains[:staff] = rng.integers(25, 41, staff)
    gains[shifts] = -rng.integers(4, most_needed + 1, shifts.shape)
    groups: list[Arcs] = [(people, weeks, 4), (weeks[:, np.arange(60) // 7], days, 1)]
    return with_gains(gains, [*groups, (days[..., None], offered, 1)])


@ranges(served=(6, 20))
def depots(scale: float = 1.0, seed: int = 0, served: int = 12) -> Instance:
    """Depots and as many shops at random points. A depot serves its nearest shops."""
    rng, count = np.random.default_rng(seed), grow(720_000 // served, scale) + served
    near = (
        package("scipy.spatial")
        .KDTree(rng.random((count, 2)))
        .query(rng.random((count, 2)), served)
    )
    gains = rng.integers(1, 1000, 2 * count) * np.repeat([1, -1], count)
    return with_gains(gains, [(np.arange(count)[:, None], count + near[1], 1000)])


@ranges(bids=(15, 80), load=(5, 8))
def reviewers(scale: float = 1.0, seed: int = 0, bids: int = 40, load: int = 6) -> Instance:
    """Three reviews for each paper, from those who bid for it; some topics are far more popular."""
    rng, count = np.random.default_rng(seed), grow(1_000_000 // bids, scale) + bids
    papers, topics = 2 * count, rng.beta(0.8, 1.2, (count, 1))
    wanted = (papers * ((topics + rng.laplace(0, 0.01, (count, bids))) % 1)).astype(np.int64)
    pairs = np.unique(np.arange(count)[:, None] * papers + np.minimum(wanted, papers - 1))
    gains = np.repeat([load, -3], [count, papers])
    return with_gains(gains, [(pairs // papers, count + pairs % papers, 1)])


@ranges(filled=(0.02, 0.5), oblong=(1, 30))
def rounding(scale: float = 1.0, seed: int = 0, filled: float = 0.1, oblong: int = 5) -> Instance:
    """Which cells of a table to round up, so that each row and column keeps its rounded sum."""
    rng, columns = (
        np.random.default_rng(seed),
        grow(round((1e6 / filled / oblong) ** 0.5), scale, 1 / 2),
    )
    rows, cells = columns * oblong, columns**2 * oblong
    row, column = np.divmod(np.unique(rng.integers(cells, size=int(cells * filled) + 1)), columns)
    parts = rng.beta(0.5, 0.5, len(row))
    sums = (np.rint(np.bincount(at, parts, size)) for at, size in ((row, rows), (column, columns)))
    gains = np.concatenate([*sums]).astype(np.int64) * np.repeat([1, -1], [rows, columns])
    return with_gains(gains, [(row, rows + column, 1)])


@ranges(groups=(20, 300), degree=(3, 8))
def hilo(scale: float = 1.0, seed: int = 0, groups: int = 100, degree: int = 5) -> Instance:
    """A matching with one perfect solution and long augmenting paths, on chains of groups."""
    size = grow(500_000 // (groups * degree), scale)
    left = np.arange(groups * size).reshape(groups, size)
    arcs: list[Arcs] = []
    for back in reversed(range(min(degree, size))):
        near, far = left[:, back:], left.size + left[:, : size - back]
        arcs += [(near[:-1], far[1:], 1), (near, far, 1)]
    return with_gains(np.repeat([1, -1], left.size), arcs)


@ranges(reach=(2.0, 40.0), costly=(0.05, 0.3))
def checkpoints(
    scale: float = 1.0, seed: int = 0, reach: float = 8.0, costly: float = 0.15
) -> Instance:
    """Which tensors of a long program to keep for its backward pass, and which to compute again."""
    rng, count, wide = np.random.default_rng(seed), grow(250_000, scale) + 20, 10**6
    steps = np.arange(count)
    inputs = np.maximum(steps[1:, None] - rng.geometric(1 / reach, (count - 1, 2)), 0)
    gains = np.empty((count, 2), np.int64)
    gains[:, 0] = wide * (rng.random(count) < costly)  # too dear to compute again
    gains[:, 1] = -wide * (rng.random(count) < 0.3)  # the backward pass needs it
    sizes = 2 ** rng.integers(1, 11, count)
    groups: list[Arcs] = [
        (2 * steps, 2 * steps + 1, sizes),
        (2 * inputs + 1, 2 * steps[1:, None], wide),
    ]
    return with_gains(gains.ravel(), groups)
