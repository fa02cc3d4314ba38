"""`solve_many`: deal queries out to threads, processes or a Dask cluster, and gather the cuts."""

from __future__ import annotations

import pickle
import queue
import uuid
import warnings
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from typing import Any

from headrace.errors import HeadraceError, InputError
from headrace.model.hints import Executor, NumberLike, Terminal
from headrace.model.network import Network, remade
from headrace.model.terminals import checked_network
from headrace.problems.queries import (
    Query,
    Reply,
    Worker,
    answer_in_process,
    checked_query,
    result_of,
)
from headrace.results.cut import Cut
from headrace.runtime.job import COMPILING, Job, ProgressCallback, checked_timeout
from headrace.runtime.system import processors

_CHUNKS_A_WORKER = 16
_LARGEST_CHUNK = 256
_SECONDS_BETWEEN_POLLS = 0.05


class _Threads:
    """An executor that shares this process's memory."""

    attempts = 1  # at a chunk that fails

    def __init__(self, executor: Any, worker: Worker) -> None:
        self.executor, self.worker = executor, worker
        self.width: int = getattr(executor, "_max_workers", None) or processors()
        self.window = 2 * self.width  # the chunks that are out at once

    def submit(self, chunk: Sequence[Query], again: bool) -> Any:
        """Return a future for the replies."""
        return self.executor.submit(self.worker.answer, chunk)


class _Processes(_Threads):
    """Any other executor. The first chunks carry the network, and a worker without it asks."""

    attempts = 3

    def __init__(self, executor: Any, worker: Worker) -> None:
        super().__init__(executor, worker)
        # With no chunk waiting, one sent again goes to the worker that has just asked.
        self.window = self._unsent = self.width
        self._batch, self._pickled = uuid.uuid4().hex, pickle.dumps(worker)

    def submit(self, chunk: Sequence[Query], again: bool) -> Any:
        self._unsent -= 1
        pickled = self._pickled if again or self._unsent >= 0 else None
        return self.executor.submit(answer_in_process, self._batch, pickled, chunk)


class _Dask(_Threads):
    """The network is broadcast, and again only if every worker that had it has gone."""

    attempts = 3

    def __init__(self, executor: Any, worker: Worker) -> None:
        super().__init__(executor, worker)
        self.width = max(sum(executor.nthreads().values()), 1)
        self.window = 2 * _CHUNKS_A_WORKER * self.width
        self._remote: Any = None
        self._as_task = False

    def submit(self, chunk: Sequence[Query], again: bool) -> Any:
        if self._remote is None or (again and not self._is_held()):
            self._remote = self._send()
        # Dask would take a list or a tuple apart, in search of tasks.
        return self.executor.submit(_answer, self._remote, pickle.dumps(chunk), pure=False)

    def _send(self) -> Any:
        """With no worker yet it goes as a task, which waits and has an adaptive cluster grow."""
        self._as_task = not self.executor.nthreads()
        if not self._as_task:
            return self.executor.scatter(self.worker, broadcast=True, hash=False)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self.executor.submit(pickle.loads, pickle.dumps(self.worker), pure=False)

    def _is_held(self) -> bool:
        if self._as_task:  # the scheduler runs it again if it is lost
            return self._remote.status not in ("error", "cancelled")
        return self._remote.status == "finished" and any(
            self.executor.who_has([self._remote]).values()
        )


def _answer(worker: Worker, chunk: bytes) -> list[Reply]:
    return worker.answer(pickle.loads(chunk))


def solve_many(
    network: Network,
    queries: Iterable[
        tuple[Terminal, Terminal]
        | tuple[Terminal, Terminal, Mapping[int, NumberLike]]
        | Sequence[Any]
    ],
    *,
    executor: Executor | None = None,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> list[Cut | HeadraceError]:
    """Return the minimum cut for each query, in order. A query that fails gets its error instead.

    Args:
        queries: Each is (source, sink), or (source, sink, changes) with a dict of capacities by arc
            index, which hold for that query alone.
        executor: A `concurrent.futures` executor or a `dask.distributed.Client`, which is left
            running. Default: up to `threads` threads.
        timeout: Seconds for each query.

    >>> pipes = Network([0, 1, 0], [1, 2, 2], [5, 3, 1])
    >>> [cut.value for cut in solve_many(pipes, [(0, 2, {arc: 0}) for arc in range(3)])]
    [1, 1, 3]
    """
    from concurrent.futures import ThreadPoolExecutor

    network, job = checked_network(network, "solve_many"), Job(None, progress, threads)
    timeout = checked_timeout(timeout)
    if not isinstance(queries, Iterable):
        raise InputError(f"queries must be an iterable, not {type(queries).__name__}")
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(
            "executor must be a concurrent.futures executor or a dask.distributed.Client, "
            f"not {type(executor).__name__}"
        )
    results: dict[int, Cut | HeadraceError] = {}
    checked: dict[int, Query] = {}
    for place, given in enumerate(queries):
        try:
            checked[place] = checked_query(network, given)
        except InputError as error:
            results[place] = error.with_traceback(None)
        job.poll()
    with ExitStack() as stack:
        if executor is None:
            width = job.threads_for(network.num_arcs * len(checked))
            executor = stack.enter_context(ThreadPoolExecutor(width))
        near = isinstance(executor, ThreadPoolExecutor)
        lazy = near and all(query.edit is None for query in checked.values())
        worker = Worker(remade(network, nodes=range(network.num_nodes)), timeout, lazy)
        stack.callback(setattr, worker, "stopped", True)
        kind = _Threads if near else _Dask if hasattr(executor, "scatter") else _Processes
        for place, reply in _gather(kind(executor, worker), checked, job, stack):
            results[place] = result_of(network, checked[place], reply)
    job.stage("solving", 1.0, now=True)
    return [results[place] for place in range(len(results))]


def _gather(
    pool: _Threads, queries: dict[int, Query], job: Job, stack: ExitStack
) -> Iterator[tuple[int, Reply]]:
    """Yield each query's place and reply. What is still out is cancelled when the stack closes."""
    places, answered = list(queries), 0
    size = min(len(places) // (_CHUNKS_A_WORKER * pool.width) + 1, _LARGEST_CHUNK)
    # Each chunk, how often it has failed, and whether it has been out before.
    waiting = deque((places[at : at + size], 0, False) for at in range(0, len(places), size))
    out: dict[Any, tuple[list[int], int]] = {}
    done: queue.SimpleQueue[Any] = queue.SimpleQueue()
    stack.callback(lambda: [future.cancel() for future in out])
    while waiting or out:
        job.stage(COMPILING if pool.worker.compiling else "solving", answered / len(places))
        replies: Sequence[Reply] | None = None
        if waiting and len(out) < pool.window:
            chunk, failures, again = waiting.popleft()
            try:
                future = pool.submit([queries[place] for place in chunk], again)
            except Exception as cause:  # it is shut down, broken or out of reach
                chunk += [place for rest, _, _ in waiting for place in rest]
                replies = [_failure(cause)] * len(chunk)
                waiting.clear()
            else:
                out[future] = chunk, failures
                future.add_done_callback(done.put)
                continue
        else:
            try:
                chunk, failures = out.pop(future := done.get(timeout=_SECONDS_BETWEEN_POLLS))
            except queue.Empty:
                continue
            try:
                replies = future.result()
            except Exception as cause:
                if (failures := failures + 1) >= pool.attempts:
                    replies = [_failure(cause)] * len(chunk)
        if replies is None:
            waiting.appendleft((chunk, failures, True))
        else:
            answered += len(chunk)
            yield from zip(chunk, replies, strict=True)


def _failure(cause: Exception) -> HeadraceError:
    error = HeadraceError(f"the executor failed: {type(cause).__name__}: {cause}")
    error.__cause__ = cause
    return error
