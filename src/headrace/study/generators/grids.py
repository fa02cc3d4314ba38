"""Networks on grids: image segmentation and open-pit mining.

A cell's node is its index in C order. The source and the sink follow the cells.
"""

import math
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from headrace.errors import InputError
from headrace.study.generators.instance import (
    Arcs,
    Instance,
    assemble,
    check_size,
    neighbours,
    random_source,
    terminal_arcs,
    whole,
)

EDGE_CONTRAST = 1800  # twice the square of the grey difference at which a bond starts to give way
MAX_MAGNITUDE = 2**53  # floats up to this round to integers exactly
DARK, LIGHT = 80, 170
NOISE = 50  # standard deviation, in grey levels
BLOB_WAVES = 12
BLOB_WAVELENGTH = 36  # in voxels, so a larger volume holds more blobs rather than larger ones


def segmentation(
    image: ArrayLike, *, levels: tuple[float, float] = (DARK, LIGHT), smoothness: float = 100
) -> Instance:
    """Build the two-label segmentation of an image of any dimension, on a grey scale of 0 to 255.

    A pixel has one terminal arc: the difference of its distances to the two ``levels``, from the
    source if the second is nearer. Neighbours along each axis are joined both ways by
    ``1 + smoothness * exp(-difference**2 / 1800)``, rounded.
    """
    pixels = _as_array("image", image)
    if pixels.ndim == 0 or pixels.size == 0:
        raise InputError("image must have at least one axis and one pixel")
    check_size("image", nodes=pixels.size + 2, arcs=_segmentation_arcs(pixels.shape))
    grey, centres = _as_floats("image", pixels), _as_floats("levels", _as_array("levels", levels))
    if centres.shape != (2,):
        raise InputError(f"levels must be two grey levels, not {levels!r}")
    if not (isinstance(smoothness, Real) and 0 <= smoothness <= MAX_MAGNITUDE):
        raise InputError(f"smoothness must be a number from 0 to 2**53, not {smoothness!r}")

    source, sink = grey.size, grey.size + 1
    nodes = np.arange(grey.size, dtype=np.int64).reshape(grey.shape)
    preference = np.abs(grey - centres[0]) - np.abs(grey - centres[1])
    groups = [terminal_arcs(np.rint(preference).astype(np.int64), source, sink)]
    for lower, upper in map(neighbours, range(grey.ndim)):
        likeness = np.exp(-((grey[lower] - grey[upper]) ** 2) / EDGE_CONTRAST)
        bonds = np.rint(1 + float(smoothness) * likeness)
        groups += [(nodes[lower], nodes[upper], bonds), (nodes[upper], nodes[lower], bonds)]
    return assemble(groups, sink + 1, source, sink)


def noisy_volume(side: int, *, seed: int = 0, smoothness: float = 40) -> Instance:
    """Build the segmentation of a cube of light blobs on a dark ground, under Gaussian noise."""
    side = whole("side", side, 1)
    shape = (side, side, side)
    check_size("side", nodes=side**3 + 2, arcs=_segmentation_arcs(shape))
    rng = random_source(seed)

    z, y, x = np.ogrid[:side, :side, :side]
    field = np.zeros(shape)
    for direction in rng.normal(size=(BLOB_WAVES, 3)):
        kz, ky, kx = direction * (math.tau / BLOB_WAVELENGTH / np.linalg.norm(direction))
        field += np.cos(kz * z + ky * y + (kx * x + rng.uniform(0, math.tau)))
    volume = np.where(field > np.median(field), LIGHT, DARK) + rng.normal(0, NOISE, shape)
    return segmentation(volume, smoothness=smoothness)


def closure(values: ArrayLike, shape: Sequence[int], offsets: Iterable[Sequence[int]]) -> Instance:
    """Build the network whose minimum cut's source side is the most valuable pit of a block model.

    ``shape`` and each offset are in the order (x, y, z), and x varies fastest in the flat integer
    ``values``. A block needs those at its ``offsets`` removed first; offsets that leave the grid
    are dropped. Precedence arcs are wider than all positive values together, so none is ever cut.
    """
    extents = [whole("each extent of shape", extent, 1) for extent in shape][::-1]
    if not extents:
        raise InputError("shape must have at least one axis")
    blocks = math.prod(extents)
    steps = [_grid_step(offset, len(extents)) for offset in offsets]
    overlaps = [[max(0, n - abs(d)) for n, d in zip(extents, step, strict=True)] for step in steps]
    check_size("shape and offsets", nodes=blocks + 2, arcs=blocks + sum(map(math.prod, overlaps)))
    worth = _as_array("values", values)
    if worth.dtype.kind not in "iu" or worth.shape != (blocks,):
        raise InputError(f"values must be a flat array of {blocks} integers, one a block")
    if np.abs(worth, dtype=np.float64).sum() > 2**62:
        raise InputError("values must add up to at most 2**62 in magnitude")

    source, sink = blocks, blocks + 1
    nodes = np.arange(blocks, dtype=np.int64).reshape(extents)
    uncuttable = int(worth[worth > 0].sum(dtype=np.int64)) + 1
    groups: list[Arcs] = [terminal_arcs(worth.astype(np.int64), source, sink)]
    for step, overlap in zip(steps, overlaps, strict=True):
        needing = nodes[_window([max(0, -d) for d in step], overlap)]
        needed = nodes[_window([max(0, d) for d in step], overlap)]
        groups.append((needing, needed, uncuttable))
    return assemble(groups, sink + 1, source, sink)


def _segmentation_arcs(shape: tuple[int, ...]) -> int:
    cells = math.prod(shape)
    return cells + sum(2 * (cells - cells // extent) for extent in shape)


def _as_array(name: str, values: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} must be a rectangular array") from error
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold numbers, not {array.dtype}")
    return array


def _as_floats(name: str, values: NDArray[Any]) -> NDArray[np.float64]:
    floats = values.astype(np.float64, copy=False)
    if not np.all(np.abs(floats) <= MAX_MAGNITUDE):
        raise InputError(f"{name} must hold finite numbers of magnitude at most 2**53")
    return floats


def _grid_step(offset: Sequence[int], ndim: int) -> list[int]:
    """Return an (x, y, z) offset in the order of the grid's axes."""
    step = _as_array("offsets", offset)
    if step.dtype.kind not in "iu" or step.shape != (ndim,):
        raise InputError(f"offsets must each be {ndim} integers, not {offset!r}")
    return [int(d) for d in step[::-1]]


def _window(corner: list[int], extents: list[int]) -> tuple[slice, ...]:
    return tuple(slice(start, start + n) for start, n in zip(corner, extents, strict=True))
