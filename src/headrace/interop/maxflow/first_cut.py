"""A graph's first cut, straight from its packed edges and terminal capacities, in one kernel.

Each round takes the next bits of every number. If k numbers have bits left, less than k units of
flow remain, so all room above that can be lowered to it and the next round has space for more bits.
Boykov-Kolmogorov never adds two rooms up, so only each node's sum must fit.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from headrace.algorithms.stages.at_once import grow_trees, lay_out, new_space, slots_in
from headrace.engine.residual import SINK_SIDE, Residual
from headrace.exact.numbers import Array
from headrace.interop.maxflow.gains import two_sum
from headrace.interop.maxflow.rows import EDGE_BYTES
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Floats, Longs, Nodes, Run, kernel, tick

_MOST_EDGES = 1 << 22  # a larger graph takes the usual way, which has threads
_PASSES = 1024
_FULL = 2.0**59
_SPREAD = 2.0**-80  # smaller numbers than this times the largest would take many rounds
_LARGEST = {np.int64: 2.0**53, np.float64: 2.0**400}


def first_cut(
    edges: bytearray, terminals: bytearray, size: int, dtype: Any
) -> tuple[list[float], Array] | None:
    """Return terms whose exact sum is the value, and the smallest sink side.

    Return None if a number is infinite, if they differ widely in size, or if the graph is hard.
    """
    count, packed = len(edges) // EDGE_BYTES, edges + terminals
    if count > _MOST_EDGES or size > _MOST_EDGES:
        return None
    ids, numbers = np.frombuffer(packed, np.int64), np.frombuffer(packed, dtype)
    rest, (wide, narrow) = np.empty(len(ids) + 2), new_space(size, count)
    ends = ids[: 4 * count].reshape(-1, 4).T[:2]  # a slice would have another stride when empty
    with Job() as job:
        terms = job.call(
            _cut, ids, numbers, *ends, size, _LARGEST[dtype], rest, wide, narrow, job.run
        )
    return None if terms == NONE else (rest[:terms].tolist(), narrow[:size] == SINK_SIDE)


@kernel
def _cut(
    ids: Longs,
    numbers: Array,
    ones: Longs,
    others: Longs,
    size: int,
    limit: float,
    rest: Floats,
    wide: Longs,
    narrow: Nodes,
    run: Run,
) -> int:
    """The rows of the edges come first. Return how many terms there are at the start of `rest`."""
    net, slots = lay_out(ones, others, NONE, NONE, wide, narrow, run), slots_in(narrow, len(ones))
    scale = _first_scale(ids, numbers, len(ones), limit, net, rest)
    while scale > 0:
        inexact = _take_bits(ids, rest, scale, net, slots, run)
        if not grow_trees(net, _PASSES, wide, narrow, run):
            break
        if inexact == 0:
            return _add_up(ids, numbers, len(ones), narrow, rest)
        scale *= _make_space(net, inexact + 1)
    return NONE


@kernel
def _make_space(net: Residual, most: int) -> int:
    """Lower all amounts to this many units, and make the units finer by the factor returned."""
    factor = 1
    while most * factor < _FULL:
        factor *= 2
    for arc in range(len(net.room)):
        net.room[arc] = min(net.room[arc], most) * factor
    for node in range(len(net.excess)):
        net.excess[node] = max(min(net.excess[node], most), -most) * factor
    return factor


@kernel
def _first_scale(
    ids: Longs, numbers: Array, edges: int, limit: float, net: Residual, rest: Floats
) -> float:
    """Copy the numbers. Return a power of 2 by which any node's add up within 64 bits, or 0."""
    least, most, rows = limit, 0.0, 1
    for edge in range(edges):
        least, most = _copy_pair(numbers, rest, 4 * edge + 2, least, most)
    for at in range(4 * edges, len(ids), 3):
        least, most = _copy_pair(numbers, rest, at + 1, least, most)
        net.excess[ids[at]] += 1
        rows = max(rows, net.excess[ids[at]])
    for node in range(len(net.excess)):
        net.excess[node] = 0
    if most >= limit or least < max(most * _SPREAD, 1 / limit):
        return 0.0
    scale = 1 / limit
    while 0 < most * rows * scale < _FULL:
        scale *= 2
    return scale


@kernel
def _copy_pair(
    numbers: Array, rest: Floats, at: int, least: float, most: float
) -> tuple[float, float]:
    for place in range(at, at + 2):
        rest[place] = float(numbers[place])
        size = abs(rest[place])
        least, most = min(least, size if size > 0 else least), max(most, size)
    return least, most


@kernel
def _take_bits(
    ids: Longs, rest: Floats, scale: float, net: Residual, slots: Nodes, run: Run
) -> int:
    """Add whole units to the network. Return how many numbers have something left."""
    unit, inexact = 1 / scale, 0
    for edge in range(len(slots)):
        at = 4 * edge + 2
        net.room[slots[edge]] += _take(rest, at, scale, unit)
        net.room[net.mate[slots[edge]]] += _take(rest, at + 1, scale, unit)
        inexact += int(rest[at] != 0) + int(rest[at + 1] != 0)
        tick(run, 4)
    for at in range(4 * len(slots), len(ids), 3):
        net.excess[ids[at]] += _take(rest, at + 1, scale, unit) - _take(rest, at + 2, scale, unit)
        inexact += int(rest[at + 1] != 0) + int(rest[at + 2] != 0)
    return inexact


@kernel
def _take(rest: Floats, at: int, scale: float, unit: float) -> int:
    whole = int(rest[at] * scale)
    rest[at] -= whole * unit
    return whole


@kernel
def _add_up(ids: Longs, numbers: Array, edges: int, sides: Nodes, terms: Floats) -> int:
    """Keep two running sums, and list whatever both of them lose."""
    high = low = 0.0
    count = at = 0
    while at < len(ids):
        sunk = sides[ids[at]] == SINK_SIDE
        if at < 4 * edges:
            crosses = sunk != (sides[ids[at + 1]] == SINK_SIDE)
            paid, at = float(numbers[at + 2 + sunk]) * crosses, at + 4
        else:
            paid, at = float(numbers[at + 2 - sunk]), at + 3
        if paid != 0:
            high, lost = two_sum(high, paid)
            low, terms[count] = two_sum(low, lost)
            count += terms[count] != 0
    terms[count], terms[count + 1] = high, low
    return count + 2
