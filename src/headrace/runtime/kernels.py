"""What a kernel is written with. Importing this does not import Numba.

A kernel is a plain function of integers, floats, flat arrays and named tuples of those. It
allocates nothing, slices only by `part`, does not recurse, and uses no negative index. An integer
read from an array of any width is a 64-bit integer. `Job.call` runs it, compiled or interpreted.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Nodes = NDArray[np.int32]  # node ids, labels or counts; NONE where there is no node
Indices = NDArray[np.uint32]  # positions in the residual network's arc arrays
Amounts = NDArray[Any]  # capacities and flows: int32, int64, or Python integers when interpreted
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

NONE = -1
UNLIMITED = 2**62  # as a budget of work
_CACHE_LINE, _HUGE_PAGE = 64, 1 << 21

Function = TypeVar("Function", bound=Callable[..., Any])

# Every kernel defined so far, and whether it is inlined where it is called.
DEFINED: list[tuple[Callable[..., Any], bool]] = []
METHODS: dict[str, Callable[..., Any]] = {}  # one of each name


def kernel(function: Function) -> Function:
    """Mark a function as compilable. It is inlined into the kernels that call it."""
    DEFINED.append((function, True))
    return function


def subroutine(function: Function) -> Function:
    """Mark a compilable function that is too large, or called from too many places, to inline."""
    DEFINED.append((function, False))
    return function


def method(function: Function) -> Function:
    """Mark a compilable method of a named tuple. Kernels get one variant for each class."""
    METHODS[function.__name__] = function
    return function


class Run(NamedTuple):
    """A kernel's line to its caller."""

    counts: Longs  # an entry for each of runtime.counters
    work: Longs  # two entries: the work done so far, and that at which to poll next
    poll: Callable[[], None]  # raises to stop the kernel; sets the next poll


def call_python(function: Callable[[], None]) -> None:
    """Call a Python function. Compiled code takes the GIL for it, and lets its exception pass."""
    function()


def prefetch(array: NDArray[Any], index: int) -> None:
    """Hint that `array[index]` will be read soon. The index need not be valid."""


def part(array: NDArray[Any], start: int, length: int) -> NDArray[Any]:
    """Return a view of some entries. A small problem's arrays are quicker to pass as one."""
    return array[start : start + length]


@kernel
def count(run: Run, counter: int, amount: int = 1) -> None:
    """Add to one of the counters."""
    run.counts[counter] += amount


@kernel
def tick(run: Run, work: int) -> None:
    """Account for work, in arcs looked at. Ctrl-C, timeouts and progress take effect here."""
    run.work[0] += work
    if run.work[0] > run.work[1]:
        call_python(run.poll)


@kernel
def work_done(run: Run) -> int:
    """Return the sum of all ticks, which is the same compiled or interpreted."""
    return run.work[0]


def allocated(size: int, dtype: Any) -> NDArray[Any]:
    """Return an empty array that is quick to touch for the first time."""
    return interleaved(size, dtype)[0]


def _aligned(length: int) -> tuple[NDArray[np.uint8], int]:
    """Return a block, and where in it this many bytes begin on a cache line or on a huge page.

    NumPy asks for huge pages for a block of two or more, and gets those that lie wholly within it.
    The last page is made whole only if most of it is used.
    """
    unit = _HUGE_PAGE if length > _HUGE_PAGE // 2 else _CACHE_LINE
    spare = -length % unit
    block = np.empty(length + spare * (2 * spare < unit) + unit, np.uint8)
    return block, -block.ctypes.data % unit


def interleaved(size: int, *dtypes: Any) -> list[NDArray[Any]]:
    """Return empty arrays whose entries of one index lie together, so one cache miss gets all.

    List the wider types first.
    """
    if any(np.dtype(dtype).hasobject for dtype in dtypes):  # Python's objects cannot lie so
        return [np.empty(size, dtype) for dtype in dtypes]
    widths = [np.dtype(dtype).itemsize for dtype in dtypes]
    stride = -(-sum(widths) // widths[0]) * widths[0]
    block, start = _aligned((size + 1) * stride)
    starts = accumulate(widths, initial=start)
    return [
        np.ndarray(size, dtype, block, start, (stride,))
        for dtype, start in zip(dtypes, starts, strict=False)
    ]
