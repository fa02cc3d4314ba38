"""The twelve families of the maximum-flow literature and of vision."""

import gzip
import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.families.parts import DEFAULT_DATA, data_file, grow, package, resized
from benchmarks.families.ranges import ranges
from headrace.study import generators
from headrace.study.generators import Instance
from headrace.study.generators.instance import Arcs, assemble, neighbours, terminal_arcs

MINE_FILE = Path("mines", "bauxitemed.dat.gz")
MINE_SHAPE = (26, 120, 120)  # z, y, x
MINE_OFFSETS = sorted(
    {
        (x_sign * dx, y_sign * dy, dz)
        for dx, dy, dz in [(0, 0, 1), (1, 0, 1), (0, 1, 1), (2, 2, 3), (3, 4, 5), (4, 3, 5)]
        for x_sign in (-1, 1)
        for y_sign in (-1, 1)
    }
)

DISPARITIES = range(8, 60, 4)  # the labels, in pixels; they span those of the motorcycle pair
MISMATCH_CAP = 60  # grey levels; a worse match is an occlusion and costs no more
STEREO_SMOOTHNESS = 20
STEREO_WINDOW = 9  # pixels a side, for the labelling that the move starts from


@ranges(side=(16, 36))
def rmf_long(scale: float = 1.0, seed: int = 0, side: int = 24) -> Instance:
    """GENRMF with many small frames."""
    frames = grow(230_400 // side**2, scale, 1 / 2)
    return generators.genrmf(grow(side, scale, 1 / 4), frames, seed=seed)


@ranges(side=(80, 150))
def rmf_wide(scale: float = 1.0, seed: int = 0, side: int = 110) -> Instance:
    """GENRMF with a few large frames."""
    frames = grow(121_000 // side**2, scale, 1 / 5)
    return generators.genrmf(grow(side, scale, 2 / 5), frames, seed=seed)


@ranges(width=(32, 128))
def rlg_long(scale: float = 1.0, seed: int = 0, width: int = 64) -> Instance:
    """Many random levels of a few nodes."""
    return generators.random_level_graph(grow(384_000 // width, scale), width, seed=seed)


@ranges(levels=(32, 128))
def rlg_wide(scale: float = 1.0, seed: int = 0, levels: int = 64) -> Instance:
    """A few random levels of many nodes."""
    return generators.random_level_graph(levels, grow(262_144 // levels, scale), seed=seed)


@ranges(nodes=(1000, 2000))
def dense(scale: float = 1.0, seed: int = 0, nodes: int = 1500) -> Instance:
    """A complete acyclic network."""
    return generators.acyclic_dense(grow(nodes, scale, 1 / 2), seed=seed)


@ranges(k=(4000, 9000))
def ak(scale: float = 1.0, seed: int = 0, k: int = 6000) -> Instance:
    """The bad case of push-relabel and of Dinic's algorithm."""
    return generators.ak(grow(k, scale), seed=seed)


@ranges(degree=(3, 8))
def matching(scale: float = 1.0, seed: int = 0, degree: int = 4) -> Instance:
    """A bipartite matching of low degree."""
    return generators.bipartite_matching(grow(600_000 // degree, scale), degree, seed=seed)


@ranges(degree=(3, 12))
def scale_free(scale: float = 1.0, seed: int = 0, degree: int = 6) -> Instance:
    """The cut between two hubs."""
    return generators.scale_free(grow(1_200_000 // degree, scale), degree, seed=seed)


@ranges(price=(0.6, 1.6))
def mine(
    scale: float = 1.0, seed: int = 0, data: Path = DEFAULT_DATA, price: float = 1.0
) -> Instance:
    """The ultimate pit of MineFlow's bauxite model, resampled in plan. The seed has no effect."""
    with gzip.open(data_file(data, MINE_FILE)) as file:
        values = np.array(file.read().split(), dtype=np.int64).reshape(MINE_SHAPE)
    values = np.where(values > 0, np.rint(values * price).astype(np.int64), values)
    for axis in (1, 2):
        extent = grow(MINE_SHAPE[axis], scale, 1 / 2)
        values = values.take(np.arange(extent) * MINE_SHAPE[axis] // extent, axis)
    return generators.closure(values.ravel(), values.shape[::-1], MINE_OFFSETS)


@ranges(smoothness=(30, 400))
def photo(scale: float = 1.0, seed: int = 0, smoothness: int = 100) -> Instance:
    """Two-label segmentation of the camera photograph, turned and mirrored by the seed."""
    image = np.rot90(resized(package("skimage.data").camera(), scale), seed % 4)
    return generators.segmentation(image.T if seed // 4 % 2 else image, smoothness=smoothness)


@ranges(smoothness=(8, 50))
def stereo(scale: float = 1.0, seed: int = 0, smoothness: int = STEREO_SMOOTHNESS) -> Instance:
    """One expansion move on the motorcycle stereo pair. The seed picks the label that expands."""
    left, right = (view.mean(axis=2) for view in package("skimage.data").stereo_motorcycle()[:2])
    left, right = resized(left, scale), resized(right, scale)
    columns = np.arange(left.shape[1])
    shifts = [round(disparity * math.sqrt(scale)) for disparity in DISPARITIES]
    mismatches = (np.abs(left - right[:, np.maximum(columns - shift, 0)]) for shift in shifts)
    costs = np.stack([np.minimum(gap, MISMATCH_CAP).astype(np.int16) for gap in mismatches])
    labels = np.argmin([_window_sums(cost) for cost in costs], axis=0)
    return expansion_move(costs, labels, (len(costs) // 2 + seed) % len(costs), smoothness)


@ranges(smoothness=(15, 90))
def volume(scale: float = 1.0, seed: int = 0, smoothness: int = 40) -> Instance:
    """Two-label segmentation of a noisy cube."""
    return generators.noisy_volume(grow(72, scale, 1 / 3), seed=seed, smoothness=smoothness)


def expansion_move(
    costs: NDArray[Any], labels: NDArray[Any], alpha: int, smoothness: int = STEREO_SMOOTHNESS
) -> Instance:
    """Build Kolmogorov and Zabih's network for a Potts model; the sink side takes ``alpha``.

    ``costs`` is indexed by label, then by pixel; ``labels`` is the labelling before the move.
    """
    nodes = np.arange(labels.size).reshape(labels.shape)
    price_of_moving = costs[alpha].astype(np.int64) - np.take_along_axis(costs, labels[None], 0)[0]
    groups: list[Arcs] = []
    for lower, upper in map(neighbours, range(labels.ndim)):
        neither_moves = smoothness * (labels[lower] != labels[upper])
        upper_moves = smoothness * (labels[lower] != alpha)
        lower_moves = smoothness * (labels[upper] != alpha)
        price_of_moving[lower] += lower_moves - neither_moves
        price_of_moving[upper] -= lower_moves
        bonds = upper_moves + lower_moves - neither_moves
        groups.append((nodes[lower][bonds > 0], nodes[upper][bonds > 0], bonds[bonds > 0]))
    source, sink = labels.size, labels.size + 1
    return assemble([terminal_arcs(price_of_moving, source, sink), *groups], sink + 1, source, sink)


def _window_sums(cost: NDArray[Any]) -> NDArray[Any]:
    """Sum the square window around each pixel."""
    sums = np.pad(cost, STEREO_WINDOW // 2, mode="edge")
    for axis in (0, 1):
        windows = np.lib.stride_tricks.sliding_window_view(sums, STEREO_WINDOW, axis)
        sums = windows.sum(axis=-1, dtype=np.int32)
    return sums
