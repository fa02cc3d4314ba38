"""Simple undirected networks of unit capacities. Each edge is listed once, as one arc."""

import math

import numpy as np

from headrace.study.generators.instance import (
    Arcs,
    Instance,
    assemble,
    check_size,
    largest_hubs,
    random_source,
    whole,
)


def random_unit(nodes: int, degree: int = 8, *, seed: int = 0) -> Instance:
    """Build distinct random edges, ``degree`` a node on average, between the two largest hubs.

    A degree of ``nodes - 1`` or more gives the complete graph.
    """
    nodes, degree = whole("nodes", nodes, 2), whole("degree", degree, 1)
    edges = nodes * min(degree, nodes - 1) // 2
    check_size("nodes and degree", nodes=nodes, arcs=edges)
    rng = random_source(seed)

    # Around a circle, each pair is one node and a step of at most half the way.
    steps, one = np.divmod(rng.choice(nodes * (nodes - 1) // 2, edges, replace=False), nodes)
    other = (one + steps + 1) % nodes
    source, sink = largest_hubs(one, other, nodes)
    return assemble([(one, other, 1)], nodes, source, sink)


def clique_detours(clique: int, paths: int, *, seed: int = 0) -> Instance:
    """Build ``paths`` paths of different lengths, which must all cross a clique to the sink.

    A corridor of ``paths`` layers, just wide enough for them all, leads into the clique, and the
    source is joined to one random node of each layer. So Dinic takes about a phase for each unit
    of flow, and each phase scans the clique, of which few edges matter.
    """
    paths = whole("paths", paths, 1)
    clique = whole("clique", clique, 2 * paths)
    width = math.isqrt(paths) + 1
    source = clique + paths * width
    sink = source + 1
    edges = clique * (clique - 1) // 2 + (paths - 1) * width**2 + paths * (width + 2)
    check_size("clique and paths", nodes=sink + 1, arcs=edges)
    rng = random_source(seed)

    layers = np.arange(clique, source, dtype=np.int64).reshape(paths, width)
    entries, exits = rng.choice(clique, (2, paths), replace=False)
    one, other = np.triu_indices(clique, 1)
    groups: list[Arcs] = [
        (source, layers[:, 0] + rng.integers(width, size=paths), 1),
        (layers[1:, :, None], layers[:-1, None, :], 1),
        (layers[0, :, None], entries, 1),
        (one, other, 1),
        (exits, sink, 1),
    ]
    return assemble(groups, sink + 1, source, sink)
