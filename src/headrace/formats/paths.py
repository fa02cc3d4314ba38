"""How files are named in messages, and the errors of the file system as Headrace's own."""

from __future__ import annotations

import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator
from typing import Any

from headrace.errors import HeadraceError, InputError


class FileError(InputError, OSError):
    """A file cannot be read or written."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Without this, Dask pickles it in a way that does not load."""
        return type(self), self.args, {**vars(self), "errno": self.errno}


class MissingFileError(FileError, FileNotFoundError):
    """A file or its folder does not exist."""


def path_of(file: Any, method: str) -> str | None:
    """Return a path as text, or None for a binary file object with this method."""
    if isinstance(file, str | bytes | os.PathLike):
        if "\0" in (path := os.fsdecode(file)) or not path:
            raise InputError(f"{path[:60]!r} is not a file name")
        return path
    if isinstance(file, io.TextIOBase):
        raise InputError(f"{name_of(file)} is open in text mode: open it with '{method[0]}b'")
    if not callable(getattr(file, method, None)):
        raise InputError(f"path must be a path or a binary file, not {type(file).__name__}")
    if getattr(file, "closed", False):
        raise InputError(f"{name_of(file)} is closed")
    return None


def name_of(file: Any) -> str:
    """Return a path or a file object as a message names it."""
    name = file if isinstance(file, str | bytes | os.PathLike) else getattr(file, "name", None)
    if not isinstance(name, str | bytes | os.PathLike) or not (text := os.fsdecode(name)):
        return "<stream>"
    return text if text.isprintable() else repr(text)


@contextlib.contextmanager
def explained(verb: str, file: Any) -> Iterator[None]:
    """Turn the system's errors into one that says what could not be done to which file."""
    try:
        yield
    except HeadraceError:  # a Timeout is an OSError too
        raise
    except OSError as error:
        if sys.platform == "win32" and error.errno == errno.EINVAL and error.filename:
            error = FileNotFoundError(errno.ENOENT, "no such file: Windows forbids that name")
        kind = MissingFileError if isinstance(error, FileNotFoundError) else FileError
        cause = (error.strerror or "").lower().rstrip(".") or f"{type(error).__name__}: {error}"
        if sys.platform == "win32" and isinstance(error, PermissionError):
            cause += "; is it open in another program?"
        failure = kind(f"cannot {verb} {name_of(file)}: {cause}")
        failure.errno = error.errno
        raise failure from None
