"""Ratios of times. None: not measured. NaN: Headrace did not finish, which misses any target."""

import math
import statistics
from collections.abc import Callable, Iterable

from benchmarks.task import Measurement

Ratio = float | None


def speedup(own: Measurement, peer: Measurement | None) -> Ratio:
    """Return a peer's time over Headrace's; a lower bound if the peer overran the limit."""
    if peer is None or peer.least_seconds is None:
        return None
    return math.nan if own.seconds is None else peer.least_seconds / own.seconds


def slowdown(own: Measurement, base: Measurement) -> float:
    """Return one of Headrace's times over another."""
    return math.nan if own.seconds is None or base.seconds is None else own.seconds / base.seconds


def geometric_mean(ratios: Iterable[Ratio]) -> Ratio:
    """Return the geometric mean of the ratios that were measured."""
    return _summary(statistics.geometric_mean, ratios)


def least(ratios: Iterable[Ratio]) -> Ratio:
    """Return the least of the ratios that were measured."""
    return _summary(min, ratios)


def greatest(ratios: Iterable[Ratio]) -> Ratio:
    """Return the greatest of the ratios that were measured."""
    return _summary(max, ratios)


def _summary(summarise: Callable[[list[float]], float], ratios: Iterable[Ratio]) -> Ratio:
    known = [ratio for ratio in ratios if ratio is not None]
    if not known:
        return None
    return math.nan if any(map(math.isnan, known)) else summarise(known)
