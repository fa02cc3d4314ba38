"""A variant is one kernel for arguments of one shape. Each has machine code of its own."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from headrace.runtime import cache, keys, loader
from headrace.runtime.kernels import Run

Code = Callable[[tuple[Any, ...]], Any]  # takes a kernel's arguments as one tuple

CALLBACK = "callback"
_RUN = (Run, (np.dtype(np.int64), 8), (np.dtype(np.int64), 8), CALLBACK)

_known: dict[tuple[Any, ...], Variant] = {}


class Variant:
    """A kernel, the shapes of its arguments, and its machine code once that is loaded."""

    def __init__(self, function: Callable[..., Any], shapes: tuple[Any, ...]) -> None:
        self.function = function
        self.shapes = shapes
        self.compilable = not any(
            isinstance(leaf, np.dtype) and leaf.hasobject for leaf in _leaves(shapes)
        )
        self.seconds_interpreted = 0.0
        self.code: Code | None = None
        self.name: str | None = None  # what it is stored under, once that has been looked for

    def look_up(self) -> None:
        """Load its code, if the wheel or the cache has it."""
        name = keys.name_of(self.function, self.shapes)
        if (found := cache.find(name)) is not None:
            self.code = loader.load(found)
        self.name = name


def variant_for(function: Callable[..., Any], args: tuple[Any, ...]) -> Variant:
    """Return the variant of a kernel that takes these arguments."""
    shapes = tuple(map(shape_of, args))
    key = (function, shapes)
    return _known.get(key) or _known.setdefault(key, Variant(function, shapes))


def shape_of(arg: Any) -> Any:
    """Describe an argument: an array's dtype and stride, a scalar's class, or a named tuple's
    class and fields. Machine code knows the stride, so interleaving costs it nothing.
    """
    kind = type(arg)
    if kind is np.ndarray:
        return arg.dtype, arg.strides[0] or arg.itemsize
    if kind is int or kind is bool or kind is float:
        return kind
    if kind is Run:
        return _RUN
    if isinstance(arg, tuple):
        return (kind, *map(shape_of, arg))
    if callable(arg):
        return CALLBACK
    raise TypeError(f"a kernel cannot take a {kind.__name__}")


def arrays_in(args: tuple[Any, ...]) -> list[Any]:
    """Return every array among the arguments."""
    return [leaf for leaf in _leaves(args) if isinstance(leaf, np.ndarray)]


def for_interpreter(arg: Any) -> Any:
    """Return an argument with memoryviews for arrays: they are faster, and yield Python ints."""
    if isinstance(arg, np.ndarray):
        return arg if arg.dtype == object else arg.data
    if isinstance(arg, tuple):
        return type(arg)(*map(for_interpreter, arg))
    return arg


def _leaves(tree: tuple[Any, ...]) -> Iterator[Any]:
    for branch in tree:
        if isinstance(branch, tuple):
            yield from _leaves(branch)
        else:
            yield branch
