"""Settle what trees force, and race shortest paths and then the simplex against cost scaling.

The simplex goes on from the flow and the prices that shortest paths reach, and no racer is given up
until the other has finished. Progress is measured in work, so every run makes the same choices.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from headrace.algorithms.auto import record
from headrace.algorithms.cheapest import cost_scaling, shortest_paths, simplex, small
from headrace.algorithms.cheapest.basis import Basis, new_basis, solution_of
from headrace.algorithms.cheapest.first_tree import basis_from
from headrace.algorithms.cheapest.leaves import find_leaves, solve_without
from headrace.algorithms.cheapest.priced import Priced, flows_of, new_priced
from headrace.algorithms.cheapest.problem import Infeasible, Problem, Solution
from headrace.runtime.counters import ROUNDS
from headrace.runtime.job import Job
from headrace.runtime.kernels import UNLIMITED, Amounts, work_done

COUNTERS = ()

_PATHS, _SIMPLEX, _SCALING = "successive-shortest-paths", "network-simplex", "cost-scaling"

# A pass is as much work as the network has nodes and arcs. docs/costs.md explains each number.
_DENSE = 32  # arcs a node, from which a list of arcs by node costs as much as the pivots
_FEW_LEAVES = 1 / 16  # of the nodes
_STRETCH, _MOST_SLOWING, _MOST_STEADY = 8, 128, 512  # passes of shortest paths
_MODEST = 8  # times a small problem's arcs, up to which the simplex is quickest from a cold start
_HEAD_START, _LEAST_PASS = 128, 1 << 17  # passes of the simplex before cost scaling has a turn


class _Pivoting:
    """Shortest paths while they keep pace, and then the simplex, a stretch of work at a time."""

    def __init__(self, problem: Problem, net: Priced | None) -> None:
        self.problem, self._net = problem, net
        self._basis: Basis | None = None
        self.tried: list[str] = []

    def advance(self, job: Job, budget: int) -> Solution | None:
        """Return the solution, or None after about this much work of the simplex."""
        if self._basis is None:
            net, self._net = self._net, None
            if net is not None:
                self.tried.append(_PATHS)
                if _search(self.problem, net, job):
                    return Solution(flows_of(self.problem, net, job), net.price)
            self.tried.append(_SIMPLEX)
            self._basis = (
                new_basis(self.problem, job) if net is None else basis_from(self.problem, net, job)
            )
            del net
        if simplex.pivot_within(self._basis, job, budget):
            return solution_of(self.problem, self._basis, job)
        return None


class _Overtaken(Exception):
    """The simplex has finished in a pause of cost scaling."""


def solve(problem: Problem, job: Job) -> Solution:
    """Return a cheapest flow."""
    size, net = len(problem.supplies), None
    if small.is_small(len(problem.tails), size):
        record([_SIMPLEX], job)
        return simplex.solve(problem, job)
    if len(problem.tails) <= _DENSE * size or np.count_nonzero(problem.supplies) <= 2:
        net = new_priced(problem, job)
        if len((leaves := find_leaves(net, job)).order) > _FEW_LEAVES * size:
            record([_PATHS], job)
            return solve_without(leaves, problem, net, solve, job)
    modest = len(problem.tails) <= _MODEST * small.MOST_ARCS
    pivoting = _Pivoting(problem, None if modest else net)
    del net
    two = not modest and job.threads_for(_MODEST * len(problem.tails)) > 1
    solution, tried = (_race if two else _take_turns)(pivoting, job)
    record(tried, job)
    return solution


def solve_at_once(problem: Problem, job: Job) -> Solution | None:
    """Solve a small problem whose numbers were not brought within limits, unless they need it."""
    if not small.is_small(len(problem.tails), len(problem.supplies)):
        return None
    columns: Amounts = np.concatenate(problem)
    found = (
        small.solve_small(columns, len(problem.tails), job) if columns.dtype == np.int64 else None
    )
    if found is None:
        return None
    job.counts[ROUNDS] += 1
    record([_SIMPLEX], job)
    return Solution(found.flows.copy(), found.prices.copy())


def _race(pivoting: _Pivoting, job: Job) -> tuple[Solution, list[str]]:
    solutions: list[Solution | None] = [None, None]

    def run(job: Job, racer: int) -> bool:
        with suppress(Infeasible):  # an error in a thread would end the whole job
            solutions[racer] = (
                cost_scaling.solve(pivoting.problem, job)
                if racer
                else pivoting.advance(job, UNLIMITED)
            )
        return True

    winner = job.race(run, 2) or 0
    if (solution := solutions[winner]) is None:
        raise Infeasible
    return solution, [_SCALING] if winner else pivoting.tried


def _take_turns(pivoting: _Pivoting, job: Job) -> tuple[Solution, list[str]]:
    """After each phase of cost scaling, the simplex gets as much work as that took."""
    problem = pivoting.problem
    if solution := pivoting.advance(job, _HEAD_START * max(_a_pass(problem), _LEAST_PASS)):
        return solution, pivoting.tried
    since = int(work_done(job.run))

    def pause() -> None:
        nonlocal solution, since
        if solution := pivoting.advance(job, int(work_done(job.run)) - since):
            raise _Overtaken
        since = int(work_done(job.run))

    try:
        return cost_scaling.solve(problem, job, pause), [*pivoting.tried, _SCALING]
    except _Overtaken:
        assert solution
        return solution, [_SCALING, *pivoting.tried]


def _search(problem: Problem, net: Priced, job: Job) -> bool:
    """Go on while the pace of the last stretch would finish in time. A falling pace has less."""
    shortest_paths.set_first_prices(problem, net, job)
    left = total = _excess_of(net)
    began, a_pass, passes = work_done(job.run), _a_pass(problem), 0.0
    while not shortest_paths.solve_within(net, job, _STRETCH * a_pass):
        before, left = left, _excess_of(net)
        earlier, passes = passes, (work_done(job.run) - began) / a_pass
        pace = (before - left) / (passes - earlier)
        allowed = _MOST_STEADY if 2 * pace > (total - left) / passes else _MOST_SLOWING
        if left > pace * (allowed - passes):
            return False
    return True


def _excess_of(net: Priced) -> int:
    return int(np.maximum(net.excess, 0).sum())


def _a_pass(problem: Problem) -> int:
    return len(problem.tails) + len(problem.supplies)
