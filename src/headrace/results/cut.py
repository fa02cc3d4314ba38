"""A minimum cut."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from headrace.errors import show
from headrace.exact.numbers import Array, Number
from headrace.model.network import PICKLE_VERSION, Network, check_pickle, frozen, node_names
from headrace.model.terminals import Side, Skeleton, crossing_arcs
from headrace.pickling import public
from headrace.runtime.job import limited

if TYPE_CHECKING:
    from networkx import DiGraph


class Parts(NamedTuple):
    """What a cut crosses, where nodes have capacities or arcs have lower bounds."""

    arcs: Array
    nodes: Array
    back_arcs: Array


@public
class Cut:
    """A split of the nodes between source and sink whose crossing arcs have least capacity.

    Attributes:
        value: That capacity, in the type of the network's capacities. It equals the maximum flow.
        algorithm: The name of what found the cut.
        stats: That algorithm's operation counts.
    """

    def __init__(
        self,
        network: Network,
        side: Side | Callable[[], Side],
        value: Number,
        algorithm: str,
        stats: dict[str, int],
        edited: Callable[[], Network] | None = None,  # with the capacities solved, if they differ
        parts: Parts | None = None,
    ) -> None:
        self._network, self._edited, self._parts = network, edited, parts
        self._side_or_finder = side
        self.value = value
        self.algorithm = algorithm
        self.stats = stats

    @property
    def _solved(self) -> Network:
        if (edited := self._edited) is not None:
            self._network, self._edited = edited(), None
        return self._network

    @property
    def _side(self) -> Side:
        if not isinstance(side := self._side_or_finder, Side):
            side = self._side_or_finder = side()
        return side

    @cached_property
    def mask(self) -> Array:
        """By node index: True on the source side."""
        return frozen(self._side.spread(self._network.num_nodes))

    @cached_property
    def arcs(self) -> Array:
        """The indices of the arcs from the source side to the sink side, in input order."""
        return frozen(self._parts.arcs if self._parts else arcs_across(self._network, self._side))

    @cached_property
    def nodes(self) -> set[Hashable]:
        """The names of the nodes whose own capacity counts in `value`."""
        return set(node_names(self._network, self._parts.nodes)) if self._parts else set()

    @cached_property
    def back_arcs(self) -> Array:
        """The indices of the arcs back to the source side, whose lower bounds `value` takes off."""
        return frozen(self._parts.back_arcs if self._parts else np.empty(0, np.int64))

    @cached_property
    def source_side(self) -> set[Hashable]:
        """The names of the nodes on the source side."""
        return self._names(True)

    @cached_property
    def sink_side(self) -> set[Hashable]:
        """The names of the nodes on the sink side."""
        return self._names(False)

    def _names(self, side: bool) -> set[Hashable]:
        mask, ids, others, _ = self._side
        if ids is None:
            indices = (mask if side else ~mask).nonzero()[0]
        else:
            indices = np.flatnonzero(self.mask == side) if others == side else ids[mask == side]
        return set(node_names(self._network, indices))

    def to_table(self, library: Literal["pandas", "polars", "arrow", "dict"] = "pandas") -> Any:
        """Return a "pandas", "polars" or "arrow" table, or a "dict" of columns, with a row a
        crossing arc: tail, head and capacity.
        """
        from headrace.formats.frames import to_table

        return to_table(self, library)

    def to_networkx(self, *, timeout: float | None = None) -> DiGraph:
        """Return a directed NetworkX graph of those rows. Its nodes have `source_side`."""
        from headrace.interop.graphs import to_networkx

        with limited(timeout):
            return to_networkx(self)

    def _repr_html_(self) -> str:
        from headrace.views.notebook import as_html

        return as_html(self)

    def __repr__(self) -> str:
        size = f"{len(self.arcs):,} arcs" + f" and {len(self.nodes):,} nodes" * bool(self.nodes)
        return f"<Cut: value {show(self.value)}, {size}, by {self.algorithm}>"

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": PICKLE_VERSION,
            "network": self._solved,
            "side": tuple(self._side),
            "value": self.value,
            "algorithm": self.algorithm,
            "stats": self.stats,
            "parts": self._parts and tuple(self._parts),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_pickle(state)
        self._edited, self._parts = None, Parts(*state["parts"]) if state.get("parts") else None
        self._network, self._side_or_finder = state["network"], Side(*state["side"])
        self.value, self.algorithm, self.stats = state["value"], state["algorithm"], state["stats"]


def arcs_across(network: Network, side: Side) -> Array:
    """Return the arcs that cross a cut."""
    skeleton = Skeleton(network.tails, network.heads, len(side.mask), 0, 0, network.directed)
    if side.ids is not None:
        tails, heads = (np.searchsorted(side.ids, ends).astype(np.int32) for ends in skeleton[:2])
        skeleton = skeleton._replace(tails=tails, heads=heads)
    arcs = crossing_arcs(skeleton, side.mask)
    return arcs if side.closed is None else np.setdiff1d(arcs, side.closed)
