"""A stand-in for OR-Tools' `SimpleMinCostFlow`."""

from __future__ import annotations

import operator
import struct
from array import array
from contextlib import suppress
from typing import Any

import numpy as np

from headrace.algorithms.cheapest.problem import Infeasible
from headrace.algorithms.cheapest.small import is_small, solve_small
from headrace.errors import InputError
from headrace.exact.ids import check_count
from headrace.exact.numbers import Array, Kind, Numbers, integer_sum
from headrace.interop.or_tools.arcs import AnyStatus, Arcs, integers, refusal
from headrace.model.network import Extras, Network, Supplies, remade
from headrace.results.infeasible import InfeasibleError
from headrace.runtime.job import Job
from headrace.solve.api import min_cut
from headrace.solve.cheapest.api import min_cost_flow

_pack = struct.Struct("4q").pack


class SimpleMinCostFlow(Arcs):
    """Arcs are numbered as they are added; nodes are 0 up to the largest named."""

    class Status(AnyStatus):
        """The outcome of a solve."""

        NOT_SOLVED = 0
        OPTIMAL = 1
        FEASIBLE = 2
        INFEASIBLE = 3
        UNBALANCED = 4
        BAD_RESULT = 5
        BAD_COST_RANGE = 6
        BAD_CAPACITY_RANGE = 7

    NOT_SOLVED, OPTIMAL, FEASIBLE, INFEASIBLE, UNBALANCED, BAD_RESULT = list(Status)[:6]
    BAD_COST_RANGE, BAD_CAPACITY_RANGE = list(Status)[6:]

    _width = 4

    def __init__(self) -> None:
        super().__init__()
        self._supplies = array("q")  # by node, up to the last that was given one
        self._cost = self._value = 0

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if isinstance(by_node := state["_supplies"], dict):
            self._supplies = array("q")
            self.set_nodes_supplies([*by_node], [*by_node.values()])

    def add_arc_with_capacity_and_unit_cost(
        self, tail: int, head: int, capacity: int, unit_cost: int
    ) -> int:
        """Add an arc, and return its index."""
        rows = self._rows
        try:
            rows.frombytes(_pack(tail, head, capacity, unit_cost))
        except struct.error:
            raise refusal(tail, head, capacity, unit_cost) from None
        return len(rows) // 4 - 1

    def add_arcs_with_capacity_and_unit_cost(
        self, tails: Any, heads: Any, capacities: Any, unit_costs: Any
    ) -> Array:
        """Add arcs, and return their indices."""
        return self._add_many(tails, heads, capacities, unit_costs)

    def set_arc_capacities(self, arcs: Any, capacities: Any) -> None:
        """Change capacities, for the next solve."""
        self._set_capacities(arcs, capacities)

    def set_node_supply(self, node: int, supply: int) -> None:
        """Set what a node sends out. A demand is negative."""
        node, supplies = operator.index(node), self._supplies
        if node == len(supplies):
            return supplies.append(supply)
        if not 0 <= node < len(supplies):
            self._make_room(node, node)
        supplies[node] = supply

    def set_nodes_supplies(self, nodes: Any, supplies: Any) -> None:
        """Set many supplies."""
        nodes, supplies = integers(nodes), integers(supplies)
        if nodes.shape != supplies.shape:
            nodes, supplies = np.broadcast_arrays(nodes, supplies)
        if nodes.size:
            self._make_room(nodes.min(), nodes.max())
            np.frombuffer(self._supplies, np.int64)[nodes] = supplies

    def _make_room(self, lowest: int, highest: int) -> None:
        if lowest < 0:
            raise InputError(f"node {lowest} has a supply, but nodes start at 0")
        missing = check_count(operator.index(highest) + 1, "nodes") - len(self._supplies)
        self._supplies.frombytes(bytes(8 * max(missing, 0)))

    def num_nodes(self) -> int:
        """Return the largest node named, plus one."""
        return max(super().num_nodes(), len(self._supplies))

    def supply(self, node: int) -> int:
        """Return a node's supply."""
        return self._supplies[int(node)] if 0 <= node < len(self._supplies) else 0

    def unit_cost(self, arc: int) -> int:
        """Return an arc's cost."""
        return self._rows[4 * operator.index(arc) + 3]

    def solve(self) -> SimpleMinCostFlow.Status:
        """Meet the supplies at least cost."""
        return self.OPTIMAL if self._solve_small() else self._solve(adjust=False)

    def solve_max_flow_with_min_cost(self) -> SimpleMinCostFlow.Status:
        """Meet as much of the supplies as can be, at least cost."""
        return self._solve(adjust=True)

    def _solve_small(self) -> bool:
        """Return whether that was done. Whatever is amiss is left for the usual way to report."""
        arcs, size, supplies = self.num_arcs(), self.num_nodes(), self._supplies
        if not is_small(arcs, size):
            return False
        columns = np.zeros(4 * arcs + size, np.int64)
        columns[: 4 * arcs].reshape(4, arcs)[:] = self._table().T
        columns[4 * arcs : 4 * arcs + len(supplies)] = np.frombuffer(supplies, np.int64)
        with suppress(Infeasible):
            if found := solve_small(columns, arcs, Job()):
                self._cost, self._value = found.cost, sum(map(abs, supplies)) // 2
                self._keep_flows(found.flows)
                return True
        return False

    def _solve(self, adjust: bool) -> SimpleMinCostFlow.Status:
        self._cost = self._value = 0
        self._keep_flows(())
        (tails, heads, capacities, costs), size = self._table().T.copy(), self.num_nodes()
        nodes = np.flatnonzero(by_node := np.array(self._supplies, np.int64))
        amounts = by_node[nodes]
        if not adjust and integer_sum(amounts):
            return self.UNBALANCED
        if capacities.min(initial=0) < 0:
            return self.BAD_CAPACITY_RANGE

        def with_terminals() -> Network:
            near, far = np.where(amounts > 0, size, nodes), np.where(amounts > 0, nodes, size + 1)
            widths = np.append(capacities, abs(amounts))
            return Network(
                np.append(tails, near), np.append(heads, far), widths, num_nodes=size + 2
            )

        try:
            if adjust:
                costs = np.append(costs, 0 * nodes)
                flow = min_cost_flow(with_terminals(), costs, source=size, sink=size + 1)
            else:
                supplies = Supplies(nodes, Numbers(amounts, Kind.INT))
                network = Network(tails, heads, capacities, num_nodes=size)
                flow = min_cost_flow(remade(network, extras=Extras(supplies=supplies)), costs)
        except InfeasibleError:
            self._value = int(min_cut(with_terminals(), size, size + 1).value)
            return self.INFEASIBLE
        self._cost, self._value = int(flow.cost), int(flow.value)
        self._keep_flows(flow.flows[: len(tails)])
        return self.OPTIMAL

    def optimal_cost(self) -> int:
        """Return the last solve's cost."""
        return self._cost

    def maximum_flow(self) -> int:
        """Return how much of the supplies the last solve could meet."""
        return self._value
