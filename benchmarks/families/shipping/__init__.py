"""The benchmark's kinds of minimum-cost problem. ``scale`` multiplies the arcs, roughly."""

from collections.abc import Callable

from benchmarks.families.ranges import drawn
from benchmarks.families.shipping import choices, classic, maps, times
from benchmarks.families.shipping.parts import Shipping

FAMILIES: dict[str, Callable[..., Shipping]] = {
    name: getattr(module, name)
    for module, names in (
        (classic, "sparse torus transport assignment layers circulation"),
        (maps, "unwrap bicycles roads histograms congestion pipes"),
        (choices, "clusters reviewers schools"),
        (times, "tracks stock evacuation fleet cache"),
    )
    for name in names.split()
}

# As for maximum flow, a rule stays only if it gains on other folds, and no kind may move.
FOLDS = tuple(
    tuple(names.split())
    for names in (
        "sparse torus transport unwrap assignment",
        "clusters schools bicycles congestion tracks",
        "reviewers stock roads pipes circulation",
        "layers histograms evacuation fleet cache",
    )
)


def build(kind: str, scale: float, seed: int) -> Shipping:
    """Seed 0 gives a kind's usual parameters, and any other draws them from their ranges."""
    return FAMILIES[kind](scale, seed, **drawn(FAMILIES[kind], seed))
