"""Push-relabel that moves excess along admissible paths of up to four arcs at a time.

Goldberg 2008, with the highest-label rule, gaps, and global relabels that restart from the lowest
changed layer and stop once every active node is placed. Labels stay valid: no residual arc drops
more than one. Looking ahead relabels a dead end before any flow is pushed into it.

Departures: terminal arcs are folded into excess and deficit, so a node in deficit has label 1 and
ends a path as the sink would. A path also ends at an active node that has no admissible arc; only
the path's start is then ever relabelled while active, so active nodes can be kept on stacks.
Excess that makes no headway is checked for being shut in, which counts as a gap if it is.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.push_relabel.layers import (
    HIGHEST_ACTIVE,
    Layers,
    activate,
    enter,
    find_admissible,
    new_layers,
    pop_highest,
    relabel,
)
from headrace.algorithms.push_relabel.relabels import global_relabel, remove_pocket
from headrace.engine.residual import Residual, num_nodes, send, serve_neighbours
from headrace.runtime.counters import GAPS, GLOBAL_RELABELS, PUSHES, RELABELS
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Indices, Nodes, Run, count, kernel, tick

COUNTERS = (PUSHES, RELABELS, GLOBAL_RELABELS, GAPS)
FOLDED = True

PATH_ARCS = 4
# Relabels between global ones: a fixed number, and some for each node that the last one scanned.
_COST_OF_A_CALL, _RELABELS_A_SCAN = 100, 2
_FIRST_PATIENCE = 8  # relabels without headway before a look for a pocket


class Scratch(NamedTuple):
    """Working space; all but the path have an entry a node."""

    path: Indices  # the arcs of the path being grown
    queue: Nodes  # of a search
    waiting: Nodes  # the nodes that a global relabel has taken out of their layers


def solve(net: Residual, job: Job) -> None:
    """Leave no residual path from an excess to a deficit."""
    size = len(net.excess)
    path = np.empty(PATH_ARCS, np.uint32)
    scratch = Scratch(path, np.empty(size, np.int32), np.empty(size, np.int32))
    job.call(partial_augment, net, new_layers(net), scratch, job.run)


@kernel
def partial_augment(net: Residual, layers: Layers, scratch: Scratch, run: Run) -> None:
    """Alternate global relabels with about as much work on active nodes, until there are none."""
    count(run, PUSHES, serve_neighbours(net, 0, num_nodes(net), run))
    for node in range(num_nodes(net)):
        enter(layers, node, 1)
    layers.marks[HIGHEST_ACTIVE] = 1
    unchanged = 0
    while unchanged != NONE:
        scanned = global_relabel(net, layers, scratch.queue, scratch.waiting, unchanged, run)
        due = run.counts[RELABELS] + _COST_OF_A_CALL + _RELABELS_A_SCAN * scanned
        unchanged = discharge_until(net, layers, scratch, due, run)


@kernel
def discharge_until(net: Residual, layers: Layers, scratch: Scratch, due: int, run: Run) -> int:
    """Discharge the highest active node until a global relabel is due.

    Return the highest layer that is as the last one left it, or NONE if no node is active.
    """
    unchanged = layers.marks[HIGHEST_ACTIVE]
    # Headway is a start lower than any before, or a gap.
    lowest, gaps, since, patience = num_nodes(net), 0, 0, 0
    while run.counts[RELABELS] < due:
        node = pop_highest(layers)
        if node == NONE:
            return NONE
        if layers.label[node] == num_nodes(net):
            continue
        idle = run.counts[RELABELS] - since
        if layers.label[node] < lowest or run.counts[GAPS] != gaps:
            lowest, gaps = layers.label[node], run.counts[GAPS]
            since, patience = run.counts[RELABELS], _FIRST_PATIENCE
        elif idle > patience:
            patience *= 4
            if remove_pocket(net, layers, scratch.queue, node, idle, unchanged):
                count(run, GAPS)
                continue
        unchanged = min(unchanged, discharge(net, layers, scratch.path, node, run))
    return unchanged


@kernel
def discharge(net: Residual, layers: Layers, path: Indices, start: int, run: Run) -> int:
    """Augment from a node until its excess is gone or it is relabelled.

    Return the highest layer that this left as it was.
    """
    top = layers.label[start]
    unchanged, node, length = top - 1, start, 0
    while True:
        arc = NONE
        arrived = length == len(path) or net.excess[node] < 0
        if not arrived:
            arc = find_admissible(net, layers, node)
        if arc != NONE:
            path[length] = arc
            node, length = net.head[arc], length + 1
        elif arrived or (length > 0 and net.excess[node] > 0):
            unchanged = min(unchanged, top - length - 1)
            augment(net, layers, path, start, length, run)
            if net.excess[start] == 0:
                return unchanged
            node, length = start, 0
        else:
            unchanged = min(unchanged, top - length - 1)
            relabel(net, layers, node, True, run)
            count(run, RELABELS)
            if layers.label[start] != top:
                if layers.label[start] < num_nodes(net):
                    activate(layers, start)
                return unchanged
            length -= 1
            node = net.head[path[length - 1]] if length else start


@kernel
def augment(
    net: Residual, layers: Layers, path: Indices, start: int, length: int, run: Run
) -> None:
    """Push as much as possible along each arc of the path in turn."""
    amount = min(net.excess[start], net.room[path[0]])
    net.excess[start] -= amount
    for position in range(length):
        arc = path[position]
        send(net, arc, amount)
        node = net.head[arc]
        before = net.excess[node]
        onward = min(amount, net.room[path[position + 1]]) if position + 1 < length else 0
        if onward != amount:
            net.excess[node] = before + amount - onward
            if before <= 0 < net.excess[node]:
                activate(layers, node)
        amount = onward
    count(run, PUSHES, length)
    tick(run, 4 * length)
