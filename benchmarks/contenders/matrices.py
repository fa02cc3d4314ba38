"""Assignment and transport, from a matrix to the pairs or the plan. The instance is not used."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.families.matrices import COSTS, Array, masses
from benchmarks.task import Answer, Call


def _rounded(cost: Any) -> float:
    """The peers' sums are not exact."""
    return float(f"{cost:.7g}")


def _assigner(who: str) -> Callable[[Array], tuple[Array, Array]]:
    if who == "scipy":
        from scipy.optimize import linear_sum_assignment

        return linear_sum_assignment
    if who == "lap":
        from lap import lapjv

        def by_lap(costs: Array) -> tuple[Array, Array]:
            columns = lapjv(costs, costs.shape[0] != costs.shape[1], return_cost=False)[0]
            return np.flatnonzero(columns >= 0), columns[columns >= 0]

        return by_lap
    from headrace import assign

    def own(costs: Array) -> tuple[Array, Array]:
        found = assign(costs)
        return found.rows, found.columns

    return own


def assignment(_: Any, *, who: str, kind: str, shape: list[int], seed: int, calls: int) -> Call:
    """Solve so many different matrices."""
    rng, solve = np.random.default_rng(seed), _assigner(who)
    matrices = [COSTS[kind](rng, *shape) for _ in range(calls)]

    def call() -> Answer:
        for costs in matrices:
            pairs = solve(costs)
        return Answer(_rounded(costs[pairs].sum()), pairs)

    return call


def transport(_: Any, *, who: str, kind: str, shape: list[int], seed: int, tiny: bool) -> Call:
    """Make the dense plan, and its cost."""
    rng = np.random.default_rng(seed)
    costs, (supplies, demands) = COSTS[kind](rng, *shape), (masses(rng, n, tiny) for n in shape)
    if who == "pot":
        from ot import emd
    else:
        from headrace import transport

    def call() -> Answer:
        if who == "pot":
            plan, log = emd(supplies, demands, costs, numItermax=10**9, log=True)
            return Answer(_rounded(log["cost"]), plan)
        found = transport(costs, supplies, demands)
        return Answer(_rounded(found.cost), found.plan)

    return call
