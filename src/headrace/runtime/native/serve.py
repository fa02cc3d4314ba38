"""The compiler's process. It answers each request with object code, or with why there is none."""

from __future__ import annotations

import gc
import os
import pickle
import queue
import threading
import traceback
from typing import IO

from headrace.runtime import keys

_IDLE_SECONDS = 60  # after which its memory is given back


def answer(request: bytes) -> tuple[bytes | None, bool, str]:
    """Return the code, whether compiling is possible here, and what went wrong."""
    try:
        from headrace.runtime.native.emit import object_code
    except Exception as error:
        return None, False, f"Numba cannot be imported: {error}"
    try:
        function, shapes, name = pickle.loads(request)
        if keys.name_of(function, shapes) != name:
            return None, False, "Headrace's files have changed since it was imported"
        return object_code(function, shapes), True, ""
    except Exception:
        return None, True, traceback.format_exc()


def _listen(pipe: IO[bytes], requests: queue.SimpleQueue[bytes]) -> None:
    """End the process as soon as the caller has gone, even in the middle of a kernel."""
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(0)


def main() -> None:
    """Serve standard input and output."""
    gc.set_threshold(200_000)  # Numba makes objects by the million, and few of them are garbage
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    with open(os.dup(0), "rb") as pipe, open(os.dup(1), "wb") as replies:
        # On Windows, loading SciPy's BLAS hangs while another thread reads descriptor 0.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)  # so that nothing printed is taken for a reply
        threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
        try:
            while True:
                pickle.dump(answer(requests.get(timeout=_IDLE_SECONDS)), replies)
                replies.flush()
        finally:
            os._exit(0)
