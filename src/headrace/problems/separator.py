"""The fewest nodes whose removal disconnects a network, by Even's method (1975).

With k the best so far, a smaller separator either parts two of the first k nodes, or parts some
later node from all before it. Flows run where node v is an arc of capacity 1, from v to n + v.
"""

from __future__ import annotations

import numpy as np

from headrace.algorithms.blocking.undoable import Undoable, flow_between, undo
from headrace.exact.ids import Ids, check_count
from headrace.exact.numbers import Array
from headrace.model.network import Network
from headrace.model.terminals import is_mostly_isolated
from headrace.problems.global_cut import unreached_side
from headrace.problems.local import (
    SIZE,
    VALUE,
    Found,
    join_source,
    mask_of,
    new_found,
    new_local,
    record,
    scan_order,
    scan_sinks,
)
from headrace.runtime.job import Job
from headrace.runtime.kernels import UNLIMITED, Nodes, Run, kernel

_HUB_DEGREE, _FAN = 256, 16


def smallest_separator(network: Network, job: Job) -> Array:
    """Return the nodes' indices. Where all are adjacent, they are all but one."""
    count, nothing = network.num_nodes, np.empty(0, np.int64)
    if count < 2 or is_mostly_isolated(network):
        return nothing
    ones = np.ones(network.num_arcs, np.int64)
    net = new_local(network.tails, network.heads, ones, count, network.directed, job).net
    if unreached_side(net, network.directed, job) is not None:
        return nothing
    tails, heads = np.repeat(np.arange(count, dtype=np.int32), np.diff(net.first)), net.head
    if network.directed:
        tails, heads = tails[net.room > 0], heads[net.room > 0]
    ways = [(tails, heads), (heads, tails)][: 1 + network.directed]
    around = (far[near == np.bincount(near).argmin()] for near, far in ways)
    best: Array = min(around, key=len)
    for near, far in ways:
        if 1 < len(best) < count - 1:
            best = _improved(best, near, far, count, job)
    return best


def _improved(best: Array, tails: Ids, heads: Ids, count: int, job: Job) -> Array:
    nodes, order = np.arange(count, dtype=np.int32), scan_order(np.bincount(tails))
    tails, heads, size = _fanned_out(tails + count, heads, check_count(2 * count, "nodes"))
    capacities = np.repeat(np.array([1, len(best)], np.int64), [count, len(tails)])
    ends = np.concatenate([nodes, tails]), np.concatenate([nodes + count, heads])
    local, found = new_local(*ends, capacities, size, True, job), new_found(size, len(best))
    job.stage("solving")
    job.call(_even, local, order, found, job.run)
    entered, left = np.split(mask_of(found)[: 2 * count], 2)
    return np.flatnonzero(entered & ~left) if found.marks[SIZE] else best


def _fanned_out(tails: Ids, heads: Ids, size: int) -> tuple[Ids, Ids, int]:
    """Give a hub a tree of new nodes, or every search that reaches it would scan all its arcs."""
    while (degrees := np.bincount(tails)).max() > _HUB_DEGREE:
        arcs = np.flatnonzero(degrees[tails] > _HUB_DEGREE)
        arcs = arcs[np.argsort(tails[arcs], kind="stable")]
        hubs = tails[arcs]
        starts = (np.arange(len(arcs), dtype=np.int64) - np.searchsorted(hubs, hubs)) % _FAN == 0
        added = np.arange(
            size, size := check_count(size + int(starts.sum()), "nodes"), dtype=np.int32
        )
        tails, heads = np.append(tails, hubs[starts]), np.append(heads, added)
        tails[arcs] = added[np.cumsum(starts) - 1]
    return tails, heads, size


@kernel
def _even(local: Undoable, order: Nodes, best: Found, run: Run) -> None:
    later = 1
    while later < best.marks[VALUE]:
        for earlier in range(later):
            source, most = len(order) + order[earlier], best.marks[VALUE]
            value, sign = flow_between(local, source, order[later], most, UNLIMITED, run)
            if value < most:
                record(local.search, best, value, sign)
            undo(local, run)
        later += 1
    for earlier in range(later):
        join_source(local, order[earlier])
    scan_sinks(local, order, later, best, True, run)
