"""Find abundant paths, and send flow along them, by searches on sets held as bits.

Orlin 2013, section 8. One pass over the abundant arcs serves K = ⌊log n⌋ pseudo-arcs, and once
their flow is a forest there are fewer of those than critical nodes.

Departures: the processor does the operations on sets, so only the subset sums need a table, and K
is log n, not a third of it. `joined` needs no table, and fills the word. A bit stands for a
pseudo-arc, not a node, so the K of a pass need not be independent, and the third stage is only the
second's last pass. Line 02 of backward-search is read as B(K + k) = {k}.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from headrace.algorithms.orlin.abundant_paths import Demands
from headrace.algorithms.orlin.contraction import ArcFlows, Contraction, send_by_search
from headrace.algorithms.orlin.forest import Pair, cancel_to_forest
from headrace.exact.numbers import Array
from headrace.runtime.counters import LIFT_STEPS
from headrace.runtime.job import Job
from headrace.runtime.kernels import Longs, Nodes, Run, kernel, tick, work_done

WORD = 63  # the bits of an int64 below its sign


class Abundance(NamedTuple):
    """The abundant arcs between parts, in topological order of their tails."""

    arcs: Array
    tails: Nodes
    heads: Nodes
    size: int  # how many parts there are


class BySearches:
    """Abundant paths that are searched for anew in each phase."""

    def joined(self, parts: Contraction, critical: Array, job: Job) -> Array:
        """Take O(m) for each word of critical nodes."""
        graph, table = _abundance(parts), np.zeros((len(critical), len(critical)), bool)
        for offset in range(0, len(critical), WORD):
            word = critical[offset : offset + WORD]
            at_part, _ = _search_from(graph, word, job)
            table[offset : offset + WORD] = (
                at_part[critical] >> np.arange(len(word), dtype=np.int64)[:, None] & 1
            )
        np.fill_diagonal(table, False)
        return table

    def lift(self, parts: Contraction, demands: Demands, flows: ArcFlows, job: Job) -> None:
        """Take O(m) for each K pseudo-arcs of a forest."""
        left, k = cancel_to_forest(demands, job), batch_size(len(parts.part))
        before = work_done(job.run)
        lift_hubs(parts, left, k, flows, job)
        graph, pairs = _abundance(parts), list(left)
        for offset in range(0, len(pairs), k):
            lift_batch(graph, {pair: left[pair] for pair in pairs[offset : offset + k]}, flows, job)
        job.counts[LIFT_STEPS] += work_done(job.run) - before


def batch_size(nodes: int) -> int:
    """Return K: the most for which the table of subset sums has no more than n entries."""
    return nodes.bit_length() - 1


def lift_hubs(parts: Contraction, left: Demands, k: int, flows: ArcFlows, job: Job) -> None:
    """The first stage: take K or more pseudo-arcs at one node by an out-tree and an in-tree."""
    incident: defaultdict[int, list[Pair]] = defaultdict(list)
    for pair in left:
        for node in pair:
            incident[node].append(pair)
    one_group, member = np.zeros(len(parts.part), np.int32), parts.member.data
    for hub, pairs in incident.items():
        if len(own := [pair for pair in pairs if pair in left]) >= k:
            for outward in (True, False):
                served = [pair for pair in own if pair[outward] != hub]
                if wanted := {member[pair[outward]]: left.pop(pair) for pair in served}:
                    root = parts.member[[hub]]
                    send_by_search(parts, one_group, root, outward, wanted, flows, job)


def lift_batch(graph: Abundance, batch: Demands, flows: ArcFlows, job: Job) -> None:
    """The second stage: find which of K paths use each arc, and look up the sum of their flows."""
    starts, ends = np.array(list(batch)).T
    _, at_arc = _search_from(graph, starts, job)
    job.call(backward_search, graph.tails, graph.heads, _sets(graph, ends), at_arc, job.run)
    sums = [0]
    for amount in batch.values():
        sums += [total + amount for total in sums]
    used = np.flatnonzero(at_arc)
    for arc, subset in zip(graph.arcs[used].tolist(), at_arc[used].tolist(), strict=True):
        flows[arc] += sums[subset]
    tick(job.run, len(sums) + len(used))


def _abundance(parts: Contraction) -> Abundance:
    falling = parts.shape.mate[parts.rising]
    arcs = falling[parts.abundant[falling]]
    arcs = arcs[np.argsort(-parts.ends(arcs)[0], kind="stable")]
    return Abundance(arcs, *parts.ends(arcs), parts.size)


def _sets(graph: Abundance, chosen: Array) -> Longs:
    """Return a set for each part, which holds k if the part is chosen[k]."""
    at_part = np.zeros(graph.size, np.int64)
    np.bitwise_or.at(at_part, chosen, np.int64(1) << np.arange(len(chosen), dtype=np.int64))
    return at_part


def _search_from(graph: Abundance, starts: Array, job: Job) -> tuple[Longs, Longs]:
    """Return F by part and by arc."""
    at_part, at_arc = _sets(graph, starts), np.empty(len(graph.arcs), np.int64)
    job.call(forward_search, graph.tails, graph.heads, at_part, at_arc, job.run)
    return at_part, at_arc


@kernel
def forward_search(tails: Nodes, heads: Nodes, at_part: Longs, at_arc: Longs, run: Run) -> None:
    """Pass each start's bit along arcs in topological order. An arc keeps those it brings first."""
    for arc in range(len(tails)):
        at_arc[arc] = at_part[tails[arc]] & ~at_part[heads[arc]]
        at_part[heads[arc]] |= at_arc[arc]
        tick(run, 1)


@kernel
def backward_search(tails: Nodes, heads: Nodes, at_part: Longs, at_arc: Longs, run: Run) -> None:
    """Pass each end's bit back along the arcs that brought it. This turns F into B on the arcs."""
    for arc in range(len(tails) - 1, -1, -1):
        at_arc[arc] &= at_part[heads[arc]]
        at_part[tails[arc]] |= at_arc[arc]
        tick(run, 1)
