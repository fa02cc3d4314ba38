"""Edges that a file calls undirected, and those that it lists both ways."""

from __future__ import annotations

import numpy as np

from headrace.exact.numbers import Array
from headrace.model.network import Network, extras_of, numbers_of, remade, with_arcs
from headrace.model.notes import Notes


def as_stated(network: Network, two_way: Array, directed: bool | None, notes: Notes) -> Network:
    """Let the marked arcs carry flow either way, unless the option `directed` overrules them."""
    if directed is not None or not two_way.any():
        return network
    if two_way.all():
        return remade(network, directed=False)
    notes.assume(f"{two_way.sum():,} of the edges are undirected, so each of them is two arcs")
    back = np.flatnonzero(two_way)
    return with_arcs(
        network,
        np.concatenate([np.arange(len(two_way), dtype=np.int64), back]),
        tails=np.concatenate([network.tails, network.heads[back]]),
        heads=np.concatenate([network.heads, network.tails[back]]),
    )


def undirected_once(network: Network, notes: Notes) -> Network:
    """Return an undirected network, given a list that may have an edge both ways."""
    if len(repeats := _mirror_images(network)):
        notes.assume(f"{len(repeats):,} edges are listed both ways, and count once")
    return _undirected_without(network, repeats)


def undirected_matrix(network: Network, notes: Notes) -> Network:
    """Return a matrix's entries as edges. A symmetric matrix has each of them twice."""
    if not is_symmetric(network):
        notes.assume("the matrix is not symmetric, so (i, j) and (j, i) are separate edges")
        return remade(network, directed=False)
    return lower_half_dropped(network, notes)


def lower_half_dropped(network: Network, notes: Notes) -> Network:
    """Return the edges of a symmetric matrix."""
    notes.assume("the matrix is symmetric, so each edge counts once")
    return _undirected_without(network, np.flatnonzero(network.tails > network.heads))


def is_symmetric(network: Network) -> bool:
    """Return whether each arc with room has an opposite one of the same capacity."""
    numbers = numbers_of(network)
    used = numbers.values != 0
    if numbers.infinite is not None:
        used |= numbers.infinite
    down, up = used & (network.tails > network.heads), used & (network.tails < network.heads)
    count = np.count_nonzero(down)
    return bool(count == np.count_nonzero(up) == np.count_nonzero(used[_mirror_images(network)]))


def is_listed_both_ways(network: Network) -> bool:
    """As `is_symmetric`, but quick to say no, and false of a network of loops alone."""
    balanced = network.tails.sum(dtype=np.int64) == network.heads.sum(dtype=np.int64)
    return bool(balanced and (network.tails != network.heads).any() and is_symmetric(network))


def _mirror_images(network: Network) -> Array:
    """Pair off opposite arcs of equal capacity and cost. Return those that run down."""
    tails, heads, numbers = network.tails, network.heads, numbers_of(network)
    sizes = numbers.values
    if sizes.dtype == object:
        sizes = np.unique(sizes, return_inverse=True)[1]
    if numbers.infinite is not None:
        sizes = np.where(numbers.infinite, -1, sizes)
    if (costs := extras_of(network).costs) is not None:
        widths, fares = (np.unique(each, return_inverse=True)[1] for each in (sizes, costs.values))
        fares = fares if costs.infinite is None else np.where(costs.infinite, len(fares), fares)
        sizes = widths << 32 | fares
    pairs = np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads)
    order = np.lexsort((tails > heads, sizes, pairs))
    pairs, sizes, down = pairs[order], sizes[order], (tails > heads)[order]
    starts = np.ones(len(order), bool)
    starts[1:] = (pairs[1:] != pairs[:-1]) | (sizes[1:] != sizes[:-1])
    group = np.cumsum(starts) - 1
    ups = np.bincount(group[~down], minlength=len(order))[group]
    rank = np.arange(len(order), dtype=np.int64) - np.flatnonzero(starts)[group]
    return order[down & (rank < 2 * ups)]


def _undirected_without(network: Network, dropped: Array) -> Network:
    return with_arcs(
        network, np.delete(np.arange(network.num_arcs, dtype=np.int64), dropped), directed=False
    )
