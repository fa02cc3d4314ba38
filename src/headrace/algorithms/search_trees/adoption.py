"""Repair a breadth-first forest in three passes, so that no orphan is relabelled over and over.

The first finds the orphans that cannot stay at their level, or one above. The second gives each its
nearest parent among the other nodes. The third spreads those levels among them, lowest first.
"""

from __future__ import annotations

from headrace.algorithms.search_trees.levelled import (
    HELD,
    LOST,
    ORPHANED,
    ROOT,
    TIME,
    TOP,
    Forests,
    feeding,
    file,
    half,
    hold,
    make_orphan,
    place,
    take,
)
from headrace.engine.nets import Net
from headrace.runtime.counters import ORPHANS
from headrace.runtime.kernels import NONE, Run, count, kernel, tick

_HOLDER = 4  # a bit of `listed`


@kernel
def adopt(net: Net, forests: Forests, sign: int, run: Run) -> None:
    """Give each orphan a parent or take it out of the forest, and list those that still owe."""
    marks, lost = forests.marks, 0
    marks[TIME] = marks[TIME] % LOST + 1
    while marks[ORPHANED] > 0:
        marks[ORPHANED] -= 1
        node = forests.orphans[marks[ORPHANED]]
        count(run, ORPHANS)
        if net.excess[node] != 0 and forests.listed[node] & _HOLDER == 0:
            forests.listed[node] |= _HOLDER
            hold(forests, node, sign)
        if not (_keep_level(net, forests, node, sign, run) or _rise(net, forests, node, sign, run)):
            forests.lost[lost], lost = node, lost + 1
    _find_levels(net, forests, lost, sign, run)
    for position in range(lost):
        node = forests.lost[position]
        if forests.label[node] == sign * LOST:
            forests.label[node] = 0
            if net.excess[node] != 0:
                place(net, forests, node, -sign * marks[TOP - sign], ROOT, 0)
    held, marks[HELD + sign] = marks[HELD + sign], 0
    for position in range(held):
        node = forests.holders[half(forests, sign) + position]
        forests.listed[node] &= ~_HOLDER
        if forests.label[node] * sign > 0:
            hold(forests, node, sign)


@kernel
def _keep_level(net: Net, forests: Forests, node: int, sign: int, run: Run) -> bool:
    """Look for a parent one level down, from the current arc on."""
    below, start, end = forests.label[node] - sign, forests.current[node], net.arcs_of(node)[1]
    for arc in range(start, end if below != 0 else start):
        other = net.head_of(node, arc)
        if forests.label[other] == below and net.room[feeding(net, node, arc, sign)] > 0:
            forests.parent[node], forests.arc[node], forests.current[node] = other, arc, arc
            tick(run, 2 + arc - start)
            return True
    tick(run, 2 + end - start)
    return False


@kernel
def _rise(net: Net, forests: Forests, node: int, sign: int, run: Run) -> bool:
    """Orphan a node's children. Once in a repair, it may take a parent of its old level."""
    label, best = forests.label[node], NONE
    start, end = net.arcs_of(node)
    may = forests.stamp[node] != forests.marks[TIME] and sign * label < forests.marks[TOP + sign]
    forests.label[node], forests.stamp[node] = sign * LOST, forests.marks[TIME]
    for arc in range(start, end):
        other = net.head_of(node, arc)
        theirs = forests.label[other]
        if theirs == label + sign and forests.parent[other] == node:
            make_orphan(forests, other)
        if may and theirs == label and net.room[feeding(net, node, arc, sign)] > 0:
            best, may = arc, False
    tick(run, 1 + end - start)
    if best != NONE:
        place(net, forests, node, label + sign, net.head_of(node, best), best)
    return best != NONE


@kernel
def _find_levels(net: Net, forests: Forests, lost: int, sign: int, run: Run) -> None:
    """Search breadth first among the lost nodes, each starting at the level it can have alone."""
    top, queue = forests.marks[TOP + sign], forests.orphans
    level, waiting, start, end = top, 0, 0, 0
    for position in range(lost):
        nearest = _nearest_parent(net, forests, forests.lost[position], sign, run)
        if nearest < top:
            file(forests, forests.lost[position], nearest + 1)
            level, waiting = min(level, nearest + 1), waiting + 1
    while waiting > 0 or start < end:
        while forests.bucket[level] != 0:
            node, waiting = take(forests, level), waiting - 1
            if forests.label[node] == sign * LOST:
                arc = forests.arc[node]
                place(net, forests, node, sign * level, net.head_of(node, arc), arc)
                queue[end], end = node, end + 1
        stop = end
        for position in range(start, stop if level < top and end < lost else start):
            node = queue[position]
            first, last = net.arcs_of(node)
            for arc in range(first, last):
                other = net.head_of(node, arc)
                if forests.label[other] == sign * LOST:
                    mate = net.mate_of(node, arc)
                    if net.room[arc if sign > 0 else mate] > 0:
                        place(net, forests, other, sign * (level + 1), node, mate)
                        queue[end], end = other, end + 1
            tick(run, 1 + last - first)
        start, level = stop, level + 1
        tick(run, 1)


@kernel
def _nearest_parent(net: Net, forests: Forests, node: int, sign: int, run: Run) -> int:
    """Return the lowest level of a possible parent, and note its arc; or else the last level."""
    lowest = forests.marks[TOP + sign]
    start, end = net.arcs_of(node)
    for arc in range(start, end):
        level = forests.label[net.head_of(node, arc)] * sign
        if 0 < level < lowest and net.room[feeding(net, node, arc, sign)] > 0:
            forests.arc[node], lowest = arc, level
    tick(run, 1 + end - start)
    return lowest
