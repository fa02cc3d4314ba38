"""Run tasks, each in a process of its own, one at a time."""

import functools
import io
import json
import os
import signal
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.families.parts import CHECKOUT
from benchmarks.task import Measurement, Task

LOSING_FACTOR = 2  # a variant that takes this many times the best so far is given up
LOSING_SLACK = 0.05  # seconds more, so that a hiccup does not rule out a quick one


def environment(**variables: str) -> dict[str, str]:
    """Return this process's environment without Headrace's switches, and with these variables."""
    switches = ("HEADRACE_JIT", "HEADRACE_CHECKED")
    return {name: text for name, text in os.environ.items() if name not in switches} | variables


@functools.cache
def _exported(commit: str) -> tempfile.TemporaryDirectory[str]:
    """Return a folder with a commit's packages. It lasts as long as this process."""
    archive = subprocess.run(
        ["git", "archive", f"{commit}:src"], stdout=subprocess.PIPE, check=True, cwd=CHECKOUT
    )
    folder = tempfile.TemporaryDirectory(prefix="headrace-benchmark-")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder.name, filter="data")
    return folder


def measure(task: Task, folder: Path, repeats: int, limit: float) -> Measurement:
    """Time a task on a stored instance. ``limit`` is in seconds a call."""
    reply = folder / "reply.json"
    reply.unlink(missing_ok=True)
    order = {"task": task, "folder": folder, "reply": reply, "repeats": repeats, "limit": limit}
    older = {"PYTHONPATH": _exported(task.commit).name} if task.commit else {}
    process = subprocess.run(
        [sys.executable, "-m", "benchmarks.worker"],
        input=json.dumps(order, default=os.fspath),
        capture_output=True,
        text=True,
        cwd=CHECKOUT,
        env=environment(HEADRACE_JIT="always", **older),
    )
    options = {name: value for name, value in task.options.items() if not isinstance(value, Path)}
    if process.returncode == -signal.SIGALRM:
        return Measurement("timeout", limit, options)
    if process.returncode or not reply.exists():
        last_line = process.stderr.strip().rpartition("\n")[2]
        reason = f"exit status {process.returncode}. {last_line}".strip()
        return Measurement("failed", limit, options, reason=reason)
    return Measurement(limit=limit, options=options, **json.loads(reply.read_text()))


def measure_variants(
    variants: Sequence[Task], folder: Path, repeats: int, limit: float
) -> list[Measurement]:
    """Time each way of calling one contender, and return the outcomes, fastest first."""
    outcomes = []
    for task in variants:
        outcomes.append(outcome := measure(task, folder, repeats, limit))
        if outcome.status == "absent":
            break
        if outcome.seconds is not None:
            limit = min(limit, LOSING_FACTOR * outcome.seconds + LOSING_SLACK)
    return sorted(outcomes, key=lambda outcome: (outcome.seconds is None, outcome.seconds or 0))
