"""The narrowest cut of a whole network.

As in Hao and Orlin (1994), each node in turn is the sink and then joins the source, and the flow is
kept. No flow needs to go beyond the best cut so far. A directed network is also scanned reversed.
"""

from __future__ import annotations

import numpy as np

from headrace.algorithms.blocking.undoable import Undoable
from headrace.engine.residual import SINK_SIDE, SOURCE_SIDE, Residual, settle
from headrace.errors import InputError, UnboundedError
from headrace.exact.numbers import Array, report, sums_by, widened
from headrace.model.network import Network, numbers_of, remade
from headrace.model.terminals import Side, Terminals, checked_network, compact, crossing_arcs
from headrace.problems import local as flows
from headrace.results.cut import Cut
from headrace.runtime.job import Job, ProgressCallback
from headrace.solve.plain import cut_of

_NAME = "global-min-cut"


def global_min_cut(
    network: Network,
    *,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> Cut:
    """Return the narrowest of all cuts that have a node on each side.

    In a directed network, only the arcs that leave the source side count.

    >>> ring = Network([0, 1, 2, 3], [1, 2, 3, 0], [9, 1, 9, 2], directed=False)
    >>> cut = global_min_cut(ring)
    >>> cut.value, cut.arcs.tolist()
    (3, [1, 3])
    """
    with Job(timeout, progress, threads) as job:
        return narrowest_cut(checked_network(network, "global_min_cut"), job)


def narrowest_cut(network: Network, job: Job) -> Cut:
    """As `global_min_cut`."""
    numbers = numbers_of(network)
    if network.num_nodes < 2:
        raise InputError(f"a cut needs two nodes, and the network has {network.num_nodes}")
    if (ids := compact(network).ids) is not None:  # some node has no arcs
        lone = np.setdiff1d(np.arange(len(ids) + 1, dtype=np.int64), ids)[0]
        ids = np.union1d(ids, [lone])
        return Cut(network, Side(ids == lone, ids, False), report(0, numbers.kind), _NAME, {})
    job.stage("building")
    mask = _narrowest_side(flows.in_whole_numbers(network)[0], job)
    if not network.directed and 2 * np.count_nonzero(mask) > len(mask):
        mask = ~mask
    across = numbers.select(crossing_arcs(network, mask))
    if across.infinite is not None and across.infinite.any():
        raise UnboundedError("every cut crosses an arc of infinite capacity")
    return Cut(network, Side(mask, None, False), report(across.total(), numbers.kind), _NAME, {})


def _narrowest_side(network: Network, job: Job) -> Array:
    count, values = network.num_nodes, numbers_of(network).values
    best, mask = _narrowest_node(network, values)
    if best == 0:
        return mask
    values = np.minimum(widened(values, best), best)
    digits, lost = flows.leading_digits(network, values)
    local = flows.new_local(network.tails, network.heads, digits, count, network.directed, job)
    job.stage("solving")
    if not lost and (apart := unreached_side(local.net, network.directed, job)) is not None:
        return apart
    if not lost and best == values[values > 0].min():
        return mask
    order = flows.scan_order(np.diff(local.net.first))
    for backward in range(1 + network.directed):
        if backward:
            network = remade(network, tails=network.heads, heads=network.tails)
            local = flows.new_local(network.tails, network.heads, digits, count, True, job)
            job.stage("solving")
        if found := _scan(network, local, order, best, lost, job):
            best, mask = found[0], ~found[1] if backward else found[1]
    return mask


def _narrowest_node(network: Network, values: Array) -> tuple[int, Array]:
    """Return the narrowest cut around one node."""
    count = network.num_nodes
    if network.directed:
        sums = [sums_by(ends, values, count) for ends in (network.tails, network.heads)]
    else:
        sums = [flows.degrees_of(network, values)]
    inward, node = divmod(int(np.concatenate(sums).argmin()), count)
    return int(sums[inward][node]), (np.arange(count, dtype=np.int64) == node) ^ bool(inward)


def unreached_side(net: Residual, directed: bool, job: Job) -> Array | None:
    """Return some of the nodes, which no arc with room leaves, if there are such."""
    for mark in (SOURCE_SIDE, SINK_SIDE)[: 1 + directed]:
        if not (reached := settle(net, job, (mark,)) == mark).all():
            return reached if mark == SOURCE_SIDE else ~reached
    return None


def _scan(
    network: Network, local: Undoable, order: Array, best: int, lost: int, job: Job
) -> tuple[int, Array] | None:
    """Return the narrowest cut with `order[0]` on its source side, if it is below the best.

    Where capacities lost bits, a sink that the rounded ones cannot fill is solved exactly.
    """
    found = flows.new_found(len(order), -(-best >> lost))
    position, better = 0, None
    flows.join_source(local, order[0])
    while (
        position := job.call(flows.scan_sinks, local, order, position + 1, found, not lost, job.run)
    ) < len(order):
        ends = Terminals(tuple(np.sort(order[:position]).tolist()), (int(order[position]),))
        cut = cut_of(network, ends, job)
        if (value := int(cut.value)) < best:
            best, better = value, (value, cut.mask)
            found.marks[flows.VALUE] = -(-best >> lost)
    return (
        (int(found.marks[flows.VALUE]), flows.mask_of(found)) if found.marks[flows.SIZE] else better
    )
