"""Kinds of network from imaging and from physics."""

import numpy as np

from benchmarks.families.parts import (
    Cells,
    both_ways,
    field,
    grow,
    of_cells,
    package,
    resized,
    with_gains,
)
from benchmarks.families.ranges import ranges
from headrace.study.generators import Instance
from headrace.study.generators.instance import Arcs, neighbours


@ranges(noise=(0.3, 1.0), steepness=(0.5, 1.5))
def unwrapping(
    scale: float = 1.0, seed: int = 0, noise: float = 0.6, steepness: float = 0.9
) -> Instance:
    """Which pixels of a wrapped phase to raise by a turn, so that its squared steps are least."""
    rng, side = np.random.default_rng(seed), grow(512, scale, 1 / 2) + 4
    phase = steepness * side / 12 * field((side, side), side / 12, rng)
    phase = (phase + rng.normal(0, noise, phase.shape)) % (2 * np.pi)
    nodes, gains = np.arange(phase.size).reshape(phase.shape), np.zeros(phase.shape, np.int64)
    groups: list[Arcs] = []
    for lower, upper in map(neighbours, (0, 1)):
        step = phase[upper] - phase[lower]
        level, up, down = (
            np.rint(20 * (step + 2 * np.pi * k) ** 2).astype(np.int64) for k in (0, 1, -1)
        )
        gains[lower] += level - down  # the pulls from a pixel's two sides nearly cancel
        gains[upper] -= level - down
        groups.append((nodes[upper], nodes[lower], up + down - 2 * level))
    return with_gains(gains, groups)


@ranges(strokes=(2, 8), sharpness=(0.3, 3.0))
def scribbles(
    scale: float = 1.0, seed: int = 0, strokes: int = 4, sharpness: float = 1.0
) -> Instance:
    """A colour photo with a few strokes on each side, and bonds that follow its contrast."""
    gains, bonds = scribbled_cells("coffee", scale, seed, strokes, sharpness)
    return of_cells(Cells(gains, [np.rint(100 * each).astype(np.int64) for each in bonds]))


def scribbled_cells(
    name: str, scale: float = 1.0, seed: int = 0, strokes: int = 4, sharpness: float = 1.0
) -> Cells:
    """One of scikit-image's photos with such strokes. Its bonds are floats, of up to 50."""
    rng, photo = np.random.default_rng(seed), getattr(package("skimage.data"), name)()
    photo = np.stack([resized(photo[..., colour], scale) for colour in range(3)], axis=-1)
    steps = [(np.diff(photo, axis=axis) ** 2).sum(axis=2) for axis in (0, 1)]
    beta = sharpness / (2 * np.mean([step.mean() for step in steps]))
    gains, shape = np.zeros(photo.shape[:2], np.int64), np.array(photo.shape[:2])
    for sign, (near, far) in ((1, (0.4, 0.6)), (-1, (0.02, 0.15))):
        for start, end in rng.uniform(near, far, (strokes, 2, 2)):
            along = np.linspace(start, end, shape.max())
            along = np.abs(along - rng.integers(2, size=2) * (sign < 0))  # at any corner
            gains[tuple((along * shape).astype(np.int64).T)] = sign * 10**6
    return Cells(gains, [50 * np.exp(-beta * step) for step in steps])


@ranges(noise=(0.2, 1.0), smoothness=(4, 30))
def deblurring(
    scale: float = 1.0, seed: int = 0, noise: float = 0.5, smoothness: int = 12
) -> Instance:
    """A blurred black-and-white picture, by the doubled network of roof duality."""
    rng, side = np.random.default_rng(seed), grow(240, scale, 1 / 2) + 4
    truth, blur = np.sign(field((side, side), 3, rng)), package("scipy.ndimage").uniform_filter
    seen = blur(truth, 3, mode="wrap") + rng.normal(0, noise / 3, truth.shape)
    gains = np.rint(81 * blur(seen, 3, mode="wrap")).astype(np.int64).ravel()
    nodes = np.arange(truth.size).reshape(truth.shape)
    groups: list[Arcs] = []
    for down, across in ((0, 1), (1, 0), (1, 1), (1, -1), (0, 2), (2, 0)):
        other = np.roll(nodes, (down, across), (0, 1))
        # Two pixels that blur into the same ones should differ; next to each other, agree.
        pull = smoothness * (abs(down) + abs(across) == 1) - (3 - abs(down)) * (3 - abs(across))
        twin = 0 if pull > 0 else truth.size
        groups += both_ways(nodes, other + twin, abs(pull))
        groups += both_ways(nodes + truth.size, other + truth.size - twin, abs(pull))
    return with_gains(np.append(gains, -gains), groups)


@ranges(porosity=(0.25, 0.6), grain=(1.0, 3.0))
def porous(
    scale: float = 1.0, seed: int = 0, porosity: float = 0.4, grain: float = 1.5
) -> Instance:
    """How much can seep through the pores of a rock, from one face to the other."""
    rng, side = np.random.default_rng(seed), grow(80, scale, 1 / 3) + 2
    depth = field((side,) * 3, grain, rng)
    widths = np.maximum(np.rint(40 * (depth - np.quantile(depth, 1 - porosity))), 0).astype(
        np.int64
    )
    nodes, gains = np.arange(widths.size).reshape(widths.shape), np.zeros(widths.shape, np.int64)
    gains[0], gains[-1] = 1000 * (widths[0] > 0), -1000 * (widths[-1] > 0)
    groups: list[Arcs] = []
    for lower, upper in map(neighbours, range(3)):
        throats = np.minimum(widths[lower], widths[upper])
        groups += both_ways(*(each[throats > 0] for each in (nodes[lower], nodes[upper], throats)))
    return with_gains(gains, groups)


@ranges(disorder=(1.8, 3.0))
def ising(scale: float = 1.0, seed: int = 0, disorder: float = 2.27) -> Instance:
    """The ground state of a periodic random-field Ising magnet, near its critical disorder."""
    rng, side = np.random.default_rng(seed), grow(52, scale, 1 / 3) + 1
    nodes = np.arange(side**3).reshape((side,) * 3)
    groups = [arcs for axis in range(3) for arcs in both_ways(nodes, np.roll(nodes, 1, axis), 1000)]
    return with_gains(np.rint(rng.normal(0, 1000 * disorder, nodes.shape)).astype(np.int64), groups)
