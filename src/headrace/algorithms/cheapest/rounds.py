"""Solve for costs of any width, a few leading bits at a time.

After a round no reduced cost is below -ε, the most that the costs lost. Some best prices then lie
within nε of the round's, so an arc whose reduced cost is further than 2nε from 0 keeps its flow for
good (Tardos 1985). The next round finds a cheapest circulation among the other arcs.
"""

from __future__ import annotations

import math

import numpy as np

from headrace.algorithms.cheapest.distances import corrected, highest_prices
from headrace.algorithms.cheapest.priced import carry_flows, new_priced
from headrace.algorithms.cheapest.problem import Problem, Solve, cost_bits, residual_of
from headrace.engine.bits import lowest_unit
from headrace.exact.numbers import Array, magnitude
from headrace.runtime.counters import ROUNDS
from headrace.runtime.job import Job

Prices = list[tuple[Array, int]]  # to be added up: counts by node, each of 2**unit

_PASSES = 24  # of a search for prices that leave the flow as it is


def in_rounds(problem: Problem, solve: Solve, bits: int, job: Job) -> tuple[Array, Prices]:
    """The costs may be floats or Python integers. The first round takes this many bits."""
    size = len(problem.supplies)
    digits, rest, unit = _leading(problem.costs, bits)
    job.counts[ROUNDS] += 1
    flows, prices = solve(problem._replace(costs=digits), job)
    found, arcs, part = (
        [(prices, unit)],
        np.arange(len(flows) * (rest is not None), dtype=np.int64),
        problem,
    )
    while rest is not None and (top := _top(rest)) is not None:
        job.stage("solving")
        digits += prices[part.tails] - prices[part.heads]
        near = np.flatnonzero(np.abs(digits) <= (2 * size + 1) >> min(unit - top, 62))
        arcs, finer = arcs[near], max(top - cost_bits(size), lowest_unit(rest))
        more, rest = _split(rest[near], finer)
        digits, unit = (digits[near] << min(unit - finer, 62)) + more, finer
        part = Problem(*(column[near] for column in part[:3]), digits, part.supplies)  # type: ignore[call-arg]
        flows[arcs], prices = _improved(part, flows[arcs], solve, job)
        found.append((prices, unit))
    return flows, found


def _improved(part: Problem, flows: Array, solve: Solve, job: Job) -> tuple[Array, Array]:
    """Return the cheapest flow with the same supplies, and the prices nearest 0."""
    job.counts[ROUNDS] += 1
    net = new_priced(part, job)
    carry_flows(part, net, flows, job)
    if corrected(net, 1, _PASSES, job):
        return flows, net.price
    circulation, forward, backward = residual_of(part, flows)
    added, net.price[:] = solve(circulation, job)
    change = np.zeros_like(flows)
    change[forward] = added[: len(forward)]
    change[backward] -= added[len(forward) :]
    carry_flows(part, net, change, job)
    return flows + change, highest_prices(net, job)


def _leading(costs: Array, bits: int) -> tuple[Array, Array | None, int]:
    """Return the first round's costs, what they lack if anything, and their unit."""
    unit = max((_top(costs) or 0) - bits, lowest_unit(costs))
    if costs.dtype != np.float64 and unit == 0:
        return costs.astype(np.int64, copy=False), None, 0
    digits, rest = _split(costs, unit)
    if rest.any():
        return digits, rest, unit
    ones = int(np.bitwise_or.reduce(digits)) or 1
    zeros = (ones & -ones).bit_length() - 1
    return digits >> zeros, None, unit + zeros


def _top(values: Array) -> int | None:
    """Return the least exponent of 2 that is above all sizes, or None if all are 0."""
    if values.dtype != np.float64:
        return magnitude(values).bit_length() or None
    most = max(values.max(initial=0), -values.min(initial=0))
    return math.frexp(most)[1] if most else None


def _split(values: Array, unit: int) -> tuple[Array, Array]:
    """Return whole units, rounded towards 0, and exactly what is left."""
    if values.dtype == np.float64:
        with np.errstate(under="ignore"):
            whole = np.trunc(_scaled(values, -unit))
            return whole.astype(np.int64), values - _scaled(whole, unit)
    whole = np.where(values < 0, -(-values >> unit), values >> unit)
    return whole.astype(np.int64), values - (whole << unit)


def _scaled(floats: Array, places: int) -> Array:
    return floats * 2.0**places if abs(places) < 1000 else np.ldexp(floats, places)
