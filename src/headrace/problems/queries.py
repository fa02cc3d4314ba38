"""A batch's queries as a worker gets them, and its answers as they travel back."""

from __future__ import annotations

import pickle
import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import HeadraceError, InputError, UnboundedError, show, unbounded_along
from headrace.exact.numbers import Array, Number, Numbers
from headrace.model.network import Network, node_names
from headrace.model.terminals import Side, Terminals, find_terminals
from headrace.model.values import arc_entries
from headrace.results.cut import Cut
from headrace.runtime.job import COMPILING, Progress
from headrace.solve.capacities import Capacities, checked_edit
from headrace.solve.solver import Solver

_BATCHES_KEPT = 2
_kept: dict[str, Worker] = {}  # in a process of someone's pool, by batch


class Query(NamedTuple):
    """A checked query, by node index."""

    terminals: Terminals
    edit: tuple[Array, Numbers] | None


class Answer(NamedTuple):
    """A cut without its network."""

    packed: Array  # the mask, a bit a node
    side: Side  # with no mask
    value: Number
    algorithm: str
    stats: dict[str, int]


Reply = Answer | Cut | HeadraceError


class _Stopped(Exception):
    """No one waits for the answers any more."""


class Worker:
    """A network with nodes 0..n-1, and a solver for each thread that asks at once."""

    def __init__(self, network: Network, timeout: float | None, lazy: bool = False) -> None:
        self.network, self._timeout = network, timeout
        self._lazy = lazy  # a cut may be returned whole, with its sides yet to be found
        self._idle: list[Solver] = []
        self._lock = threading.Lock()
        self.stopped = self.compiling = False

    def answer(self, queries: Sequence[Query]) -> list[Reply]:
        """Return a reply to each."""
        with self._lock:
            solver = self._idle.pop() if self._idle else Solver(self.network)
        replies = [self._reply(solver, query) for query in queries]
        self._idle.append(solver)
        return replies

    def _reply(self, solver: Solver, query: Query) -> Reply:
        self._watch(None)
        try:
            with solver._edited(query.edit):
                ends = map(list, query.terminals)
                cut = solver.min_cut(*ends, timeout=self._timeout, progress=self._watch, threads=1)
        except HeadraceError as error:
            return error.with_traceback(None)
        if self._lazy:
            return cut
        side = cut._side
        rest = side._replace(mask=side.mask[:0].copy())
        return Answer(np.packbits(side.mask), rest, cut.value, cut.algorithm, cut.stats)

    def _watch(self, progress: Progress | None) -> None:
        self.compiling = progress is not None and progress.stage == COMPILING
        if self.stopped:
            raise _Stopped

    def __reduce__(self) -> tuple[Any, ...]:
        return Worker, (self.network, self._timeout)


def answer_in_process(batch: str, worker: bytes | None, queries: Sequence[Query]) -> Any:
    """Return the replies, or None if this process needs the batch's pickled worker first."""
    if (known := _kept.get(batch)) is None:
        if worker is None:
            return None
        known = _kept[batch] = pickle.loads(worker)
        for old in list(_kept)[:-_BATCHES_KEPT]:
            _kept.pop(old, None)
    return known.answer(queries)


def checked_query(network: Network, given: Any) -> Query:
    """Check (source, sink) or (source, sink, {arc: capacity})."""
    parts = given.tolist() if isinstance(given, np.ndarray) else given
    if not isinstance(parts, tuple | list) or len(parts) not in (2, 3):
        raise InputError(
            f"a query is (source, sink) or (source, sink, changes), not {show(repr(given))}"
        )
    terminals, changes = find_terminals(network, *parts[:2]), (*parts, None)[2]
    if changes is not None and not hasattr(changes, "items"):
        raise InputError(f"changes must be a dict of capacities by arc, not {show(repr(changes))}")
    if changes is None or not len(changes):
        return Query(terminals, None)
    arcs, values, _ = arc_entries(network, changes, "changes", some=True)
    arcs = np.arange(network.num_arcs, dtype=np.int64) if arcs is None else arcs
    return Query(terminals, checked_edit(network, arcs, values))


def result_of(network: Network, query: Query, reply: Reply) -> Cut | HeadraceError:
    """Return a reply in the names of the user's network."""
    if isinstance(reply, UnboundedError):
        return unbounded_along(node_names(network, np.array(reply.path)), network.notes)
    if isinstance(reply, HeadraceError):
        return reply

    def side() -> Side:
        if isinstance(reply, Cut):
            return reply._side
        count = network.num_nodes if reply.side.ids is None else len(reply.side.ids)
        return reply.side._replace(mask=np.unpackbits(reply.packed, count=count).view(bool))

    def edited() -> Network:
        capacities = Capacities(network)
        if query.edit is not None:
            capacities.put(*query.edit)
        return capacities.snapshot()

    return Cut(network, side, reply.value, reply.algorithm, reply.stats, edited)
