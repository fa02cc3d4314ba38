"""Run one small graph at a time on Dask's active scheduler, and poll while it runs."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor, wait
from contextlib import ExitStack, suppress
from typing import Any

import dask.array as da
import dask.base
import dask.multiprocessing

from headrace.errors import HeadraceError

_SECONDS_BETWEEN_POLLS = 0.05
_MOST_ON_WINDOWS = 61  # processes in a pool

Graph = dict[Any, Any]
Tell = Callable[[int], None]  # polls, and is told how many blocks are done


class Watch:
    """A call's line to the tasks that share its process. As their `progress`, it can end them."""

    stopped = False
    finished = 0  # tasks of the current graph

    def __call__(self, _: object) -> None:
        if self.stopped:
            raise HeadraceError("the cut was stopped")


class Local:
    """Threads or processes. What is kept is held in this process."""

    def __init__(self, get: Callable[..., Any], threads: int | None, stack: ExitStack) -> None:
        self.get, self.watch = get, Watch()
        self.options: dict[str, Any] = {"num_workers": threads} if threads else {}
        stack.callback(setattr, self.watch, "stopped", True)
        if get is dask.multiprocessing.get and not dask.config.get("pool", None):
            # It would start new processes for each graph.
            workers = threads or dask.config.get("num_workers", None)
            if workers and sys.platform == "win32":
                workers = min(workers, _MOST_ON_WINDOWS)
            pool = ProcessPoolExecutor(workers, dask.multiprocessing.get_context())
            self.options = {"pool": pool, "optimize_graph": False}
            stack.callback(pool.shutdown, wait=False, cancel_futures=True)

    def memory(self) -> int | None:
        """Return the bytes that the largest worker has, if that is known."""
        try:
            from distributed.system import MEMORY_LIMIT
        except ImportError:
            return None
        return MEMORY_LIMIT

    def run(self, graph: Graph, kept: list[Any], told: Any, tell: Tell) -> tuple[list[Any], Any]:
        """Return what stands for the kept keys in later graphs, and the value of the told one."""
        future: Future[Any] = Future()
        self.watch.finished = 0

        def compute() -> None:
            try:
                future.set_result(self.get(graph, [*kept, told], **self.options))
            except BaseException as error:
                future.set_exception(error)

        threading.Thread(target=compute, daemon=True).start()
        while not wait([future], _SECONDS_BETWEEN_POLLS).done:
            tell(self.watch.finished)
        *values, notes = future.result()
        return values, notes


class Cluster:
    """What is kept stays on the workers. The scheduler makes it again if it is lost."""

    def __init__(self, client: Any) -> None:
        self.client, self.watch = client, Watch()

    def memory(self) -> int | None:
        """As on one machine."""
        limits = self.client.scheduler_info()
        if limits.get("n_workers", 0) > len(limits["workers"]):  # it lists a few by default
            limits = self.client.scheduler_info(n_workers=-1)
        each = [worker["memory_limit"] for worker in limits["workers"].values()]
        return max(each) if each and all(each) else None

    def run(self, graph: Graph, kept: list[Any], told: Any, tell: Tell) -> tuple[list[Any], Any]:
        """As on one machine."""
        from distributed import KilledWorker

        *futures, notes = self.client.get(graph, [*kept, told], sync=False)
        done, blocks = threading.Event(), [f for f in futures if f.key[0] == kept[0][0]]
        notes.add_done_callback(lambda _: done.set())
        try:
            while True:
                if done.wait(_SECONDS_BETWEEN_POLLS):
                    with suppress(TimeoutError):  # it was lost since, and is made again
                        return futures, notes.result(timeout=4 * _SECONDS_BETWEEN_POLLS)
                    if notes.status == "error":  # a task's own TimeoutError
                        notes.result()
                tell(sum(future.done() for future in blocks))
        except BaseException as error:
            for future in (*futures, notes):  # the scheduler then drops what has not run
                future.release()
            if isinstance(error, KilledWorker):
                raise MemoryError("its workers died") from error
            raise


def active_runner(threads: int | None, stack: ExitStack) -> Local | Cluster:
    """Return a runner for the scheduler that a Dask array's `compute` would use."""
    get = dask.base.get_scheduler(cls=da.Array)
    client = getattr(get, "__self__", None)
    return Cluster(client) if hasattr(client, "scheduler_info") else Local(get, threads, stack)
