"""One network on its way through `auto`'s stages. Each step returns whether it solved it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cached_property
from typing import Any

from headrace.algorithms.pseudoflow import highest
from headrace.algorithms.stages import halves
from headrace.algorithms.stages.branching import branching_of
from headrace.algorithms.stages.survey import survey_of
from headrace.engine.parts import Net, reverse, whole
from headrace.engine.residual import Residual
from headrace.runtime.counters import AUGMENTATIONS, RELABELS
from headrace.runtime.job import Job
from headrace.runtime.kernels import UNLIMITED

_REACH = 0.4  # passes a phase
_LEAST_PATIENCE = 10_000
_MORE_PATIENCE = 16


class Attempt:
    """`net` has explicit arcs or is a grid; `explicit` lends it with explicit arcs."""

    def __init__(
        self,
        net: Any,
        part: Net,
        explicit: Callable[[], AbstractContextManager[Residual]],
        job: Job,
    ) -> None:
        self.net, self.part, self._explicit, self._job = net, part, explicit, job
        self.survey = survey_of(part, job)
        self.size = part.size()  # the work of one pass
        self.tried: list[str] = []
        self.grown: Any = None  # Boykov-Kolmogorov's forests and region, if it finished
        self.halved = False  # and only the seam is left
        self.relabelling = False  # that is what stopped push-relabel, and not long paths
        self.rounds = 0  # through the last stages
        self.idle = False  # no solver moved flow in the last step

    @cached_property
    def branching(self) -> float:
        """How much it looks like a tree near each node. A grid does not."""
        return branching_of(self.net, self._job) if isinstance(self.net, Residual) else 0

    def _patience(self, passes: float) -> int:
        return int(passes * (self.size + _LEAST_PATIENCE)) * _MORE_PATIENCE**self.rounds

    def peel(self, _: float) -> bool:
        """Settle the trees. Like folding, this only prepares for a solver."""
        from headrace.algorithms.stages.leaves import settle_trees

        settle_trees(self.net, self.part, self._job)
        self.survey, self.idle = survey_of(self.part, self._job), True
        return False

    def block(self, passes: float, reach: int = UNLIMITED) -> bool:
        """Bidirectional Dinic."""
        from headrace.algorithms.blocking import bidirectional

        job, before = self._job, self._job.counts[AUGMENTATIONS]
        solved = bidirectional.solve_within(self.net, job, int(passes * self.size), reach)
        self.idle = not solved and job.counts[AUGMENTATIONS] == before
        return solved

    def search(self, passes: float) -> bool:
        """The same, while each phase sees only a part of the network."""
        return self.block(passes, int(_REACH * self.size))

    def grow_trees(self, passes: float) -> bool:
        """Boykov-Kolmogorov, on blocks and then on the whole."""
        from headrace.algorithms.search_trees import boykov_kolmogorov as trees

        forests = trees.new_forests(len(self.net.excess))
        blocks = trees.blocks_for(self.net, self.survey.span, self._job)
        region = trees.solve_within(self.net, forests, blocks, self._job, int(passes))
        self.grown = region and (forests, region)
        return region is not None

    def merge_halves(self, passes: float) -> bool:
        """Pseudoflow on each half."""

        def solve(half: Net, job: Job) -> None:
            highest.solve_while_healthy(half, job, self._patience(passes))

        if way := halves.way_across(self.survey):
            halves.solve_to_the_middle(self.part, way, solve, self._job)
        else:
            halves.solve_apart(self.part, solve, self._job)
        self.halved = True
        return False

    def grow_levels(self, passes: float) -> bool:
        """Incremental breadth-first search."""
        from headrace.algorithms.search_trees import ibfs

        return ibfs.solve_within(self.part, self._job, int(passes * self.size))

    def merge(self, passes: float) -> bool:
        """Pseudoflow."""
        return highest.solve_while_healthy(self.part, self._job, self._patience(passes))

    def merge_briefly(self, passes: float) -> bool:
        """Pseudoflow, while its first labels are good."""
        return highest.solve_while_healthy(self.part, self._job, self._patience(passes), False)

    def push(self, passes: float, backward: bool = False) -> bool:
        """Push-relabel, of the excess or, `backward`, of the deficit."""
        from headrace.algorithms.push_relabel import partial_augment

        job = self._job
        most = int(job.counts[RELABELS]) + self._patience(passes)
        with self._explicit() as net:
            if backward:
                job.call(reverse, whole(net), job.run)
            solved = partial_augment.solve_while_healthy(net, job, self._patience(1), most)
            if backward:
                job.call(reverse, whole(net), job.run)
        self.relabelling = job.counts[RELABELS] > most
        return solved

    def pull(self, passes: float) -> bool:
        """Push-relabel on the network reversed."""
        return self.push(passes, backward=True)

    def link_and_cut(self, passes: float) -> bool:
        """King-Rao-Tarjan."""
        from headrace.algorithms.add_edge.unfolded import solve_folded

        with self._explicit() as net:
            return solve_folded(net, self._job, self._patience(passes))
