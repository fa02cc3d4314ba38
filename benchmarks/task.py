"""What a measured process is asked to do, and what comes of it."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple


class UnfitError(Exception):
    """A contender cannot take this instance."""


class Answer(NamedTuple):
    """What a timed call returns."""

    value: int | float  # what rivals must agree on
    witness: Any = None  # a cut's source side, as a mask or as node ids; or the arc flows


Call = Callable[[], Answer]


class Task(NamedTuple):
    """A call to time. ``prepare(instance, **options)`` is untimed, and returns the ``Call``."""

    prepare: str  # "module:function", so that only the measured process imports a peer
    options: dict[str, Any]
    compiles: bool = False  # if so, one call comes before any measuring
    commit: str = ""  # of Headrace, if it is not to be the checkout's


@dataclass(frozen=True)
class Measurement:
    """The outcome of one task on one instance."""

    status: Literal["ok", "timeout", "unfit", "absent", "failed"]
    limit: float
    options: dict[str, Any]
    times: list[float] = field(default_factory=list)
    value: int | float | None = None
    peak_bytes: int | None = None  # resident during a call, beyond what was there before it
    reason: str = ""

    @property
    def seconds(self) -> float | None:
        """The median time of a call, if calls finished."""
        return statistics.median(self.times) if self.times else None

    @property
    def least_seconds(self) -> float | None:
        """The median time, or the limit that a call overran."""
        return self.limit if self.status == "timeout" else self.seconds
