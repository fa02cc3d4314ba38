"""Name a variant by all that its machine code depends on, so that stale code is never found."""

from __future__ import annotations

import functools
import os
import re
import struct
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

try:  # hashlib gives the same function, but loads OpenSSL first
    from _blake2 import blake2b
except ImportError:
    from hashlib import blake2b

# Compile with checks of every index and of every value stored in a narrow array.
CHECKED = os.environ.get("HEADRACE_CHECKED") == "1"

if sys.platform == "win32":
    MACHINE = "arm64" if "(ARM64)" in sys.version else "x86_64"
else:
    MACHINE = os.uname().machine
UNKEYED = ""  # the name of a variant whose sources cannot be read

_IMPORT = re.compile(rb"\nfrom (headrace[\w.]*) import (\([^)]*\)|.*)")
_COMPILER = ("vectors.py", "collect.py", "entry.py", "emit.py")


def digest(data: bytes) -> bytes:
    """Return a short hash."""
    return blake2b(data, digest_size=10).digest()


def packaged(path: str) -> bytes:
    """Return the bytes of a file that may lie in the archive from which Headrace was imported."""
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError:
        if not hasattr(__spec__.loader, "archive"):
            raise
        return __spec__.loader.get_data(path)  # type: ignore[union-attr]


def name_of(function: Callable[..., Any], shapes: tuple[Any, ...]) -> str:
    """Return a name that is the same on any Python, NumPy and processor of this platform."""
    modules = {function.__module__}
    text = f"{function.__qualname__} {_describe(shapes, modules)} {CHECKED}"
    text += f" {sys.platform} {MACHINE} {struct.calcsize('P')}"
    try:
        sources = b"".join(_read(name)[0] for name in sorted(_with_imports(modules)))
        key = _compiler_digest() + sources + text.encode()
    except OSError:
        return UNKEYED
    return f"{function.__name__}-{digest(key).hex()}"


def _describe(shape: Any, modules: set[str]) -> str:
    """Note where the named tuples are defined too: their methods are compiled with the kernel."""
    if isinstance(shape, tuple):
        return f"({','.join([_describe(part, modules) for part in shape])})"
    if isinstance(shape, type) and issubclass(shape, tuple):
        modules.add(shape.__module__)
        return f"{shape.__module__}.{shape.__qualname__}"
    return shape.str if isinstance(shape, np.dtype) else str(shape)


def _with_imports(modules: set[str]) -> set[str]:
    """Return these modules, and all of Headrace that they import at any remove."""
    found, waiting = set(), list(modules)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += _read(name)[1]
    return found


@functools.cache
def _read(module: str) -> tuple[bytes, list[str]]:
    """Return the hash of a loaded module's source, and the modules that it imports."""
    source = _source(getattr(sys.modules[module], "__file__", None) or "")
    names = []
    for package, members in _IMPORT.findall(source):
        names.append(package := package.decode())
        names += [f"{package}.{word}" for word in re.findall(r"\w+", members.decode())]
    return digest(source), [name for name in names if name in sys.modules]


@functools.cache
def _compiler_digest() -> bytes:
    folder = os.path.join(os.path.dirname(__file__), "native")
    return b"".join(digest(_source(os.path.join(folder, name))) for name in _COMPILER)


def _source(path: str) -> bytes:
    """Line ends do not count, as version control and editors change them."""
    return packaged(path).replace(b"\r\n", b"\n")
