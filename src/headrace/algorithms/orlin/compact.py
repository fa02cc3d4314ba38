"""The compact network on the critical nodes, and the lifting of its flow and its cut."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from headrace.algorithms.orlin.abundant_paths import AbundantPaths
from headrace.algorithms.orlin.contraction import SOURCE, ArcFlows, Contraction, reached
from headrace.algorithms.orlin.transfer import Transfers, transfer_capacities, undo_transfers
from headrace.exact.numbers import Array
from headrace.model.terminals import Skeleton
from headrace.runtime.counters import PSEUDO_ARCS
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Flags


class Compact(NamedTuple):
    """Its arcs are the original ones, then abundant pseudo-arcs, then anti-abundant ones."""

    skeleton: Skeleton
    capacities: Array
    critical: Array  # by node: its part
    originals: Array  # the original arcs between critical parts
    abundant: list[tuple[int, int]]  # the parts that each abundant pseudo-arc joins
    transfers: Transfers


def on_parts(parts: Contraction, room: Array, critical: Array, delta: int) -> Compact:
    """Return the network of the original arcs between these parts, with no pseudo-arcs."""
    node_of = np.full(parts.size, NONE, np.int32)
    node_of[critical] = np.arange(len(critical), dtype=np.int64)
    arcs = np.concatenate([parts.rising, parts.shape.mate[parts.rising]])
    tails, heads = (node_of[ends] for ends in parts.ends(arcs))
    sink = len(critical) - 1
    kept = (tails != NONE) & (heads != NONE) & (tails != sink) & (heads != SOURCE)
    kept[kept] = room[arcs[kept]] > 0
    skeleton = Skeleton(tails[kept], heads[kept], len(critical), SOURCE, sink, True)
    capacities = np.minimum(room[arcs[kept]], np.array(2 * delta, object))
    return Compact(skeleton, capacities, critical, arcs[kept], [], Transfers({}, 0, []))


def add_pseudo_arcs(
    compact: Compact,
    parts: Contraction,
    room: Array,
    anti_abundant: Array,
    paths: AbundantPaths,
    delta: int,
    job: Job,
) -> Compact:
    """Stand in for the paths through parts that are not critical."""
    inner = compact.critical[1:-1]
    starts, ends = np.nonzero(paths.joined(parts, inner, job))
    abundant = list(zip(inner[starts].tolist(), inner[ends].tolist(), strict=True))
    arcs = anti_abundant[~np.isin(anti_abundant, compact.originals) & (room[anti_abundant] > 0)]
    transfers = transfer_capacities(parts, arcs, room, set(compact.critical.tolist()), job)
    pairs = np.array([*abundant, *transfers.capacity], np.int64).reshape(-1, 2)
    tails, heads = np.searchsorted(compact.critical, pairs).astype(np.int32).T
    widths = [2 * delta] * len(abundant) + [min(c, 2 * delta) for c in transfers.capacity.values()]
    job.counts[PSEUDO_ARCS] += len(pairs)
    skeleton = compact.skeleton._replace(
        tails=np.concatenate([compact.skeleton.tails, tails]),
        heads=np.concatenate([compact.skeleton.heads, heads]),
    )
    capacities = np.concatenate([compact.capacities, np.array(widths, object)])
    return Compact(skeleton, capacities, compact.critical, compact.originals, abundant, transfers)


def lift_flow(
    compact: Compact, amounts: Array, parts: Contraction, paths: AbundantPaths, job: Job
) -> ArcFlows:
    """Return a flow on original arcs that is conserved at each part."""
    splits = np.cumsum([len(compact.originals), len(compact.abundant)])
    on_originals, on_abundant, on_transfers = np.split(amounts, splits)
    used = np.flatnonzero(on_originals)
    flows: ArcFlows = defaultdict(
        int, zip(compact.originals[used].tolist(), on_originals[used], strict=True)
    )
    paired = zip(compact.abundant, on_abundant, strict=True)
    if demands := {pair: amount for pair, amount in paired if amount}:
        paths.lift(parts, demands, flows, job)
    pseudo_arcs = zip(compact.transfers.capacity, on_transfers, strict=True)
    carried = {pair: amount for pair, amount in pseudo_arcs if amount}
    undo_transfers(parts.size, compact.transfers, carried, flows, job)
    return flows


def lift_cut(compact: Compact, side: Flags, parts: Contraction, job: Job) -> Flags:
    """Return the compact cut's source side, with all that abundant paths reach from it."""
    return reached(parts.shape, parts.abundant, parts.member[compact.critical[side]], job)
