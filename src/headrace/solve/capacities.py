"""The capacities of a network as they are edited, with the edits that a solver has yet to see."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from headrace.exact.ids import arc_indices
from headrace.exact.intake import exact_numbers
from headrace.exact.numbers import Array, Numbers, concatenate
from headrace.model.network import Network, name_arc, numbers_of, remade
from headrace.model.values import for_these_arcs

_EDIT_OVERHEAD = 32  # what remembering an edit costs, in arcs


class Capacities:
    """The first edit after a snapshot copies the array; later ones cost only their own size."""

    def __init__(self, network: Network) -> None:
        self.numbers = numbers_of(network)
        self._shape = network
        self._snapshot: Network | None = network
        self._start_history()

    def _start_history(self) -> None:
        self._overwritten: list[tuple[Array, Array]] = []  # in this array: arcs, and old values
        self._history_size = 0

    def as_of_now(self, lock: AbstractContextManager[Any]) -> Callable[[], Network]:
        """Return a way to get this snapshot later, which copies nothing until then."""
        shape, numbers, snapshot = self._shape, self.numbers, self._snapshot
        overwritten, start = self._overwritten, len(self._overwritten)

        def restore() -> Network:
            if snapshot is not None:
                return snapshot
            with lock:
                values = numbers.values.copy()
                for arcs, old in reversed(overwritten[start:]):
                    values[arcs] = old
            return remade(shape, numbers=numbers._replace(values=values))

        return restore

    def snapshot(self) -> Network:
        """Return the network as it now is."""
        if self._snapshot is None:
            self._snapshot = remade(self._shape, numbers=self.numbers)
        return self._snapshot

    def put(self, indices: Array, given: Numbers) -> bool:
        """Make a checked edit. Return False if how numbers are held has changed."""
        old = self.numbers
        # Joining them to no others puts the new numbers in the kind and unit that hold both.
        new = concatenate(Numbers(old.values[:0], old.kind, old.denominator), given)
        if old.values.dtype == np.float64 and given.values.dtype != np.float64:
            new = _as_floats(new)
        alike = (new.values.dtype, *new[1:3]) == (old.values.dtype, *old[1:3])
        if (
            alike
            and new.infinite is None
            and (old.infinite is None or not old.infinite[indices].any())
        ):
            values = old.values
            if self._snapshot is not None or self._history_size > len(values):
                values = values.copy()
                self._start_history()
            else:
                self._overwritten.append((indices, values[indices]))
                self._history_size += len(indices) + _EDIT_OVERHEAD
            values[indices] = new.values
            self.numbers, self._snapshot = old._replace(values=values), None
            return True
        order = np.arange(len(old.values), dtype=np.int64)
        order[indices] = len(order) + np.arange(len(indices), dtype=np.int64)
        numbers = concatenate(old, new).select(order)
        if numbers.infinite is not None and not numbers.infinite.any():
            numbers = numbers._replace(infinite=None)
        self.numbers, self._snapshot = numbers, None
        self._start_history()
        return False


def checked_edit(network: Network, arcs: Any, capacities: Any) -> tuple[Array, Numbers]:
    """Return distinct arc indices and their capacities. Of an arc given twice, the last counts."""
    indices = arc_indices(arcs, network.num_arcs)
    given = for_these_arcs(network, indices, capacities, "capacities")
    numbers = exact_numbers(given, lambda i: f"the capacity of {name_arc(network, indices[i])}")
    numbers = numbers.typed_by_others()
    distinct, last = np.unique(indices[::-1], return_index=True)
    return distinct, numbers.select(len(indices) - 1 - last)


def _as_floats(numbers: Numbers) -> Numbers:
    """Hold small whole numbers as floats, like the capacities that they join."""
    small = numbers.values.dtype == np.int64 and numbers.values.max(initial=0) <= 2**53
    if small and numbers.denominator == 1:
        return numbers._replace(values=numbers.values.astype(np.float64))
    return numbers
