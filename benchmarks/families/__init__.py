"""The benchmark's families of networks. ``scale`` multiplies the number of arcs, roughly."""

from collections.abc import Callable
from types import ModuleType

import numpy as np

from benchmarks.families import kept_out, others, twelve
from headrace.study.generators import Instance

Families = dict[str, Callable[..., Instance]]


def _named(module: ModuleType, names: str) -> Families:
    return {name: getattr(module, name.replace("-", "_")) for name in names.split()}


TWELVE = _named(
    twelve,
    "rmf-long rmf-wide rlg-long rlg-wide dense ak matching scale-free mine photo stereo volume",
)
TUNED = _named(
    others,
    "brain density circuit ishikawa timetable seeded seam smoothed surface supply projects fleet "
    "machines community",
)
KEPT_OUT = _named(kept_out, "mesh cloud league roads adverts video debts")
FAMILIES = TWELVE | TUNED | KEPT_OUT


def shuffled(instance: Instance, seed: int = 0) -> Instance:
    """Renumber the nodes at random; the arcs keep their order."""
    ids = np.random.default_rng(seed).permutation(instance.num_nodes)
    return instance._replace(
        tails=ids[instance.tails],
        heads=ids[instance.heads],
        source=int(ids[instance.source]),
        sink=int(ids[instance.sink]),
    )


def with_floats(instance: Instance, seed: int = 0) -> Instance:
    """Multiply each capacity by a uniform float in [0.5, 1.5)."""
    factors = np.random.default_rng(seed).uniform(0.5, 1.5, len(instance.capacities))
    return instance._replace(capacities=instance.capacities * factors)
