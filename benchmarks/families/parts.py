"""What the families are built from."""

import importlib
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from headrace.study.generators import Instance
from headrace.study.generators.instance import Arcs, assemble, neighbours, terminal_arcs

CHECKOUT = Path(__file__).resolve().parents[2]
DEFAULT_DATA = CHECKOUT.parent / "shared" / "data"

Array = NDArray[Any]


class UnavailableError(Exception):
    """A family needs data or a package that is absent."""


class Cells(NamedTuple):
    """A grid: each cell's gain on the source side, and for each axis its bonds, both ways."""

    gains: Array
    bonds: list[Array]


def grow(size: int, scale: float, power: float = 1) -> int:
    """Return a size at this scale."""
    return max(2, round(size * math.pow(scale, power)))


def package(name: str) -> Any:
    """Return a module that only some families need."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise UnavailableError(f"{error.name} is not installed") from error


def data_file(data: Path, name: str | Path) -> Path:
    """Return the path of a file that is not in this repository."""
    if not (data / name).is_file():
        raise UnavailableError(f"{data / name} is absent; name its data folder with --data")
    return data / name


def resized(image: Array, scale: float) -> NDArray[np.float64]:
    """Return an image with this many times the cells."""
    shape = [grow(extent, scale, 1 / image.ndim) for extent in image.shape]
    return np.asarray(package("skimage.transform").resize(image, shape, preserve_range=True), float)


def field(shape: tuple[int, ...], blur: float, rng: np.random.Generator) -> Array:
    """Return smooth noise of variance 1."""
    noise = package("scipy.ndimage").gaussian_filter(rng.normal(size=shape), blur)
    return (noise - noise.mean()) / noise.std()


def edges_of(corners: Array, count: int) -> tuple[Array, Array]:
    """Return the two ends of each edge of some triangles."""
    ends = np.sort([corners.ravel(), np.roll(corners, 1, axis=1).ravel()], axis=0).astype(np.int64)
    return np.divmod(np.unique(ends[0] * count + ends[1]), count)


def both_ways(one: Array, other: Array, capacities: Any) -> list[Arcs]:
    """Return edges as pairs of arcs."""
    return [(one, other, capacities), (other, one, capacities)]


def contrast_bonds(image: Array, most: float, contrast: float) -> list[Array]:
    """Return bonds that give way where neighbours differ."""
    steps = (np.diff(image.astype(float), axis=axis) for axis in range(image.ndim))
    return [(1 + most * np.exp(-(step**2) / contrast)).astype(np.int64) for step in steps]


def with_gains(gains: Array, groups: list[Arcs]) -> Instance:
    """Return these arcs, after one a node from the source or to the sink."""
    source, sink = gains.size, gains.size + 1
    return assemble([terminal_arcs(gains, source, sink), *groups], sink + 1, source, sink)


def of_cells(cells: Cells) -> Instance:
    """Return a grid as arcs."""
    nodes, groups = np.arange(cells.gains.size).reshape(cells.gains.shape), []
    for axis, bonds in enumerate(cells.bonds):
        lower, upper = neighbours(axis)
        groups += both_ways(nodes[lower], nodes[upper], bonds)
    instance = with_gains(cells.gains, groups)
    if cells.bonds[0].dtype.kind != "f":
        return instance
    widths = [np.abs(cells.gains[cells.gains != 0]), *(np.ravel(group[2]) for group in groups)]
    return instance._replace(capacities=np.concatenate(widths))
