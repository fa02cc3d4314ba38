"""`label_grid` and `label_nodes`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from headrace.grid.cut import Weights
from headrace.labelling.digits import Digits
from headrace.labelling.expansion import expand
from headrace.labelling.methods import CUT, EXPANSION, plan_for
from headrace.labelling.problem import (
    Problem,
    checked_labels,
    energy_of,
    grid_problem,
    network_problem,
)
from headrace.labelling.result import Labelling
from headrace.labelling.steps import label_by_one_cut
from headrace.labelling.swap import swap
from headrace.model.network import Network
from headrace.model.values import node_rows
from headrace.runtime.job import Job, ProgressCallback
from headrace.runtime.kernels import UNLIMITED

__all__ = ["Labelling", "label_grid", "label_nodes"]

Method = Literal["auto", "cut", "expansion", "swap"]


def label_grid(
    costs: ArrayLike,
    penalties: ArrayLike,
    weights: Weights = 1,
    *,
    neighbourhood: int | None = None,
    initial: ArrayLike | None = None,
    method: Method = "auto",
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> Labelling:
    """Return a label for each cell of a grid, so that costs and penalties add up to little.

    Args:
        costs: `costs[..., k]` is each cell's price for label k. Infinity forbids the label.
        penalties: Neighbours with labels a and b pay their weight times `penalties[a, b]`.
        weights, neighbourhood: As for `grid_cut`, with one weight for each pair of neighbours.
        initial: The labels that moves start from. The default is each cell's cheapest.
        method: "cut" is optimal, and takes two labels or convex penalties. "expansion" takes a
            metric, and "swap" nearly any. "auto" is the first of these that applies and fits.

    >>> costs = [[0, 5, 5], [3, 2, 5], [0, 5, 5], [9, 9, 0]]
    >>> found = label_grid(costs, [[0, 2, 2], [2, 0, 2], [2, 2, 0]])
    >>> found.labels.tolist(), found.energy
    ([0, 0, 0, 2], 5)
    """
    with Job(timeout, progress, threads) as job:
        job.stage("building")
        return solve(grid_problem(costs, penalties, weights, neighbourhood), initial, method, job)


def label_nodes(
    network: Network,
    costs: ArrayLike | Mapping[Any, ArrayLike],
    penalties: ArrayLike,
    *,
    initial: ArrayLike | Mapping[Any, int] | None = None,
    method: Method = "auto",
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> Labelling:
    """Return a label for each of a network's nodes, as `label_grid` does for cells.

    Each arc pays its capacity times `penalties[its tail's label, its head's]`. `costs` and
    `initial` are in the order of `network.nodes`, or are dicts or pandas objects by node.

    >>> road = Network.from_edges([("a", "b", 3), ("b", "c", 1)])
    >>> found = label_nodes(road, {"a": [0, 9], "b": [1, 0], "c": [9, 0]}, [[0, 1], [1, 0]])
    >>> found.labels.tolist(), found.energy, found.optimal
    ([0, 0, 1], 2, True)
    """
    with Job(timeout, progress, threads) as job:
        job.stage("building")
        problem = network_problem(network, costs, penalties)
        return solve(problem, node_rows(network, initial, "initial"), method, job)


def solve(
    problem: Problem, initial: Any, method: str, job: Job, cycles: int = UNLIMITED
) -> Labelling:
    """Return a labelling, after at most this many cycles of moves."""
    labels = None if initial is None else checked_labels(problem, initial, "initial")
    plan = plan_for(problem, method)
    if not problem.size or problem.num_labels == 1:
        labels = np.zeros(problem.size, np.int32)
    elif plan.method == CUT:
        digits = Digits(problem, plan)
        job.stage("solving")
        labels = label_by_one_cut(digits, job)
    else:
        digits = Digits(problem, plan)
        labels = digits.cheapest if labels is None else labels
        (expand if plan.method == EXPANSION else swap)(digits, labels, cycles, job)
    shaped, optimal = labels.astype(np.int64).reshape(problem.shape), plan.method == CUT
    return Labelling(shaped, energy_of(problem, labels), optimal and not plan.mended, plan.method)
