"""Check that flows are feasible, and that potentials prove them cheapest."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from headrace.errors import VerificationError, show
from headrace.exact.numbers import Array, Kind, Numbers, magnitude, narrow, report, sums_by, widened
from headrace.model.bounds import Bounds
from headrace.model.network import Network, extras_of, name_arc, numbers_of
from headrace.model.terminals import Side, Terminals, closed_arcs, compact
from headrace.polling import poll, polled

_BLOCK = 1 << 15


class Balance(NamedTuple):
    """What feasible flows send."""

    value: Fraction  # out of the sources
    error: Fraction  # the most by which rounding can have changed that
    unshipped: Numbers  # for each node in `Bounds.supplied`


def as_meant(network: Network, bounds: Bounds, flows: Numbers) -> tuple[Numbers, Array | None]:
    """Return exact flows and, where the flows and the problem are floats, their last places.

    A float stands for whatever rounds to it, so one that equals a rounded bound is at that bound.
    """
    if flows.values.dtype != np.float64 or bounds.kind != Kind.FLOAT:
        return flows.as_integers(), None
    upper, lower = numbers_of(network), Numbers(bounds.lower, Kind.FLOAT, bounds.denominator)
    exact = flows.as_integers()
    denominator = math.lcm(exact.denominator, bounds.denominator)
    values = exact.over(denominator).astype(object)
    for bound, sign in ((lower, 1), (upper, 1), (upper, -1))[: 3 - network.directed]:
        met = flows.values == sign * bound._replace(kind=Kind.FLOAT).public()
        values[met] = sign * bound.select(met).as_integers().over(denominator).astype(object)
    ulps = np.where(flows.values == 0, 0, np.spacing(np.minimum(abs(flows.values), 2.0**1023)))
    return Numbers(narrow(values), Kind.FLOAT, denominator), ulps


def check_feasible(
    network: Network,
    terminals: Terminals,
    bounds: Bounds,
    flows: Numbers,
    ulps: Array | None = None,
) -> Balance:
    """Raise unless the flows keep their bounds and supplies, up to the `ulps` of `as_meant`."""
    for arcs, amounts, lower, upper, finite in _blocks(network, terminals, bounds, flows):
        for wrong, fault in (
            ((amounts > upper) & finite, "more than its capacity"),
            ((amounts < lower) & (finite | network.directed), "less than it must"),
        ):
            if wrong.any():
                arc = arcs.start + int(wrong.argmax())
                carried = show(flows.entry(arc))
                raise VerificationError(f"{name_arc(network, arc)} carries {carried}, {fault}")
    named = np.array([*terminals.sources, *terminals.sinks], np.int64)
    tails, heads, size, ids = compact(network, named)
    used, nodes = (
        np.flatnonzero(flows.values),
        np.arange(size, dtype=np.int64) if ids is None else ids,
    )
    amounts = widened(flows.values[used], 0)
    sent = sums_by(np.append(tails[used], heads[used]), np.append(amounts, -amounts), size)
    sent, due = sent.astype(object) * bounds.denominator, np.zeros(size, object)
    value = sent[np.searchsorted(nodes, terminals.sources)].sum()
    if bounds.supplied is None:
        due[np.searchsorted(nodes, named)] = sent[np.searchsorted(nodes, named)]
    else:
        due[np.searchsorted(nodes, bounds.supplied)] = (
            bounds.supplies.astype(object) * flows.denominator
        )
    unit, kind = (
        Fraction(1, flows.denominator * bounds.denominator),
        max(flows.kind, Kind(bounds.kind)),
    )
    left: Array = due - sent
    error: Array = np.zeros(size)
    if ulps is not None:
        error = np.bincount(np.append(tails, heads), np.tile(ulps, 2), size)
        for at in polled(np.flatnonzero(left).tolist()):
            left[at] *= abs(left[at]) * unit > Fraction(error[at])
    if (wrong := (left * due < 0) | (abs(left) > abs(due) * bounds.partial)).any():
        at = int(wrong.argmax())
        found, wanted = (show(report(amount[at] * unit, kind)) for amount in (sent, due))
        name, within = show(network.nodes[nodes[at]]), "between 0 and " * bounds.partial
        raise VerificationError(f"node {name} sends out {found}, net, and not {within}{wanted}")
    left = left[np.searchsorted(nodes, named[:0] if bounds.supplied is None else bounds.supplied)]
    if bounds.rounding is not None:
        most = max(left[left > 0].sum(), -left[left < 0].sum())
        if most > bounds.rounding * flows.denominator and ulps is None:
            raise VerificationError(f"{show(report(most * unit, kind))} is left unshipped")
    unshipped = Numbers(narrow(left), kind, unit.denominator)
    return Balance(value * unit, Fraction(error[np.searchsorted(nodes, named)].sum()), unshipped)


def check_fills(
    network: Network, terminals: Terminals, bounds: Bounds, flows: Numbers, side: Side
) -> None:
    """Raise unless the arcs out of a side are full, and those into it at their lower bounds."""
    free = Numbers(np.zeros(network.num_arcs, np.int64), Kind.INT)
    steps = Numbers((~side.mask).astype(np.int64), Kind.INT)
    check_potentials(network, terminals, bounds, flows, free, steps, side.ids, "maximum")


def check_choice(
    network: Network,
    bounds: Bounds,
    unshipped: Numbers,
    side: Side,
    prices: Numbers,
    ids: Array | None,
) -> None:
    """Raise unless partial supplies are shipped from the right nodes and to the right nodes.

    The side, whose arcs are full, must hold all supply that is left and no demand that is unmet.
    No supply may be left where a unit is worth more than one that is sent, and no demand may be
    unmet where a unit costs less than one that is received.
    """
    assert bounds.supplied is not None
    nodes, short = bounds.supplied, unshipped.values != 0
    limits = Numbers(bounds.supplies, Kind.INT, bounds.denominator).over(unshipped.denominator)
    inside = side.mask[nodes if side.ids is None else np.searchsorted(side.ids, nodes)]
    if (wrong := short & (inside != (bounds.supplies > 0))).any():
        name = show(network.nodes[nodes[wrong.argmax()]])
        raise VerificationError(f"more can be shipped: node {name} is short of its limit")
    worth = widened(prices.values[nodes if ids is None else np.searchsorted(ids, nodes)], 0)
    for sign in (1, -1):
        own = sign * bounds.supplies > 0
        idle, used = (sign * worth[own & some] for some in (short, unshipped.values != limits))
        if len(idle) and len(used) and idle.max() > used.min():
            name = show(network.nodes[nodes[own & short][idle.argmax()]])
            raise VerificationError(f"the flow is not cheapest: node {name} should ship more")


def check_potentials(
    network: Network,
    terminals: Terminals,
    bounds: Bounds,
    flows: Numbers,
    costs: Numbers,
    potentials: Numbers,
    ids: Array | None,
    best: str = "cheapest",
) -> None:
    """Raise unless each arc on which flow gains more than it costs is full, and each on which it
    gains less is at its lower bound. `ids` are the nodes that have potentials, if not all do.
    """

    def at(nodes: Array) -> Array:
        return potentials.values[nodes if ids is None else np.searchsorted(ids, nodes)]

    if bounds.supplied is None and any(
        len({*at(np.array(ends)).tolist()}) > 1 for ends in terminals
    ):
        raise VerificationError("the nodes of a set of terminals do not all have one potential")
    for arcs, amounts, lower, upper, finite in _blocks(network, terminals, bounds, flows):
        own = costs._replace(values=costs.values[arcs]).as_integers()
        denominator = math.lcm(own.denominator, potentials.denominator)
        start, end = at(network.tails[arcs]), at(network.heads[arcs])
        gain = potentials._replace(values=widened(end, magnitude(start)) - start).over(denominator)
        fare = widened(own.over(denominator), 0)
        # An undirected edge costs less as its flow nears 0, from either side.
        more = np.where((amounts < 0) & (not network.directed), -fare, fare)
        less = np.where((amounts <= 0) & (not network.directed), -fare, fare)
        for wrong, way in (
            ((gain > more) & ((amounts < upper) | ~finite), "more"),
            ((gain < less) & ((amounts > lower) | ~(finite | network.directed)), "less"),
        ):
            if wrong.any():
                arc = arcs.start + int(wrong.argmax())
                raise VerificationError(
                    f"the flow is not {best}: {name_arc(network, arc)} carries "
                    f"{show(flows.entry(arc))}, and should carry {way}"
                )


def cost_of(flows: Numbers, costs: Numbers) -> Fraction:
    """Return the exact cost. Undirected flow costs the same either way."""
    used, total = np.flatnonzero(flows.values), Fraction(0)
    for start in range(0, len(used), _BLOCK):
        poll()
        arcs = used[start : start + _BLOCK]
        amounts, fares = np.abs(widened(flows.values[arcs], 0)), costs.select(arcs).as_integers()
        if (magnitude(amounts) * magnitude(fares.values) * len(arcs)) >> 63:
            amounts = amounts.astype(object)
        total += Fraction(int((amounts * fares.values).sum()), fares.denominator)
    return total / flows.denominator


def _blocks(
    network: Network, terminals: Terminals, bounds: Bounds, flows: Numbers
) -> Iterator[tuple[slice, Array, Array, Array, Array]]:
    """Yield some arcs, their flows and bounds over one denominator, and which are finite."""
    numbers, denominator = numbers_of(network), math.lcm(flows.denominator, bounds.denominator)
    is_open = np.ones(network.num_arcs, bool)
    if extras_of(network).zones:
        is_open[closed_arcs(network, terminals.sources)] = False
    for start in range(0, network.num_arcs, _BLOCK):
        poll()
        arcs = slice(start, start + _BLOCK)
        upper = numbers._replace(values=numbers.values[arcs]).as_integers().over(denominator)
        upper, finite = upper * is_open[arcs], np.ones(len(upper), bool)
        if numbers.infinite is not None:
            finite = ~(numbers.infinite[arcs] & is_open[arcs])
        lower = Numbers(bounds.lower[arcs], Kind.INT, bounds.denominator).over(denominator)
        amounts = flows._replace(values=flows.values[arcs]).over(denominator)
        yield arcs, amounts, lower if network.directed else -upper, upper, finite
