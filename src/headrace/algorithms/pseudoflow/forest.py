"""Pseudoflow's trees, and its roots with excess by label."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.runtime.kernels import NONE, Indices, Longs, Nodes, interleaved, kernel


class Forest(NamedTuple):
    """By node."""

    label: Nodes
    parent: Nodes
    arc: Indices  # to the parent
    child: Nodes  # the first
    after: Nodes  # the next sibling; for a root with excess, the next in its bucket
    before: Nodes
    current: Indices  # no earlier arc is admissible


class Buckets(NamedTuple):
    """By label."""

    size: Nodes  # how many nodes have it
    first: Nodes  # of a list of the roots with excess; it holds a node plus 1, or 0
    last: Nodes  # of that list, if it is a queue; empty if all are stacks
    highest: Longs  # one entry: no higher list holds a root
    reach: int  # the pushes after which excess waits in a bucket again


def new_forest(size: int) -> Forest:
    """Return a forest that is yet to be planted."""
    kinds = (np.int32, np.uint32, np.int32, np.int32, np.int32, np.uint32)
    return Forest(np.zeros(size, np.int32), *interleaved(size, *kinds))


def new_buckets(size: int, queues: bool, reach: int) -> Buckets:
    """Return empty buckets. Zeroed memory costs nothing until it is used."""
    sizes, first = np.zeros(size + 1, np.int32), np.zeros(size + 1, np.int32)
    return Buckets(
        sizes, first, np.empty((size + 1) * queues, np.int32), np.zeros(1, np.int64), reach
    )


@kernel
def attach(forest: Forest, node: int, parent: int, arc: int) -> None:
    """Hang a root from the head of one of its arcs."""
    sibling = forest.child[parent]
    forest.parent[node], forest.arc[node], forest.child[parent] = parent, arc, node
    forest.before[node if sibling == NONE else sibling] = node
    forest.after[node], forest.before[node] = sibling, NONE


@kernel
def detach(forest: Forest, node: int) -> None:
    """Make a node a root. For a sibling that it lacks it writes to itself, which saves a branch."""
    follower, leader, parent = forest.after[node], forest.before[node], forest.parent[node]
    eldest = forest.child[parent]
    forest.child[parent] = follower if leader == NONE else eldest
    forest.after[node if leader == NONE else leader] = follower
    forest.before[node if follower == NONE else follower] = leader
    forest.parent[node] = NONE


@kernel
def enqueue(forest: Forest, buckets: Buckets, root: int) -> None:
    """Put a root with excess in its bucket."""
    label = forest.label[root]
    buckets.highest[0] = max(buckets.highest[0], label)
    if not len(buckets.last):
        forest.after[root], buckets.first[label] = buckets.first[label] - 1, root + 1
        return
    if buckets.first[label] == 0:
        buckets.first[label] = root + 1
    else:
        forest.after[buckets.last[label]] = root
    forest.after[root], buckets.last[label] = NONE, root
