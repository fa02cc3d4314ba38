"""Search for augmenting paths in random samples of the edges, favouring those in narrow cuts.

Karger and Levine 2002, for undirected networks of whole capacities. Each edge is labelled once
with a lower bound on its strength. From alpha = 1, draw alpha n edges with weights capacity over
label, and search their residual arcs: augment if there is a path, and else double alpha. With
flow f of a maximum C, a sample is likely to hold a path once alpha is about C log n / (C - f), so
all samples have Õ(n C) edges. When alpha n reaches m the whole network is searched, so the seed
never changes the value or the cut. The time is Õ(m log U + n C) expected; log U is the labels'.

Only the paper's abstract and Karger's slides were at hand. They give the weights, the bound on
alpha and the analysis. The draws with replacement and the last, whole searches are not checked
against the paper. Paths are found breadth first, and take all that they can carry.

A second round would be a directed network, so capacities too wide for one are held as Python
integers. An infinite edge is a wide one, parallel edges are one, and a limit is one more edge.
`sampled_edges` counts the draws, and m for each whole search; `phases` the values of alpha.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from headrace.algorithms.augmenting.labelling import Search, augment, label_nodes, new_search
from headrace.algorithms.excess_scaling.parameters import whole_option
from headrace.algorithms.unit.strengths import estimate_strengths
from headrace.algorithms.unit.subnetwork import restrict, write_back
from headrace.engine.residual import Residual
from headrace.runtime.counters import AUGMENTATIONS, PHASES, SAMPLED_EDGES, SPARSIFICATIONS
from headrace.runtime.job import Job
from headrace.runtime.kernels import Indices, Longs, Run, count, kernel
from headrace.structures.weighted_certificate import Graph

COUNTERS = (PHASES, AUGMENTATIONS, SAMPLED_EDGES, SPARSIFICATIONS)
WHOLE = True


def solve(net: Residual, job: Job, *, seed: int = 0) -> None:
    """Leave a maximum flow in `net`."""
    rng = np.random.default_rng(whole_option("seed", seed, 0))
    search = new_search(net, newest_first=False)
    edges = np.flatnonzero(net.mate > np.arange(len(net.mate), dtype=np.uint32)).astype(np.uint32)
    size, alpha = len(net.excess), 1
    if size < len(edges):
        totals = np.cumsum(weights_of(net, edges, job))
        while alpha * size < len(edges):
            count(job.run, PHASES)
            while augment_in_sample(net, edges[draw(totals, alpha * size, rng, job)], search, job):
                pass
            alpha *= 2
    count(job.run, PHASES)
    job.call(augment_in_whole, net, search, job.run)


def weights_of(net: Residual, edges: Indices, job: Job) -> NDArray[np.float64]:
    """Return capacity over label: an edge of capacity c stands for c unit edges."""
    graph = Graph(net.head[net.mate[edges]], net.head[edges], net.room[edges], len(net.excess))
    return np.asarray(graph.capacity / estimate_strengths(graph, job), np.float64)


def draw(totals: NDArray[np.float64], draws: int, rng: np.random.Generator, job: Job) -> Longs:
    """Return the distinct edges that these draws hit, given the running totals of the weights."""
    hits = np.searchsorted(totals, np.sort(rng.random(draws)) * totals[-1])
    count(job.run, SAMPLED_EDGES, draws)
    job.poll()
    return hits[np.diff(hits, prepend=-1) > 0]


def augment_in_sample(net: Residual, edges: Indices, search: Search, job: Job) -> bool:
    """Augment along one path of these edges. Return whether there was one."""
    sample = restrict(net, edges, job)
    if found := job.call(_augment_once, sample.net, search, job.run):
        job.call(write_back, sample, net, job.run)
    return found


@kernel
def augment_in_whole(net: Residual, search: Search, run: Run) -> None:
    """Augment until no path is left."""
    found = True
    while found:
        count(run, SAMPLED_EDGES, len(net.head) // 2)
        found = _augment_once(net, search, run)


@kernel
def _augment_once(net: Residual, search: Search, run: Run) -> bool:
    if not label_nodes(net, search, run):
        return False
    augment(net, search, run)
    count(run, AUGMENTATIONS)
    return True
