"""Check what is asked of `min_cost_flow`, and put it as supplies on a network of plain arcs."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from headrace.algorithms.cheapest import catalogue
from headrace.algorithms.cheapest.problem import Infeasible
from headrace.errors import InputError, UnboundedError, show, show_path, warn
from headrace.exact.numbers import Array, Kind, Numbers, narrow, sums_by, widened
from headrace.exact.round_flows import RoundFlows
from headrace.model.bounds import Bounds, checked_bounds, supply_terminals
from headrace.model.costs import checked_costs, with_arcs_closed
from headrace.model.hints import ByArc, ByNode, NumberLike, Terminal
from headrace.model.network import Network, extras_of, name_arc, node_names, numbers_of
from headrace.model.terminals import (
    Side,
    Terminals,
    checked_network,
    closed_arcs,
    compact,
    find_terminals,
)
from headrace.results.cost_flow import CostFlow, Potentials
from headrace.results.cut import Cut
from headrace.results.flow import Flow, Unrounded, exact_value
from headrace.results.infeasible import InfeasibleError
from headrace.runtime.job import Job, ProgressCallback
from headrace.solve.cheapest.shipment import NegativeCycle, Shipment, cheapest, with_limits
from headrace.solve.feasible_first import bounded_flow, most_shipped, supplied_flow
from headrace.solve.limit import exact_limit
from headrace.solve.plain import flow_of


class _Problem(NamedTuple):
    network: Network
    terminals: Terminals
    bounds: Bounds
    costs: Numbers


def min_cost_flow(
    network: Network,
    costs: ByArc | None = None,
    supplies: ByNode | None = None,
    *,
    partial: bool = False,
    source: Terminal | None = None,
    sink: Terminal | None = None,
    lower_bounds: ByArc | None = None,
    limit: NumberLike | None = None,
    algorithm: str = "auto",
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> CostFlow:
    """Return the cheapest flow that meets the supplies, or the cheapest maximum flow between the
    terminals, or with neither the cheapest circulation. The network's file gives the defaults.

    Raises InfeasibleError with a cut, or UnboundedError with a cycle.

    Args:
        costs: Cost per unit of flow: one value per arc, or one for all arcs. They may be negative,
            unless the network is undirected. An infinite cost closes its arc.
        supplies: What each node sends out, net: a dict by name, or a sequence by index. Floats
            that miss by no more than their own rounding count as met.
        partial: Take supplies and demands as upper limits, and ship as much as can be shipped.
            The result's `unshipped` has the rest.
        source, sink, lower_bounds, limit, timeout, progress, threads: As for `max_flow`.
        algorithm: "auto", or a name from `algorithms("min_cost_flow")`.

    >>> roads = Network.from_edges([("mill", "shop", 4), ("mill", "port", 9), ("port", "shop", 9)])
    >>> flow = min_cost_flow(roads, [3, 2, 2], {"mill": 6, "shop": -6})
    >>> flow.cost, flow.flows.tolist()
    (20, [4, 2, 2])
    """
    extras, cap = extras_of(checked_network(network)), exact_limit(limit)
    between = source is not None or sink is not None
    if between and supplies is not None:
        raise InputError("give either supplies, or a source and a sink")
    between |= supplies is None and network.source is not None and network.sink is not None
    if limit is not None and not between:
        raise InputError("a limit needs a source and a sink")
    if not isinstance(partial, bool | np.bool_):
        raise InputError(f"partial must be True or False, not {show(repr(partial))}")
    if partial and (between or (supplies is None and extras.supplies is None)):
        raise InputError("partial needs supplies, and no source or sink")
    if between and extras.supplies and extras.supplies.amounts.values.any():
        warn("the network's supplies are left out, as the flow is from the source to the sink")
    catalogue.module_of(algorithm)
    with Job(timeout, progress, threads) as job:
        job.stage("building")
        fares = checked_costs(network, costs)
        if between:
            terminals = find_terminals(network, source, sink)
            bounds = checked_bounds(network, terminals, None, lower_bounds, limit=cap)
        else:
            given = (extras.supplies or {}) if supplies is None else supplies
            bounds = checked_bounds(network, Terminals((), ()), None, lower_bounds, given)
            terminals = supply_terminals(bounds)
        problem = _Problem(_with_closed_arcs(network, fares, bounds), terminals, bounds, fares)
        if between:
            most = _largest(*problem[:3], cap, job)
            value = int(exact_value(most) * bounds.denominator)
            flow = _solved(problem, value, most._cut, None, algorithm, job)
        else:
            flow = _supplied(problem, bool(partial), algorithm, job)
        flow._given = None if problem.network is network else network
        return flow


def _with_closed_arcs(network: Network, costs: Numbers, bounds: Bounds) -> Network:
    if costs.infinite is not None and (stuck := costs.infinite & (bounds.lower != 0)).any():
        arc = name_arc(network, int(stuck.argmax()))
        raise InputError(f"{arc} has a lower bound, but its infinite cost closes it")
    return with_arcs_closed(network, costs.infinite)


def _supplied(problem: _Problem, partial: bool, algorithm: str, job: Job) -> CostFlow:
    """Meet the supplies. Where that need not be done or rounding prevents it, ship the most."""
    network, terminals, bounds, _ = problem
    supply, demand = bounds.totals()
    if not partial and supply == demand:
        with suppress(Infeasible):
            return _solved(problem, supply, None, None, algorithm, job)
    if partial or (bounds.rounding and abs(supply - demand) <= bounds.rounding):
        limits = bounds._replace(partial=True, rounding=None if partial else bounds.rounding)
        with job.aside():
            value, side = most_shipped(network, terminals, limits, job)
        if limits.rounding is None or max(supply, demand) - value <= limits.rounding:
            return _solved(problem._replace(bounds=limits), value, None, side, algorithm, job)
    _refuse_if_infeasible(problem, job)
    raise AssertionError("the supplies were found infeasible, and then met")


def _refuse_if_infeasible(problem: _Problem, job: Job) -> None:
    try:
        supplied_flow(*problem[:3], job)
    except InfeasibleError as error:
        if not len(problem.bounds.supplies):
            raise
        advice = "partial=True (--partial) ships as much as can be shipped"
        raise InfeasibleError(f"{error}; {advice}", error.cut) from None


def _largest(
    network: Network, terminals: Terminals, bounds: Bounds, cap: Numbers | None, job: Job
) -> Flow:
    with job.aside():
        if bounds.lower.any():
            return bounded_flow(network, terminals, bounds, job, None, cap)
        return flow_of(network, terminals, job, None, cap)


def _solved(
    problem: _Problem, value: int, cut: Cut | None, side: Side | None, algorithm: str, job: Job
) -> CostFlow:
    """Return the cheapest flow of this value. The cut, or the side, proves that none is larger."""
    network, terminals, bounds, costs = problem
    shipment, ids, merged = _shipment(network, terminals, bounds, costs.values, value)
    job.ran = []
    try:
        flows, prices = cheapest(shipment, catalogue.module_of(algorithm).solve, job)
    except NegativeCycle as error:
        if bounds.supplied is not None and not bounds.partial:
            _refuse_if_infeasible(problem, job)
        raise _unbounded(network, error.arcs) from None
    if bounds.partial:
        flows = flows[: len(flows) - len(bounds.supplies)]
        prices = [(counts[:-2], unit) for counts, unit in prices]
    count = network.num_arcs
    flows = flows if network.directed else flows[:count] - flows[count:]
    if bounds.lower.any():
        flows = narrow(widened(flows, int(bounds.lower.max())) + bounds.lower)
    if merged is not None:
        prices = [(counts[merged], unit) for counts, unit in prices]
    denominator, kind = bounds.denominator, Kind(bounds.kind)
    exact = Unrounded(Fraction(value, denominator), RoundFlows(flows, 0), denominator, kind)
    flow = Flow(network, terminals, exact, cut, *catalogue.report(algorithm, job), bounds)
    return CostFlow(flow, costs, Potentials(prices, ids), side)


def _shipment(
    network: Network, terminals: Terminals, bounds: Bounds, costs: Array, value: int
) -> tuple[Shipment, Array | None, Array | None]:
    """Return it, the network's index of each node, and the node that stands for each."""
    named = np.array([*terminals.sources, *terminals.sinks], np.int64)
    tails, heads, size, ids = compact(network, named)

    def placed(nodes: Array | tuple[int, ...]) -> Array:
        return np.asarray(nodes, np.int64) if ids is None else np.searchsorted(ids, nodes)

    nodes, amounts, merged = bounds.supplied, bounds.supplies * (not bounds.partial), None
    if nodes is None:
        nodes = np.array([terminals.sources[0], terminals.sinks[0]])
        amounts = narrow(np.array([value, -value], object))
        if len(named) > 2:
            merged = np.arange(size, dtype=np.int32)
            merged[placed(terminals.sources)], merged[placed(terminals.sinks)] = placed(nodes)
            tails, heads = merged[tails], merged[heads]
    numbers, nodes = numbers_of(network), placed(nodes)
    room, infinite = numbers.as_integers().over(bounds.denominator), numbers.infinite
    if len(floored := np.flatnonzero(bounds.lower)):
        room, floors = np.maximum(room - bounds.lower, 0), bounds.lower[floored]
        nodes = np.concatenate([nodes, tails[floored], heads[floored]])
        amounts = np.concatenate([amounts, -floors, floors])
    if extras_of(network).zones:
        is_open = ~np.isin(
            np.arange(len(room), dtype=np.int64), closed_arcs(network, terminals.sources)
        )
        if (stuck := (bounds.lower != 0) & ~is_open).any():
            arc = name_arc(network, int(stuck.argmax()))
            raise InputError(f"{arc} has a lower bound, but no flow may leave that zone")
        room, infinite = room * is_open, None if infinite is None else infinite & is_open
    if not network.directed:
        tails, heads = np.append(tails, heads), np.append(heads, tails)
        room, costs = np.tile(room, 2), np.tile(costs, 2)
        infinite = None if infinite is None else np.tile(infinite, 2)
    shipment = Shipment(tails, heads, room, costs, sums_by(nodes, amounts, size), infinite)
    if bounds.partial:
        assert bounds.supplied is not None
        shipment = with_limits(shipment, placed(bounds.supplied), bounds.supplies, value)
    return shipment, ids, merged


def _unbounded(network: Network, arcs: Array) -> UnboundedError:
    """Where a set of terminals is one node, an arc may start at another of them."""
    ends = np.column_stack([network.tails[arcs], network.heads[arcs]]).ravel()
    cycle = node_names(
        network, ends[np.append(True, ends[1:] != ends[:-1])] if len(arcs) > 1 else ends
    )
    fault = f"the arcs along {show_path(cycle)} have infinite capacity, and cost less than nothing"
    return UnboundedError(f"the cost has no bottom: {fault}", cycle)
