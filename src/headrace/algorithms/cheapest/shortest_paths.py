"""Send each excess along a shortest path to the nearest deficit.

Busacker and Gowen 1960, with the prices of Tomizawa 1971 and of Edmonds and Karp 1972. No arc with
room has a negative reduced cost, so Dijkstra's search finds each path. It stops at the first
deficit, and only the nodes that it has settled change their prices. Negative costs get their first
prices in topological order, or where there is a cycle, their arcs are filled first.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.cheapest.acyclic import price_if_acyclic
from headrace.algorithms.cheapest.priced import Priced, carry, flows_of, new_priced, saturate
from headrace.algorithms.cheapest.problem import Infeasible, Problem, Solution
from headrace.runtime.counters import AUGMENTATIONS
from headrace.runtime.job import Job
from headrace.runtime.kernels import (
    NONE,
    UNLIMITED,
    Amounts,
    Indices,
    Nodes,
    Run,
    count,
    kernel,
    prefetch,
    tick,
    work_done,
)
from headrace.structures.heap import Heap, new_heap, remove_least, sift_up

COUNTERS = (AUGMENTATIONS,)

_SOLVED, _STUCK, _SPENT = range(3)


class Search(NamedTuple):
    """By node, but for the lists."""

    distance: Amounts  # NONE unless it has been seen
    arc: Indices  # by which it was reached
    seen: Nodes  # a list
    settled: Nodes  # a list, and at its end a queue of the nodes that tie with the last
    heap: Heap


def solve(problem: Problem, job: Job) -> Solution:
    """Return a cheapest flow."""
    net = new_priced(problem, job)
    set_first_prices(problem, net, job)
    solve_within(net, job, UNLIMITED)
    return Solution(flows_of(problem, net, job), net.price)


def set_first_prices(problem: Problem, net: Priced, job: Job) -> None:
    """Leave no arc with room and a negative reduced cost."""
    if problem.costs.min(initial=0) < 0 and not price_if_acyclic(net, job):
        job.call(saturate, net, 1, job.run)


def solve_within(net: Priced, job: Job, budget: int) -> bool:
    """Leave no excess, or return False after this much work. No reduced cost may be negative."""
    size = len(net.excess)
    arc, (seen, settled) = np.empty(size, np.uint32), np.empty((2, size), np.int32)
    search = Search(np.full_like(net.price, NONE), arc, seen, settled, new_heap(size))
    # Taken in their own order, the sources would push a growing surplus across a map before them.
    sources = np.flatnonzero(net.excess > 0)
    sources = sources[np.argsort(sources * 2654435761 & 0xFFFFFFFF)].astype(np.int32)
    outcome = job.call(successive_shortest_paths, net, search, sources, budget, job.run)
    if outcome == _STUCK:
        raise Infeasible
    return outcome == _SOLVED


@kernel
def successive_shortest_paths(
    net: Priced, search: Search, sources: Nodes, budget: int, run: Run
) -> int:
    """Take the nodes with excess in turn."""
    began = work_done(run)
    for place in range(len(sources)):
        source = sources[place]
        while net.excess[source] > 0:
            if work_done(run) - began > budget:
                return _SPENT
            sink = find_path(net, search, source, run)
            if sink == NONE:
                return _STUCK
            augment(net, search, source, sink, run)
    return _SOLVED


@kernel
def find_path(net: Priced, search: Search, source: int, run: Run) -> int:
    """Return the nearest deficit, with prices under which the way to it costs nothing."""
    distance, heap = search.distance, search.heap
    distance[source], search.seen[0], search.settled[0] = 0, source, source
    seen, done, queued, size, level = 1, 0, 1, 0, 0
    sink, best = NONE, 0
    while sink == NONE or level < best:
        if done == queued:
            if size == 0:
                break
            node, key = heap.nodes[1], heap.keys[1]
            remove_least(heap, size)
            size -= 1
            if key == distance[node]:  # or else it has joined the queue since
                search.settled[queued], queued, level = node, queued + 1, key
            continue
        _look_ahead(net, search, done, queued)
        node, done = search.settled[done], done + 1
        start, end, base = net.first[node], net.first[node + 1], level + net.price[node]
        for arc in range(start, end):
            other = net.head[arc]
            far, before = base + net.cost[arc] - net.price[other], distance[other]
            nearer = (before == NONE) | (far < before)
            if (net.room[arc] > 0) & nearer & ((sink == NONE) | (far < best)):
                distance[other], search.arc[other] = far, arc
                if before == NONE:
                    search.seen[seen], seen = other, seen + 1
                if net.excess[other] < 0:
                    sink, best = other, far
                elif far == level:
                    search.settled[queued], queued = other, queued + 1
                else:
                    size += before == NONE
                    sift_up(heap, size if before == NONE else heap.place[other], other, far)
        tick(run, 40 + 2 * (end - start))
    for at in range(done):
        net.price[search.settled[at]] += distance[search.settled[at]] - best
    for at in range(seen):
        distance[search.seen[at]] = NONE
    return sink


@kernel
def _look_ahead(net: Priced, search: Search, done: int, queued: int) -> None:
    """Start fetching the arcs of the nodes that are next in the queue."""
    if done + 8 < queued:
        prefetch(net.first, search.settled[done + 8])
        first = net.first[search.settled[done + 4]]
        prefetch(net.head, first)
        prefetch(net.head, first + 4)
        prefetch(net.head, first + 8)


@kernel
def augment(net: Priced, search: Search, source: int, sink: int, run: Run) -> None:
    """Send as much as the path and its ends allow."""
    amount, node = min(net.excess[source], -net.excess[sink]), sink
    while node != source:
        amount, node = min(amount, net.room[search.arc[node]]), net.head[net.mate[search.arc[node]]]
    node = sink
    while node != source:
        carry(net, search.arc[node], amount)
        node = net.head[net.mate[search.arc[node]]]
    net.excess[source] -= amount
    net.excess[sink] += amount
    count(run, AUGMENTATIONS)
