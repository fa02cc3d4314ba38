"""What OR-Tools' two classes share: a list of arcs, its flows, and the look of a status."""

from __future__ import annotations

import enum
import operator
from array import array
from typing import Any

import numpy as np

from headrace.errors import InputError
from headrace.exact.numbers import Array

NOT_WHOLE = "nodes, arcs and amounts must be whole numbers that fit 64 bits"

_FEW = 64  # numbers, which Python looks through sooner than NumPy


class AnyStatus(enum.IntEnum):
    """As in OR-Tools, each one is true."""

    def __bool__(self) -> bool:
        return True

    def __str__(self) -> str:
        return f"Status.{self.name}"

    def __format__(self, spec: str) -> str:
        return format(int(self) if spec.endswith("d") else str(self), spec)


class Arcs:
    """A row for each arc: its tail, head, capacity, and perhaps cost.

    They lie end to end in one of Python's arrays, which is the quickest to use one at a time.
    """

    _width: int

    def __init__(self) -> None:
        self._rows, self._flows = array("q"), array("q")
        self._nodes = self._counted = 0  # the nodes that so much of the rows has named

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_arcs" in state:  # it was pickled as columns, with the flows in an array of NumPy's
            old = dict(state)
            Arcs.__init__(self)
            self._add_many(*old.pop("_arcs").columns())
            self._keep_flows(old.pop("_flows", ()))
            state = old
        vars(self).update(state)

    def _add_many(self, *given: Any) -> Array:
        columns = [integers(column) for column in given]
        shape, start = np.broadcast(*columns).shape, self.num_arcs()
        rows = np.empty((*shape, self._width), np.int64)
        for place, column in enumerate(columns):
            rows[..., place] = column
        self._rows.frombytes(rows.tobytes())
        return np.arange(start, self.num_arcs(), dtype=np.int32).reshape(shape)

    def _table(self) -> Array:
        """Return a view of the rows. None can be added for as long as it lives."""
        return np.frombuffer(self._rows, np.int64).reshape(-1, self._width)

    def _set_capacities(self, arcs: Any, capacities: Any) -> None:
        arcs, capacities = integers(arcs), integers(capacities)
        self._table()[arcs, 2] = capacities

    def _keep_flows(self, flows: Any) -> None:
        self._flows = array("q", np.asarray(flows, np.int64).tobytes())

    def set_arc_capacity(self, arc: int, capacity: int) -> None:
        """Change a capacity, for the next solve."""
        try:
            self._rows[self._width * operator.index(arc) + 2] = capacity
        except TypeError:  # several arcs
            self._set_capacities(arc, operator.index(capacity))

    def num_nodes(self) -> int:
        """Return the largest node named, plus one."""
        rows, start, width = self._rows, self._counted, self._width
        if len(rows) > start:
            ends = rows[start::width] + rows[start + 1 :: width]
            last = max(ends) if len(ends) < _FEW else int(np.frombuffer(ends, np.int64).max())
            self._nodes, self._counted = max(self._nodes, last + 1), len(rows)
        return self._nodes

    def num_arcs(self) -> int:
        """Return how many arcs there are."""
        return len(self._rows) // self._width

    def tail(self, arc: int) -> int:
        """Return an arc's tail."""
        return self._rows[self._width * operator.index(arc)]

    def head(self, arc: int) -> int:
        """Return an arc's head."""
        return self._rows[self._width * operator.index(arc) + 1]

    def capacity(self, arc: int) -> int:
        """Return an arc's capacity."""
        return self._rows[self._width * operator.index(arc) + 2]

    def flow(self, arc: int) -> int:
        """Return an arc's flow in the last solve."""
        try:
            return self._flows[arc]
        except IndexError:
            return 0

    def flows(self, arcs: Any) -> Array:
        """Return these arcs' flows."""
        flows = np.frombuffer(self._flows, np.int64)
        if added := self.num_arcs() - len(flows):
            flows = np.pad(flows, (0, added))
        return flows[integers(arcs)]


def refusal(*given: Any) -> Exception:
    """Return the error for a row that could not be packed. One that is no integer raises here."""
    for number in given:
        operator.index(number)
    return OverflowError(NOT_WHOLE)


def integers(given: Any) -> Array:
    """Return an array of signed integers, or refuse what would be truncated."""
    array = np.asarray(given)
    if array.dtype.kind == "i":
        return array
    with np.errstate(invalid="ignore"):
        whole = array.astype(np.int64)
    if not ((whole == array) & ((whole < 0) == (array < 0))).all():
        raise InputError(NOT_WHOLE)
    return whole
