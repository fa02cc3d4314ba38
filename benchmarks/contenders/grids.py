"""Grid interfaces. The arrays are recovered, untimed, from a segmentation's arcs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import headrace as hr
from benchmarks.task import Answer, Call
from headrace.study.generators import Instance

Array = NDArray[Any]


def arrays_of(instance: Instance, shape: list[int]) -> tuple[Array, Array, list[Array]]:
    """Return the terminal capacities, and each cell's weight to the next along each axis."""
    tails, heads, capacities, _, source, sink = instance

    def gathered(chosen: Array, cells: Array) -> Array:
        values = np.zeros(source, capacities.dtype)
        values[cells[chosen]] = capacities[chosen]
        return values.reshape(shape)

    steps = [int(np.prod(shape[axis + 1 :])) for axis in range(len(shape))]
    weights = [gathered((heads - tails == step) & (heads < source), tails) for step in steps]
    return gathered(tails == source, heads), gathered(heads == sink, tails), weights


def own(instance: Instance, *, shape: list[int], threads: int | None = None) -> Call:
    """Headrace's ``grid_cut``."""
    arrays = arrays_of(instance, shape)

    def call() -> Answer:
        cut = hr.grid_cut(*arrays, threads=threads)
        return Answer(_comparable(cut.value), cut.mask)

    return call


def py_maxflow(instance: Instance, *, shape: list[int]) -> Call:
    """PyMaxflow's ``add_grid_edges``, with its memory reserved ahead."""
    import maxflow

    source, sink, weights = arrays_of(instance, shape)
    kind = float if source.dtype.kind == "f" else int

    def call() -> Answer:
        graph = maxflow.Graph[kind](source.size, source.size * len(shape))
        cells = graph.add_grid_nodes(tuple(shape))
        for axis, along in enumerate(weights):
            structure = np.zeros((3,) * len(shape))
            structure[tuple(2 if k == axis else 1 for k in range(len(shape)))] = 1
            graph.add_grid_edges(cells, weights=along, structure=structure, symmetric=True)
        graph.add_grid_tedges(cells, source, sink)
        return Answer(_comparable(kind(graph.maxflow())), graph.get_grid_segments(cells))

    return call


def _comparable(value: Any) -> int | float:
    """PyMaxflow's floats round at every step, so only their leading digits can agree."""
    return value if isinstance(value, int) else float(f"{value:.6g}")
