"""Have variants compiled, by processes of their own that are kept for the next.

Numba never enters the caller's process. So its settings, locks and memory are not the caller's,
and neither a fork nor an exit waits for it. A caller who stops waiting leaves the work to go on.
"""

from __future__ import annotations

import atexit
import contextlib
import os
import pickle
import subprocess
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait

from headrace.errors import Unavailable
from headrace.runtime import cache, keys, loader
from headrace.runtime.system import processors, start_python
from headrace.runtime.variants import Variant

_MOST_PROCESSES = 4
_SECONDS_BETWEEN_POLLS = 0.02


class _Process:
    """One that runs `native/serve.py`."""

    def __init__(self) -> None:
        settings = {key: text for key, text in os.environ.items() if not key.startswith("NUMBA_")}
        settings["HEADRACE_CHECKED"] = str(int(keys.CHECKED))
        self.child = start_python(
            "headrace.runtime.native.serve", bufsize=0, stderr=subprocess.DEVNULL, env=settings
        )

    def ask(self, variant: Variant) -> bytes:
        """Return the object code."""
        assert self.child.stdin and self.child.stdout
        request = pickle.dumps((variant.function, variant.shapes, variant.name))
        try:
            with open(self.child.stdin.fileno(), "wb", closefd=False) as pipe:
                pickle.dump(request, pipe)
            with open(self.child.stdout.fileno(), "rb", closefd=False) as pipe:
                code, able, message = pickle.load(pipe)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            raise Unavailable("the compiler's process ended") from None
        if code is None:
            raise RuntimeError(message) if able else Unavailable(message)
        return code

    def let_go(self) -> None:
        """Close the pipes. The process ends when nobody holds them."""
        for pipe in filter(None, (self.child.stdin, self.child.stdout)):
            pipe.close()

    def end(self) -> None:
        """End it now."""
        self.child.kill()
        self.child.wait()
        self.let_go()


class _Pool:
    """This process's compilers, and what they are at."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.places = threading.Semaphore(min(processors(), _MOST_PROCESSES))
        self.all: list[_Process] = []
        self.idle: list[_Process] = []
        self.asked: dict[Variant, Future[bytes]] = {}

    def submit(self, variant: Variant) -> Future[bytes]:
        """Return the future of a variant's object code."""
        with self.lock:
            if variant not in self.asked:
                future = self.asked[variant] = Future[bytes]()
                threading.Thread(target=self._fulfil, args=(variant, future), daemon=True).start()
            return self.asked[variant]

    def _fulfil(self, variant: Variant, future: Future[bytes]) -> None:
        try:
            with self.places:
                code = self._compile(variant)
            cache.keep(variant.name or keys.UNKEYED, code)
            future.set_result(code)
        except BaseException as error:
            with self.lock:
                del self.asked[variant]
            future.set_exception(error)

    def _compile(self, variant: Variant) -> bytes:
        # One that has waited may have ended, or hold sources that have been edited since.
        with contextlib.suppress(IndexError, Unavailable):
            return self._ask(self.idle.pop(), variant)
        with self.lock:  # a fork meanwhile would hold its pipes open
            self.all.append(process := _Process())
        return self._ask(process, variant)

    def _ask(self, process: _Process, variant: Variant) -> bytes:
        try:
            code = process.ask(variant)
        except BaseException:
            process.end()
            raise
        self.idle.append(process)
        return code


_pool = _Pool()
_inherited: list[_Pool] = []


def compile_variant(variant: Variant, while_waiting: Callable[[], None]) -> None:
    """Give a variant its code, calling `while_waiting` often."""
    loader.check_usable()
    future = _pool.submit(variant)
    while wait([future], _SECONDS_BETWEEN_POLLS).not_done:
        while_waiting()
    variant.code = variant.code or loader.load(future.result())


def _start_afresh() -> None:
    """In a forked child, the threads are gone and the processes are the parent's."""
    global _pool
    for process in _pool.all:
        process.let_go()
    _inherited.append(_pool)  # or collecting them would warn that they still run
    _pool = _Pool()


@atexit.register
def _end_all() -> None:
    for process in _pool.all:
        process.end()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=lambda: _pool.lock.acquire(),
        after_in_parent=lambda: _pool.lock.release(),
        after_in_child=_start_afresh,
    )
