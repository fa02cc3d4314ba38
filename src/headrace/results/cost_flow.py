"""A cheapest flow."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import VerificationError, show
from headrace.exact.numbers import Array, Kind, Number, Numbers, multiply, narrow, report
from headrace.model.network import Network, Supplies, frozen, numbers_from, numbers_of, state_of
from headrace.model.terminals import Side
from headrace.pickling import public
from headrace.results.certificate.prices import (
    as_meant,
    check_choice,
    check_feasible,
    check_fills,
    check_potentials,
    cost_of,
)
from headrace.results.flow import Flow, exact_flows, exact_value


class Potentials(NamedTuple):
    """As the rounds of solving left them, over the costs' denominator."""

    parts: list[tuple[Array, int]]  # to be added up: counts by node, each of 2**unit
    ids: Array | None  # the node behind each entry; None if all nodes have one


@public
class CostFlow(Flow):
    """A `Flow` of least cost. Its only cycles cost less than nothing, or lower bounds force them.

    Attributes:
        cost: In the wider of the types of the flows and of the costs. A float is the exact cost
            rounded once.
    """

    def __init__(
        self,
        flow: Flow,
        costs: Numbers,
        potentials: Potentials,
        side: Side | None = None,
    ) -> None:
        vars(self).update(vars(flow))
        self._costs, self._potentials = costs, potentials
        self._side = side  # of the cut that proves that no more of partial supplies can be shipped
        self._given: Network | None = None  # the network before infinite costs closed any arcs
        self.cost: Number = report(exact_cost(self), cost_kind(self))

    @cached_property
    def unshipped(self) -> Array:
        """By node index, the supply that is left over, or minus the demand that is not met."""
        nodes, amounts = unshipped_of(self)
        shown = amounts.public()
        by_node = np.zeros(self._network.num_nodes, shown.dtype)
        by_node[nodes] = shown
        return frozen(by_node)

    @cached_property
    def potentials(self) -> Array:
        """By node index, the proof: an arc is full if its head's potential exceeds its tail's by
        more than its cost, and at its lower bound if by less.
        """
        shown, ids = self._exact_potentials().public(), self._potentials.ids
        if ids is not None:
            shown, own = np.zeros(self._network.num_nodes, shown.dtype), shown
            shown[ids] = own
        return frozen(shown)

    def _exact_potentials(self) -> Numbers:
        counts, unit = added_up(self._potentials.parts)
        denominator = self._costs.denominator << max(-unit, 0)
        return Numbers(multiply(counts, 1 << max(unit, 0)), self._costs.kind, denominator)

    def _proven_value(self) -> Fraction:
        value, cost = check_against(self, exact_flows(self))
        if self.cost != (found := report(cost, cost_kind(self))):
            raise VerificationError(f"the flows cost {show(found)}, not {show(self.cost)}")
        return value if self._cut is None else super()._proven_value()

    def __repr__(self) -> str:
        return f"<CostFlow: cost {show(self.cost)}, value {show(self.value)}, by {self.algorithm}>"

    def __getstate__(self) -> dict[str, Any]:
        own: dict[str, Any] = {
            "costs": state_of(self._costs),
            "potentials": tuple(self._potentials),
        }
        own |= {"cost": self.cost, "side": self._side and tuple(self._side), "given": self._given}
        return super().__getstate__() | own

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._costs, self.cost = numbers_from(state["costs"]), state["cost"]
        self._potentials = Potentials(*state["potentials"])
        self._side, self._given = (side := state.get("side")) and Side(*side), state.get("given")


def added_up(parts: list[tuple[Array, int]]) -> tuple[Array, int]:
    """Return the sum of the rounds' potentials, and its unit. Each is finer than the last."""
    total, unit = parts[0]
    for counts, finer in parts[1:]:
        total, unit = (total.astype(object) << (unit - finer)) + counts, finer
    return narrow(total), unit


def check_against(best: CostFlow, flows: Numbers) -> tuple[Fraction, Fraction]:
    """Raise unless flows are as cheap as these, for the same problem. Return their value and cost.

    The potentials of one cheapest flow prove all others.
    """
    network, bounds = best._network, best._bounds
    assert bounds is not None
    flows, ulps = as_meant(network, bounds, flows)
    problem = (network, best._terminals, bounds, flows)
    value, error, unshipped = check_feasible(*problem, ulps)
    if abs(value - exact_value(best)) > error:
        found = report(value, max(flows.kind, best._unrounded.kind))
        raise VerificationError(f"the arcs carry {show(found)}, not {show(best.value)}")
    prices = best._exact_potentials(), best._potentials.ids
    check_potentials(*problem, best._costs, *prices)
    if best._side is not None:
        check_fills(*problem, best._side)
        check_choice(network, bounds, unshipped, best._side, *prices)
    return value, cost_of(flows, best._costs)


def unshipped_of(flow: CostFlow) -> Supplies:
    """Return the nodes that have supply left or demand unmet, and the exact amounts."""
    bounds = flow._bounds
    if bounds is None or bounds.supplied is None or not bounds.partial:
        return Supplies(np.empty(0, np.int64), Numbers(np.empty(0, np.int64), flow._unrounded.kind))
    left = check_feasible(flow._network, flow._terminals, bounds, exact_flows(flow)).unshipped
    return Supplies(bounds.supplied[left.values != 0], left.select(left.values != 0))


def capacities_of(flow: CostFlow) -> Numbers:
    """Return the capacities as the user gave them, also on closed arcs."""
    return numbers_of(flow._given or flow._network)


def costs_of(flow: CostFlow) -> Numbers:
    """Return the arcs' costs."""
    return flow._costs


def cost_kind(flow: CostFlow) -> Kind:
    """Return the type of the cost."""
    return max(flow._costs.kind, flow._unrounded.kind)


def exact_cost(flow: CostFlow) -> Fraction:
    """Return the cost before any rounding."""
    return cost_of(exact_flows(flow), flow._costs)
