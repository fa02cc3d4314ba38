"""Object code on disk: what the wheel carries, and what was compiled here.

An entry is a checksum of its name and its code, and then the code. One that is damaged, or that
another user could have written, is as good as absent.
"""

from __future__ import annotations

import contextlib
import os
import re
import stat
import sys
import time
import warnings

from headrace.runtime.keys import digest, packaged

SHIPPED = os.path.join(os.path.dirname(__file__), "shipped")  # made by the wheel's build

_UNUSED_SECONDS = 60 * 24 * 3600
_CHECKSUM = len(digest(b""))
_NO_WAITING = getattr(os, "O_NONBLOCK", 0)  # on a pipe in an entry's place


def folder() -> str:
    """Return where compiled code is kept: within HEADRACE_CACHE_DIR, or the user's usual place."""
    if chosen := os.environ.get("HEADRACE_CACHE_DIR"):
        return os.path.join(chosen, "code")
    usual = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME")
    home = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    return os.path.join(usual or os.path.expanduser(home), "headrace", "code")


def find(name: str) -> bytes | None:
    """Return a variant's object code, if there is a sound entry for it."""
    if not name:
        return None
    with contextlib.suppress(OSError):
        if code := _checked(name, packaged(os.path.join(SHIPPED, name))):
            return code
    with contextlib.suppress(OSError):
        if _is_private(os.stat(place := folder())):
            return _read_own(os.path.join(place, name), name)
    return None


def keep(name: str, code: bytes) -> None:
    """Store object code, whole or not at all. A cache that cannot be written is done without."""
    import tempfile

    if not name or (place := folder()).startswith("~"):  # there is no home
        return
    with contextlib.suppress(OSError):
        os.makedirs(place, 0o755, exist_ok=True)
        if not _is_private(os.stat(place)):
            message = f"other users can write to {place}, so compiled code is not kept there"
            warnings.warn(message, RuntimeWarning, stacklevel=1)
            return
        handle, draft = tempfile.mkstemp(prefix=f"{name}.", dir=place)
        with open(handle, "wb") as file:
            file.write(digest(name.encode() + code) + code)
        os.chmod(draft, 0o644)
        os.replace(draft, os.path.join(place, name))
        _remove_unused(place)


def _read_own(path: str, name: str) -> bytes | None:
    with open(path, "rb", opener=lambda path, flags: os.open(path, flags | _NO_WAITING)) as file:
        status = os.fstat(file.fileno())
        if not (stat.S_ISREG(status.st_mode) and _is_private(status)):
            return None
        with contextlib.suppress(OSError):  # a read-only cache serves as well
            os.utime(path)
        return _checked(name, file.read())


def _checked(name: str, entry: bytes) -> bytes | None:
    checksum, code = entry[:_CHECKSUM], entry[_CHECKSUM:]
    return code if digest(name.encode() + code) == checksum else None


def _is_private(status: os.stat_result) -> bool:
    """Return whether only this user or the administrator can write it. Windows does not say."""
    if sys.platform == "win32":
        return True
    return status.st_uid in (0, os.geteuid()) and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _remove_unused(place: str) -> None:
    with os.scandir(place) as entries:
        for entry in entries:
            ours = re.fullmatch(r"\w+-[0-9a-f]{20}(\.\w+)?", entry.name)
            if ours and time.time() - entry.stat().st_mtime > _UNUSED_SECONDS:
                os.unlink(entry.path)
