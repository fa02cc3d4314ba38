"""Minimum-cost problems that choose for each of many things one of a few places."""

import math

import numpy as np

from benchmarks.families.parts import grow
from benchmarks.families.ranges import ranges
from benchmarks.families.shipping.parts import Group, Shipping, filled, shipping


@ranges(centres=(3, 40), slack=(0.01, 0.5))
def clusters(scale: float, seed: int, centres: int = 8, slack: float = 0.1) -> Shipping:
    """One step of k-means on six blobs, in which each centre takes about an even share."""
    rng, size = np.random.default_rng(seed), max(grow(320_000 // centres, scale), centres)
    points = 3 * rng.normal(size=(6, 2))[rng.integers(6, size=size)] + rng.normal(size=(size, 2))
    apart = 1000 * np.linalg.norm(points[:, None] - points[:centres], axis=2)
    least, most = int((1 - slack) * size / centres), math.ceil((1 + slack) * size / centres)
    hubs = size + np.arange(centres)
    groups = [(np.arange(size)[:, None], hubs, 1, apart), (hubs, size + centres, most - least, 0)]
    return shipping(groups, np.repeat([1, -least, least * centres - size], [size, centres, 1]))


@ranges(candidates=(30, 400), slack=(1.02, 2.0))
def reviewers(scale: float, seed: int, candidates: int = 150, slack: float = 1.2) -> Shipping:
    """Three reviews for each paper, from those who know its topics best."""
    rng, papers = np.random.default_rng(seed), max(grow(400_000 // candidates, scale), 10)
    people, popular = min(papers * 2 // 3, 3000), 1 / np.arange(2, 22)
    affinity = rng.dirichlet(popular, papers) @ rng.dirichlet(popular**0.5 / 2, people).T
    best = np.argsort(-affinity, axis=1)[:, :candidates]
    scores, source = np.take_along_axis(affinity, best, 1), people + papers
    groups: list[Group] = [
        (source, np.arange(people), math.ceil(slack * 3 * papers / people), 0),
        (best, people + np.arange(papers)[:, None], 1, -1000 * scores),
        (people + np.arange(papers), source + 1, 3, 0),
    ]
    return filled(groups, source, 1)


@ranges(wishes=(3, 12), seats=(10, 500))
def schools(scale: float, seed: int, wishes: int = 6, seats: int = 100) -> Shipping:
    """Pupils to the schools that they have ranked, or at a high cost to none. Costs often tie."""
    rng, pupils = np.random.default_rng(seed), grow(300_000 // wishes, scale)
    count = pupils // seats + 1
    appeal = rng.lognormal(size=count)
    wanted = pupils + rng.choice(count, (pupils, wishes), p=appeal / appeal.sum())
    everyone, sink = np.arange(pupils), pupils + count
    groups: list[Group] = [
        (everyone[:, None], wanted, 1, np.arange(wishes) ** 2),
        (everyone, sink, 1, 1000),
        (pupils + np.arange(count), sink, seats + seats // 10, 0),
    ]
    return shipping(groups, np.repeat([1, 0, -pupils], [pupils, count, 1]))
