"""What a sample of a folded network tells of its shape. It is the same on every run."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.engine.nets import Net
from headrace.engine.residual import Residual
from headrace.runtime.job import Job
from headrace.runtime.kernels import Flags, Longs, Nodes, Run, kernel, tick

_SAMPLED_NODES, _ARCS_A_NODE = 509, 16
_SAMPLED_TERMINALS = 4096
_SEARCHES, _MOST_SEEN = 3, 2048
_A_LINE = 16  # labels
_SCRAMBLE = 2654435761


def span_of(net: Net, job: Job) -> float:
    """Return how far an arc reaches in the order of the nodes, on average, as a share of them."""
    found = np.zeros(2, np.int64)
    job.call(_add_spans, net, found)
    return int(found[0]) / max(int(found[1]) * len(net.excess), 1)


class Shape(NamedTuple):
    """What a few small breadth-first searches find."""

    # The share of arcs that lead somewhere new. Wired as if at random, a network looks like a tree
    # near any node, and has about 1. On a map, a mesh or a volume it is under 0.5.
    branching: float
    scatter: float  # the cache lines that their nodes' labels would take, over those nodes


def shape_of(net: Residual, job: Job) -> Shape:
    """Search from a few nodes."""
    size, found = len(net.excess), np.zeros(3, np.int64)
    queue = np.empty(min(_MOST_SEEN, 1 + size // 16), np.int32)
    job.call(_search, net, np.zeros(size, bool), np.zeros(size // _A_LINE + 1, bool), queue, found)
    nodes, arcs, lines = found.tolist()
    return Shape(nodes / max(arcs, 1), lines / max(nodes, 1))


def has_more_excess(net: Net, job: Job) -> bool:
    """Return whether more excess can leave its nodes than deficit can be met at its own."""
    return job.call(_balance, net, job.run) > 0


@kernel
def _add_spans(net: Net, found: Longs) -> None:
    size = len(net.excess)
    for step in range(min(size, _SAMPLED_NODES)):
        node = step if size <= _SAMPLED_NODES else step * _SCRAMBLE % size
        start, end = net.arcs_of(node)
        for arc in range(start, end, 1 + (end - start) // _ARCS_A_NODE):
            found[0] += abs(net.neighbour_of(node, arc) - node)
            found[1] += 1


@kernel
def _search(net: Residual, seen: Flags, lines: Flags, queue: Nodes, found: Longs) -> None:
    """Add up the nodes found, the arcs tried but for each node's way back, and the lines."""
    for step in range(1, _SEARCHES + 1):
        queue[0] = step * _SCRAMBLE % len(seen)
        seen[queue[0]], position, end = True, 0, 1
        while position < end < len(queue):
            first, last = net.arcs_of(queue[position])
            found[1] -= position > 0
            position += 1
            for arc in range(first, last, 1 + (last - first) // (4 * _ARCS_A_NODE)):
                if end < len(queue):
                    found[1] += 1
                    if not seen[net.head[arc]]:
                        seen[net.head[arc]], queue[end], end = True, net.head[arc], end + 1
        found[0] += end - 1
        for position in range(end):
            found[2] += not lines[queue[position] // _A_LINE]
            seen[queue[position]], lines[queue[position] // _A_LINE] = False, True
        for position in range(end):
            lines[queue[position] // _A_LINE] = False


@kernel
def _balance(net: Net, run: Run) -> int:
    """What cannot move is measured at a sample of the nodes that have excess or deficit."""
    total = terminals = 0
    for node in range(len(net.excess)):
        total, terminals = total + net.excess[node], terminals + (net.excess[node] != 0)
    step, skipped, stuck = 1 + terminals // _SAMPLED_TERMINALS, 0, 0
    for node in range(len(net.excess)):
        excess = net.excess[node]
        skipped += excess != 0
        if skipped == step:
            (arc, end), left, skipped = net.arcs_of(node), abs(excess), 0
            tick(run, 1 + end - arc)
            while arc < end and left > 0:
                left -= net.room[arc if excess > 0 else net.opposite_of(arc)]
                arc += 1
            stuck += max(left, 0) if excess > 0 else -max(left, 0)
    return total // step - stuck
