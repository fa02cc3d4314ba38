"""The cheapest flow on plain arcs, whose numbers may be of any size and capacities infinite."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.cheapest import auto
from headrace.algorithms.cheapest.problem import FLOW_BITS, Infeasible, Problem, Solve, first_bits
from headrace.algorithms.cheapest.rounds import Prices, in_rounds
from headrace.algorithms.cheapest.wide import improve
from headrace.engine.recover import tidy
from headrace.exact.ids import Ids, check_count
from headrace.exact.numbers import Array, Kind, Numbers, integer_sum, magnitude, narrow, widened
from headrace.model.terminals import Skeleton
from headrace.results.cost_flow import added_up
from headrace.results.flow import exact_flows
from headrace.runtime.job import Job
from headrace.runtime.kernels import UNLIMITED
from headrace.solve.plain import flow_of, with_surplus


class Shipment(NamedTuple):
    """Directed arcs with no lower bounds. All numbers but the costs are integers."""

    tails: Ids
    heads: Ids
    capacities: Array
    costs: Array
    supplies: Array
    infinite: Array | None


class NegativeCycle(Exception):
    """These arcs, in order, are all infinite, and their costs add up to less than 0."""

    def __init__(self, arcs: Array) -> None:
        self.arcs = arcs


def with_limits(shipment: Shipment, nodes: Array, limits: Array, value: int) -> Shipment:
    """Add a source and a sink that exchange the value, by a free last arc at each of the nodes.

    A positive limit is the most that its node may supply, and a negative one demand.
    """
    tails, heads, capacities, costs, supplies, infinite = shipment
    source, fed = check_count(len(supplies) + 2, "nodes") - 2, limits > 0
    return Shipment(
        np.append(tails, np.where(fed, source, nodes)).astype(np.int32),
        np.append(heads, np.where(fed, nodes, source + 1)).astype(np.int32),
        np.append(capacities, abs(widened(limits, 0))),
        np.append(costs, np.zeros(len(nodes), costs.dtype)),
        np.append(supplies, narrow(np.array([value, -value], object))),
        None if infinite is None else np.append(infinite, np.zeros(len(nodes), bool)),
    )


def cheapest(shipment: Shipment, solve: Solve, job: Job) -> tuple[Array, Prices]:
    """Return the flows, with no cycle that costs nothing, and their prices."""
    tails, heads, capacities, costs, supplies, infinite = shipment
    if solve is auto.solve and costs.dtype == capacities.dtype == np.int64:
        room = capacities if infinite is None else np.where(infinite, UNLIMITED, capacities)
        if found := auto.solve_at_once(Problem(tails, heads, room, costs, supplies), job):
            _cancel_free_cycles(shipment, found.flows, [(found.prices, 0)], job)
            return found.flows, [(found.prices, 0)]
    if integer_sum(supplies):
        raise Infeasible
    costs = costs if costs.dtype == np.float64 else widened(costs, 2**62)
    paying = np.flatnonzero(costs < 0)
    endless = infinite is not None and infinite[paying].any()
    if endless:
        _refuse_negative_cycle(shipment._replace(costs=costs), solve, job)
    # Some cheapest flow consists of the supplies' paths, and of cycles that pay. Each such cycle
    # has a finite arc, and one of negative cost.
    supply = integer_sum(np.maximum(supplies, 0))
    ceiling = 1 + supply + integer_sum(capacities if endless else capacities[paying])
    room = _clamped(capacities, infinite, ceiling)
    if len(loops := np.flatnonzero(tails == heads)):
        room, costs = room.copy(), costs.copy()
        room[loops] = costs[loops] = 0
    flows, prices = _solved(Problem(tails, heads, room, costs, supplies), supply, solve, job)
    _cancel_free_cycles(shipment._replace(costs=costs), flows, prices, job)
    if len(loops := loops[shipment.costs[loops] < 0]):
        flows = flows.astype(np.result_type(flows, capacities))
        flows[loops] = capacities[loops]
    return flows, prices


def _clamped(capacities: Array, infinite: Array | None, ceiling: int) -> Array:
    if infinite is None and magnitude(capacities) <= ceiling:
        return capacities
    room = np.minimum(capacities.astype(object) if ceiling >> 63 else capacities, ceiling)
    if infinite is not None:
        room[infinite] = ceiling
    return narrow(room)


def _solved(problem: Problem, supply: int, solve: Solve, job: Job) -> tuple[Array, Prices]:
    def fitting(part: Problem) -> tuple[Array, Prices]:
        return in_rounds(part, solve, first_bits(len(part.supplies)), job)

    if not len(problem.supplies):
        return np.zeros(0, np.int64), [(np.zeros(0, np.int64), 0)]
    if not (supply + integer_sum(problem.capacities)) >> FLOW_BITS:
        return fitting(problem._replace(capacities=narrow(problem.capacities)))
    room, ran = Numbers(problem.capacities, Kind.INT), job.ran.copy()
    with job.aside():
        feasible = flow_of(*with_surplus(*problem[:2], room, problem.supplies), job)
    job.ran = ran
    if feasible.value != supply:
        raise Infeasible
    return improve(problem, exact_flows(feasible).values[: len(problem.tails)], fitting, job)


def _refuse_negative_cycle(shipment: Shipment, solve: Solve, job: Job) -> None:
    """With one unit of room on each infinite arc, a cheapest circulation has such cycles alone."""
    assert shipment.infinite is not None
    arcs, ran = np.flatnonzero(shipment.infinite), job.ran.copy()
    tails, heads, costs = shipment.tails[arcs], shipment.heads[arcs], shipment.costs[arcs]
    nothing = np.zeros(len(shipment.supplies), np.int64)
    with job.aside():
        flows, _ = cheapest(
            Shipment(tails, heads, np.ones_like(arcs), costs, nothing, None), solve, job
        )
    job.ran = ran
    if len(used := np.flatnonzero(flows)):
        leaving = dict(zip(tails[used].tolist(), used.tolist(), strict=True))
        walk, node = dict[int, int](), int(tails[used[0]])
        while node not in walk:
            walk[node], node = leaving[node], int(heads[leaving[node]])
        raise NegativeCycle(arcs[list(walk.values())[list(walk).index(node) :]])


def _cancel_free_cycles(shipment: Shipment, flows: Array, prices: Prices, job: Job) -> None:
    """In a cheapest flow, a cycle costs nothing only if all its arcs' reduced costs are 0."""
    arcs = np.flatnonzero(flows)
    tails, heads, costs = shipment.tails[arcs], shipment.heads[arcs], shipment.costs[arcs]
    if costs.min(initial=0) >= 0:
        free = costs == 0
    elif len(prices) == 1 and costs.dtype == prices[0][0].dtype == np.int64 and prices[0][1] == 0:
        free = prices[0][0][heads] - prices[0][0][tails] == costs
    else:
        (counts, unit), whole = added_up(prices), Numbers(costs, Kind.INT).as_integers()
        rise = (counts[heads].astype(object) - counts[tails]) * whole.denominator << max(unit, 0)
        free = whole.values.astype(object) << max(-unit, 0) == rise
    if free.any():
        amounts = flows[arcs[free]]
        skeleton = Skeleton(tails[free], heads[free], len(shipment.supplies), 0, 0, True)
        tidy(skeleton, amounts, job, balance=False)
        flows[arcs[free]] = amounts
