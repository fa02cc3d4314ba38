"""What goes on beside long work: the progress line, and the deadline."""

from __future__ import annotations

import contextlib
import sys
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, NoReturn

from headrace.cli.alarm import alarm
from headrace.errors import Timeout
from headrace.runtime.job import COMPILING, Progress, checked_timeout

if TYPE_CHECKING:
    import rich.progress

_QUIET_SECONDS = 0.4  # work shorter than this shows nothing, and does not import Rich
_LONGEST_ALARM = 1e6
_COUNTERS_SHOWN = 2


class Watch:
    """A `progress` callback for all the stages of one command."""

    def __init__(self, timeout: float | None) -> None:
        self._timeout = timeout
        self._started = time.perf_counter()
        self._on_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._display: rich.progress.Progress | None = None
        self._stage = "starting"
        self._told_of_compiling = False
        self.expired = False

    def __call__(self, progress: Progress) -> None:
        """Show the library's progress."""
        if progress.stage == COMPILING and not self._told_of_compiling and sys.stderr is not None:
            self._told_of_compiling = True
            self.clear()
            note = "Compiling to machine code, which later runs reuse..."
            print(note, file=sys.stderr, flush=True)
        counts = sorted(progress.stats.items(), key=lambda item: -item[1])[:_COUNTERS_SHOWN]
        detail = ", ".join(f"{n:,} {name.replace('_', ' ')}" for name, n in counts if n > 1)
        self.stage(progress.stage, progress.fraction, detail)

    def stage(self, name: str, fraction: float | None = None, detail: str = "") -> None:
        """Say what is being done."""
        self._stage, seconds = name, time.perf_counter() - self._started
        if self._timeout is not None and seconds >= self._timeout:
            self.expire()
        if self._on_terminal and seconds >= _QUIET_SECONDS:
            display = self._display = self._display or _new_display(self._started)
            task = display.tasks[0]
            task.total = None if fraction is None else 1
            display.update(task.id, description=name, completed=fraction or 0, detail=detail)
            display.start()

    def expire(self, *_: object) -> NoReturn:
        """Raise Timeout."""
        self.expired = True
        raise Timeout(f"timed out after {self._timeout:g} seconds, while {self._stage}")

    def clear(self) -> None:
        """Take the progress line off the terminal."""
        if self._display is not None:
            self._display.stop()
            self._display = None


@contextlib.contextmanager
def watching(timeout: float | None = None) -> Iterator[Watch]:
    """Show progress, and raise Timeout when it is due."""
    checked_timeout(timeout)
    watch = Watch(timeout)
    with contextlib.ExitStack() as stack:
        stack.callback(watch.clear)
        if (
            timeout is not None
            and timeout < _LONGEST_ALARM
            and threading.current_thread() is threading.main_thread()
        ):
            stack.enter_context(alarm(timeout, watch.expire))
        try:
            yield watch
        except Exception:
            if watch.expired:  # the alarm may ring in an import or a read, which fails its own way
                watch.expire()
            raise


def _new_display(started: float) -> rich.progress.Progress:
    from rich import console, progress

    terminal = console.Console(stderr=True)
    display = progress.Progress(
        progress.TextColumn("{task.description:<10}", markup=False),
        progress.BarColumn(bar_width=20),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[detail]}", markup=False),
        console=terminal,
        get_time=time.perf_counter,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
        disable=not terminal.is_interactive,
    )
    display.add_task("", detail="")
    display.tasks[0].start_time = started
    return display
