"""A network with its terminals, reduced to one source, one sink and the nodes that matter."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Set
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, show, warn
from headrace.exact.ids import Ids
from headrace.exact.numbers import Array
from headrace.model.names import node_meant, suggestion
from headrace.model.network import Network, extras_of, node_names, own_lower_bounds, remade

# With this many nodes an arc, most are isolated, and are left out so that memory follows the arcs.
_SPARSE_NODES_PER_ARC = 4
_FEW_NODES = 1024
_MOST_LONE = 1 << 22
_BLOCK = 1 << 16


class Terminals(NamedTuple):
    """The indices of the sources and of the sinks: sorted, not empty, and disjoint."""

    sources: tuple[int, ...]
    sinks: tuple[int, ...]


class Skeleton(NamedTuple):
    """A network without names or capacities: its arcs in their order, one source and one sink."""

    tails: Ids
    heads: Ids
    num_nodes: int
    source: int
    sink: int
    directed: bool


class Side(NamedTuple):
    """The source side of a cut, which need not list the isolated nodes."""

    mask: Array  # True on the source side
    ids: Array | None  # the node behind each entry; None if the mask covers all nodes
    others: bool  # the side of the nodes that `ids` leaves out
    closed: Array | None = None  # arcs that count in no cut

    def spread(self, num_nodes: int) -> Array:
        """Return the mask over all of the network's nodes."""
        if self.ids is None:
            return self.mask
        mask = (np.ones if self.others else np.zeros)(num_nodes, bool)
        mask[self.ids] = self.mask
        return mask


class Reduction(NamedTuple):
    """A skeleton in which all sources are one node and all sinks another, and the way back."""

    skeleton: Skeleton
    ids: Array | None  # the network's index of each node; None if they are the same
    terminals: Terminals  # as positions in `ids`; all but the first of each are isolated
    renamed: Array | None = None  # the skeleton's id for each position, if it is another
    closed: Array | None = None  # the arcs out of zones, which the skeleton has as loops

    def side(self, mask: Array, others: bool = False) -> Side:
        """Return the network's cut for a mask of the skeleton's nodes."""
        mask = mask if self.renamed is None else mask[self.renamed]
        for node in self.terminals.sources:
            mask[node] = True
        for node in self.terminals.sinks:
            mask[node] = False
        return Side(mask, self.ids, others, self.closed)


class Compact(NamedTuple):
    """A network's arcs, over only the nodes in use if most are isolated."""

    tails: Ids
    heads: Ids
    num_nodes: int
    ids: Array | None  # the network's index of each node, in order; None if they are the same


def checked_network(network: Any, call: str = "") -> Network:
    """Return a network, and refuse anything else. A `call` is one that honours no lower bounds."""
    if not isinstance(network, Network):
        raise InputError(f"network must be a headrace.Network, not {type(network).__name__}")
    if call and own_lower_bounds(network) is not None:
        warn(f"{call} cannot honour the network's lower bounds, so it leaves them out")
        return remade(network, extras=extras_of(network)._replace(lower=None))
    return network


def find_terminals(network: Network, source: Any, sink: Any) -> Terminals:
    """Look up the terminals; those of the network's file stand in for any that are None."""
    checked_network(network)
    sources = find_nodes(network, network.source if source is None else source, "source")
    sinks = find_nodes(network, network.sink if sink is None else sink, "sink")
    if both := sources & sinks:
        raise InputError(f"source and sink are the same node ({show(network.nodes[min(both)])})")
    return Terminals(tuple(sorted(sources)), tuple(sorted(sinks)))


def find_nodes(network: Network, given: Any, role: str) -> set[int]:
    """Return the indices of one node, or of a list or set of them."""
    if given is None:
        raise InputError(f"no {role} was given, and the network names none")
    if (index := node_meant(network, given)) is not None:
        return {index}
    if isinstance(given, np.ndarray):
        given = given.ravel().tolist()
    names: Collection[Any] = (
        list(given) if isinstance(given, list | Set | range | Iterator) else [given]
    )
    if not names:
        raise InputError(f"the set of {role}s is empty")
    found = set()
    for name in names:
        if (index := node_meant(network, name)) is None:
            raise InputError(
                f"the {role} ({show(name)}) is not in the network{suggestion(network, name)}"
            )
        found.add(index)
    return found


def closed_arcs(network: Network, sources: tuple[int, ...]) -> Array:
    """Return the arcs that leave a zone other than a source."""
    return np.flatnonzero(
        (network.tails < extras_of(network).zones) & ~np.isin(network.tails, sources)
    )


def is_mostly_isolated(network: Network) -> bool:
    """Return whether arrays by node would be far larger than the arcs."""
    return network.num_nodes > _SPARSE_NODES_PER_ARC * network.num_arcs + _FEW_NODES


def check_listable(network: Network, what: str) -> None:
    """Refuse to list every node where only a count stands for nearly all of them."""
    if isinstance(network.nodes, range) and network.num_nodes - 2 * network.num_arcs > _MOST_LONE:
        raise InputError(
            f"{what} would list all {network.num_nodes:,} nodes, and those without arcs are past "
            f"the limit of {_MOST_LONE:,}"
        )


def compact(network: Network, kept: Any = ()) -> Compact:
    """Leave isolated nodes out if most nodes are, but for those kept."""
    if not is_mostly_isolated(network):
        return Compact(network.tails, network.heads, network.num_nodes, None)
    ends = [network.tails, network.heads, np.array(kept, np.int32)]
    ids, renamed = np.unique(np.concatenate(ends), return_inverse=True)
    tails, heads, _ = np.split(renamed.astype(np.int32), [network.num_arcs, 2 * network.num_arcs])
    return Compact(tails, heads, len(ids), ids)


def reduce_terminals(network: Network, terminals: Terminals) -> Reduction:
    """Merge the sources, merge the sinks, and leave isolated nodes out if most nodes are."""
    tails, heads, count, ids = compact(network, terminals.sources + terminals.sinks)
    closed = closed_arcs(network, terminals.sources) if extras_of(network).zones else None
    if closed is not None:
        heads = heads.copy()
        heads[closed] = tails[closed]
    if ids is not None:
        terminals = Terminals(*(tuple(np.searchsorted(ids, ends).tolist()) for ends in terminals))
    source, sink = terminals.sources[0], terminals.sinks[0]
    if len(terminals.sources) + len(terminals.sinks) > 2:
        merged = np.arange(count, dtype=np.int32)
        merged[list(terminals.sources)] = source
        merged[list(terminals.sinks)] = sink
        tails, heads = merged[tails], merged[heads]
    skeleton = Skeleton(tails, heads, count, source, sink, network.directed)
    return Reduction(skeleton, ids, terminals, closed=closed)


def path_names(network: Network, arcs: Array, forward: Array) -> list[Hashable]:
    """Return the nodes along a path of arcs, each crossed forward or backward."""
    tails, heads = network.tails[arcs], network.heads[arcs]
    start = tails[:1] if forward[0] else heads[:1]
    return node_names(network, np.concatenate([start, np.where(forward, heads, tails)]))


def crossing_arcs(skeleton: Skeleton | Network, mask: Array) -> Array:
    """Return the arcs that leave the masked nodes, or undirected ones that enter them too."""
    found = [np.empty(0, np.int64)]
    for start in range(0, len(skeleton.tails), _BLOCK):
        part = slice(start, start + _BLOCK)
        inside, beyond = mask.take(skeleton.tails[part]), mask.take(skeleton.heads[part])
        found.append(
            start + np.flatnonzero(inside > beyond if skeleton.directed else inside ^ beyond)
        )
    return np.concatenate(found)
