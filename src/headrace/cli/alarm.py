"""An alarm, which also ends work that reports no progress, such as waiting for a pipe."""

from __future__ import annotations

import contextlib
import signal
import sys
from collections.abc import Callable, Iterator

if sys.platform != "win32":

    @contextlib.contextmanager
    def alarm(seconds: float, ring: Callable[..., None]) -> Iterator[None]:
        """Call `ring` in the main thread, as a signal's handler, if the block takes this long."""
        usual = signal.signal(signal.SIGALRM, ring)
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds)
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, usual)

else:
    import _thread
    import ctypes
    import threading

    _MAY_CANCEL = 1  # THREAD_TERMINATE, the right that cancelling a thread's read takes

    @contextlib.contextmanager
    def alarm(seconds: float, ring: Callable[..., None]) -> Iterator[None]:
        """Windows has no SIGALRM, and a signal there does not end a read. A thread does both."""
        system, main = ctypes.WinDLL("kernel32"), threading.get_native_id()
        system.OpenThread.restype = ctypes.c_void_p

        def go_off() -> None:
            _thread.interrupt_main(signal.SIGTERM)  # which Windows itself never sends
            thread = ctypes.c_void_p(system.OpenThread(_MAY_CANCEL, False, main))
            system.CancelSynchronousIo(thread)
            system.CloseHandle(thread)

        usual, timer = signal.signal(signal.SIGTERM, ring), threading.Timer(seconds, go_off)
        try:
            timer.start()
            yield
        finally:
            timer.cancel()
            timer.join()
            signal.signal(signal.SIGTERM, usual)
