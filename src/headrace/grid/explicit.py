"""A grid as an ordinary network, for numbers that the lattice does not take."""

from __future__ import annotations

from functools import reduce

import numpy as np

from headrace.exact.intake import exact_numbers
from headrace.exact.numbers import Array, Numbers, concatenate
from headrace.grid.bonds import Grid
from headrace.model.network import Network, assemble


def network_of(grid: Grid) -> Network:
    """Return the network, with the source and then the sink after the cells."""
    size = grid.source.size
    cells = np.arange(size, dtype=np.int32).reshape(grid.source.shape)
    source, sink = np.full(size, size, np.int32), np.full(size, size + 1, np.int32)
    tails = [source, cells] * len(grid.terminal_arcs) + [cells[b.tails] for b in grid.bonds]
    heads = [cells, sink] * len(grid.terminal_arcs) + [cells[b.heads] for b in grid.bonds]
    numbers = reduce(concatenate, [checked(array, name) for name, array in named_arrays(grid)])
    ends = (np.concatenate([part.ravel() for part in parts]) for parts in (tails, heads))
    return assemble(next(ends), next(ends), numbers, range(size + 2), source=size, sink=size + 1)


def named_arrays(grid: Grid) -> list[tuple[str, Array]]:
    """Return every array of capacities, as errors name it."""
    names = ("source_capacities", "sink_capacities")
    named = [pair for arrays in grid.terminal_arcs for pair in zip(names, arrays, strict=True)]
    return named + [(f"the weight for the offset {b.offset}", b.weights) for b in grid.bonds]


def checked(array: Array, name: str) -> Numbers:
    """Return an array's numbers, or raise an error that names the cell at fault."""
    distinct = array[tuple(slice(None if stride else 1) for stride in array.strides)]
    numbers = exact_numbers(
        distinct.ravel(),
        lambda i: f"{name} at {tuple(map(int, np.unravel_index(i, distinct.shape)))}",
    )
    if distinct.shape == array.shape:
        return numbers
    places = np.arange(distinct.size, dtype=np.int64).reshape(distinct.shape)
    return numbers.select(np.broadcast_to(places, array.shape).ravel())
