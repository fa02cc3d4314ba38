"""Check that flows are feasible, and that potentials prove them cheapest."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from headrace.errors import VerificationError, show
from headrace.exact.numbers import Array, Kind, Numbers, magnitude, report, sums_by, widened
from headrace.model.bounds import Bounds
from headrace.model.network import Network, extras_of, name_arc, numbers_of
from headrace.model.terminals import Terminals, closed_arcs, compact
from headrace.polling import poll

_BLOCK = 1 << 15


def check_feasible(
    network: Network, terminals: Terminals, bounds: Bounds, flows: Numbers
) -> Fraction:
    """Raise unless the flows keep their bounds and supplies. Return what the sources send."""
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
    if (wrong := sent != due).any():
        at = int(wrong.argmax())
        found, wanted = (show(report(amount[at] * unit, kind)) for amount in (sent, due))
        name = show(network.nodes[nodes[at]])
        raise VerificationError(f"node {name} sends out {found}, net, and not {wanted}")
    return value * unit


def check_potentials(
    network: Network,
    terminals: Terminals,
    bounds: Bounds,
    flows: Numbers,
    costs: Numbers,
    potentials: Numbers,
    ids: Array | None,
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
                    f"the flow is not cheapest: {name_arc(network, arc)} carries "
                    f"{show(flows.entry(arc))}, and at the potentials should carry {way}"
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
