"""The tasks. Each works on one block, with its neighbours' borders, and changes neither."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from headrace.engine.residual import OPEN, SINK_SIDE, SOURCE_SIDE
from headrace.exact.numbers import Array
from headrace.grid.blocks import flow
from headrace.grid.blocks.digits import Scale
from headrace.grid.blocks.held import Block, Border, Rim, Side
from headrace.grid.blocks.piece import Piece, price, region_of
from headrace.grid.blocks.region import FAR, Region, by_cell
from headrace.grid.bonds import Offset
from headrace.runtime.job import Job

_MANY_COSTS = 3 / 4  # of the cells; a block with fewer terminal arcs decides too little alone
_FEW_OPEN = 1 / 2  # of the cells; more are held better as a lattice


class News(NamedTuple):
    """The note of a search or a discharge."""

    woken: list[Offset]  # the ways to the blocks that must now take the step again
    live: bool  # it has an excess with a way to a deficit
    counts: Array


def build(piece: Piece, rims: Sequence[Rim], *, scale: Scale, job: Job) -> Block:
    """Return the block, less the cells that it can decide alone."""
    region = region_of(piece, rims, scale, job)
    if np.count_nonzero(region.excess) > _MANY_COSTS * region.size:
        arcs = region.room.size + 2 * region.size + len(region.nodes)
        _contract(region, flow.decided(region, 0 if scale.whole else arcs, job))
    return region.block(np.zeros_like(region.nodes), job.counts)


def search(
    block: Block,
    borders: Sequence[Border],
    *,
    number: int,
    mark: int,
    width: int,
    exact: bool,
    job: Job,
) -> Border:
    """Label the ports from what this search has found so far. Unless `exact`, all labels are 0."""
    region = Region.of(block, borders)
    beyond = region.beyond(borders, number)
    labels = flow.labels_of(region, beyond, mark, width, job)
    own = labels[region.nodes]
    own = own if exact else np.where(own == FAR, FAR, 0)
    wide = (region.out if mark == SOURCE_SIDE else region.back) > width
    live = bool(((labels < FAR) & (mark * region.excess < 0)).any())
    news = News(_ways(region, wide & (own + 1 < beyond)), live, job.counts)
    return region.border(own, number, news)


def discharge(block: Block, borders: Sequence[Border], *, job: Job) -> Block:
    """Return the block with no excess that has a way on."""
    region = Region.of(block, borders)
    labels = flow.discharge(region, region.beyond(borders), job)
    news = News(_ways(region, region.sent != block.border.sent), False, job.counts)
    return region.block(labels[region.nodes], news)


def measure(
    piece: Piece,
    rims: Sequence[Rim],
    block: Block,
    borders: Sequence[Border],
    *,
    scale: Scale,
    job: Job,
) -> Side:
    """Return the cells that a finished search from the excess reached, with `price` as the note."""
    region = Region.of(block, borders)
    beyond = region.beyond(borders)
    reached = flow.labels_of(region, beyond, SOURCE_SIDE, 0, job) < FAR
    mask = by_cell(region, reached.view(np.int8)).reshape(piece.place.shape) == SOURCE_SIDE
    unsettled = by_cell(region, np.zeros(len(reached), np.int8)).reshape(mask.shape) == OPEN
    crossing = reached[region.nodes] & (beyond == FAR)
    return Side(price(piece, rims, mask, unsettled, crossing, scale), np.packbits(mask))


def settle(
    block: Block, fed: Sequence[Border], drained: Sequence[Border], *, width: int, job: Job
) -> Block:
    """Drop the cells that finished searches tied to a terminal. The note is how many are left."""
    region = Region.of(block, fed)
    sides = np.zeros(len(region.excess), np.int8)
    for mark, borders in ((SOURCE_SIDE, fed), (SINK_SIDE, drained)):
        sides[flow.labels_of(region, region.beyond(borders), mark, width, job) < FAR] = mark
    _contract(region, sides)
    return region.block(np.zeros_like(region.nodes), int(np.count_nonzero(sides == OPEN)))


def refine(piece: Piece, rims: Sequence[Rim], block: Block, *, scale: Scale, job: Job) -> Block:
    """Return the next round's block: the room that is left, and the costs' next bits."""
    region = region_of(piece, rims, scale, job)
    if block.cells is not None:
        region.contract(by_cell(block, np.zeros(len(block.cells), np.int8)))
    most = 1 << (scale.top - scale.unit)
    for new, left in (
        (region.room, block.room),
        (region.out, block.out),
        (region.back, block.back),
    ):
        job.poll()
        np.minimum(new + scale.carried(left), most, out=new)
    region.excess[: region.size] += scale.carried(block.excess)
    return region.block(np.zeros_like(region.nodes), job.counts)


def _contract(region: Region, sides: Array) -> None:
    if np.count_nonzero(sides == OPEN) <= _FEW_OPEN * math.prod(region.place.shape):
        region.contract(sides)


def _ways(region: Region, ports: Array) -> list[Offset]:
    return [way for way, face in region.faces.items() if ports[face].any()]
