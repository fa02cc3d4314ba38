"""Kinds of network from scans, social networks, circuits and scheduling."""

import gzip
import math
from pathlib import Path

import numpy as np

from benchmarks.families.parts import (
    DEFAULT_DATA,
    Cells,
    both_ways,
    contrast_bonds,
    data_file,
    field,
    grow,
    of_cells,
    package,
    resized,
    with_gains,
)
from benchmarks.families.ranges import ranges
from headrace.study.generators import Instance
from headrace.study.generators.instance import Arcs, assemble, neighbours


def brain_cells(scale: float = 1.0, data: Path = DEFAULT_DATA, bond: int = 60) -> Cells:
    """Every second voxel of the ICBM 152 template; at scale 8, all."""
    image = package("nibabel").load(data_file(data, "real/spm152.nii.gz"))
    step = max(1, round(2 / scale ** (1 / 3)))
    voxels = np.ascontiguousarray(image.dataobj.get_unscaled().T[::step, ::step, ::step], np.int64)
    gains = (voxels - int(np.percentile(voxels[voxels > 0], 60))) // 4
    return Cells(gains, contrast_bonds(voxels, bond, 200))


@ranges(bond=(20, 120))
def brain(scale: float = 1.0, seed: int = 0, data: Path = DEFAULT_DATA, bond: int = 60) -> Instance:
    """The white matter of a brain scan. The seed has no effect."""
    return of_cells(brain_cells(scale, data, bond))


@ranges(links_a_member=(15, 45))
def density(
    scale: float = 1.0, seed: int = 0, data: Path = DEFAULT_DATA, links_a_member: int = 40
) -> Instance:
    """Whether some part of Slashdot has so many links a member. The seed has no effect."""
    with gzip.open(data_file(data, "real/soc-Slashdot0902.txt.gz")) as file:
        links = np.sort(np.loadtxt(file, np.int64), axis=1)
    size = min(grow(82_168, scale), int(links.max()) + 1)
    links = links[(links[:, 0] != links[:, 1]) & (links[:, 1] < size)]
    one, other = np.divmod(np.unique(links[:, 0] * size + links[:, 1]), size)
    degrees = np.bincount(np.append(one, other), minlength=size)
    return with_gains(
        degrees - round(2 * links_a_member * min(scale, 1) ** 0.25), both_ways(one, other, 1)
    )


@ranges(parts=(5, 30))
def circuit(
    scale: float = 1.0, seed: int = 0, data: Path = DEFAULT_DATA, parts: int = 10
) -> Instance:
    """The fewest nets that part two far ends of an ISPD98 circuit. The seed picks the start."""
    sparse = package("scipy.sparse")
    with gzip.open(data_file(data, "real/ibm14.hgr.gz")) as file:
        (count, size), *lines = ([*map(int, line.split())] for line in file)
    lines = lines[: (count := min(count, grow(count, scale)))]
    pins = np.concatenate(lines) - 1
    nets = size + 2 * np.repeat(np.arange(count), [*map(len, lines)])
    links = sparse.csr_array((np.ones(len(pins)), (pins, nets)), (size + 2 * count,) * 2)
    order = pins[seed:]
    for _ in range(2):
        order = package("scipy.sparse.csgraph").breadth_first_order(links, order[-1], False)[0]
        order = order[order < size]
    end, source, wide = -(-len(order) // parts), size + 2 * count, 1000
    firsts = size + 2 * np.arange(count)
    groups: list[Arcs] = [(firsts, firsts + 1, 1), (pins, nets, wide), (nets + 1, pins, wide)]
    groups += [(source, order[:end], wide), (order[-end:], source + 1, wide)]
    return assemble(groups, source + 2, source, source + 1)


@ranges(smoothness=(2, 10))
def ishikawa(scale: float = 1.0, seed: int = 0, smoothness: int = 4) -> Instance:
    """Stereo depth with a chain of 16 disparities a pixel. The seed has no effect."""
    views = package("skimage.data").stereo_motorcycle()[:2]
    left, right = (resized(view.mean(axis=2), scale / 16) for view in views)
    columns, labels = np.arange(left.shape[1]), 16
    shifts = np.rint(np.arange(labels) * math.sqrt(scale)).astype(int)
    gaps = np.stack([np.abs(left - right[:, np.maximum(columns - d, 0)]) for d in shifts], -1)
    costs = 1 + np.minimum(gaps, 30).astype(np.int64)
    nodes = np.arange(left.size * (labels - 1)).reshape(*left.shape, labels - 1)
    source, sink = nodes.size, nodes.size + 1
    groups: list[Arcs] = [
        (source, nodes[..., 0], costs[..., 0]),
        (nodes[..., :-1], nodes[..., 1:], costs[..., 1:-1]),
        (nodes[..., 1:], nodes[..., :-1], 10**6),
        (nodes[..., -1], sink, costs[..., -1]),
    ]
    for lower, upper in map(neighbours, (0, 1)):
        groups += both_ways(nodes[lower], nodes[upper], smoothness)
    return assemble(groups, sink + 1, source, sink)


@ranges(people=(25, 120), exit_width=(20, 80))
def timetable(
    scale: float = 1.0, seed: int = 0, people: int = 60, exit_width: int = 40
) -> Instance:
    """How many can leave a grid of streets within 150 steps."""
    rng, side, steps = np.random.default_rng(seed), grow(40, scale, 1 / 3), grow(150, scale, 1 / 3)
    nodes = np.arange(steps * side * side).reshape(steps, side, side)
    source, sink, now, then = nodes.size, nodes.size + 1, nodes[:-1], nodes[1:]
    groups: list[Arcs] = [
        (source, nodes[0], rng.integers(0, people, (side, side))),
        (now, then, 80),
    ]
    for lower, upper in map(neighbours, (1, 2)):
        for near, far in ((lower, upper), (upper, lower)):
            groups.append((now[near], then[far], rng.integers(2, 14, now[near].shape[1:])))
    exits = rng.choice(side * side, min(8, side), replace=False)
    groups.append((nodes.reshape(steps, -1)[:, exits], sink, exit_width))
    return assemble(groups, sink + 1, source, sink)


@ranges(noise=(4.0, 16.0))
def seeded(scale: float = 1.0, seed: int = 0, noise: float = 8) -> Instance:
    """An organ in a noisy volume, from a seed inside it and the volume's faces."""
    rng, side = np.random.default_rng(seed), max(grow(64, scale, 1 / 3), 5)
    radius = np.linalg.norm(np.mgrid[(slice(-1, 1, side * 1j),) * 3], axis=0)
    inside = radius + 0.08 * field(radius.shape, side / 12, rng) < 0.6
    gains = np.full(radius.shape, -1000)
    gains[1:-1, 1:-1, 1:-1] = np.where(radius < 0.3, 1000, 0)[1:-1, 1:-1, 1:-1]
    return of_cells(Cells(gains, contrast_bonds(rng.normal(40 * inside, noise), 60, 400)))


@ranges(shift=(3, 40))
def seam(scale: float = 1.0, seed: int = 0, shift: int = 7) -> Instance:
    """The least visible seam, top to bottom, between a picture and a shifted copy of it."""
    image = resized(package("skimage.data").astronaut().mean(axis=2), scale)
    gap = np.abs(image - np.roll(image, shift + seed, axis=0)).astype(np.int64)
    gains = np.zeros(gap.shape, np.int64)
    gains[:, 0], gains[:, -1] = 10**4, -(10**4)
    return of_cells(Cells(gains, [1 + gap[a] + gap[b] for a, b in map(neighbours, (0, 1))]))


def smoothed_cells(scale: float = 1.0, seed: int = 0, bond: int = 100) -> Cells:
    """Faint blobs of one size under much noise, with bonds far wider than a cell's own gain."""
    rng, side = np.random.default_rng(seed), grow(512, scale, 1 / 2)
    gains = 10 * np.sign(field((side, side), 24, rng)) + rng.normal(0, 20, (side, side))
    bonds = [np.full((side - 1, side), bond), np.full((side, side - 1), bond)]
    return Cells(np.rint(gains).astype(np.int64), bonds)


@ranges(bond=(40, 200))
def smoothed(scale: float = 1.0, seed: int = 0, bond: int = 100) -> Instance:
    """A strongly smoothed picture."""
    return of_cells(smoothed_cells(scale, seed, bond))


@ranges(noise=(15.0, 60.0))
def surface(scale: float = 1.0, seed: int = 0, noise: float = 30) -> Instance:
    """The cheapest terrain-like surface through a volume, as in scans of the retina."""
    rng, side, depth = np.random.default_rng(seed), grow(80, scale, 1 / 2), 48
    truth = depth / 2 + depth / 8 * field((side, side), side / 10, rng)
    ridge = np.exp(-((np.arange(depth) - truth[..., None]) ** 2) / 8)
    costs = np.rint(rng.normal(100 - 60 * ridge, noise)).astype(np.int64)
    gains = -np.diff(costs, prepend=10**4)
    nodes, wide = np.arange(gains.size).reshape(gains.shape), 10**9
    groups: list[Arcs] = [(nodes[..., 1:], nodes[..., :-1], wide)]
    for lower, upper in map(neighbours, (0, 1)):
        for near, far in ((lower, upper), (upper, lower)):
            groups.append((nodes[near][..., 2:], nodes[far][..., :-2], wide))
    return with_gains(gains, groups)


@ranges(output=(600, 1400), widest=(150, 900))
def supply(scale: float = 1.0, seed: int = 0, output: int = 900, widest: int = 400) -> Instance:
    """A few plants and many customers on a map, each place linked to its three nearest."""
    rng, size = np.random.default_rng(seed), grow(200_000, scale) + 3
    places = rng.random((size, 2))
    places = places[np.argsort(np.floor(places[:, 0] * math.sqrt(size) / 4) + places[:, 1])]
    near = package("scipy.spatial").KDTree(places).query(places, 4)[1][:, 1:]
    gains = -rng.integers(0, 10, size)
    gains[rng.choice(size, size // 200 + 1)] = output
    nodes = np.broadcast_to(np.arange(size)[:, None], near.shape)
    return with_gains(gains, both_ways(nodes, near, rng.integers(20, widest, near.shape)))


@ranges(needed=(3, 8), dearest=(250, 600))
def projects(scale: float = 1.0, seed: int = 0, needed: int = 5, dearest: int = 400) -> Instance:
    """Which projects pay for the tools that they share; some tools are needed far more often."""
    rng, count, tools = np.random.default_rng(seed), grow(200_000, scale), grow(60_000, scale)
    needs = count + (tools * rng.random((count, needed)) ** 2).astype(np.int64)
    gains = np.append(rng.integers(1, 100, count), -rng.integers(1, dearest, tools))
    return with_gains(gains, [(np.arange(count)[:, None], needs, 10**8)])


@ranges(followers=(4, 12))
def fleet(scale: float = 1.0, seed: int = 0, followers: int = 8) -> Instance:
    """The fewest vehicles for a day's trips, each of which can be followed by a few soon after."""
    rng, trips = np.random.default_rng(seed), grow(120_000, scale) + 50
    earlier = np.broadcast_to(np.arange(trips)[:, None], (trips, followers))
    later = earlier + trips // 50 + rng.integers(1, trips // 100 + 9, earlier.shape)
    source, nodes = 2 * trips, np.arange(trips)
    groups: list[Arcs] = [(source, nodes, 1), (trips + nodes, source + 1, 1)]
    groups.append((earlier[later < trips], trips + later[later < trips], 1))
    return assemble(groups, source + 2, source, source + 1)


@ranges(count=(9, 15))
def machines(scale: float = 1.0, seed: int = 0, count: int = 12) -> Instance:
    """Whether jobs that may be paused can all be done between their release and their deadline."""
    rng, jobs, slots = np.random.default_rng(seed), grow(60_000, scale), grow(20_000, scale) + 40
    windows, lengths = rng.integers(2, 40, jobs), rng.integers(30, 90, slots)
    job = np.repeat(np.arange(jobs), windows)
    within = np.arange(len(job)) - (np.cumsum(windows) - windows)[job]
    slot = rng.integers(0, slots - 39, jobs)[job] + within
    work = (np.bincount(job, lengths[slot]) * rng.uniform(0, 0.4, jobs)).astype(np.int64)
    return with_gains(np.append(work, -count * lengths), [(job, jobs + slot, lengths[slot])])


@ranges(mistaken=(0.1, 0.35), bond=(2, 6))
def community(scale: float = 1.0, seed: int = 0, mistaken: float = 0.2, bond: int = 4) -> Instance:
    """A better boundary for a rough guess at half of a social network's groups."""
    rng, size, groups = np.random.default_rng(seed), grow(100_000, scale) + 200, 20
    one = (size * rng.random(6 * size) ** 1.5).astype(np.int64)
    other = (size * rng.random(6 * size) ** 1.5).astype(np.int64)
    other = np.where(rng.random(6 * size) < 0.8, other - (other - one) % groups, other) % size
    guess = (np.arange(size) % groups < groups // 2) ^ (rng.random(size) < mistaken)
    degrees = np.bincount(np.append(one, other), minlength=size)
    return with_gains(np.where(guess, degrees, -degrees), both_ways(one, other, bond))
