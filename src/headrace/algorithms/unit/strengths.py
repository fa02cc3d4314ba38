"""Label each edge with a lower bound on its strength.

An edge is k-strong if it lies in a subgraph whose every cut is at least k. The labels are powers
of two, and capacity over label adds up to at most 16 (n - 1). The time is O(m log³ n) for each
power of two up to the greatest strength.

The method is Benczúr and Karger's. Only their paper's opening and Karger's slides were at hand,
so the constants are those that the docstrings here derive, and their windows of capacities,
which make the time independent of U, are left out.
"""

from __future__ import annotations

import numpy as np

from headrace.runtime.job import Job
from headrace.runtime.kernels import Amounts, Longs
from headrace.structures.weighted_certificate import Graph, contract


def estimate_strengths(graph: Graph, job: Job) -> Amounts:
    """Return the labels. The edges that are left are k-strong, and k doubles."""
    labels, left, k = np.empty_like(graph.capacity), np.arange(len(graph.one), dtype=np.int64), 1
    while len(left):
        labels[left] = k
        left = left[without_weak_edges(graph.only(left), 2 * k, graph.size.bit_length(), job)]
        k *= 2
    return labels


def without_weak_edges(graph: Graph, k: int, tries: int, job: Job) -> Longs:
    """Return edges that are k-strong in this graph. Less than 8k goes for each new component.

    The work is done once no cut is below k. Removing such cuts can make others, so after some
    tries those below 4k go. That isolates half of the k-strong components each time, as the
    edges between r of them weigh less than k r. It may cut into those components too, so the edges
    that are left need not be k-strong among themselves.
    """
    left = np.arange(len(graph.one), dtype=np.int64)
    for t in [k - 1] * tries + [4 * k - 1] * graph.size.bit_length():
        weak = partition(graph.only(left), t, job)
        left = np.delete(left, weak)
        if not len(weak):
            break
    return left


def partition(graph: Graph, t: int, job: Job) -> Longs:
    """Return edges that hold every cut of t or less, and weigh at most 2t for each new component.

    Contract until that no longer halves the edges of a spanning forest.
    """
    edges, t = np.arange(len(graph.one), dtype=np.int64), min(t, int(graph.capacity.sum()))
    while len(edges):
        smaller, components = contract(graph, t, job)
        between = np.flatnonzero(smaller.one != smaller.other)
        edges = edges[between]
        if 2 * (smaller.size - components) >= graph.size - components:
            break
        graph = smaller.only(between)
    return edges
