"""Random sparse networks with no geometry."""

import numpy as np

from headrace.errors import InputError
from headrace.exact.ids import MAX_COUNT
from headrace.study.generators.instance import (
    Arcs,
    Instance,
    assemble,
    check_size,
    largest_hubs,
    random_source,
    whole,
)

DEGREE_EXPONENT = 2.5  # the share of nodes with degree d falls as d ** -DEGREE_EXPONENT
MAX_LINK_CAPACITY = 100
SIGNIFICANT_BITS = 20


def bipartite_matching(side: int, degree: int = 4, *, seed: int = 0) -> Instance:
    """Build a unit network in which each left node has arcs to ``degree`` random right nodes."""
    side, degree = whole("side", side, 1), whole("degree", degree, 1)
    source, sink = 2 * side, 2 * side + 1
    check_size("side and degree", nodes=sink + 1, arcs=side * (degree + 2))
    rng = random_source(seed)

    left = np.arange(side, dtype=np.int64)
    groups: list[Arcs] = [
        (source, left, 1),
        (left[:, None], rng.integers(side, 2 * side, (side, degree)), 1),
        (left + side, sink, 1),
    ]
    return assemble(groups, sink + 1, source, sink)


def scale_free(nodes: int, degree: int = 6, *, seed: int = 0) -> Instance:
    """Build links both ways with power-law degrees of mean ``degree``, between the largest hubs.

    As in Chung and Lu's model, each end of a link is drawn with a weight that is a power of its
    node's rank. Links may be parallel; none is a loop.
    """
    nodes, degree = whole("nodes", nodes, 2), whole("degree", degree, 1)
    links = nodes * degree // 2
    check_size("nodes and degree", nodes=nodes, arcs=2 * links)
    rng = random_source(seed)

    weights = np.arange(1, nodes + 1, dtype=np.int64) ** (-1 / (DEGREE_EXPONENT - 1))
    weights /= weights.sum()
    one, other = rng.choice(nodes, (2, links), p=weights)
    loops = one == other
    other[loops] = (one[loops] + rng.integers(1, nodes, np.count_nonzero(loops))) % nodes
    capacities = rng.integers(1, MAX_LINK_CAPACITY, links, endpoint=True)
    source, sink = largest_hubs(one, other, nodes)
    return assemble([(one, other, capacities), (other, one, capacities)], nodes, source, sink)


def wide_capacities(nodes: int, bits: int, *, seed: int = 0) -> Instance:
    """Build a sparse network whose capacities are 20 random bits, shifted left by up to ``bits``.

    Each of the inner ``nodes`` has one terminal arc, and twice as many arcs join them at random.
    For one seed the arcs are the same whatever ``bits`` is. Capacities are Python integers.
    """
    nodes, bits = whole("nodes", nodes, 2), whole("bits", bits, 0)
    if bits > MAX_COUNT:
        raise InputError(f"bits must be at most {MAX_COUNT:,}")
    source, sink = nodes, nodes + 1
    check_size("nodes", nodes=sink + 1, arcs=3 * nodes)
    rng = random_source(seed)

    tails = rng.integers(nodes, size=2 * nodes)
    heads = (tails + rng.integers(1, nodes, 2 * nodes)) % nodes
    inner = np.arange(nodes, dtype=np.int64)
    groups: list[Arcs] = [(source, inner[::2], 0), (inner[1::2], sink, 0), (tails, heads, 0)]
    significands = rng.integers(1, 2**SIGNIFICANT_BITS, 3 * nodes).astype(object)
    shifts = rng.integers(0, bits, 3 * nodes, endpoint=True).astype(object)
    return assemble(groups, sink + 1, source, sink)._replace(capacities=significands << shifts)
