"""What stays on the workers between tasks. No task changes any of it, so any can be run again."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from headrace.exact.numbers import Array
from headrace.grid.blocks.place import Place
from headrace.grid.bonds import Offset


@dataclass(eq=False, repr=False)
class Held:
    """Dask looks inside no such object, but weighs it, to know when to spill."""

    note: Any  # all that the client is told

    def __sizeof__(self) -> int:
        return 500 + sum(map(_weigh, vars(self).values()))


def _weigh(part: Any) -> int:
    if isinstance(part, dict):
        return sum(map(_weigh, part.values()))
    return part.__sizeof__() if isinstance(part, Held) else getattr(part, "nbytes", 0)


@dataclass(eq=False, repr=False)
class Rim(Held):
    """The weights that a block's chunks hold for its ports, by way and offset."""

    weights: dict[tuple[Offset, Offset], Array]


@dataclass(eq=False, repr=False)
class Border(Held):
    """What a block tells its neighbours, by port."""

    faces: dict[Offset, slice]  # the ports of each way
    sent: Array  # all flow out in this round, modulo 2**64
    labels: Array  # of the port's cell; NONE if it has none
    search: int  # the search that the labels are from


@dataclass(eq=False, repr=False)
class Block(Held):
    """A block's residual network. Its nodes are its cells, until it is contracted.

    Then they are the open cells, and two with no arcs that stand for the source's side and for the
    sink's, since ports may still leave those.
    """

    border: Border
    place: Place
    room: Array  # by node and offset
    excess: Array
    nodes: Array  # by port: the node that it leaves
    out: Array  # by port: its room
    back: Array  # by port: the room of the opposite arc
    received: Array  # by port: as much of the far block's `sent` as these arrays allow for
    narrow: bool
    heads: Array | None  # if contracted: by node and offset
    cells: Array | None  # if contracted: the open ones
    source: Array | None  # if contracted: a bit a cell, set if it is settled on the source's side


@dataclass(eq=False, repr=False)
class Side(Held):
    """A block of the mask."""

    bits: Array


def packed(integers: Array) -> Array:
    """Return a copy in the narrowest type that holds it."""
    least, most = int(integers.min(initial=0)), int(integers.max(initial=0))
    types = (np.uint8, np.int8, np.uint16, np.int16, np.int32, np.int64)
    return integers.astype(
        next(t for t in types if np.iinfo(t).min <= least <= most <= np.iinfo(t).max)
    )


def unpacked(bits: Array, shape: tuple[int, ...]) -> Array:
    """Return the mask that `np.packbits` was given."""
    return np.unpackbits(bits, count=math.prod(shape)).view(bool).reshape(shape)
