"""A limit on the flow, as one more arc in front of the source."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from headrace.errors import HeadraceError, show
from headrace.exact.intake import exact_numbers
from headrace.exact.numbers import Kind, Numbers, concatenate
from headrace.model.terminals import Skeleton


def exact_limit(limit: Any) -> Numbers | None:
    """Return a checked limit as one exact number, or None if nothing is limited."""
    if limit is None:
        return None
    numbers = exact_numbers([limit], lambda _: "the limit")
    return numbers if numbers.infinite is None else None


def require_within(value: Fraction, limit: Numbers | None) -> None:
    """Refuse a minimum cut that is wider than the limit."""
    if limit is not None and value > limit.total():
        raise HeadraceError(f"there is no cut within the limit of {show(limit.entry(0))}")


def behind_limit(
    skeleton: Skeleton, capacities: Numbers, limit: Numbers
) -> tuple[Skeleton, Numbers]:
    """Return the skeleton with a new last node as its source, and a last arc to the old one.

    A whole limit leaves the type of the results as it is; any other mixes as a capacity would.
    """
    exact, capacities = limit.total(), capacities.typed_by_others()
    if exact.denominator == 1 and capacities.values.dtype != np.float64:
        limit = limit.as_integers()._replace(kind=Kind.INT)
    elif exact.denominator == 1 and exact.numerator.bit_length() <= 53:
        limit = Numbers(np.array([float(exact)]), Kind.FLOAT)
    limited = skeleton._replace(
        tails=np.append(skeleton.tails, np.int32(skeleton.num_nodes)),
        heads=np.append(skeleton.heads, np.int32(skeleton.source)),
        num_nodes=skeleton.num_nodes + 1,
        source=skeleton.num_nodes,
    )
    return limited, concatenate(capacities, limit)
