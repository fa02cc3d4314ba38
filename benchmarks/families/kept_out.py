"""Six kinds of network that are kept out of all tuning, to show what a stranger's may get."""

import numpy as np

from benchmarks.families.parts import both_ways, grow, package, with_gains
from headrace.study.generators import Instance
from headrace.study.generators.instance import Arcs


def mesh(scale: float = 1.0, seed: int = 0) -> Instance:
    """The shortest loop round a bumpy, triangulated ball, between its two caps."""
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(grow(150_000, scale) + 50, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    points = points[np.argsort(points[:, 0])]
    corners = package("scipy.spatial").ConvexHull(points).simplices
    ends = np.sort([corners.ravel(), np.roll(corners, 1, axis=1).ravel()], axis=0).astype(np.int64)
    one, other = np.divmod(np.unique(ends[0] * len(points) + ends[1]), len(points))
    bumps = 2 + np.sin(7 * points[:, 0]) * np.cos(5 * points[:, 1] + 3 * points[:, 2])
    widths = np.rint(50 * bumps[one] * rng.uniform(0.5, 1.5, len(one)))
    gains = 10**4 * np.sign(points[:, 2]).astype(np.int64) * (np.abs(points[:, 2]) > 0.7)
    return with_gains(gains, both_ways(one, other, widths))


def cloud(scale: float = 1.0, seed: int = 0) -> Instance:
    """Two classes of points in no order, one in twenty labelled, each tied to its six nearest."""
    rng, size = np.random.default_rng(seed), grow(100_000, scale) + 50
    classes = rng.choice([-1, 1], size)
    points = rng.normal(size=(size, 4)) + 0.8 * classes[:, None]
    gaps, near = (part[:, 1:] for part in package("scipy.spatial").KDTree(points).query(points, 7))
    widths = np.rint(1 + 40 * np.exp(-((gaps / gaps.mean()) ** 2)))
    nodes = np.broadcast_to(np.arange(size)[:, None], near.shape)
    return with_gains(500 * classes * (rng.random(size) < 0.05), both_ways(nodes, near, widths))


def league(scale: float = 1.0, seed: int = 0) -> Instance:
    """Whether a team can still come first: each pair's games are shared out between the two."""
    rng, teams = np.random.default_rng(seed), grow(900, scale, 1 / 2)
    one, other = np.triu_indices(teams, 1)
    games, pairs = rng.integers(1, 7, len(one)), teams + np.arange(len(one))
    allowed = np.rint(games.sum() / teams * rng.uniform(0.1, 1.9, teams)).astype(np.int64)
    return with_gains(np.append(-allowed, games), [(pairs, one, games), (pairs, other, games)])


def machines(scale: float = 1.0, seed: int = 0) -> Instance:
    """Whether jobs that may be paused can all be done between their release and their deadline."""
    rng, jobs, slots = np.random.default_rng(seed), grow(60_000, scale), grow(20_000, scale) + 40
    windows, lengths = rng.integers(2, 40, jobs), rng.integers(30, 90, slots)
    job = np.repeat(np.arange(jobs), windows)
    within = np.arange(len(job)) - (np.cumsum(windows) - windows)[job]
    slot = rng.integers(0, slots - 39, jobs)[job] + within
    work = (np.bincount(job, lengths[slot]) * rng.uniform(0, 0.4, jobs)).astype(np.int64)
    return with_gains(np.append(work, -12 * lengths), [(job, jobs + slot, lengths[slot])])


def community(scale: float = 1.0, seed: int = 0) -> Instance:
    """A better boundary for a rough guess at half of a social network's groups."""
    rng, size, groups = np.random.default_rng(seed), grow(100_000, scale) + 200, 20
    one = (size * rng.random(6 * size) ** 1.5).astype(np.int64)
    other = (size * rng.random(6 * size) ** 1.5).astype(np.int64)
    other = np.where(rng.random(6 * size) < 0.8, other - (other - one) % groups, other) % size
    guess = (np.arange(size) % groups < groups // 2) ^ (rng.random(size) < 0.2)
    degrees = np.bincount(np.append(one, other), minlength=size)
    return with_gains(np.where(guess, degrees, -degrees), both_ways(one, other, 4))


def roads(scale: float = 1.0, seed: int = 0) -> Instance:
    """How much traffic can leave a town's centre, on streets, avenues and a few highways."""
    rng, side = np.random.default_rng(seed), grow(550, scale, 1 / 2) + 8
    nodes, lines = np.arange(side * side).reshape(side, side), np.arange(side)
    lanes = np.select([lines % 64 == 32, lines % 8 == 4], [4000, 900], 150)[:, None]
    groups: list[Arcs] = []
    for along in (nodes, nodes.T):
        widths = (lanes * rng.uniform(0.6, 1.4, (side, side - 1))).astype(np.int64)
        built = (lanes > 150) | (rng.random(widths.shape) < 0.75)
        groups += both_ways(along[:, :-1][built], along[:, 1:][built], widths[built])
    radius = np.linalg.norm(np.mgrid[(slice(-1, 1, side * 1j),) * 2], axis=0)
    trips = rng.integers(0, 40, radius.shape)
    return with_gains(np.select([radius < 0.4, radius > 0.95], [trips, -trips]), groups)
