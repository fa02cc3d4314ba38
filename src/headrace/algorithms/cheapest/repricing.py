"""Cost scaling's global update of prices (Goldberg 1997)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.cheapest.priced import Priced
from headrace.runtime.counters import PRICE_UPDATES
from headrace.runtime.kernels import NONE, Longs, Nodes, Run, count, kernel, subroutine, tick

_WORK_A_NODE, _WORK_AN_ARC = 64, 2


class Ranks(NamedTuple):
    """By node, and buckets of the nodes of each rank."""

    rank: Nodes
    after: Nodes
    before: Nodes
    bucket: Nodes  # by rank: its first node
    waiting: Nodes  # 1 while it is in the queue of active nodes
    slack: Longs  # one entry: by how much more updates may lower prices, and not overflow


def new_ranks(size: int) -> Ranks:
    """Return empty buckets."""
    rank, after, before = np.empty((3, size + 1), np.int32)
    return Ranks(
        rank,
        after,
        before,
        np.full(4 * size + 1, NONE, np.int32),
        np.zeros(size, np.int32),
        np.full(1, 2**59, np.int64),
    )


def most_work(net: Priced) -> int:
    """Return the work of an update that reaches every node."""
    return _WORK_A_NODE * len(net.excess) + _WORK_AN_ARC * len(net.room)


@subroutine
def update_prices(net: Priced, ranks: Ranks, scale: int, epsilon: int, run: Run) -> bool:
    """Lower each price by its distance to a deficit, in steps of ε, so that all excess has an
    admissible path. Return False if some has no path at all.
    """
    size, top, wanted, level, highest = len(net.excess), len(ranks.bucket) - 1, 0, 0, 0
    shift = 0
    while epsilon >> shift > 1:
        shift += 1
    for node in range(size):
        ranks.rank[node] = top + 1
        ranks.waiting[node] |= net.excess[node] > 0
        wanted += net.excess[node] > 0
        if net.excess[node] < 0:
            _insert(ranks, node, 0)
    while wanted > 0 and level <= highest:
        node = ranks.bucket[level]
        if node == NONE:
            level += 1
            continue
        ranks.bucket[level] = ranks.after[node]
        wanted -= net.excess[node] > 0
        start, end, price = net.first[node], net.first[node + 1], net.price[node]
        for arc in range(start, end):
            other = net.head[arc]
            reduced = net.price[other] - price - net.cost[arc] * scale
            rank = min(level + max((reduced >> shift) + 1, 0), top)
            if (rank < ranks.rank[other]) & (reduced >= -epsilon) and net.room[net.mate[arc]] > 0:
                if ranks.rank[other] <= top:
                    _remove(ranks, other)
                _insert(ranks, other, rank)
                highest = max(highest, rank)
        tick(run, _WORK_A_NODE + _WORK_AN_ARC * (end - start))
    level = min(level, ranks.slack[0] >> shift)
    ranks.slack[0] -= level << shift
    for node in range(size):
        rank = ranks.rank[node]
        ranks.bucket[min(rank, top)] = NONE
        net.price[node] -= min(rank, level) * epsilon
    count(run, PRICE_UPDATES)
    tick(run, 8 * size)
    return wanted == 0


@kernel
def _insert(ranks: Ranks, node: int, rank: int) -> None:
    first = ranks.bucket[rank]
    ranks.rank[node], ranks.after[node], ranks.bucket[rank] = rank, first, node
    ranks.before[first if first != NONE else len(ranks.before) - 1] = node


@kernel
def _remove(ranks: Ranks, node: int) -> None:
    following = ranks.after[node]
    if ranks.bucket[ranks.rank[node]] == node:
        ranks.bucket[ranks.rank[node]] = following
    else:
        ranks.after[ranks.before[node]] = following
        ranks.before[following if following != NONE else len(ranks.before) - 1] = ranks.before[node]
