"""The two forests of incremental breadth-first search, whose nodes know their levels."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.engine.nets import Net
from headrace.runtime.kernels import Indices, Longs, Nodes, interleaved, kernel

ROOT, ORPHAN = -1, -2  # as a parent
LOST = 2**31 - 1  # as a level: it is yet to be found
# Entries of `marks`. To each of the first three a forest's sign is added.
TOP = 1  # its last level, which is yet to be scanned
FRONT = 4  # the length of its frontier
HELD = 7  # how many of its nodes are holders
TIME, ORPHANED = 9, 10


class Forests(NamedTuple):
    """The source's forest has sign 1 and roots with excess; the sink's has -1 and deficits."""

    label: Nodes  # by node: its level times its forest's sign; 0 if it is in neither
    parent: Nodes
    arc: Indices  # by node: to its parent
    current: Indices  # by node: no earlier arc leads to a parent
    after: Nodes  # by node: the next in its bucket, plus 1
    stamp: Nodes  # by node: the time at which it last lost its level
    listed: Nodes  # by node: a bit for each frontier that it is in, and one for the holders
    bucket: Nodes  # by level: its first node plus 1, while nodes are sorted by level
    fronts: Nodes  # a half a forest: all nodes of its last level, and some that have left it
    holders: Nodes  # a half a forest: its nodes that owe flow to their parents, and its spent roots
    orphans: Nodes
    lost: Nodes
    marks: Longs


def new_forests(size: int) -> Forests:
    """Return forests with no nodes. The lists cost nothing until they are used."""
    by_node = interleaved(size, np.int32, np.uint32, np.uint32, np.int32, np.int32)
    label, bucket = np.zeros(size, np.int32), np.zeros(size + 2, np.int32)
    fronts, holders, orphans, lost = (np.empty(n * size, np.int32) for n in (2, 2, 1, 1))
    marks = np.array([1, 1, 1] + [0] * 8, np.int64)
    rest = (np.zeros(size, np.int8), bucket, fronts, holders, orphans, lost, marks)
    return Forests._make((label, *by_node, *rest))


@kernel
def half(forests: Forests, sign: int) -> int:
    """Return where a forest's half of a list begins."""
    return len(forests.label) * (sign > 0)


@kernel
def front_bit(sign: int) -> int:
    """Return the bit of `listed` for a forest's frontier."""
    return 1 + (sign > 0)


@kernel
def feeding(net: Net, node: int, arc: int, sign: int) -> int:
    """Return the arc that needs room for the head of a node's arc to be its parent."""
    return net.mate_of(node, arc) if sign > 0 else arc


@kernel
def place(net: Net, forests: Forests, node: int, label: int, parent: int, arc: int) -> None:
    """Put a node in a forest, and in its frontier if that is the last level."""
    sign = 1 if label > 0 else -1
    forests.label[node], forests.current[node] = label, net.arcs_of(node)[0]
    forests.parent[node], forests.arc[node] = parent, arc
    if sign * label == forests.marks[TOP + sign] and forests.listed[node] & front_bit(sign) == 0:
        forests.listed[node] |= front_bit(sign)
        forests.fronts[half(forests, sign) + forests.marks[FRONT + sign]] = node
        forests.marks[FRONT + sign] += 1


@kernel
def hold(forests: Forests, node: int, sign: int) -> None:
    """List a node among the holders."""
    forests.holders[half(forests, sign) + forests.marks[HELD + sign]] = node
    forests.marks[HELD + sign] += 1


@kernel
def file(forests: Forests, node: int, level: int) -> None:
    """Put a node in a level's bucket."""
    forests.after[node], forests.bucket[level] = forests.bucket[level], node + 1


@kernel
def take(forests: Forests, level: int) -> int:
    """Take a node from a bucket that has one."""
    node = forests.bucket[level] - 1
    forests.bucket[level] = forests.after[node]
    return node


@kernel
def make_orphan(forests: Forests, node: int) -> None:
    """Take a node from its parent."""
    forests.parent[node], forests.orphans[forests.marks[ORPHANED]] = ORPHAN, node
    forests.marks[ORPHANED] += 1
