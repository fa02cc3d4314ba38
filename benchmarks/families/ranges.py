"""The ranges of a family's parameters, so that nothing is tuned to one setting of them."""

import math
import zlib
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

Family = TypeVar("Family", bound=Callable[..., Any])

RANGES: dict[Callable[..., Any], dict[str, tuple[float, float]]] = {}


def ranges(**bounds: tuple[float, float]) -> Callable[[Family], Family]:
    """Give the least and the greatest value of some parameters. Integers give integers."""

    def record(family: Family) -> Family:
        RANGES[family] = bounds
        return family

    return record


def drawn(family: Callable[..., Any], seed: int) -> dict[str, float]:
    """Return parameters that are uniform in their logarithms. Seed 0 leaves the usual ones."""
    rng, found = np.random.default_rng([seed, zlib.crc32(family.__name__.encode())]), {}
    for name, (least, most) in RANGES[family].items() if seed else ():
        value = math.exp(rng.uniform(math.log(least), math.log(most)))
        found[name] = round(value) if isinstance(least, int) else value
    return found
