"""Flows under node capacities, lower bounds and supplies.

First find a feasible flow: put each arc at its lower bound, and send what that leaves over to where
it is short, with the terminals as one node that balances the rest. Then add all the flow that fits.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

import numpy as np

from headrace.algorithms.catalogue import Choice
from headrace.engine.recover import tidy
from headrace.engine.residual import SOURCE_SIDE
from headrace.errors import UnboundedError, show, show_some, unbounded_along
from headrace.exact.numbers import (
    Array,
    Kind,
    Numbers,
    integer_sum,
    magnitude,
    narrow,
    sums_by,
    widened,
)
from headrace.exact.round_flows import RoundFlows
from headrace.model.bounds import Bounds, checked_bounds
from headrace.model.network import Network, assemble, node_names, numbers_of
from headrace.model.terminals import Side, Skeleton, Terminals
from headrace.results.arc_form import ArcForm
from headrace.results.certificate.prices import as_meant, check_feasible, check_fills
from headrace.results.cut import Cut
from headrace.results.flow import Flow, Unrounded, exact_flows
from headrace.results.infeasible import InfeasibleError
from headrace.runtime.job import Job
from headrace.solve.limit import require_within
from headrace.solve.plain import cut_of, flow_of, with_surplus


def supplied_flow(network: Network, terminals: Terminals, bounds: Bounds, job: Job) -> Flow:
    """Return a flow that meets the supplies."""
    form = ArcForm(network, terminals, bounds)
    extra, ran = _feasible(form, job, None)
    value = integer_sum(np.maximum(bounds.supplies, 0))
    return _flow(form, terminals, extra, value, None, ran, job)


def bounded_cut(
    network: Network,
    terminals: Terminals,
    bounds: Bounds,
    job: Job,
    choice: Choice | None = None,
    mark: int = SOURCE_SIDE,
    limit: Numbers | None = None,
) -> Cut:
    """Return the minimum cut."""
    form = ArcForm(network, terminals, bounds)
    extra, _ = _feasible(form, job, choice)
    with _naming_paths(form):
        cut = cut_of(_residual(form, extra)[0], form.terminals, job, choice, mark)
    require_within(Fraction(_value(form, extra) + int(cut.value), bounds.denominator), limit)
    return form.minimum_cut(cut.mask, cut.algorithm, cut.stats)


def bounded_proving_cut(network: Network, terminals: Terminals, flows: Numbers, job: Job) -> Cut:
    """Check flows against the network's own lower bounds. Return a cut that they fill."""
    bounds = checked_bounds(network, terminals)
    meant, ulps = as_meant(network, bounds, flows)
    check_feasible(network, terminals, bounds, meant, ulps)
    cut = bounded_cut(network, terminals, bounds, job)
    check_fills(network, terminals, bounds, meant, cut._side)
    cut.algorithm, cut.stats = "verify", {}
    return cut


def most_shipped(
    network: Network, terminals: Terminals, bounds: Bounds, job: Job
) -> tuple[int, Side]:
    """Return how much of partial supplies can be shipped, and the side of a cut that proves it."""
    form = ArcForm(network, terminals, bounds)
    extra, _ = _feasible(form, job, None)
    cut = cut_of(_residual(form, extra)[0], form.terminals, job)
    return _value(form, extra) + int(cut.value), form.cut(cut.mask, cut.algorithm, cut.stats)._side


def bounded_flow(
    network: Network,
    terminals: Terminals,
    bounds: Bounds,
    job: Job,
    choice: Choice | None = None,
    limit: Numbers | None = None,
) -> Flow:
    """Return the maximum flow, or one of the limit's value."""
    form = ArcForm(network, terminals, bounds)
    extra, _ = _feasible(form, job, choice)
    value, ends, cap = _value(form, extra), form.terminals, None
    gap = None if limit is None else int(limit.total() * bounds.denominator) - value
    if gap is not None:
        cap = Numbers(narrow(np.array([abs(gap)], object)), Kind.INT)
        ends = ends if gap >= 0 else Terminals(*ends[::-1])
    residual, carrying = _residual(form, extra)
    with _naming_paths(form):
        flow = flow_of(residual, ends, job, choice, cap)
    if gap is not None and gap < -flow.value:
        least = show(form.shown(value - int(flow.value)))
        cut = form.cut(flow.cut.mask, flow.algorithm, flow.stats)
        raise InfeasibleError(f"the lower bounds force a flow of {least}, above the limit", cut)
    added = exact_flows(flow).values
    extra = widened(extra, magnitude(added)) + added[: len(extra)]
    extra[carrying] -= added[len(extra) :]
    maximum = flow._cut is not None and ends == form.terminals
    found = form.minimum_cut(flow.cut.mask, flow.algorithm, flow.stats) if maximum else None
    return _flow(form, terminals, extra, _value(form, extra), found, flow, job)


def _feasible(form: ArcForm, job: Job, choice: Choice | None) -> tuple[Array, Flow | None]:
    """Return each arc's flow above its lower bound, and the solve that found it."""
    network, floors = form.network, form.floors
    if not floors.any():
        return np.zeros(network.num_arcs, np.int64), None
    merged = np.arange(network.num_nodes, dtype=np.int32)
    merged[[*form.terminals.sources, *form.terminals.sinks]] = form.terminals.sources[0]
    tails, heads = merged[network.tails], merged[network.heads]
    surplus = sums_by(np.append(heads, tails), np.append(floors, -floors), network.num_nodes)
    flow = flow_of(*with_surplus(tails, heads, _room(form, floors), surplus), job, choice)
    if short := integer_sum(np.maximum(surplus, 0)) - int(flow.value):
        cut = form.cut(flow.cut.mask[merged], flow.algorithm, flow.stats)
        raise InfeasibleError(_why(form, cut, short), cut)
    return exact_flows(flow).values[: network.num_arcs], flow


def _why(form: ArcForm, cut: Cut, short: int) -> str:
    bounds, gap = form.bounds, integer_sum(form.bounds.supplies)
    if not bounds.partial and (abs(gap) > (bounds.rounding or 0) or abs(gap) >= short):
        more, less = ("supplies", "demands")[:: 1 if gap > 0 else -1]
        rounded = "; floats count at their exact values" * (abs(gap) <= (bounds.rounding or 0))
        return f"the {more} exceed the {less} by {show(form.shown(abs(gap)))}{rounded}"
    mask, ids, _, _ = cut._side
    nodes = show_some(node_names(form.original, mask.nonzero()[0] if ids is None else ids[mask]))
    return (
        f"no flow is feasible: {show(form.shown(short))} more must leave the nodes {nodes} "
        "than can; the error's cut lists what limits it"
    )


def _room(form: ArcForm, flows: Array) -> Numbers:
    numbers = numbers_of(form.network)
    return numbers._replace(values=np.maximum(numbers.values - flows, 0))


def _residual(form: ArcForm, extra: Array) -> tuple[Network, Array]:
    """Return the residual network, and the arcs that it has reversed after the others."""
    network, carrying = form.network, np.flatnonzero(extra)
    if not form.floors.any():
        return network, carrying
    values, kind, _, infinite = _room(form, widened(form.floors, magnitude(extra)) + extra)
    if infinite is not None:
        infinite = np.append(infinite, np.zeros(len(carrying), bool))
    numbers = Numbers(narrow(np.append(values, extra[carrying])), kind, 1, infinite)
    tails = np.append(network.tails, network.heads[carrying])
    heads = np.append(network.heads, network.tails[carrying])
    return assemble(tails, heads, numbers, network.nodes), carrying


def _value(form: ArcForm, extra: Array) -> int:
    ends = (form.network.tails, form.network.heads)
    leaving, entering = (np.isin(end, form.terminals.sources) for end in ends)
    return sum(integer_sum(p[leaving]) - integer_sum(p[entering]) for p in (form.floors, extra))


def _flow(
    form: ArcForm,
    terminals: Terminals,
    extra: Array,
    value: int,
    cut: Cut | None,
    ran: Flow | None,
    job: Job,
) -> Flow:
    network, bounds = form.network, form.bounds
    if form.floors.any():
        extra = narrow(extra).copy()
        skeleton = Skeleton(network.tails, network.heads, network.num_nodes, 0, 0, True)
        tidy(skeleton, extra, job, balance=False)
    flows = narrow(form.own_flows(widened(form.floors, magnitude(extra)) + extra))
    denominator = bounds.denominator
    exact = Unrounded(
        Fraction(value, denominator), RoundFlows(flows, 0), denominator, Kind(bounds.kind)
    )
    name, stats = ("none", {}) if ran is None else (ran.algorithm, ran.stats)
    return Flow(form.original, terminals, exact, cut, name, stats, bounds)


@contextmanager
def _naming_paths(form: ArcForm) -> Iterator[None]:
    try:
        yield
    except UnboundedError as error:
        raise unbounded_along(form.names(error.path), form.original.notes) from None
