"""The arc form of a network with node capacities, lower bounds and supplies."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from headrace.errors import InputError
from headrace.exact.ids import check_count
from headrace.exact.numbers import Array, Kind, Numbers, integer_sum, narrow, report, sums_by
from headrace.model.bounds import Bounds
from headrace.model.network import Network, assemble, extras_of, name_arc, numbers_of
from headrace.model.terminals import Side, Terminals, closed_arcs, compact
from headrace.results.cut import Cut, Parts


class ArcForm:
    """A directed network on integers, in which only arcs have bounds.

    A limited node gets a second node as its exit. The arcs are the network's; the same reversed,
    if it is undirected; one through each limited node; and one that must carry each supply or
    demand, from a new source or to a new sink.
    """

    def __init__(self, network: Network, terminals: Terminals, bounds: Bounds) -> None:
        self.original, self.bounds, self._original_terminals = network, bounds, terminals
        named = [np.array(nodes, np.int64) for nodes in (bounds.limited, *terminals)]
        tails, heads, count, self._ids = compact(network, np.concatenate(named))
        limited, sources, sinks = map(self._positions, named)
        size = check_count(count + len(limited) + 2, "nodes")
        exits = np.arange(count, dtype=np.int32)
        exits[limited] = np.arange(count, size - 2, dtype=np.int64)
        self._count, self._limited, self._exits = count, limited, exits
        numbers = numbers_of(network)
        upper, lower = numbers.as_integers().over(bounds.denominator), bounds.lower
        infinite = np.zeros(len(upper), bool) if numbers.infinite is None else numbers.infinite
        ways = [(exits[tails], heads), (exits[heads], tails)][: 2 - network.directed]
        if extras_of(network).zones:
            closed = closed_arcs(network, terminals.sources)
            if lower[closed].any():
                arc = name_arc(network, closed[np.argmax(lower[closed] != 0)])
                raise InputError(f"{arc} has a lower bound, but no flow may leave that zone")
            is_open = ~np.isin(np.arange(len(upper), dtype=np.int64), closed)
            upper, infinite = upper * is_open, infinite & is_open
            ways = [(near, np.where(is_open, far, near)) for near, far in ways]
        groups = [(near, far, upper, lower) for near, far in ways]
        groups.append((limited, exits[limited], bounds.node_capacities, np.zeros_like(limited)))
        self.node_arcs = slice(len(ways) * len(upper), len(ways) * len(upper) + len(limited))
        self.terminals = Terminals(tuple(sources.tolist()), tuple(np.sort(exits[sinks]).tolist()))
        if bounds.supplied is not None:
            nodes, fed = self._positions(bounds.supplied), bounds.supplies > 0
            ends = np.where(fed, size - 2, exits[nodes]), np.where(fed, nodes, size - 1)
            amounts = narrow(abs(bounds.supplies.astype(object)))
            groups.append((*ends, amounts, amounts * (not bounds.partial)))
            self.terminals = Terminals((size - 2,), (size - 1,))
        near, far, upper, self.floors = map(np.concatenate, zip(*groups, strict=True))
        check_count(len(near), "arcs")
        unlimited = np.zeros(len(near), bool)
        unlimited[: self.node_arcs.start] = np.tile(infinite, len(ways))
        numbers = Numbers(upper, Kind.INT, 1, unlimited if unlimited.any() else None)
        self.network = assemble(near.astype(np.int32), far.astype(np.int32), numbers, range(size))

    def _positions(self, nodes: Any) -> Array:
        nodes = np.asarray(nodes, np.int64)
        return nodes if self._ids is None else np.searchsorted(self._ids, nodes)

    def names(self, nodes: list[Any]) -> list[Hashable]:
        """Return the names of the nodes along a path."""
        own = [node for node in nodes if node < self._count]
        return [self.original.nodes[v if self._ids is None else self._ids[v]] for v in own]

    def own_arcs(self, arcs: Array) -> Array:
        """Return the original arcs among these, in order."""
        return np.unique(arcs[arcs < self.node_arcs.start] % max(self.original.num_arcs, 1))

    def own_flows(self, flows: Array) -> Array:
        """Return the flows of the original arcs."""
        count = self.original.num_arcs
        return flows[:count] if self.original.directed else flows[:count] - flows[count : 2 * count]

    def lift(self, flows: Array) -> Numbers:
        """Return the flows here that the original arcs' flows imply."""
        ways = [flows] if self.original.directed else [np.maximum(s * flows, 0) for s in (1, -1)]
        amounts = np.concatenate([*ways, self.floors[self.node_arcs.start :]])
        size, limited = self.network.num_nodes, self._limited
        leaving = sums_by(self.network.tails, amounts, size)[self._exits[limited]]
        entering = sums_by(self.network.heads, amounts, size)[limited]
        through = np.where(np.isin(limited, self.terminals.sources), leaving, entering)
        return Numbers(np.concatenate([*ways, through, amounts[self.node_arcs.stop :]]), Kind.INT)

    def minimum_cut(self, mask: Array, algorithm: str, stats: dict[str, int]) -> Cut:
        """Return the original network's cut for a minimum cut between the terminals here."""
        mask = mask.copy()
        mask[self._exits] &= mask[: self._count]
        found = self.cut(mask, algorithm, stats)
        found._side.mask[self._positions(self._original_terminals.sinks)] = False
        return found

    def cut(self, mask: Array, algorithm: str, stats: dict[str, int]) -> Cut:
        """Return the original network's cut. Its value is the most that can cross it, net."""
        end = self.node_arcs.stop
        inside, beyond = mask[self.network.tails[:end]], mask[self.network.heads[:end]]
        leaving, entering = np.flatnonzero(inside > beyond), np.flatnonzero(inside < beyond)
        entering = entering[self.floors[entering] != 0]
        capacities = numbers_of(self.network).values
        value = integer_sum(capacities[leaving]) - integer_sum(self.floors[entering])
        nodes = self.bounds.limited[leaving[leaving >= self.node_arcs.start] - self.node_arcs.start]
        side = Side(mask[: self._count].copy(), self._ids, False)
        parts = Parts(self.own_arcs(leaving), nodes, entering)
        return Cut(self.original, side, self.shown(value), algorithm, stats, parts=parts)

    def shown(self, count: int) -> Any:
        """Return an amount in the user's type."""
        return report(Fraction(count, self.bounds.denominator), Kind(self.bounds.kind))
