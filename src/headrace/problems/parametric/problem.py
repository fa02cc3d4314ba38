"""A parametric problem, checked and held exactly."""

from __future__ import annotations

from typing import Any, NamedTuple

from headrace.errors import InputError, show
from headrace.exact.ids import Ids
from headrace.exact.numbers import Kind, Numbers
from headrace.model.network import Network, numbers_of
from headrace.model.terminals import check_listable, checked_network
from headrace.model.values import node_entries, node_numbers, spread


class Problem(NamedTuple):
    """A set gains weight + λ·slope for each of its nodes, and pays for the arcs that leave it."""

    tails: Ids
    heads: Ids
    capacities: Numbers
    weights: Numbers
    slopes: Numbers
    directed: bool

    def kind(self) -> Kind:
        """Return the type of results. Capacities that are all infinite have no say in it."""
        arcs = self.capacities.typed_by_others().kind if len(self.tails) else Kind.INT
        return max(self.weights.kind, self.slopes.kind, arcs)


def checked_problem(network: Network, weights: Any, slopes: Any) -> Problem:
    """Check what a user gave."""
    check_listable(checked_network(network, "parametric_cut"), "a parametric cut")
    gains, rates = _by_node(network, weights, "weight"), _by_node(network, slopes, "slope")
    if (falling := rates.values < 0).any():
        node = int(falling.argmax())
        raise InputError(
            f"the slope of node {show(network.nodes[node])} is negative "
            f"({show(rates.entry(node))}): the sets are nested only if slopes are 0 or more"
        )
    arcs = network.tails, network.heads, numbers_of(network)
    return Problem(*arcs, gains, rates, network.directed)


def _by_node(network: Network, given: Any, noun: str) -> Numbers:
    entries = node_entries(network, given, f"{noun}s")
    return spread(node_numbers(network, entries, noun, signed=True), entries, network.num_nodes)
