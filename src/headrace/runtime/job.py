"""One piece of work for a user: it runs kernels, keeps the deadline and reports progress."""

from __future__ import annotations

import math
import operator
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import numpy as np

from headrace.errors import InputError, Timeout, Unavailable, show, warn
from headrace.polling import JOB
from headrace.runtime import counters, variants
from headrace.runtime.kernels import UNLIMITED, Longs, Run
from headrace.runtime.system import processors

Item = TypeVar("Item")
Result = TypeVar("Result")

COMPILING = "compiling"

# Work between polls: some milliseconds either way. A poll of compiled code waits for the GIL.
_FUEL_COMPILED = 1 << 20
_FUEL_INTERPRETED = 1 << 13
_SECONDS_BETWEEN_REPORTS = 0.1
# A kernel that has no code yet is interpreted, on arrays this short and for this long in all.
_LONGEST_INTERPRETED = 1 << 13
_SECONDS_INTERPRETED = 0.5
_WORK_FOR_A_THREAD = 1 << 17  # arcs; less does not repay starting one
_MOST_THREADS = 8  # by default: the work is bound by memory

_warn_once = threading.Lock()  # taken for good when the user is told that kernels are interpreted


class Progress(NamedTuple):
    """What a `progress` callback is told."""

    stage: str  # such as "building", "solving" or "compiling"
    seconds: float  # since the call began
    fraction: float | None  # of this stage, where it is known
    stats: dict[str, int]  # the counters above zero


ProgressCallback = Callable[[Progress], object]


class _Outrun(Exception):
    """Another task of a race has succeeded with less work."""


class Job:
    """The context of one call of the library. It belongs to one thread."""

    # A small problem's whole call takes microseconds, so what starts the same is set only here.
    work_solving = 0  # the part of all work that was the algorithm's
    _sharing = False  # its threads are at work, and start no more
    _reported, _stage, _tank = -math.inf, "starting", _FUEL_COMPILED
    _fraction: float | None = None
    _allowed = UNLIMITED  # the work past which it has lost a race
    _shown: Longs | None = None  # the counts to report while others are set aside

    def __init__(
        self,
        timeout: float | None = None,
        progress: ProgressCallback | None = None,
        threads: int | None = None,
    ) -> None:
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function of one argument, not {progress!r}")
        self._timeout = checked_timeout(timeout)
        self._progress = progress
        self._threads = checked_threads(threads)
        self._failures: list[BaseException] = []  # of any of its threads; the first ends them all
        self.ran: list[str] = []  # the algorithms that `auto` chose
        self._jit = _jit_setting()
        self._started = time.perf_counter()
        self._work = np.zeros(2, np.int64)
        self.counts = np.zeros(len(counters.NAMES), np.int64)

    def __enter__(self) -> Job:
        """Be the job that `polling` and `current_job` find."""
        self._token = JOB.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        JOB.reset(self._token)

    @property
    def run(self) -> Run:
        """The argument through which a kernel counts and polls."""
        return Run(self.counts, self._work, self.poll)

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Keep a subproblem's operations out of the counts."""
        counts, self.counts = self.counts, np.zeros_like(self.counts)
        stage, shown = self._stage, self._shown
        self._shown = counts if shown is None else shown
        try:
            yield
        finally:
            self.counts, self._stage, self._shown = counts, stage, shown

    def stage(self, name: str, fraction: float | None = None, now: bool = False) -> None:
        """Say what is being done, and poll. With `now`, report it even if that is not due."""
        self._reported = -math.inf if now else self._reported
        self._stage, self._fraction = name, fraction
        self.poll()

    def poll(self) -> None:
        """Raise if time is up, and report progress if it is due."""
        work = self._refuel(self._tank)
        if self._failures:
            raise self._failures[0]
        if work > self._allowed:
            raise _Outrun
        now = time.perf_counter()
        if now - self._started >= self._timeout:
            raise Timeout(f"timed out after {self._timeout:g} seconds, while {self._stage}")
        if self._progress is not None and now - self._reported >= _SECONDS_BETWEEN_REPORTS:
            self._reported = now
            counts = enumerate((self.counts if self._shown is None else self._shown).tolist())
            stats = {counters.NAMES[index]: value for index, value in counts if value}
            self._progress(Progress(self._stage, now - self._started, self._fraction, stats))

    def call(self, kernel: Callable[..., Result], *args: Any) -> Result:
        """Run a kernel. Arrays of Python integers are always interpreted."""
        variant = variants.variant_for(kernel, args)
        if self._jit != "never" and variant.compilable:
            if variant.code is None:
                self._find_code(variant, args)
            if variant.code is not None:
                self._refuel(_FUEL_COMPILED)
                return variant.code(args)
        self._refuel(_FUEL_INTERPRETED)
        began = time.perf_counter()
        try:
            return kernel(*map(variants.for_interpreter, args))
        finally:
            variant.seconds_interpreted += time.perf_counter() - began

    def threads_for(self, arcs: int) -> int:
        """Return how many threads to use on this much work."""
        if arcs < 2 * _WORK_FOR_A_THREAD or self._jit == "never" or self._sharing:
            return 1
        return min(self._threads or min(processors(), _MOST_THREADS), arcs // _WORK_FOR_A_THREAD)

    def each(
        self, task: Callable[[Job, Item], Result], items: Sequence[Item], threads: int
    ) -> list[Result]:
        """Return `task(job, item)` for each item, using this many threads, this one among them."""
        if threads <= 1 or len(items) <= 1:
            return [task(self, item) for item in items]
        results: dict[int, Result] = {}
        waiting = list(enumerate(items))[::-1]

        def work(job: Job) -> None:
            try:
                while claimed := _take_last(waiting):
                    results[claimed[0]] = task(job, claimed[1])
                    job.poll()
            except BaseException as error:
                self._failures.append(error)

        self._sharing = True
        jobs = [self._helper() for _ in range(min(threads, len(items)) - 1)]
        helpers = [threading.Thread(target=work, args=(job,), daemon=True) for job in jobs]
        try:
            for helper in helpers:
                helper.start()
            work(self)
            for helper in helpers:
                while helper.is_alive():
                    helper.join(0.02)
                    self.poll()
            self.poll()
        except BaseException as error:
            self._failures.append(error)
            for helper in filter(threading.Thread.is_alive, helpers):
                helper.join()
            raise
        finally:
            self._sharing = False
        self.counts += sum(job.counts for job in jobs)
        self._work[0] += sum(job._work[0] for job in jobs)  # whichever thread took each item
        return [results[index] for index in range(len(items))]

    def race(self, task: Callable[[Job, int], bool], racers: int) -> int | None:
        """Run `task(job, position)` on a thread each. Return which succeeded with the least work.

        The others stop once they have done more, so the clock decides nothing. How far they got
        differs from run to run, so only the winner's operations are counted, or else the first's.
        """
        running: dict[Job, int] = {}  # with the work that it had done before its task
        finished: list[tuple[int, int]] = []  # the work and the position of each that succeeded

        def set_limits() -> None:
            for job, start in list(running.items()) if finished else ():
                job._allowed = start + min(finished)[0]
                job._work[1] = min(job._work[1], job._allowed)

        def run(job: Job, position: int) -> tuple[int, Longs]:
            counts, start = job.counts.copy(), int(job._work[0])
            try:
                with lock:
                    running[job] = start
                    set_limits()
                if task(job, position):
                    finished.append((int(job._work[0]) - start, position))
            except _Outrun:
                pass
            finally:
                with lock:
                    running.pop(job, None)
                    job._allowed = UNLIMITED
                    set_limits()
            done = int(job._work[0]) - start, job.counts - counts
            job._work[0], job.counts[:] = start, counts
            return done

        lock, shown = threading.Lock(), self._shown
        self._shown = (
            self.counts.copy() if shown is None else shown
        )  # a loser's would be taken back
        try:
            outcomes = self.each(run, range(racers), racers)
        finally:
            self._shown = shown
        winner = min(finished)[1] if finished else None
        work, counts = outcomes[winner or 0]
        self._work[0] += work
        self.counts += counts
        return winner

    def _helper(self) -> Job:
        job = object.__new__(type(self))
        vars(job).update(vars(self), _progress=None)
        # Padded, so that no two threads count in one cache line.
        job._work, job.counts = np.split(np.zeros(len(self.counts) + 18, np.int64)[8:-8], [2])
        return job

    def _refuel(self, tank: int) -> int:
        """Set the next poll, and return the work done so far."""
        work, allowed = self._work.item(0), self._allowed
        self._tank, self._work[1] = tank, work + tank if work + tank < allowed else allowed
        return work

    def _find_code(self, variant: variants.Variant, args: tuple[Any, ...]) -> None:
        """Load a variant's code, or else compile it unless the job is too small to repay that."""
        try:
            if variant.name is None:
                variant.look_up()
            if variant.code is None and (
                self._jit == "always"
                or variant.seconds_interpreted > _SECONDS_INTERPRETED
                or max(map(len, variants.arrays_in(args)), default=0) > _LONGEST_INTERPRETED
            ):
                self._compile(variant)
        except Unavailable as error:
            if self._jit == "always":
                raise
            variant.compilable = False
            warn_of_interpreting(error)

    def _compile(self, variant: variants.Variant) -> None:
        from headrace.runtime import compiler

        stage, fraction = self._stage, self._fraction
        self.stage(COMPILING, now=True)
        try:
            compiler.compile_variant(variant, self.poll)
        finally:
            self._stage, self._fraction = stage, fraction
        self.poll()


def warn_of_interpreting(cause: Unavailable) -> None:
    """Say why there is no machine code, once in a process."""
    if _warn_once.acquire(blocking=False):
        warn(f"{cause}, so kernels are interpreted, slowly", RuntimeWarning)


def current_job() -> Job:
    """Return the job that this thread has entered, or else a new one with no limits."""
    return JOB.get() or Job()


@contextmanager
def limited(timeout: float | None) -> Iterator[None]:
    """Give the loops in Python within it a time limit. With none, an outer job's still holds."""
    if timeout is None:
        yield
        return
    with Job(timeout) as job:
        job.stage("converting")
        yield


def _jit_setting() -> str:
    setting = os.environ.get("HEADRACE_JIT") or "auto"
    if setting not in ("always", "never", "auto"):
        raise InputError(f"HEADRACE_JIT must be always, never or auto, not {setting!r}")
    return setting


def checked_timeout(timeout: Any) -> float:
    """Return the seconds that a caller allows, which may be infinite."""
    if timeout is None:
        return math.inf
    try:
        if not isinstance(timeout, str | bytes) and (seconds := float(timeout)) >= 0:
            return seconds
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"timeout must be a number of seconds, 0 or more, not {show(repr(timeout))}")


def checked_threads(threads: Any) -> int | None:
    """Return the most threads that a caller allows, if it says."""
    if threads is not None and (not hasattr(threads, "__index__") or operator.index(threads) < 1):
        raise InputError(f"threads must be a whole number, 1 or more, not {show(repr(threads))}")
    return None if threads is None else operator.index(threads)


def _take_last(items: list[Item]) -> Item | None:
    try:
        return items.pop()
    except IndexError:
        return None


def shares(total: int, parts: int) -> list[tuple[int, int]]:
    """Split 0..total-1 into nearly equal (start, end) ranges."""
    return [(total * part // parts, total * (part + 1) // parts) for part in range(parts)]
