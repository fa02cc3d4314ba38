"""Move flow within one block and out of it, and find what its cells can reach."""

from __future__ import annotations

from typing import Any

import numpy as np

from headrace.algorithms.auto import TREE_PASSES
from headrace.algorithms.pseudoflow import highest
from headrace.algorithms.search_trees import boykov_kolmogorov as trees
from headrace.engine.residual import SINK_SIDE, SOURCE_SIDE, Sides, settle
from headrace.exact.numbers import Array
from headrace.grid.blocks.region import FAR, Region
from headrace.runtime.job import Job
from headrace.runtime.kernels import UNLIMITED, Longs, Nodes, Run, kernel, tick


def decided(region: Region, width: int, job: Job) -> Sides:
    """Return the sides that cells take whatever the other blocks do.

    A cell on the source's side when all outside is sink stays there, and the other way round.
    Rounding must have taken at most `width` from any cut.
    """
    net, sides = region.net, np.zeros(region.size, np.int8)
    for mark, lent in ((SOURCE_SIDE, -region.out), (SINK_SIDE, region.back)):
        region.add(lent)
        forests = trees.new_forests(region.size)
        ranges = trees.blocks_for(net, 1 / (3 * region.place.shape[0]), job)
        grown = trees.solve_within(net, forests, ranges, job, TREE_PASSES) is not None
        found = forests.side
        del forests
        if not grown:
            _merge(region, job)
        if width or not grown:
            found = settle(net, job, (mark,), width)
        sides += (found == mark) * np.int8(mark)
        region.add(-lent)
    return sides


def _merge(region: Region, job: Job) -> None:
    """Pseudoflow moves only excess, and only towards a deficit, so labels never fall."""
    highest.solve_within(region.net, job, UNLIMITED, exact=True)


def labels_of(region: Region, beyond: Array, mark: int, width: int, job: Job) -> Array:
    """Return by node the fewest ports between it and a deficit, over arcs wider than `width`.

    With SOURCE_SIDE as the mark, count from an excess to it instead.
    """
    labels = np.full(len(region.excess), FAR, np.int32)
    queue, forward = np.empty_like(labels), mark == SOURCE_SIDE
    usable = ((region.back if forward else region.out) > width) & (beyond < FAR)
    nodes, levels = region.nodes[usable], beyond[usable] + 1
    ends = np.flatnonzero(region.excess > width if forward else region.excess < -width)
    job.call(_reach, region.net, labels, ends, 0, forward, width, queue, job.run)
    while (left := labels[nodes] == FAR).any():
        nodes, levels = nodes[left], levels[left]
        level = int(levels.min())
        starts = nodes[levels == level]
        job.call(_reach, region.net, labels, starts, level, forward, width, queue, job.run)
    return labels


def discharge(region: Region, beyond: Array, job: Job) -> Array:
    """Send excess to deficits, and then out by the ports of each label in turn. Return labels."""
    while True:
        labels = labels_of(region, beyond, SINK_SIDE, 0, job)
        level = int(labels.min(initial=FAR, where=region.excess > 0))
        if level == FAR:
            return labels
        amounts = region.out * (beyond < level)
        region.add(-amounts)
        _merge(region, job)
        region.add(amounts)
        job.call(_take, region.excess, region.size, region.nodes, amounts, job.run)
        region.out -= amounts
        region.back += amounts
        region.sent += amounts


@kernel
def _reach(
    net: Any,
    labels: Nodes,
    starts: Longs,
    level: int,
    forward: bool,
    width: int,
    queue: Nodes,
    run: Run,
) -> None:
    """Give the level to every node without one that a search from the starts finds."""
    end = 0
    for position in range(len(starts)):
        if labels[starts[position]] == FAR:
            labels[starts[position]], queue[end] = level, starts[position]
            end += 1
    start = 0
    while start < end:
        node = queue[start]
        start += 1
        first, last = net.arcs_of(node)
        for arc in range(first, last):
            other = net.head_of(node, arc)
            new = 0 <= other < len(labels) and labels[other] == FAR
            if new and net.room[arc if forward else net.mate_of(node, arc)] > width:
                labels[other], queue[end] = level, other
                end += 1
        tick(run, 1 + last - first)


@kernel
def _take(excess: Longs, size: int, nodes: Longs, amounts: Longs, run: Run) -> None:
    """Lower each port's amount to the excess at its node, and take it from there."""
    for port in range(len(nodes)):
        node = nodes[port]
        amounts[port] = min(amounts[port], max(excess[node], 0))
        if node < size:
            excess[node] -= amounts[port]
    tick(run, len(nodes))
