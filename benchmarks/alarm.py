"""The time limit. SIGALRM has no handler, so it ends the process even inside a peer's C++."""

import contextlib
import pkgutil
import signal
from collections.abc import Iterator
from typing import Any


@contextlib.contextmanager
def within(seconds: float) -> Iterator[None]:
    """End this process if the block takes longer."""
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def pause_while_compiling() -> None:
    """From now on, stop the alarm's clock whenever Headrace waits for its compiler."""
    try:
        job = pkgutil.resolve_name("headrace.runtime.job:Job")
    except ModuleNotFoundError:
        job = pkgutil.resolve_name("headrace.engine.job:Job")  # where the first release has it
    compile_variant = job._compile

    def paused(*args: Any) -> Any:
        remaining = signal.setitimer(signal.ITIMER_REAL, 0)[0]
        try:
            return compile_variant(*args)
        finally:
            if remaining:  # or another thread has stopped the clock, and will start it
                signal.setitimer(signal.ITIMER_REAL, remaining)

    job._compile = paused
