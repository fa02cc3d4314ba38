"""Find prices that prove a flow cheapest, as distances from a node that is joined to all."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.cheapest.priced import Priced
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Amounts, Flags, Nodes, Run, interleaved, kernel, tick
from headrace.structures.heap import Heap, new_heap, remove_least, sift_up


def highest_prices(net: Priced, job: Job, scale: int = 1, slack: int = 0) -> Amounts:
    """Return the highest up to 0, given any under which no `scale` * cost + `slack` is negative.

    With `scale` above n, a slack of 1 only counts a path's arcs, and rounding takes it off again.
    """
    distance = np.zeros_like(net.price)
    job.call(_dijkstra, net, scale, slack, distance, new_heap(len(distance)), job.run)
    return distance // scale


@kernel
def _dijkstra(net: Priced, scale: int, slack: int, distance: Amounts, heap: Heap, run: Run) -> None:
    for node in range(len(distance)):
        sift_up(heap, node + 1, node, -net.price[node])
        tick(run, 1)
    for size in range(len(distance), 0, -1):
        node = heap.nodes[1]
        remove_least(heap, size)
        start, end, base = net.first[node], net.first[node + 1], distance[node] + slack
        for arc in range(start, end):
            other, far = net.head[arc], base + net.cost[arc] * scale
            if (net.room[arc] > 0) & (far < distance[other]):
                distance[other] = far
                sift_up(heap, heap.place[other], other, far - net.price[other])
        tick(run, 64 + 2 * (end - start))


class _Correction(NamedTuple):
    """The tree of the arcs that set the prices, in preorder, with a last node for its root."""

    depth: Nodes  # NONE for a node that is out of the tree
    after: Nodes
    before: Nodes
    waiting: Flags
    queue: Nodes  # a ring


def corrected(net: Priced, scale: int, passes: int, job: Job) -> bool:
    """Lower prices as little as makes the flow cheapest, if that can be done in this many passes.

    Bellman and Ford's method, with Tarjan's disassembly of subtrees, which finds a negative cycle
    as soon as it closes. On failure the prices stay as they were.
    """
    size, trial = len(net.price), net._replace(price=net.price.copy())
    tree = interleaved(size + 1, np.int32, np.int32, np.int32, np.bool_)
    state = _Correction(*tree, np.empty(size + 1, np.int32))  # type: ignore[call-arg]
    if found := job.call(_correct, trial, scale, state, passes * (size + len(net.room)), job.run):
        net.price[:] = trial.price
    return found


@kernel
def _correct(net: Priced, scale: int, state: _Correction, budget: int, run: Run) -> bool:
    size = len(net.price)
    for node in range(size + 1):
        state.depth[node], state.waiting[node], state.queue[node] = 1, True, node
        state.after[node], state.before[node] = node + 1, node - 1
    state.depth[size], state.after[size], state.before[0] = 0, 0, size
    front, back = 0, size
    while front != back and budget > 0:
        node, front = state.queue[front], front + 1 if front < size else 0
        state.waiting[node] = False
        if state.depth[node] == NONE:
            continue
        start, end, price = net.first[node], net.first[node + 1], net.price[node]
        for arc in range(start, end):
            other, offer = net.head[arc], price + net.cost[arc] * scale
            if (net.room[arc] > 0) & (offer < net.price[other]):
                if not _hang(state, other, node):
                    return False
                net.price[other] = offer
                if not state.waiting[other]:
                    state.waiting[other], state.queue[back] = True, other
                    back = back + 1 if back < size else 0
        budget -= 1 + end - start
        tick(run, 12 + 2 * (end - start))
    return front == back


@kernel
def _hang(state: _Correction, node: int, parent: int) -> bool:
    """Move a node, without its subtree, whose prices are stale. False: the parent is in that."""
    if state.depth[node] != NONE:
        below = state.after[node]
        while state.depth[below] > state.depth[node]:
            if below == parent:
                return False
            state.depth[below], below = NONE, state.after[below]
        state.after[state.before[node]], state.before[below] = below, state.before[node]
    following, state.depth[node] = state.after[parent], state.depth[parent] + 1
    state.after[parent], state.before[node] = node, parent
    state.after[node], state.before[following] = following, node
    return True
