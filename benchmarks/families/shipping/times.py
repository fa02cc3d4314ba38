"""Minimum-cost problems whose arcs lead forward in time."""

import numpy as np

from benchmarks.families.parts import grow
from benchmarks.families.ranges import ranges
from benchmarks.families.shipping.parts import (
    Group,
    Shipping,
    filled,
    grid_edges,
    shipping,
    two_ways,
)


@ranges(objects=(5, 60), noise=(1.0, 10.0))
def tracks(scale: float, seed: int, objects: int = 20, noise: float = 3) -> Shipping:
    """Sightings in a video, joined into tracks. Each is two nodes and an arc that pays."""
    rng, frames = np.random.default_rng(seed), grow(600_000 // objects**2, scale)
    places = 300 * rng.random((objects, 2)) + rng.normal(0, noise, (frames, objects, 2)).cumsum(0)
    seen = np.arange(frames * objects).reshape(frames, objects)
    left, source = seen + seen.size, 2 * seen.size
    apart = ((places[:-1, :, None] - places[1:, None]) ** 2).sum(3)
    groups: list[Group] = [
        (source, seen, 1, 500),
        (seen, left, 1, -rng.integers(50, 200, seen.shape)),
        (left, source + 1, 1, 500),
        (left[:-1, :, None], seen[1:, None], 1, apart),
    ]
    return shipping(groups, np.append(np.zeros(source), [objects, -objects]))


@ranges(periods=(20, 1000), spare=(1.02, 2.0))
def stock(scale: float, seed: int, periods: int = 200, spare: float = 1.15) -> Shipping:
    """Goods that are made, stored and moved between sites, to meet a seasonal demand."""
    rng, sites = np.random.default_rng(seed), max(grow(40_000 // periods, scale), 3)
    nodes = np.arange(periods * sites).reshape(periods, sites)
    season = 1 - np.sin(np.linspace(0, 4 * np.pi, periods))[:, None] / 2
    demands, plants = rng.poisson(20 * season, nodes.shape), nodes[:, ::10]
    output = int(spare * demands.sum() / plants.size)
    groups: list[Group] = [
        (nodes.size, plants, output, rng.integers(80, 120, plants.shape)),
        (nodes.size, nodes, demands, 1000),  # bought elsewhere
        (nodes[:-1], nodes[1:], 400, rng.integers(1, 4, sites)),
    ]
    for step in (1, -1, 4, -4):
        fares = abs(step) * rng.integers(3, 10, sites)
        groups.append((nodes[:-1], np.roll(nodes, step, 1)[1:], 100, fares))
    return shipping(groups, np.append(-demands, demands.sum()))


@ranges(steps=(30, 200), exits=(2, 20))
def evacuation(scale: float, seed: int, steps: int = 80, exits: int = 8) -> Shipping:
    """People who leave a grid of streets, step by step, each as early as can be."""
    rng, side = np.random.default_rng(seed), max(grow(22, scale * 80 / steps, 0.5), 3)
    nodes = np.arange(steps * side * side).reshape(steps, -1)
    near, far = grid_edges(np.arange(side * side).reshape(side, side))
    widths, doors = rng.integers(2, 10, len(near)), rng.integers(side * side, size=exits)
    groups: list[Group] = [
        (nodes[:-1, one], nodes[1:, other], widths, 0)
        for one, other, _, _ in two_ways(near, far, 0, 0)
    ]
    groups += [
        (nodes[:-1], nodes[1:], 50, 0),
        (nodes.size, nodes[0], rng.integers(1, 2 + 20 * steps * exits // side**2, side * side), 0),
        (nodes[:, doors], nodes.size + 1, 15, np.arange(steps)[:, None]),
    ]
    return filled(groups, nodes.size, 1)


@ranges(links=(5, 50), vehicle=(100, 100_000))
def fleet(scale: float, seed: int, links: int = 15, vehicle: int = 10_000) -> Shipping:
    """Vehicles for a day's trips. Each vehicle costs, and so does driving empty between trips."""
    rng, count = np.random.default_rng(seed), grow(300_000 // links, scale)
    trips, starts, ends = np.arange(count), *rng.integers(100, size=(2, count, 2))
    busy = (count // 40 + 1) * rng.uniform(0.5, 1.5, (count, 1))
    later = (trips[:, None] + busy + rng.integers(count // 50 + 1, size=(count, links))).astype(int)
    first, then = np.nonzero(later < count)[0], later[later < count]
    depot = 2 * count
    groups: list[Group] = [
        (first, count + then, 1, abs(ends[first] - starts[then]).sum(1)),
        (trips, depot, 1, abs(ends - 50).sum(1)),
        (depot, count + trips, 1, vehicle + abs(starts - 50).sum(1)),
    ]
    return shipping(groups, np.repeat([1, -1, 0], [count, count, 1]))


@ranges(skew=(0.5, 1.2), share=(0.01, 0.3))
def cache(scale: float, seed: int, skew: float = 0.8, share: float = 0.1) -> Shipping:
    """What a cache should keep until its next request. An arc that skips ahead is a miss."""
    rng, count = np.random.default_rng(seed), max(grow(50_000, scale), 20)
    appeal = np.arange(1, count // 10 + 1) ** -skew
    asked = rng.choice(len(appeal), count, p=appeal / appeal.sum())
    sizes, order = rng.integers(1, 100, len(appeal)), np.argsort(asked, kind="stable")
    again = asked[order[1:]] == asked[order[:-1]]
    now, then = order[:-1][again], order[1:][again]
    held, steps = sizes[asked[now]], np.arange(count - 1)
    groups = [(steps, steps + 1, int(share * sizes.sum()), 0), (now, then, held, 10_000 // held)]
    return shipping(groups, np.bincount(now, held, count) - np.bincount(then, held, count))
