"""The benchmark's families of networks. ``scale`` multiplies the number of arcs, roughly."""

from collections.abc import Callable
from types import ModuleType

import numpy as np

from benchmarks.families import applied, images, others, plans, structures, twelve
from benchmarks.families.parts import package
from headrace.study.generators import Instance

Families = dict[str, Callable[..., Instance]]


def _named(module: ModuleType, names: str) -> Families:
    return {name: getattr(module, name.replace("-", "_")) for name in names.split()}


TWELVE = _named(
    twelve,
    "rmf-long rmf-wide rlg-long rlg-wide dense ak matching scale-free mine photo stereo volume",
)
FAMILIES = (
    TWELVE
    | _named(others, "brain density circuit ishikawa timetable seeded seam smoothed surface")
    | _named(others, "supply projects fleet machines community")
    | _named(applied, "mesh cloud league roads adverts video debts")
    | _named(images, "unwrapping scribbles deblurring porous ising")
    | _named(plans, "roster depots reviewers rounding hilo checkpoints")
    | _named(structures, "lawler triangles tetrahedra separator line zipf")
)

# A rule or threshold of the default solver stays only if it gains on folds that it was not chosen
# on. Kinds that are much alike share a fold. No kind may move.
FOLDS = tuple(
    tuple(names.split())
    for names in (
        "rmf-long rmf-wide matching fleet photo stereo mine density timetable supply",
        "rlg-long rlg-wide line volume brain circuit lawler league roster unwrapping",
        "dense ak mesh triangles smoothed ising projects adverts separator ishikawa",
        "scale-free community seeded scribbles surface machines depots debts hilo deblurring",
        "seam porous video cloud tetrahedra roads reviewers zipf rounding checkpoints",
    )
)


def shuffled(instance: Instance, seed: int = 0) -> Instance:
    """Renumber the nodes at random; the arcs keep their order."""
    ids = np.random.default_rng(seed).permutation(instance.num_nodes)
    return instance._replace(
        tails=ids[instance.tails],
        heads=ids[instance.heads],
        source=int(ids[instance.source]),
        sink=int(ids[instance.sink]),
    )


def reversed_arcs(instance: Instance, seed: int = 0) -> Instance:
    """Turn every arc round, and swap the terminals."""
    tails, heads, _, _, source, sink = instance
    return instance._replace(tails=heads, heads=tails, source=sink, sink=source)


def breadth_first(instance: Instance, seed: int = 0) -> Instance:
    """Number the nodes in the order of a search that avoids the terminals. Sort arcs by tail."""
    tails, heads, capacities, size, source, sink = instance
    sparse, graphs = package("scipy.sparse"), package("scipy.sparse.csgraph")
    inner = ~np.isin(tails, (source, sink)) & ~np.isin(heads, (source, sink))
    links = sparse.csr_array(
        (np.ones(inner.sum(), bool), (tails[inner], heads[inner])), (size,) * 2
    )
    parts = graphs.connected_components(links, directed=False)[1]
    # One search, from a new node that is joined to the first node of each component.
    firsts = np.unique(parts, return_index=True)[1]
    ends = np.append(tails[inner], np.full(len(firsts), size)), np.append(heads[inner], firsts)
    links = sparse.csr_array((np.ones(len(ends[0]), bool), ends), (size + 1,) * 2)
    order = graphs.breadth_first_order(links, size, False, False)[1:]
    ids = np.argsort(order[np.argsort(parts[order], kind="stable")])
    arcs = np.argsort(ids[tails], kind="stable")
    ends = ids[tails[arcs]], ids[heads[arcs]]
    return Instance(*ends, capacities[arcs], size, int(ids[source]), int(ids[sink]))


# The same network, as four programs might hand it over.
FORMS: dict[str, Callable[[Instance, int], Instance]] = {
    "as made": lambda instance, seed: instance,
    "reversed": reversed_arcs,
    "breadth-first": breadth_first,
    "shuffled": shuffled,
}


def with_floats(instance: Instance, seed: int = 0) -> Instance:
    """Multiply each capacity by a uniform float in [0.5, 1.5)."""
    factors = np.random.default_rng(seed).uniform(0.5, 1.5, len(instance.capacities))
    return instance._replace(capacities=instance.capacities * factors)
