"""Stand-ins for OR-Tools' `SimpleMaxFlow` and `SimpleMinCostFlow`, exact even beyond 64 bits."""

from __future__ import annotations

import struct
from typing import Any

import numpy as np

from headrace.algorithms.stages.small import is_small, solve_small, tidied
from headrace.engine.residual import SINK_SIDE, SOURCE_SIDE
from headrace.errors import InputError
from headrace.exact.numbers import Array
from headrace.interop.or_tools.arcs import AnyStatus, Arcs, integers, refusal
from headrace.interop.or_tools.min_cost import SimpleMinCostFlow
from headrace.model.network import Network
from headrace.results.flow import Flow
from headrace.runtime.job import Job
from headrace.solve.api import max_flow, min_cut

__all__ = ["SimpleMaxFlow", "SimpleMinCostFlow"]

_pack = struct.Struct("3q").pack


class SimpleMaxFlow(Arcs):
    """Arcs are numbered as they are added; nodes are 0 up to the largest named."""

    class Status(AnyStatus):
        """The outcome of `solve`."""

        OPTIMAL = 0
        POSSIBLE_OVERFLOW = 1
        BAD_INPUT = 2
        BAD_RESULT = 3

    OPTIMAL, POSSIBLE_OVERFLOW, BAD_INPUT, BAD_RESULT = Status

    _width = 3

    def __init__(self) -> None:
        super().__init__()
        self._value = 0
        # A small network's sides, or else what is needed to find them.
        self._sides: Array = np.zeros(0, np.int8)
        self._solved: tuple[Network, int, int, Flow] | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_arcs" in state:
            flow = state["_solved"] and state["_solved"][3]
            state = state | {"_sides": np.zeros(0, np.int8), "_value": 0}
            state |= {"_value": int(flow.value), "_flows": flow.flows} if flow else {}
        super().__setstate__(state)

    def add_arc_with_capacity(self, tail: int, head: int, capacity: int) -> int:
        """Add an arc, and return its index."""
        rows = self._rows
        try:
            rows.frombytes(_pack(tail, head, capacity))
        except struct.error:
            raise refusal(tail, head, capacity) from None
        return len(rows) // 3 - 1

    def add_arcs_with_capacity(self, tails: Any, heads: Any, capacities: Any) -> Array:
        """Add arcs, and return their indices."""
        return self._add_many(tails, heads, capacities)

    def set_arcs_capacity(self, arcs: Any, capacities: Any) -> None:
        """Change capacities, for the next solve."""
        self._set_capacities(arcs, capacities)

    def solve(self, source: int, sink: int) -> SimpleMaxFlow.Status:
        """Solve. A terminal that no arc names gets no flow."""
        if not type(source) is type(sink) is int:
            source, sink = integers(source).item(), integers(sink).item()
        size = self.num_nodes()
        self._value, self._sides, self._solved = 0, self._sides[:0], None
        self._keep_flows(())
        if source == sink or min(source, sink) < 0:
            return self.BAD_INPUT
        known = max(source, sink) < size
        if known and is_small(arcs := self.num_arcs(), size):
            problem = (self._table().T.flatten(), size, source, sink, True, Job())
            if found := solve_small(*problem):
                self._value, self._sides = found.value, found.sides
                self._keep_flows(problem[0][2 * arcs :] if found.balanced else tidied(*problem))
                return self.OPTIMAL
        try:
            network = Network(*self._table().T.copy())
        except InputError:
            return self.BAD_INPUT
        if known:
            self._solved = (network, source, sink, flow := max_flow(network, source, sink))
            self._value = int(flow.value)
            self._keep_flows(flow.flows)
        return self.OPTIMAL

    def optimal_flow(self) -> int:
        """Return the last solve's value."""
        return self._value

    def get_source_side_min_cut(self) -> list[int]:
        """Return the smallest source side, in rising order."""
        mask = self._solved[3].cut.mask if self._solved else self._sides == SOURCE_SIDE
        return np.flatnonzero(mask).tolist()

    def get_sink_side_min_cut(self) -> list[int]:
        """Return the smallest sink side, in rising order."""
        if self._solved is None:
            return np.flatnonzero(self._sides == SINK_SIDE).tolist()
        return np.flatnonzero(~min_cut(*self._solved[:3], smallest="sink").mask).tolist()
