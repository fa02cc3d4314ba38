"""The densest subgraph, by Goldberg's cuts (1984) and Dinkelbach's iteration.

A cut finds the largest set S that maximises weight(S) - d |S|, where d is the present density. It
holds every densest subgraph, so the search goes on inside it, until it stays the same.
"""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from headrace.engine.residual import SINK_SIDE
from headrace.errors import InputError, show
from headrace.exact.ids import Ids
from headrace.exact.numbers import Array, Kind, Numbers, integer_sum, multiply, report, widened
from headrace.model.network import Network, frozen, name_arc, node_names, numbers_of
from headrace.model.terminals import Compact, Terminals, checked_network, compact
from headrace.pickling import public
from headrace.problems.local import degrees_of
from headrace.results.flow import exact_flows
from headrace.runtime.job import Job, ProgressCallback
from headrace.solve.plain import cut_of, flow_of, with_surplus


@public
class DensestSubgraph:
    """The largest of the sets of nodes with the most weight inside, for each node.

    Attributes:
        density: That ratio: a float if the weights are floats, and else a Fraction.
    """

    _timeout: float | None = None  # of the call that found it, which holds for `shares` too

    def __init__(self, network: Network, indices: Array, density: Fraction) -> None:
        self._network, self._indices, self._density = network, indices, density
        self._kind = Kind.FLOAT if numbers_of(network).kind is Kind.FLOAT else Kind.FRACTION
        self.density = report(density, self._kind)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_kind": int(self._kind)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _kind=Kind(state["_kind"]))

    @cached_property
    def nodes(self) -> set[Hashable]:
        """Their names."""
        return set(node_names(self._network, self._indices))

    @cached_property
    def mask(self) -> Array:
        """By node index: True inside."""
        mask = np.zeros(self._network.num_nodes, bool)
        mask[self._indices] = True
        return frozen(mask)

    @cached_property
    def shares(self) -> Array:
        """The proof: by arc, the part of its weight that its tail bears; its head bears the rest.

        No node bears more than `density`, so no set holds more than that for each node.
        """
        with Job(self._timeout) as job:
            numbers = numbers_of(self._network).as_integers()
            tails, heads, count, _ = compact(self._network)
            density = self._density * numbers.denominator
            network, terminals = _network_for(tails, heads, numbers.values, count, density)
            flows = exact_flows(flow_of(network, terminals, job)).values
            kept = (numbers_of(network).values.astype(object) - flows)[: len(tails)]
            scale = 2 * density.denominator * numbers.denominator
            return frozen(Numbers(kept, self._kind, scale).public())

    def __repr__(self) -> str:
        return f"<DensestSubgraph: density {show(self.density)}, {len(self._indices):,} nodes>"


def densest_subgraph(
    network: Network,
    *,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> DensestSubgraph:
    """Return the nodes for which the capacity of the arcs among them, over their number, is most.

    Direction is ignored.

    >>> dense = densest_subgraph(Network([0, 0, 0, 1, 1, 3], [1, 2, 3, 2, 3, 4], [1] * 6))
    >>> dense.density, dense.nodes
    (Fraction(5, 4), {0, 1, 2, 3})
    """
    with Job(timeout, progress, threads) as job:
        found = _densest(checked_network(network, "densest_subgraph"), job)
    found._timeout = timeout
    return found


def _densest(network: Network, job: Job) -> DensestSubgraph:
    numbers = numbers_of(network)
    if not network.num_nodes:
        raise InputError("the network has no nodes")
    if numbers.infinite is not None:
        arc = name_arc(network, int(numbers.infinite.argmax()))
        raise InputError(f"a density needs finite weights, but {arc} is infinite")
    weights, _, denominator, _ = numbers.as_integers()
    if not weights.any():
        return DensestSubgraph(network, np.arange(network.num_nodes, dtype=np.int64), Fraction(0))
    tails, heads, count, ids = compact(network)
    indices = np.arange(count, dtype=np.int64) if ids is None else ids
    while True:
        density = Fraction(integer_sum(weights), len(indices))
        problem = _network_for(tails, heads, weights, len(indices), density)
        inside = cut_of(*problem, job, mark=SINK_SIDE).mask[: len(indices)]
        if inside.all():
            return DensestSubgraph(network, indices, density / denominator)
        kept, renamed = inside[tails] & inside[heads], np.cumsum(inside, dtype=np.int32) - 1
        tails, heads, weights = renamed[tails[kept]], renamed[heads[kept]], weights[kept]
        indices = indices[inside]


def _network_for(
    tails: Ids, heads: Ids, weights: Array, count: int, density: Fraction
) -> tuple[Network, Terminals]:
    """Twice weight(S) is the degrees in S less the cut around it."""
    capacities = multiply(weights, density.denominator)
    degrees = degrees_of(Compact(tails, heads, count, None), capacities)
    surplus = widened(degrees, 2 * density.numerator) - 2 * density.numerator
    return with_surplus(tails, heads, Numbers(capacities, Kind.INT), surplus, directed=False)
