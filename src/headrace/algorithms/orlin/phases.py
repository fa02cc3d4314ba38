"""Orlin's improvement phases, each of which shrinks the room of a known cut by a factor of 8m.

Orlin 2013, with the constants of Coppola 2024, chapter 4. With Δ that room, an arc with room 2Δ is
abundant, and stays so. Abundant cycles are contracted. A node is critical if an arc of about Δ's
order touches it, or if its anti-abundant arcs are far from balanced. Either way it is contracted
or settled within a few phases, so all phases together have O(m) critical nodes. A phase with few
of them works on a compact network of them alone, whose size does not depend on the capacities.

Departures: parallel arcs are not merged after contraction. Lifted paths can share an abundant arc,
so each phase's flow has its cycles cancelled before it is added; no arc then changes by more
than Δ.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from headrace.algorithms.orlin.abundant_paths import AbundantPaths
from headrace.algorithms.orlin.compact import (
    Compact,
    add_pseudo_arcs,
    lift_cut,
    lift_flow,
    on_parts,
)
from headrace.algorithms.orlin.contraction import ArcFlows, Contraction, contract, expand
from headrace.algorithms.orlin.critical import rank_parts
from headrace.algorithms.orlin.subproblem import solve_exactly, solve_within
from headrace.engine.recover import tidy
from headrace.engine.residual import Residual, narrower_end_cut, room_across
from headrace.model.terminals import Skeleton
from headrace.runtime import counters
from headrace.runtime.counters import COMPACT_PHASES, DIRECT_PHASES, EXACT_PHASES
from headrace.runtime.job import Job
from headrace.runtime.kernels import Flags

COUNTERS = (
    counters.PHASES,
    DIRECT_PHASES,
    COMPACT_PHASES,
    EXACT_PHASES,
    counters.CONTRACTIONS,
    counters.CRITICAL_NODES,
    counters.PSEUDO_ARCS,
    counters.TRANSFERS,
)


class Phase(NamedTuple):
    """What one phase did."""

    case: int  # its counter: DIRECT_PHASES, COMPACT_PHASES or EXACT_PHASES
    gamma: int
    parts: Contraction
    critical: int  # how many parts were Γ-critical
    solved: Compact
    side: Flags  # of the next cut


def run_phases(net: Residual, paths: AbundantPaths, job: Job) -> None:
    """Leave a maximum flow in `net`."""
    whole, nodes = net._replace(room=net.room.astype(object)), len(net.excess)
    side = narrower_end_cut(whole)
    while delta := room_across(whole, side):
        phase = improve(whole, side, delta, paths, job)
        job.counts[[counters.PHASES, phase.case]] += 1
        job.counts[counters.CRITICAL_NODES] += phase.critical
        job.counts[counters.CONTRACTIONS] += nodes - phase.parts.size
        side, nodes = phase.side, phase.parts.size
    net.room[:] = whole.room


def size_of(net: Residual) -> int:
    """Return the papers' m, which they take to be at least n."""
    return max(len(net.head) // 2, len(net.excess))


def improve(net: Residual, side: Flags, delta: int, paths: AbundantPaths, job: Job) -> Phase:
    """The paper's improve-approx-2, given a cut of room Δ."""
    m = size_of(net)
    shape = net._replace(room=np.empty(0, np.int64), excess=np.zeros(len(side), np.int64))
    parts = contract(shape, net.room >= np.array(2 * delta, object), job)
    ranking = rank_parts(parts, net.room, m)
    gamma, critical = delta, ranking.critical(delta)
    if len(critical) ** 16 >= m**9:
        case, solved = (
            DIRECT_PHASES,
            on_parts(parts, net.room, np.arange(parts.size, dtype=np.int64), delta),
        )
    else:
        case = COMPACT_PHASES if len(critical) ** 3 >= m else EXACT_PHASES
        if case == EXACT_PHASES:
            gamma = ranking.least_gamma(2 * math.ceil(m ** (1 / 3)))
            critical = ranking.critical(gamma)
        solved = on_parts(parts, net.room, critical, delta)
        solved = add_pseudo_arcs(solved, parts, net.room, ranking.anti_abundant, paths, delta, job)
    if case == EXACT_PHASES:
        amounts, found = solve_exactly(solved.skeleton, solved.capacities, job)
    else:
        # Compaction itself can lose a little over Δ/16m.
        gap = delta // ((8 if case == DIRECT_PHASES else 32) * m)
        known = side[parts.member[solved.critical]]
        amounts, found = solve_within(solved.skeleton, solved.capacities, known, gap, job)
    flows = lift_flow(solved, amounts, parts, paths, job)
    expand(parts, flows, job)
    add_without_cycles(net, flows, job)
    return Phase(case, gamma, parts, len(critical), solved, lift_cut(solved, found, parts, job))


def add_without_cycles(net: Residual, flows: ArcFlows, job: Job) -> None:
    """Cancel a flow's cycles, and add what is left to the network."""
    arcs, amounts = np.array(list(flows), np.int64), np.array(list(flows.values()), object)
    ends = np.concatenate([net.head[net.mate[arcs]], net.head[arcs]])
    nodes, renamed = np.unique(ends, return_inverse=True)
    tails, heads = renamed.astype(np.int32).reshape(2, len(arcs))
    tidy(Skeleton(tails, heads, len(nodes), 0, 0, True), amounts, job, balance=False)
    net.room[arcs] -= amounts
    net.room[net.mate[arcs]] += amounts
