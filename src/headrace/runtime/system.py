"""What differs between operating systems in asking for their resources, and in starting Python."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING, Any

from headrace.errors import Unavailable

if TYPE_CHECKING:
    import subprocess


def processors() -> int:
    """Return how many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def physical_memory() -> int | None:
    """Return the machine's memory in bytes, if it says."""
    if sys.platform == "win32":
        import ctypes

        status = (ctypes.c_uint64 * 8)(64)  # a MEMORYSTATUSEX, which begins with its own size
        return status[1] if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else None
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return None


def start_python(module: str, **options: Any) -> subprocess.Popen[bytes]:
    """Run a module's `main` in a new process, with pipes to it and from it.

    It imports from this process's path, which an embedded Python would not take from PYTHONPATH.
    Ctrl-C does not reach it: that is for the caller.
    """
    import subprocess

    script = f"import sys; sys.path[:] = sys.argv[1:]; from {module} import main; main()"
    try:
        return subprocess.Popen(
            [_python(), "-B", "-c", script, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            **options,
        )
    except OSError as error:
        raise Unavailable(f"a second Python process cannot start: {error}") from None


def _python() -> str:
    """Return the interpreter. Where Python is embedded, `sys.executable` is some other program."""
    if getattr(sys, "frozen", False):
        raise Unavailable("a frozen application cannot start a second Python process")
    version = "{}.{}".format(*sys.version_info)
    others = (os.path.join(sys.exec_prefix, end) for end in (f"bin/python{version}", "python.exe"))
    for path in (sys.executable or "", *others):
        if os.path.basename(path).lower().startswith("python") and os.path.isfile(path):
            return path
    raise Unavailable("there is no Python interpreter to start a second process with")
