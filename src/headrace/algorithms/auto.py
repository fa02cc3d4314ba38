"""Choose a solver from the network's shape, and hand over to another if it goes badly.

All work on the one folded residual network, so what a solver has done is kept when it is stopped.
Every limit counts operations, not time, so the choice is the same on every run.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from typing import TYPE_CHECKING, NamedTuple

from headrace.algorithms.stages import signs
from headrace.algorithms.stages.attempt import Attempt
from headrace.engine.parts import whole
from headrace.engine.residual import Residual, Sides
from headrace.runtime.counters import HANDOVERS, ROUNDS
from headrace.runtime.job import Job
from headrace.runtime.kernels import UNLIMITED

if TYPE_CHECKING:
    from headrace.algorithms.search_trees.boykov_kolmogorov import Forests, Region

COUNTERS = ()
FOLDED = True

TREE_PASSES = 16


class Stage(NamedTuple):
    """A solver, when it is tried, and how much it may do without progress.

    A pass is as much work as the network has nodes and arcs. Each allowance is a few times what
    the solver needs on the networks that it suits.
    """

    name: str
    suits: Callable[[Attempt], bool]
    run: Callable[[Attempt, float], bool]
    passes: float


# A stage also leaves as soon as its progress fails, by the measure in the comment beside it.
STAGES = (
    Stage("leaves", signs.mostly_trees, Attempt.peel, 1),
    Stage("bidirectional-dinic", signs.random_and_unit, Attempt.block, 5),
    Stage("bidirectional-dinic", signs.small_world, Attempt.search, 2),  # work a phase
    Stage("pseudoflow", signs.random_and_wide, Attempt.merge_briefly, 1),  # relabels a merger
    Stage("bidirectional-dinic", signs.few_left, Attempt.block, 4),
    Stage("ibfs", signs.scattered_local_flow, Attempt.grow_levels, 8),
    Stage("boykov-kolmogorov", signs.local_flow, Attempt.grow_trees, TREE_PASSES),  # work a path
    Stage("pseudoflow", signs.splits, Attempt.merge_halves, 2),  # steps a merger
    Stage("ibfs", signs.narrow_seam, Attempt.grow_levels, 4),
    Stage("pseudoflow", signs.always, Attempt.merge, 1),  # steps a merger
)
# These go round, with more patience each time. Labels were rising one by one across wide regions,
# which global relabels lift at once. If that goes on, as on a long and nearly full strip, the
# deficit moves more easily. Small amounts on long paths cost O(log n) each in link-cut trees.
LAST_STAGES = (
    Stage("partial-augment", signs.always, Attempt.push, 16),  # pushes a relabel
    Stage("partial-augment", signs.relabelling, Attempt.pull, 16),
    Stage("king-rao-tarjan", signs.always, Attempt.link_and_cut, 48),
)


def go_through_stages(attempt: Attempt, job: Job) -> Sides | None:
    """Leave no residual path from an excess to a deficit. Return the sides if they are known."""
    stages: tuple[Stage, ...] = STAGES + LAST_STAGES
    while not any(_solves(stage, attempt) for stage in stages):
        stages, attempt.rounds = LAST_STAGES, attempt.rounds + 1
    record(attempt.tried, job)
    return attempt.grown[0].side if attempt.grown else None


def _solves(stage: Stage, attempt: Attempt) -> bool:
    if not stage.suits(attempt):
        return False
    attempt.idle = False
    solved = stage.run(attempt, stage.passes)
    if not attempt.idle:
        attempt.tried.append(stage.name)
    return solved


def solve(net: Residual, job: Job) -> Sides | None:
    """As `go_through_stages`, for explicit arcs."""
    return go_through_stages(_attempt(net, job), job)


def solve_with_forests(net: Residual, job: Job) -> tuple[Forests, Region]:
    """Solve, and return Boykov-Kolmogorov's forests, ready to be repaired after an edit."""
    from headrace.algorithms.search_trees import boykov_kolmogorov as trees

    go_through_stages(attempt := _attempt(net, job), job)
    if attempt.grown:
        return attempt.grown
    forests, region = trees.new_forests(len(net.excess)), trees.new_region(0, len(net.excess))
    job.call(trees.plant, net, forests, region, job.run)
    trees.resume(net, forests, region, job, UNLIMITED)
    return forests, region


def _attempt(net: Residual, job: Job) -> Attempt:
    return Attempt(net, whole(net), lambda: nullcontext(net), job)


def record(tried: list[str], job: Job) -> None:
    """Note what ran. A result is named for the last: what finished the first round."""
    job.counts[HANDOVERS] += len(tried) - 1
    job.ran = tried + job.ran if job.counts[ROUNDS] > 1 else job.ran + tried
