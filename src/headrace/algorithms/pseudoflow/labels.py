"""Steps that raise many of pseudoflow's labels at once. Label n marks a node that is given up."""

from __future__ import annotations

from headrace.algorithms.pseudoflow.forest import Buckets, Forest, detach, enqueue
from headrace.engine.nets import Net
from headrace.runtime.kernels import NONE, Nodes, Run, kernel, subroutine, tick

_SWEEP_GAIN = 6  # how many nodes can look for a level, in the time that one of it searches
_GIVEN_UP = 2**31 - 1  # as a label during a search, which then passes the node by


@kernel
def plant(net: Net, forest: Forest, buckets: Buckets, queue: Nodes, exact: bool, run: Run) -> None:
    """Make each node a tree. Its label is its distance to a deficit, or else 1 if it has excess."""
    dead = len(net.excess)
    rest = _find_distances(net, forest.label, queue, run) if exact else 1
    for node in range(dead):
        forest.parent[node] = forest.child[node] = NONE
        forest.current[node] = net.arcs_of(node)[0]
        has_excess = net.excess[node] > 0
        label = forest.label[node] if exact else int(has_excess)
        label = forest.label[node] = dead if label == _GIVEN_UP else min(label, rest)
        buckets.size[label] += 1
        if has_excess and label < dead:
            enqueue(forest, buckets, node)
    tick(run, dead)


@kernel
def _find_distances(net: Net, label: Nodes, queue: Nodes, run: Run) -> int:
    """Search back from the deficits as far as the last excess. Return a label for all beyond."""
    dead, end, waiting = len(net.excess), 0, 0
    for node in range(dead):
        short, given_up = net.excess[node] < 0, label[node] == dead
        label[node], queue[end] = _GIVEN_UP if given_up else 0 if short else dead, node
        end += short
        waiting += (net.excess[node] > 0) & (not given_up)
    position = level = 0
    while position < end and waiting > 0:
        start, position, level = position, end, level + 1
        if (end - start) * _SWEEP_GAIN > dead - end + (dead >> 3):
            end = _sweep(net, label, queue, end, level, run)
        else:
            end = _search(net, label, queue, start, end, level, run)
        for index in range(position, end):
            waiting -= net.excess[queue[index]] > 0
    return dead if position == end else level + 1


@kernel
def _search(
    net: Net, label: Nodes, queue: Nodes, start: int, end: int, level: int, run: Run
) -> int:
    """Label and queue the next level, from the nodes of the last. Return the queue's end."""
    for position in range(start, end):
        node = queue[position]
        net.look_ahead(queue, position, end)
        first, last = net.arcs_of(node)
        for arc in range(first, last):
            other = net.neighbour_of(node, arc)
            if label[other] == len(label) and net.room[net.mate_of(node, arc)] > 0:
                label[other], queue[end], end = level, other, end + 1
        tick(run, 1 + last - first)
    return end


@kernel
def _sweep(net: Net, label: Nodes, queue: Nodes, end: int, level: int, run: Run) -> int:
    """The same, by a look from each node with no label. That is quicker after a wide level."""
    for node in range(len(label)):
        if label[node] == len(label):
            first, last = net.arcs_of(node)
            tick(run, 1 + ((last - first) >> 1))
            for arc in range(first, last):
                if (net.room[arc] > 0) & (label[net.neighbour_of(node, arc)] < level):
                    label[node], queue[end], end = level, node, end + 1
                    break
    return end


@kernel
def give_up(forest: Forest, buckets: Buckets, root: int, run: Run) -> None:
    """Give up a whole tree: with no node one label below its root, it can reach no deficit."""
    node = root
    while True:
        buckets.size[forest.label[node]] -= 1
        forest.label[node] = len(forest.label)
        tick(run, 2)
        if forest.child[node] != NONE:
            node = forest.child[node]
            continue
        while node != root and forest.after[node] == NONE:
            node = forest.parent[node]
        if node == root:
            return
        node = forest.after[node]


@subroutine
def remove_pocket(
    net: Net, forest: Forest, buckets: Buckets, queue: Nodes, root: int, most: int, run: Run
) -> bool:
    """Give up all that a root reaches, if that is at most `most` nodes and holds no deficit.

    Without this such a pocket climbs, a label at a time, until it is above all other nodes.
    """
    dead, position, end, shut = len(net.excess), 0, 1, True
    queue[0], forest.label[root] = root, ~forest.label[root]  # negative while it is in the queue
    while position < end and shut:
        node, position = queue[position], position + 1
        first, last = net.arcs_of(node)
        for arc in range(first, last):
            other = net.neighbour_of(node, arc)
            label = forest.label[other]
            if (net.room[arc] > 0) & (label >= 0) & (label < dead):
                shut &= label > 0 and end < most
                forest.label[other], queue[end], end = ~label, other, end + 1
        tick(run, 1 + last - first)
    if shut:
        for position in range(end):
            _cut_loose(forest, queue[position])
    for position in range(end):
        node = queue[position]
        buckets.size[~forest.label[node]] -= shut
        forest.label[node] = dead if shut else ~forest.label[node]
    return shut


@kernel
def _cut_loose(forest: Forest, node: int) -> None:
    """Cut the tree arcs between a node of the pocket and nodes outside it."""
    if forest.parent[node] != NONE and forest.label[forest.parent[node]] >= 0:
        detach(forest, node)
    child = forest.child[node]
    while child != NONE:
        sibling = forest.after[child]
        if forest.label[child] >= 0:
            detach(forest, child)
        child = sibling
