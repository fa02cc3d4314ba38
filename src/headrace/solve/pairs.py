"""Many terminal pairs on one residual network, each at the cost of only what its searches see."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from headrace.algorithms import auto
from headrace.algorithms.blocking import bidirectional
from headrace.algorithms.blocking.bidirectional import BACKWARD, END, FORWARD
from headrace.algorithms.blocking.undoable import (
    AMPLE,
    changed_arcs,
    new_undoable,
    plain_arcs,
    undo,
)
from headrace.engine.bits import TOTAL_BITS
from headrace.engine.flow_rounds import Solution, arc_flows, refine_flow
from headrace.engine.recover import tidy
from headrace.engine.residual import SOURCE_SIDE, Residual, arcs_from, settle
from headrace.engine.rounding import Finite, Method
from headrace.exact.numbers import Array, integer_sum
from headrace.exact.round_flows import RoundFlows
from headrace.model.network import Network
from headrace.model.terminals import Skeleton, Terminals
from headrace.runtime.counters import ROUNDS
from headrace.runtime.job import Job
from headrace.solve.leading import Leading

_BUDGET = 8  # work an arc


class Pairs:
    """A network with no terminals folded, which is put back as it was after each query."""

    def __init__(self, network: Network, values: Array, job: Job) -> None:
        self._leading = None if _fit_one_round(values) else Leading(values, job)
        digits = values.copy() if self._leading is None else self._leading.digits
        self._arcs = plain_arcs(network.tails, network.heads, digits, network.directed)
        self._local, self._slots = new_undoable(self._arcs, network.num_nodes, job, slots=True)
        self._net, self._search, _ = self._local
        if self._leading is not None:
            self._leading.index(self._slots, network.tails != network.heads)

    @property
    def is_rounded(self) -> bool:
        """Whether a mask may be that of a cut which only rounding ties with the minimum."""
        return self._leading is not None

    def update(self, arcs: Array, given: Array, job: Job) -> bool:
        """Change these distinct arcs' capacities. False: this state is of no more use."""
        held = self._arcs.capacities
        values = given if self._leading is None else self._leading.update(arcs, given, job)
        if values is None or values.dtype != np.int64:
            return False
        change, held[arcs] = values - held[arcs], values
        real = self._arcs.tails[arcs] != self._arcs.heads[arcs]
        slots, empty = self._slots[arcs[real]], self._local.empty.copy()  # lazy cuts keep the old
        for changed in [slots] if self._arcs.directed else [slots, self._net.mate[slots]]:
            np.add.at(empty, changed, change[real])
            self._net.room[changed] = empty[changed]
        self._local = self._local._replace(empty=empty)
        return _fit_one_round(held)

    def cut(
        self, terminals: Terminals, smallest: int, job: Job, sides: bool = True
    ) -> tuple[Fraction, Callable[[], Array]] | None:
        """Return the value and a way to find the mask, or None if this is not a local query.

        Without `sides`, the mask may be that of either smallest side.
        """
        found, raised = self._solve(terminals, job), np.empty(0, np.int64)
        value = Fraction(found[0] if found else 0)
        if found is not None and self._leading is not None:
            leaving = self._arcs_across(found[1])
            value, raised = self._leading.across(self._net, leaving, self._arcs.directed)
            np.add.at(self._net.room, raised, 1)
            found = self._solve(terminals, job)
            found = found if found and found[0] == len(raised) else None
        if found is None:
            self._undo(job, raised)
            return None
        exhausted = found[1]
        if exhausted == smallest or not sides:
            seen = self._seen(exhausted).copy()
            self._undo(job, raised)
            return value, lambda: _mask_of(seen, len(self._net.excess), exhausted)
        # The other side may be most of the network, so it is searched only if it is asked for.
        net, empty, arcs = self._net, self._local.empty, changed_arcs(self._local)
        arcs = arcs if isinstance(arcs, slice) else np.concatenate([arcs, raised])
        rooms = net.room[arcs].copy()
        self._undo(job, raised)

        def find_mask() -> Array:
            room = empty.copy()
            room[arcs] = rooms
            return _search_mask(net._replace(room=room), terminals, smallest)

        return value, find_mask

    def flow(self, skeleton: Skeleton, terminals: Terminals, job: Job) -> Solution | None:
        """Return the flow, or None as above. In `skeleton` each set of terminals is one node."""
        found = self._solve(terminals, job)
        net = self._net._replace(room=self._net.room.copy())
        self._undo(job)
        if found is None:
            return None
        mask = _search_mask(net, terminals, SOURCE_SIDE)
        flows = arc_flows(self._arcs, self._slots, net.room, net.mate, job)
        tidy(skeleton, flows, job)
        if (leading := self._leading) is None:
            return Solution(RoundFlows(flows, 0), Fraction(found[0]), mask)
        first = Solution(
            RoundFlows(flows, leading.unit), found[0] * Fraction(2) ** leading.unit, mask
        )
        finite, method = (
            Finite(skeleton, leading.values, leading.top),
            Method(auto.solve, folded=True),
        )
        return refine_flow(finite, self._arcs.capacities, first, method, job)

    def _seen(self, sign: int) -> Array:
        side = self._search.forward if sign == FORWARD else self._search.backward
        return side.seen[: side.marks[END]]

    def _arcs_across(self, sign: int) -> Array:
        """Return the residual arcs towards the sink across the edge of what a search has seen."""
        net, seen, inside = self._net, self._seen(sign), self._search.label
        arcs = arcs_from(net, seen)[0]
        inside[seen] = 1
        arcs = arcs[inside[net.head[arcs]] == 0]
        inside[seen] = 0
        return arcs if sign == FORWARD else net.mate[arcs].astype(np.int64)

    def _solve(self, terminals: Terminals, job: Job) -> tuple[int, int] | None:
        net, search = self._net, self._search
        sources, sinks = (np.array(nodes, np.int32) for nodes in terminals)
        net.excess[sources], net.excess[sinks] = AMPLE, -AMPLE
        bidirectional.start_from(search.forward, sources)
        bidirectional.start_from(search.backward, sinks)
        job.stage("solving")
        budget = _BUDGET * (len(net.room) + len(net.excess))
        outcome = job.call(bidirectional.bidirectional_dinic, net, search, budget, job.run)
        value = int((AMPLE - net.excess[sources]).sum())
        net.excess[sources] = net.excess[sinks] = 0
        if outcome not in (FORWARD, BACKWARD):
            return None
        job.counts[ROUNDS] += 1
        auto.record(["bidirectional-dinic"], job)
        return value, outcome

    def _undo(self, job: Job, raised: Array | None = None) -> None:
        job.call(undo, self._local, job.run)
        if raised is not None and len(raised):
            self._net.room[raised] = self._local.empty[raised]


def _fit_one_round(values: Array) -> bool:
    return values.dtype == np.int64 and not integer_sum(values) >> TOTAL_BITS


def _mask_of(nodes: Array, size: int, smallest: int) -> Array:
    mask = np.full(size, smallest != SOURCE_SIDE)
    mask[nodes] = smallest == SOURCE_SIDE
    return mask


def _search_mask(net: Residual, terminals: Terminals, smallest: int) -> Array:
    excess = np.zeros(len(net.excess), np.int64)
    excess[list(terminals.sources)], excess[list(terminals.sinks)] = 1, -1
    net = net._replace(excess=excess, source=terminals.sources[0], sink=terminals.sinks[0])
    return (settle(net, Job(), (smallest,)) == smallest) == (smallest == SOURCE_SIDE)
