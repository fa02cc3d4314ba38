"""Renumber nodes whose ids are scattered, so that neighbours lie together in memory.

Arcs usually come in an order that follows the network's shape even when the ids do not. Numbering
the nodes as they first appear then saves most cache misses, for the price of one pass.
"""

from __future__ import annotations

import numpy as np

from headrace.model.terminals import Reduction, Skeleton
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Nodes, Run, allocated, kernel, prefetch, tick

CACHED_NODES = 1 << 16  # fewer fit the cache in any order
_MOST_ARCS = 1 << 25  # beyond this, the 8 bytes an arc of a renumbered copy matter more
_SAMPLE, _LAG = 255, 8
_FAR = 1 / 32  # of the range of ids
_BLOCK = 1 << 14


def localise(reduction: Reduction, job: Job) -> Reduction:
    """Return the reduction, with new ids if arcs that are near in the list have distant ends."""
    skeleton = reduction.skeleton
    size, arcs = skeleton.num_nodes, len(skeleton.tails)
    if size < CACHED_NODES or not _SAMPLE * _LAG < arcs <= _MOST_ARCS:
        return reduction
    at = np.linspace(0, arcs - _LAG - 1, _SAMPLE).astype(np.int64)
    jumps = [np.abs(ends[at + _LAG] - ends[at]) for ends in (skeleton.tails, skeleton.heads)]
    if np.count_nonzero(np.minimum(*jumps) > _FAR * size) < _SAMPLE / 3:
        return reduction
    job.stage("building")
    renamed = allocated(size, np.int32)
    copy = skeleton._replace(tails=allocated(arcs, np.int32), heads=allocated(arcs, np.int32))
    job.call(_rename, skeleton, renamed, copy, job.run)
    copy = copy._replace(source=int(renamed[skeleton.source]), sink=int(renamed[skeleton.sink]))
    return reduction._replace(skeleton=copy, renamed=renamed)


@kernel
def _rename(skeleton: Skeleton, renamed: Nodes, copy: Skeleton, run: Run) -> None:
    """Arcs at the terminals come last, since they are often listed apart from the others."""
    named, last = 0, len(skeleton.tails) - 1
    for node in range(len(renamed)):
        renamed[node] = NONE
    for block in range(0, last + 1, _BLOCK):
        for arc in range(block, min(block + _BLOCK, last + 1)):
            prefetch(renamed, skeleton.tails[min(arc + 32, last)])
            prefetch(renamed, skeleton.heads[min(arc + 32, last)])
            tail, head = skeleton.tails[arc], skeleton.heads[arc]
            if tail == skeleton.source or head == skeleton.sink:
                copy.tails[arc] = NONE
                continue
            for node in (tail, head):
                if renamed[node] == NONE:
                    renamed[node], named = named, named + 1
            copy.tails[arc], copy.heads[arc] = renamed[tail], renamed[head]
        tick(run, _BLOCK)
    for node in range(len(renamed)):
        if renamed[node] == NONE:
            renamed[node], named = named, named + 1
    for arc in range(last + 1):
        if copy.tails[arc] == NONE:
            copy.tails[arc] = renamed[skeleton.tails[arc]]
            copy.heads[arc] = renamed[skeleton.heads[arc]]
