"""Disjoint paths and connectivity, each with its separator (Menger's theorem).

Capacities are ignored: every arc counts as one.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from headrace.exact.numbers import Array, Kind, Numbers
from headrace.model.bounds import checked_bounds
from headrace.model.hints import Terminal
from headrace.model.network import Network, node_names, remade, with_unit_capacities
from headrace.model.terminals import Terminals, checked_network, find_terminals
from headrace.pickling import public
from headrace.problems.global_cut import narrowest_cut
from headrace.problems.separator import smallest_separator
from headrace.runtime.job import Job, ProgressCallback
from headrace.solve.feasible_first import bounded_cut, bounded_flow
from headrace.solve.plain import cut_of, flow_of


@public
@dataclass(frozen=True)
class DisjointPaths:
    """As many paths as there can be. It has their number as its length, and iterates over them."""

    paths: list[list[Hashable]]
    separator: set[Any]  # arc indices, or node names: one on each path but the direct ones
    direct: int = 0  # node-disjoint paths of one arc, which no node can block

    def __len__(self) -> int:
        return len(self.paths)

    def __iter__(self) -> Iterator[list[Hashable]]:
        return iter(self.paths)


@public
class Connectivity(int):
    """An integer with its proof. `separator` and `direct` are as for disjoint paths."""

    separator: set[Any]
    direct: int

    @property
    def value(self) -> int:
        """The plain integer."""
        return int(self)


def edge_disjoint_paths(
    network: Network,
    source: Terminal | None = None,
    sink: Terminal | None = None,
    *,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> DisjointPaths:
    """Return the most paths that share no arc, and as many arcs that block all paths.

    >>> edge_disjoint_paths(Network([0, 0, 1, 1], [1, 1, 2, 2], [7, 7, 7, 7]), 0, 2)
    DisjointPaths(paths=[[0, 1, 2], [0, 1, 2]], separator={0, 1}, direct=0)
    """
    network = checked_network(network, "edge_disjoint_paths")
    terminals = find_terminals(network, source, sink)
    with Job(timeout, progress, threads) as job:
        flow = flow_of(with_unit_capacities(network), terminals, job)
        return DisjointPaths([nodes for nodes, _ in flow.paths()], set(flow.cut.arcs.tolist()))


def node_disjoint_paths(
    network: Network,
    source: Terminal | None = None,
    sink: Terminal | None = None,
    *,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> DisjointPaths:
    """Return the most paths that share only their ends, and the nodes that block all paths.

    A source next to a sink gives one direct path, however many arcs join them.

    >>> node_disjoint_paths(Network([0, 0, 1, 0], [1, 1, 2, 2], [7, 7, 7, 7]), 0, 2)
    DisjointPaths(paths=[[0, 1, 2], [0, 2]], separator={1}, direct=1)
    """
    network = checked_network(network, "node_disjoint_paths")
    terminals = find_terminals(network, source, sink)
    with Job(timeout, progress, threads) as job:
        network, direct = _limited_by_nodes(network, terminals)
        flow = bounded_flow(network, terminals, checked_bounds(network, terminals, 1), job)
        return DisjointPaths([nodes for nodes, _ in flow.paths()], flow.cut.nodes, direct)


def edge_connectivity(
    network: Network,
    source: Terminal | None = None,
    sink: Terminal | None = None,
    *,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> Connectivity:
    """Return the fewest arcs that part source from sink; or, with neither, any node from another.

    >>> edge_connectivity(Network([0, 1, 2], [1, 2, 0], [7, 7, 7], directed=False))
    2
    """
    network = with_unit_capacities(checked_network(network, "connectivity"))
    with Job(timeout, progress, threads) as job:
        if source is not None or sink is not None:
            arcs = cut_of(network, find_terminals(network, source, sink), job).arcs.tolist()
        else:
            arcs = narrowest_cut(network, job).arcs.tolist() if network.num_nodes > 1 else []
        return _connectivity(set(arcs))


def node_connectivity(
    network: Network,
    source: Terminal | None = None,
    sink: Terminal | None = None,
    *,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
) -> Connectivity:
    """Return how many node-disjoint paths join source to sink; or, with neither, the fewest nodes
    whose removal parts some node from another, or leaves only one.

    >>> weakest = node_connectivity(Network([0, 1], [1, 2], [7, 7], directed=False))
    >>> weakest, weakest.separator
    (1, {1})
    """
    network = checked_network(network, "connectivity")
    with Job(timeout, progress, threads) as job:
        if source is None and sink is None:
            return _connectivity(set(node_names(network, smallest_separator(network, job))))
        terminals = find_terminals(network, source, sink)
        network, direct = _limited_by_nodes(network, terminals)
        cut = bounded_cut(network, terminals, checked_bounds(network, terminals, 1), job)
        return _connectivity(cut.nodes, direct)


def _connectivity(separator: set[Any], direct: int = 0) -> Connectivity:
    result = Connectivity(len(separator) + direct)
    result.separator, result.direct = separator, direct
    return result


def _limited_by_nodes(network: Network, terminals: Terminals) -> tuple[Network, int]:
    """Return the network with arcs wider than a node, but for one arc of 1 between each adjacent
    source and sink; and how many of those there are.
    """
    tails, heads = network.tails, network.heads
    direct: Array = np.empty(0, np.int64)
    for near, far in [(tails, heads), (heads, tails)][: 2 - network.directed]:
        leaving = np.flatnonzero(np.isin(near, terminals.sources))
        direct = np.append(direct, leaving[np.isin(far[leaving], terminals.sinks)])
    pairs = np.sort([tails[direct], heads[direct]], axis=0)
    distinct = direct[np.unique(pairs, axis=1, return_index=True)[1]]
    capacities = np.full(network.num_arcs, 2, np.int64)
    capacities[direct], capacities[distinct] = 0, 1
    return remade(network, numbers=Numbers(capacities, Kind.INT)), len(distinct)
