"""Run a command, and end the process: with one line and an exit status if anything goes wrong."""

from __future__ import annotations

import contextlib
import io
import os
import sys
import warnings
from typing import NoReturn

from headrace.errors import HeadraceError, Timeout

FAILED = 1
MISUSED = 2
TIMED_OUT = 124  # as timeout(1) has it
INTERRUPTED = 130


def main() -> NoReturn:
    """Run the command in `sys.argv`."""
    # Windows would write a pipe or a file in a code page that lacks most alphabets.
    utf8 = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if utf8 else None, errors="backslashreplace")
    if not (status := run(sys.argv[1:])):
        sys.exit(0)
    # A usual exit would wait for the compiler's thread, and try a failed standard output again.
    os._exit(status)


def run(args: list[str]) -> int:
    """Run a command, and return its exit status."""
    try:
        from headrace.cli.app import invoke

        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            invoke(args)
        if sys.stdout is not None:
            sys.stdout.flush()
    except (Exception, KeyboardInterrupt) as error:
        message, status = _explain(error)
        with contextlib.suppress(OSError, AttributeError, KeyboardInterrupt):
            sys.stderr.write(_line(message))
            sys.stderr.flush()
        return status
    return 0


def _show_warning(message: object, *_: object, **__: object) -> None:
    if sys.stderr is not None:
        sys.stderr.write(_line(str(message)))


def _line(message: str) -> str:
    return f"headrace: {''.join(c if c.isprintable() else ascii(c)[1:-1] for c in message)}\n"


def _explain(error: BaseException) -> tuple[str, int]:
    if isinstance(error, KeyboardInterrupt):
        return "interrupted", INTERRUPTED
    if isinstance(error, HeadraceError):
        return str(error), TIMED_OUT if isinstance(error, Timeout) else FAILED
    if isinstance(error, MemoryError):
        return "out of memory", FAILED
    if isinstance(error, OSError) and error.strerror and error.filename is None:
        return f"cannot write the output: {error.strerror.lower()}", FAILED
    if hasattr(error, "format_message"):  # a usage error, whose class depends on Typer's release
        command = getattr(getattr(error, "ctx", None), "command_path", "headrace")
        return f"{' '.join(error.format_message().split())} (see '{command} --help')", MISUSED
    return f"internal error: {type(error).__name__}: {error}", FAILED
