"""Kinds of network from graphics, learning, sport, traffic and trade."""

import numpy as np

from benchmarks.families.parts import both_ways, edges_of, grow, package, with_gains
from benchmarks.families.ranges import ranges
from headrace.study.generators import Instance
from headrace.study.generators.instance import Arcs, neighbours


@ranges(cap=(0.5, 0.9))
def mesh(scale: float = 1.0, seed: int = 0, cap: float = 0.7) -> Instance:
    """The shortest loop round a bumpy, triangulated ball, between its two caps."""
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(grow(150_000, scale) + 50, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    points = points[np.argsort(points[:, 0])]
    one, other = edges_of(package("scipy.spatial").ConvexHull(points).simplices, len(points))
    bumps = 2 + np.sin(7 * points[:, 0]) * np.cos(5 * points[:, 1] + 3 * points[:, 2])
    widths = np.rint(50 * bumps[one] * rng.uniform(0.5, 1.5, len(one)))
    gains = 10**4 * np.sign(points[:, 2]).astype(np.int64) * (np.abs(points[:, 2]) > cap)
    return with_gains(gains, both_ways(one, other, widths))


@ranges(labelled=(0.01, 0.15), dimensions=(3, 6))
def cloud(
    scale: float = 1.0, seed: int = 0, labelled: float = 0.05, dimensions: int = 4
) -> Instance:
    """Two classes of points in no order, a few labelled, each tied to its six nearest."""
    rng, size = np.random.default_rng(seed), grow(100_000, scale) + 50
    classes = rng.choice([-1, 1], size)
    points = rng.normal(size=(size, dimensions)) + 0.8 * classes[:, None]
    gaps, near = (part[:, 1:] for part in package("scipy.spatial").KDTree(points).query(points, 7))
    widths = np.rint(1 + 40 * np.exp(-((gaps / gaps.mean()) ** 2)))
    nodes = np.broadcast_to(np.arange(size)[:, None], near.shape)
    return with_gains(500 * classes * (rng.random(size) < labelled), both_ways(nodes, near, widths))


@ranges(spread=(0.5, 0.98))
def league(scale: float = 1.0, seed: int = 0, spread: float = 0.9) -> Instance:
    """Whether a team can still come first: each pair's games are shared out between the two."""
    rng, teams = np.random.default_rng(seed), grow(900, scale, 1 / 2)
    one, other = np.triu_indices(teams, 1)
    games, pairs = rng.integers(1, 7, len(one)), teams + np.arange(len(one))
    allowed = np.rint(
        games.sum() / teams * rng.uniform(round(1 - spread, 9), 1 + spread, teams)
    ).astype(np.int64)
    return with_gains(np.append(-allowed, games), [(pairs, one, games), (pairs, other, games)])


@ranges(most_trips=(15, 90))
def roads(scale: float = 1.0, seed: int = 0, most_trips: int = 40) -> Instance:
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
    trips = rng.integers(0, most_trips, radius.shape)
    return with_gains(np.select([radius < 0.4, radius > 0.95], [trips, -trips]), groups)


@ranges(richest=(4.0, 14.0))
def adverts(scale: float = 1.0, seed: int = 0, richest: float = 7) -> Instance:
    """How much of the advertisers' budgets can be spent on the searches that they bid for."""
    rng, buyers, words = np.random.default_rng(seed), grow(20_000, scale), grow(200_000, scale)
    bidders = (buyers * rng.random((words, 5)) ** 3).astype(np.int64)
    searches = 1 + (10 * rng.pareto(1.5, words)).astype(np.int64)
    budgets = np.bincount(bidders.ravel(), minlength=buyers) * rng.uniform(1, richest, buyers)
    bids = (bidders, buyers + np.arange(words)[:, None], 1 + searches[:, None] // 2)
    return with_gains(np.append(budgets.astype(np.int64), -searches), [bids])


@ranges(noise=(20.0, 70.0))
def video(scale: float = 1.0, seed: int = 0, noise: float = 40) -> Instance:
    """A disc that drifts through noisy frames, with each pixel tied to where it moves next."""
    rng, side, frames = np.random.default_rng(seed), grow(128, scale, 1 / 2) + 4, 16
    time, down, across = np.mgrid[:frames, :side, :side]
    inside = np.hypot(down - side / 2, across - side / 3 - 2 * time) < side / 4
    nodes = np.arange(inside.size).reshape(inside.shape)
    groups = both_ways(nodes[:-1, :, :-2], nodes[1:, :, 2:], 30)
    for lower, upper in map(neighbours, (1, 2)):
        groups += both_ways(nodes[lower], nodes[upper], rng.integers(10, 50, nodes[lower].shape))
    return with_gains(np.rint(rng.normal(30 * inside - 15, noise)).astype(np.int64), groups)


@ranges(local=(0.6, 0.97), usual_debt=(30.0, 120.0))
def debts(
    scale: float = 1.0, seed: int = 0, local: float = 0.85, usual_debt: float = 60
) -> Instance:
    """How much can be settled along lines of credit, most of them with firms of the same town."""
    rng, size = np.random.default_rng(seed), grow(200_000, scale) + 100
    firms = np.broadcast_to(np.arange(size)[:, None], (size, 5))
    near = firms // 100 * 100 + rng.integers(100, size=firms.shape)
    others = np.where(rng.random(firms.shape) < local, near, rng.integers(size, size=firms.shape))
    lines = np.rint(rng.lognormal(3, 1, firms.shape)).astype(np.int64)
    owed = np.rint(rng.laplace(0, usual_debt, size)).astype(np.int64)
    return with_gains(owed, [(firms, others % size, lines)])
