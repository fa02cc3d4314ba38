"""The default solver: search trees where flow is local, and else a race in both directions.

All stages work on the one folded residual network, so a stage that stops leaves its flow to the
next. Every limit counts operations, not time, so each run does the same.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from headrace.algorithms.stages import survey
from headrace.engine import locality
from headrace.engine.nets import Net, size_of
from headrace.engine.residual import Residual, Sides
from headrace.runtime.counters import HANDOVERS, ROUNDS
from headrace.runtime.job import Job
from headrace.runtime.kernels import UNLIMITED

if TYPE_CHECKING:
    from headrace.algorithms.search_trees.boykov_kolmogorov import Forests, Region

COUNTERS = ()
FOLDED = True

# A pass is as much work as the network has nodes and arcs. docs/speed.md explains each number.
_SMALL = 1 << 12  # arcs, on which any solver is quick; each pass is counted as this much longer
_ARCS_OF_TREES = 2.2  # a node; a tree has 2
_LIKE_A_TREE = 0.6  # branching, from which a network has no order worth finding, and no local flow
_SCATTERED = 0.4  # scatter, from which renumbering pays
_MANY_TERMINALS = 1 / 16  # of the nodes, with excess and with deficit, for flow to be local
TREE_PASSES = 16  # for Boykov-Kolmogorov, which must earn most of them by augmentations
_RACE_PASSES = 1 / 4  # times the square root of the size, as paths in a plane grow
_LINK_CUT_PASSES = 64
_MORE_PASSES = 16  # times as many, after both pseudoflow and link-cut trees have run out


class Solved(NamedTuple):
    """What the stages leave beside the flow."""

    tried: list[str]  # the algorithms that ran
    sides: Sides | None = None  # the smallest sides, if they were found on the way
    grown: tuple[Forests, Region] | None = None  # if Boykov-Kolmogorov finished this network


def solve(net: Net, job: Job) -> Sides | None:
    """Leave no residual path from an excess to a deficit. Return the sides if they are known."""
    solved = go_through_stages(net, job)
    record(solved.tried, job)
    return solved.sides


def go_through_stages(net: Net, job: Job, *, link_cut: bool = True) -> Solved:
    """Prepare a network, and solve it. A grid needs no preparing.

    Without `link_cut`, no stage adds up residual capacities.
    """
    if not isinstance(net, Residual):
        return _run_solvers(net, job, True, link_cut)
    if _SMALL < len(net.room) < _ARCS_OF_TREES * len(net.excess):
        from headrace.algorithms.stages.leaves import settle_trees

        settle_trees(net, job)
    branching, scatter = survey.shape_of(net, job)
    has_shape = branching < _LIKE_A_TREE
    if not has_shape or scatter < _SCATTERED or len(net.excess) < locality.CACHED_NODES:
        return _run_solvers(net, job, has_shape, link_cut)
    from headrace.algorithms.stages.order import in_order

    with in_order(net, job) as (copy, ids):
        tried, sides = _run_solvers(copy, job, has_shape, link_cut)[:2]
    return Solved(tried, None if sides is None else sides[ids])


def _run_solvers(net: Net, job: Job, has_shape: bool, link_cut: bool) -> Solved:
    tried = []
    terminals = min(np.count_nonzero(net.excess > 0), np.count_nonzero(net.excess < 0))
    if has_shape and terminals > _MANY_TERMINALS * len(net.excess):
        tried.append("boykov-kolmogorov")
        if grown := _grow_trees(net, job):
            return Solved(tried, grown[0].side, grown)
    from headrace.algorithms.stages.race import race

    a_pass = size_of(net) + _SMALL
    race_passes = _RACE_PASSES * math.sqrt(a_pass)
    while True:
        tried.append("pseudoflow")
        if race(net, job, min(int(race_passes * a_pass), UNLIMITED)):
            return Solved(tried)
        if link_cut:
            tried.append("king-rao-tarjan")
            if _link_and_cut(net, job, min(_LINK_CUT_PASSES * a_pass, UNLIMITED)):
                return Solved(tried)
        a_pass *= _MORE_PASSES


def _grow_trees(net: Net, job: Job) -> tuple[Forests, Region] | None:
    """Boykov-Kolmogorov, on blocks of nodes and then on the whole."""
    from headrace.algorithms.search_trees import boykov_kolmogorov as trees

    forests = trees.new_forests(len(net.excess))
    blocks = trees.blocks_for(net, survey.span_of(net, job), job)
    region = trees.solve_within(net, forests, blocks, job, TREE_PASSES)
    return None if region is None else (forests, region)


def _link_and_cut(net: Net, job: Job, budget: int) -> bool:
    """King-Rao-Tarjan, in which a small amount on a long path costs O(log n)."""
    from headrace.algorithms.add_edge.unfolded import solve_folded

    with net.listed() as listed:
        return solve_folded(listed, job, budget)


def solve_with_forests(net: Residual, job: Job) -> tuple[Forests, Region]:
    """Solve, and return Boykov-Kolmogorov's forests, ready to be repaired after an edit."""
    from headrace.algorithms.search_trees import boykov_kolmogorov as trees

    tried, _, grown = go_through_stages(net, job)
    record(tried, job)
    if grown:
        return grown
    forests, region = trees.new_forests(len(net.excess)), trees.new_region(0, len(net.excess))
    job.call(trees.plant, net, forests, region, job.run)
    trees.resume(net, forests, region, job, UNLIMITED)
    return forests, region


def record(tried: list[str], job: Job) -> None:
    """Note what ran. A result is named for the last: what finished the first round."""
    job.counts[HANDOVERS] += len(tried) - 1
    job.ran = tried + job.ran if job.counts[ROUNDS] > 1 else job.ran + tried
