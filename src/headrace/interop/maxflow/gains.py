"""The terminal capacities that have been added to each node, summed without rounding."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from headrace.errors import UnboundedError
from headrace.exact.numbers import Array, Kind, Numbers, magnitude
from headrace.runtime.kernels import kernel

_MOST_ROUNDS = 4  # of additions to one node in one call; any more are kept apart


def total(values: Array) -> Fraction:
    """Return the exact sum."""
    return Numbers(values, Kind.FRACTION).total()


class Gains:
    """On the sink's side, a node pays its gain more than on the source's.

    That is `high` and `low` and whatever is `apart`. All pay `constant` between them.
    """

    def __init__(self, dtype: Any) -> None:
        self.high, self.low = np.zeros((2, 0), dtype)
        self.pinned = np.zeros((2, 0), bool)  # to the source, and to the sink, by infinity
        self.apart: list[tuple[Array, Array]] = []  # nodes, and amounts that the sums cannot hold
        self.constant = Fraction(0)

    def grow(self, size: int) -> None:
        """Make room for this many nodes."""
        if more := size - len(self.high):
            self.high, self.low = np.pad(self.high, (0, more)), np.pad(self.low, (0, more))
            self.pinned = np.pad(self.pinned, ((0, 0), (0, more)))

    def add(self, nodes: Array, source: Array, sink: Array) -> None:
        """Add checked amounts to these nodes' capacities from the source and to the sink."""
        if self.high.dtype == np.float64:
            for side, amounts in enumerate((source, sink)):
                self.pinned[side, nodes[amounts == np.inf]] = True
            source, sink = (np.where(part == np.inf, 0, part) for part in (source, sink))
        self.constant += total(sink)
        add = self._add_floats if self.high.dtype == np.float64 else self._add_integers
        add(nodes, source, sink)

    def _add_integers(self, nodes: Array, source: Array, sink: Array) -> None:
        most = (magnitude(source) + magnitude(sink)) * len(nodes) + magnitude(self.high[nodes])
        if most < 2**63:
            np.add.at(self.high, nodes, source - sink)
        else:
            self.apart.append((nodes.copy(), source.astype(object) - sink.astype(object)))

    def _add_floats(self, nodes: Array, source: Array, sink: Array) -> None:
        for _ in range(_MOST_ROUNDS):
            once: Any = slice(None)
            if not (nodes[1:] > nodes[:-1]).all():
                once = np.unique(nodes, return_index=True)[1]
            own = nodes[once]
            for amounts in (source[once], -sink[once]):
                with np.errstate(over="ignore", invalid="ignore"):
                    high, lost = two_sum(self.high[own], amounts)
                    low, lost = two_sum(self.low[own], lost)
                if np.isfinite(lost).all():
                    self.high[own], self.low[own], amounts = high, low, lost
                if amounts.any():
                    self.apart.append((own[amounts != 0], amounts[amounts != 0]))
            nodes, source, sink = (np.delete(part, once) for part in (nodes, source, sink))
            if not len(nodes):
                return
        self.apart += [(nodes, source), (nodes, -sink)]

    def check(self) -> None:
        """Refuse a node that is pinned to both sides."""
        if (both := self.pinned.all(0)).any():
            node = int(both.argmax())
            raise UnboundedError(f"both terminal capacities of node {node} are infinite", [node])

    def paid(self, on_sink_side: Array) -> Fraction:
        """Return what all nodes pay."""
        parts = [self.high[on_sink_side], self.low[on_sink_side]]
        parts += [amounts[on_sink_side[nodes]] for nodes, amounts in self.apart]
        return self.constant + sum(map(total, parts))


@kernel
def two_sum(one: Any, other: Any) -> tuple[Any, Any]:
    """Return the rounded sums, and exactly what rounding lost (Knuth)."""
    sums = one + other
    taken = sums - one
    return sums, (one - (sums - taken)) + (other - taken)
