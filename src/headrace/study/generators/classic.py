"""The synthetic families of the maximum-flow literature."""

import numpy as np

from headrace.study.generators.instance import (
    Arcs,
    Instance,
    assemble,
    check_size,
    neighbours,
    random_source,
    whole,
)

MAX_CAPACITY = 10**4
LARGE_CAPACITY = 10**6
LEVEL_DEGREE = 3


def genrmf(side: int, frames: int, *, seed: int = 0) -> Instance:
    """Build GENRMF: square grids of ample arcs, each joined to the next by a random permutation."""
    side, frames = whole("side", side, 2), whole("frames", frames, 1)
    area = side * side
    num_nodes = area * frames
    num_arcs = 4 * side * (side - 1) * frames + area * (frames - 1)
    check_size("side and frames", nodes=num_nodes, arcs=num_arcs)
    rng = random_source(seed)

    nodes = np.arange(num_nodes, dtype=np.int64).reshape(frames, side, side)
    ample = MAX_CAPACITY * area
    groups: list[Arcs] = []
    for lower, upper in map(neighbours, (1, 2)):
        groups += [(nodes[lower], nodes[upper], ample), (nodes[upper], nodes[lower], ample)]
    by_frame = nodes.reshape(frames, area)
    capacities = rng.integers(1, MAX_CAPACITY, (frames - 1, area), endpoint=True)
    groups.append((by_frame[:-1], rng.permuted(by_frame[1:], axis=1), capacities))
    return assemble(groups, num_nodes, 0, num_nodes - 1)


def random_level_graph(levels: int, width: int, *, seed: int = 0) -> Instance:
    """Build levels of nodes, each node with three arcs to random nodes of the next level.

    The three heads are drawn independently, so a few arcs are parallel.
    """
    levels, width = whole("levels", levels, 1), whole("width", width, 1)
    sink = levels * width + 1
    num_arcs = (LEVEL_DEGREE * (levels - 1) + 2) * width
    check_size("levels and width", nodes=sink + 1, arcs=num_arcs)
    rng = random_source(seed)

    nodes = np.arange(1, sink, dtype=np.int64).reshape(levels, width, 1)
    heads = rng.integers(width, size=(levels - 1, width, LEVEL_DEGREE))
    heads += nodes[1:, :1]
    capacities = rng.integers(1, MAX_CAPACITY, heads.shape, endpoint=True)
    ample = LEVEL_DEGREE * MAX_CAPACITY
    groups: list[Arcs] = [
        (0, nodes[0], ample),
        (nodes[:-1], heads, capacities),
        (nodes[-1], sink, ample),
    ]
    return assemble(groups, sink + 1, 0, sink)


def acyclic_dense(nodes: int, *, seed: int = 0) -> Instance:
    """Build an arc of random capacity from each node to every later one."""
    nodes = whole("nodes", nodes, 2)
    check_size("nodes", nodes=nodes, arcs=nodes * (nodes - 1) // 2)
    rng = random_source(seed)

    tails, heads = (ends.astype(np.int64, copy=False) for ends in np.triu_indices(nodes, 1))
    capacities = rng.integers(1, LARGE_CAPACITY, len(tails), endpoint=True)
    return Instance(tails, heads, capacities, nodes, 0, nodes - 1)


def ak(k: int, *, seed: int = 0) -> Instance:
    """Build Cherkassky and Goldberg's AK network, of value 2k + 3. The seed has no effect.

    One half takes push-relabel quadratic time, the other half Dinic's algorithm.
    """
    k = whole("k", k, 1)
    whole("seed", seed, 0)
    check_size("k", nodes=4 * k + 6, arcs=6 * k + 7)

    source, sink = 0, 1
    upper = np.arange(2, k + 3, dtype=np.int64)  # a narrowing path that leaks one unit at each node
    lower = np.arange(k + 3, 2 * k + 4, dtype=np.int64)  # the path that collects the leaks
    folded = np.arange(2 * k + 4, 4 * k + 6, dtype=np.int64)  # a path with nested shortcuts
    ample = max(LARGE_CAPACITY, k + 2)
    groups: list[Arcs] = [
        (upper[:-1], upper[1:], np.arange(k + 1, 1, -1, dtype=np.int64)),
        (upper[:-1], lower[0], 1),
        (upper[-1], lower[[-1, 0]], 1),
        (lower[:-1], lower[1:], k + 1),
        (folded[:-1], folded[1:], k),
        (folded[:k], folded[::-1][:k], 1),
        (source, [upper[0], folded[0]], ample),
        ([lower[-1], folded[-1]], sink, ample),
    ]
    return assemble(groups, 4 * k + 6, source, sink)


def dinic_bad(nodes: int, *, seed: int = 0) -> Instance:
    """Build a path with a unit shortcut from each node to its end. The seed has no effect.

    Every augmenting path has a length of its own. The value is ``nodes + 1``.
    """
    nodes = whole("nodes", nodes, 3)
    whole("seed", seed, 0)
    check_size("nodes", nodes=nodes, arcs=2 * nodes - 3)

    path = np.arange(nodes, dtype=np.int64)
    sink = nodes - 1
    return assemble([(path[:-1], path[1:], nodes), (path[:-2], sink, 1)], nodes, 0, sink)


def funnel(paths: int, *, seed: int = 0) -> Instance:
    """Build many short unit paths that all feed one long wide path. The seed has no effect.

    One blocking flow solves it, in quadratic time if each unit goes down the long path by itself.
    """
    paths = whole("paths", paths, 1)
    whole("seed", seed, 0)
    check_size("paths", nodes=2 * paths + 2, arcs=3 * paths)

    fan, stem = (
        np.arange(1, paths + 1, dtype=np.int64),
        np.arange(paths + 1, 2 * paths + 2, dtype=np.int64),
    )
    groups: list[Arcs] = [(0, fan, 1), (fan, stem[0], 1), (stem[:-1], stem[1:], paths)]
    return assemble(groups, 2 * paths + 2, 0, 2 * paths + 1)
