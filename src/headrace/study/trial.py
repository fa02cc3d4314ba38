"""One algorithm on one network, timed and verified in a process of its own."""

from __future__ import annotations

import math
import os
import pickle
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

from headrace.algorithms.catalogue import choose
from headrace.errors import InputError, Timeout, Unavailable, UnboundedError
from headrace.model.network import Network
from headrace.model.terminals import Terminals
from headrace.runtime.job import Job, warn_of_interpreting
from headrace.runtime.loader import check_usable
from headrace.runtime.system import start_python
from headrace.runtime.variants import Variant
from headrace.solve.plain import flow_of

_REPEATS = 5
_ENOUGH_SECONDS = 0.25  # a solve is not repeated after this long in all
# A process that does not stop by itself is ended after this many limits, and time to compile.
_LIMITS, _SPARE_SECONDS = 3, 180
_LONGEST_WAIT = 1e6
_SECONDS_A_WAIT = 0.05  # on Windows, Ctrl-C takes effect only between waits


class Trial(NamedTuple):
    """What a process is asked to do."""

    network: Network
    terminals: Terminals
    algorithm: str
    options: dict[str, Any]
    timeout: float


def run_trial(trial: Trial) -> dict[str, Any]:
    """Return a row's status, and what was measured or a note on why nothing was."""
    allowed = min(_LIMITS * trial.timeout + _SPARE_SECONDS, _LONGEST_WAIT)
    request, settings = pickle.dumps(trial), os.environ | {"HEADRACE_JIT": _jit_setting()}
    with (
        start_python(__name__, stderr=subprocess.PIPE, env=settings) as process,
        ThreadPoolExecutor(1) as waiter,
    ):
        try:
            reply = waiter.submit(process.communicate, request, allowed)
            while wait([reply], _SECONDS_A_WAIT).not_done:
                pass
            out, errors = reply.result()
        except subprocess.TimeoutExpired:
            return {"status": "timeout", "note": "its process had to be ended"}
        finally:
            process.kill()
    if process.returncode:
        last_line = errors.decode(errors="replace").strip().rpartition("\n")[2]
        return {"status": "failed", "note": last_line or f"exit status {process.returncode}"}
    return pickle.loads(out)


def _jit_setting() -> str:
    """All trials are timed as machine code, or else none is."""
    if os.environ.get("HEADRACE_JIT") == "never":
        return "never"
    try:
        check_usable()
    except Unavailable as error:
        warn_of_interpreting(error)
        return "never"
    return "always"


class _Stopwatch(Job):
    """A job whose clock stands still while it compiles, or loads compiled code."""

    def _find_code(self, variant: Variant, args: tuple[Any, ...]) -> None:
        began, timeout, self._timeout = time.perf_counter(), self._timeout, math.inf
        try:
            super()._find_code(variant, args)
        finally:
            self._started, self._timeout = self._started + time.perf_counter() - began, timeout

    def seconds(self) -> float:
        return time.perf_counter() - self._started


def measure(trial: Trial) -> dict[str, Any]:
    """As `run_trial`, in this process. The first of several times is left out."""
    times: list[float] = []
    try:
        while len(times) <= _REPEATS and sum(times) < _ENOUGH_SECONDS:
            seconds, outcome = _solve(trial, verify=not times)
            times.append(seconds)
    except Timeout:
        if not times:
            return {"status": "timeout", "note": f"over {trial.timeout:g} seconds"}
    except (InputError, UnboundedError) as error:
        return {"status": "refused", "note": str(error)}
    return outcome | {"status": "ok", "seconds": statistics.median(times[1:] or times)}


def _solve(trial: Trial, verify: bool) -> tuple[float, dict[str, Any]]:
    choice = choose(trial.algorithm, trial.options)
    job = _Stopwatch(trial.timeout, threads=1)
    flow = flow_of(trial.network, trial.terminals, job, choice)
    seconds = job.seconds()
    if verify:
        flow.verify()
    return seconds, {"value": flow.value, "work": job.work_solving or None, "stats": flow.stats}


def main() -> None:
    """Answer the trial on standard input."""
    sys.stdout.buffer.write(pickle.dumps(measure(pickle.load(sys.stdin.buffer))))
