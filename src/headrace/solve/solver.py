"""`Solver`: one built network, asked many times."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from headrace.algorithms.catalogue import AUTO, choose
from headrace.exact.numbers import Array, Numbers, report
from headrace.model.hints import IdsLike, NumberLike, NumbersLike, Terminal
from headrace.model.network import Network, extras_of, numbers_of
from headrace.model.terminals import (
    Reduction,
    Side,
    Terminals,
    checked_network,
    find_terminals,
    is_mostly_isolated,
    reduce_terminals,
)
from headrace.pickling import public
from headrace.results.cut import Cut, arcs_across
from headrace.results.flow import Flow, Unrounded
from headrace.runtime.job import Job, ProgressCallback
from headrace.solve import api
from headrace.solve.capacities import Capacities, checked_edit
from headrace.solve.leading import Leading
from headrace.solve.pairs import Pairs
from headrace.solve.plain import cut_of, finite_or_unbounded
from headrace.solve.warm import Warm

_LOCAL_SHARE = 1 / 32  # of the arcs; terminals with more are not worth a local search


@public
class Solver:
    """Answers many queries on one network, whose capacities may change between them.

    A new pair of terminals is searched for locally, without building the network again. Asking
    for the last pair again goes on from the last flow. Results equal those of `max_flow` and
    `min_cut`, and later edits do not change them. Threads that share a solver take turns.

    >>> solver = Solver(Network([0, 1, 0], [1, 2, 2], [5, 3, 1]))
    >>> solver.min_cut(0, 2).value, solver.min_cut(0, 1).value
    (4, 5)
    >>> solver.set_capacities([1], [9])
    >>> solver.max_flow(0, 2).flows.tolist()
    [5, 5, 1]
    """

    def __init__(self, network: Network) -> None:
        self._shape = network = checked_network(network, "Solver")
        self._capacities = Capacities(network)
        self._lock = threading.RLock()
        self._degrees: Array | None = None
        self._last: Terminals | None = None
        self._forget()

    def _forget(self) -> None:
        self._pairs: Pairs | None = None
        self._warm: tuple[Terminals, Reduction, int, Warm] | None = None
        # The arcs edited since each of those was last brought up to date.
        self._stale_pairs: list[Array] = []
        self._stale_warm: list[Array] = []

    @property
    def network(self) -> Network:
        """The network with its present capacities."""
        with self._lock:
            return self._capacities.snapshot()

    def set_capacities(self, arcs: IdsLike, capacities: NumbersLike | NumberLike) -> None:
        """Give the arcs at these indices new capacities: one each, or one number for all."""
        with self._lock:
            self._put(*checked_edit(self._shape, arcs, capacities))

    def _put(self, arcs: Array, numbers: Numbers) -> bool:
        if not self._capacities.put(arcs, numbers):
            self._forget()
            return False
        for state, stale in ((self._pairs, self._stale_pairs), (self._warm, self._stale_warm)):
            if state is not None:
                stale.append(arcs)
                if len(stale) > 64:
                    stale[:] = [np.unique(np.concatenate(stale))]
        return True

    @contextmanager
    def _edited(self, edit: tuple[Array, Numbers] | None) -> Iterator[None]:
        """Make a checked edit to the first capacities, and afterwards go back to those."""
        if edit is None:
            yield
            return
        arcs, alike = edit[0], self._put(*edit)
        before = numbers_of(self._shape).select(arcs)._replace(infinite=None)
        try:
            yield
        finally:
            if not (alike and self._put(arcs, before)):
                self._capacities = Capacities(self._shape)
                self._forget()

    def min_cut(
        self,
        source: Terminal | None = None,
        sink: Terminal | None = None,
        *,
        smallest: Literal["source", "sink"] = "source",
        timeout: float | None = None,
        progress: ProgressCallback | None = None,
        threads: int | None = None,
        **keywords: Any,
    ) -> Cut:
        """As `min_cut`. With an `algorithm` or a `limit`, the network is solved afresh."""
        terminals, mark = find_terminals(self._shape, source, sink), api.smallest_mark(smallest)
        if _is_special(keywords):
            keywords |= {"timeout": timeout, "progress": progress, "threads": threads}
            return api.min_cut(self.network, source, sink, smallest=smallest, **keywords)
        with Job(timeout, progress, threads) as job, self._turn(terminals):
            numbers, pairs = self._capacities.numbers, self._pairs_for(terminals, job)
            edited = self._capacities.as_of_now(self._lock)
            if pairs and (found := pairs.cut(terminals, mark, job)):
                exact, find_mask, rounded = (
                    found[0] / numbers.denominator,
                    found[1],
                    pairs.is_rounded,
                )

                def find_side() -> Side:
                    side = Side(find_mask(), None, False)
                    return _checked(side, exact, edited(), terminals, mark) if rounded else side

                return Cut(self._shape, find_side, report(exact, numbers.kind), *_ran(job), edited)
            _, reduction, denominator, warm = self._warm_for(terminals, job)
            mask, count = warm.cut(mark, job)
            side = reduction.side(mask, others=smallest == "sink")
            if count is None:
                count, denominator = numbers.select(arcs_across(self._shape, side)).total(), 1
            value = report(count / denominator, numbers.kind)
            return Cut(self._shape, side, value, *_ran(job), edited)

    def max_flow(
        self,
        source: Terminal | None = None,
        sink: Terminal | None = None,
        *,
        timeout: float | None = None,
        progress: ProgressCallback | None = None,
        threads: int | None = None,
        **keywords: Any,
    ) -> Flow:
        """As `max_flow`. With an `algorithm` or a `limit`, the network is solved afresh."""
        terminals = find_terminals(self._shape, source, sink)
        if _is_special(keywords):
            keywords |= {"timeout": timeout, "progress": progress, "threads": threads}
            return api.max_flow(self.network, source, sink, **keywords)
        with Job(timeout, progress, threads) as job, self._turn(terminals):
            network, numbers, found = self.network, self._capacities.numbers, None
            if pairs := self._pairs_for(terminals, job):
                reduction, denominator = reduce_terminals(network, terminals), numbers.denominator
                found = pairs.flow(reduction.skeleton, terminals, job)
            if found is None:
                _, reduction, denominator, warm = self._warm_for(terminals, job)
                found = warm.flow(job)
        exact = Unrounded(found.value / denominator, found.amounts, denominator, numbers.kind)
        cut = Cut(network, reduction.side(found.mask), report(exact.value, exact.kind), *_ran(job))
        return Flow(network, terminals, exact, cut, *_ran(job))

    @contextmanager
    def _turn(self, terminals: Terminals) -> Iterator[None]:
        """Hold the lock for a query. One that is interrupted leaves no half-done state behind."""
        with self._lock:
            try:
                yield
            except BaseException:
                self._forget()
                raise
            self._last = terminals

    def _pairs_for(self, terminals: Terminals, job: Job) -> Pairs | None:
        network, numbers = self._shape, self._capacities.numbers
        again = self._warm is not None and self._warm[0] == terminals
        edited = terminals == self._last and bool(self._stale_pairs)
        unusual = is_mostly_isolated(network) or extras_of(network).zones
        if again or edited or unusual or numbers.infinite is not None:
            return None
        if self._degrees is None:
            size = network.num_nodes
            self._degrees = np.bincount(network.tails, minlength=size)
            self._degrees += np.bincount(network.heads, minlength=size)
        if (
            self._degrees[[*terminals.sources, *terminals.sinks]].sum()
            > _LOCAL_SHARE * network.num_arcs + 64
        ):
            return None
        if self._pairs is not None and self._stale_pairs:
            arcs = _take(self._stale_pairs)
            self._pairs = (
                self._pairs if self._pairs.update(arcs, numbers.values[arcs], job) else None
            )
        if self._pairs is None and Leading.can_hold(numbers.values):
            self._pairs = Pairs(network, numbers.values, job)
        return self._pairs

    def _warm_for(self, terminals: Terminals, job: Job) -> tuple[Terminals, Reduction, int, Warm]:
        numbers = self._capacities.numbers
        if self._warm is not None and self._warm[0] == terminals:
            arcs = _take(self._stale_warm)
            same_unit = self._warm[2] == numbers.denominator
            if same_unit and self._warm[3].update(arcs, numbers.values[arcs], job):
                return self._warm
        self._warm, self._stale_warm = None, []
        reduction = reduce_terminals(self._shape, terminals)
        finite, denominator = finite_or_unbounded(self._shape, reduction.skeleton, numbers, job)
        self._warm = (terminals, reduction, denominator, Warm(finite, job))
        return self._warm

    def __reduce__(self) -> tuple[type[Solver], tuple[Network]]:
        return Solver, (self.network,)


def _checked(
    side: Side, value: Fraction, network: Network, terminals: Terminals, mark: int
) -> Side:
    """Return a side found on rounded capacities if its cut is a minimum one, and else solve."""
    if numbers_of(network).select(arcs_across(network, side)).total() == value:
        return side
    return cut_of(network, terminals, Job(), mark=mark)._side


def _is_special(keywords: dict[str, Any]) -> bool:
    usual = {"algorithm": AUTO, "limit": None}
    return any(key not in usual or value != usual[key] for key, value in keywords.items())


def _take(stale: list[Array]) -> Array:
    arcs = (
        stale[0] if len(stale) == 1 else np.unique(np.concatenate([np.empty(0, np.int64), *stale]))
    )
    stale.clear()
    return arcs


def _ran(job: Job) -> tuple[str, dict[str, int]]:
    return choose(AUTO, {}).report(job)
