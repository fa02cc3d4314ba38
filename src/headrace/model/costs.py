"""Check the costs of a network's arcs, and hold them exactly."""

from __future__ import annotations

from typing import Any

from headrace.errors import InputError, show
from headrace.exact.numbers import Array, Numbers
from headrace.model.network import Network, extras_of, name_arc, numbers_of, remade
from headrace.model.values import arc_numbers


def checked_costs(network: Network, given: Any) -> Numbers:
    """Return what a user gave, or else the network's own costs."""
    if given is not None:
        costs = arc_numbers(network, given, "costs", "cost", signed=True, finite=False)
    elif (own := extras_of(network).costs) is not None:
        costs = own
    else:
        raise InputError(
            "no costs were given, and the network has none: give them here, or name their column "
            "with cost= when the network is read"
        )
    if not network.directed and (negative := costs.values < 0).any():
        arc = int(negative.argmax())
        raise InputError(
            f"the cost of {name_arc(network, arc)} is negative ({show(costs.entry(arc))}), "
            "which needs a directed network: flow could go to and fro"
        )
    return costs


def with_arcs_closed(network: Network, closed: Array | None) -> Network:
    """Return the network with no capacity on the marked arcs."""
    if closed is None or not closed.any():
        return network
    numbers = numbers_of(network).typed_by_others()
    values, infinite = numbers.values.copy(), numbers.infinite
    values[closed] = 0
    infinite = None if infinite is None or not (infinite & ~closed).any() else infinite & ~closed
    return remade(network, numbers=numbers._replace(values=values, infinite=infinite))
