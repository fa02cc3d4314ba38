"""Turn a list of arcs into a residual network, and read each arc's flow back from it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from headrace.engine.residual import Residual
from headrace.exact.numbers import integer_sum
from headrace.model.terminals import Skeleton
from headrace.runtime.job import Job, shares
from headrace.runtime.kernels import (
    NONE,
    Amounts,
    Indices,
    Longs,
    Nodes,
    Run,
    allocated,
    interleaved,
    kernel,
    prefetch,
    tick,
)

_INT32_MAX = 2**31 - 1
_NO_ARC = 2**32 - 1
_BLOCK = 1 << 14  # arcs between ticks
# Merging costs a second sort of the arcs, which a solve repays if it saves this share of pairs.
_SHARE_WORTH_MERGING = 0.2
_SAMPLE = 1024
_AHEAD = 24  # arcs, by which their memory is fetched early
_MOST_THREADS = 4  # each has its own counts by node


class Arcs(NamedTuple):
    """What a residual network is built from. A capacity counts for no more than the ceiling."""

    tails: Nodes
    heads: Nodes
    capacities: Amounts
    ceiling: int
    source: int
    sink: int
    directed: bool
    folded: bool
    keep_empty: bool = False  # give arcs of no capacity a pair too, as it may be raised


class Census(NamedTuple):
    """What a first pass finds in one thread's share of the arcs."""

    start: int
    end: int
    above: Indices  # by node: its arcs to or from nodes of a higher id
    below: Indices  # by node: the others
    excess: Amounts  # by node: what folding its terminal arcs leaves
    sample: Longs  # the two ends of every arc between a sample of node pairs


class Buckets(NamedTuple):
    """The arcs sorted by their lower end."""

    first: Indices  # n + 1 entries: where each node's bucket begins
    other: Nodes  # by entry: the higher end
    origin: Indices  # by entry: twice the arc, plus 1 if it runs from the higher end


class Built(NamedTuple):
    """A residual network, with what it takes to read a result from it."""

    net: Residual
    slots: Indices  # by input arc: the residual arc in its direction; empty unless asked for
    folded: bool
    baseline: int  # folded: all capacity out of the source; plain: all room out of the sink

    def value(self) -> int:
        """Return the flow that has reached the sink."""
        if self.folded:
            return self.baseline - int(np.maximum(self.net.excess, 0).sum())
        return _room_out_of_sink(self.net) - self.baseline


def arcs_of(skeleton: Skeleton, capacities: Amounts, ceiling: int, folded: bool) -> Arcs:
    """Return a skeleton's arcs with these capacities."""
    tails, heads, _, source, sink, directed = skeleton
    return Arcs(tails, heads, capacities, ceiling, source, sink, directed, folded)


def build(arcs: Arcs, count: int, job: Job, *, slots: bool, merge: bool = False) -> Built:
    """Build the residual network on `count` nodes, leaving out loops and arcs of no capacity.

    Each thread fills its own stretch of each node's arcs, so any number give the same result.
    """
    job.stage("building")
    wide = object if arcs.capacities.dtype == object else np.int64
    threads = 1 if wide is object else min(job.threads_for(len(arcs.tails)), _MOST_THREADS)

    def take_census(job: Job, share: tuple[int, int]) -> Census:
        part = _new_census(*share, count, wide)
        return part._replace(sample=part.sample[: job.call(_take_census, arcs, part, job.run)])

    parts = job.each(take_census, shares(len(arcs.tails), threads), threads)
    sample, excess = np.concatenate([part.sample for part in parts]), parts[0].excess
    for index in range(1, threads):
        excess += parts[index].excess
        parts[index] = parts[index]._replace(excess=excess)
    supply = -int(excess[arcs.source])
    excess[arcs.source] = excess[arcs.sink] = 0
    slot_array = np.empty(len(arcs.tails) if slots else 0, np.uint32)
    if merge or not arcs.folded or _many_repeat(sample):
        net = _build_merged(arcs, parts, slot_array, job)
    else:
        first = _to_cursors([np.add(part.above, part.below, out=part.above) for part in parts])
        net = _allocate(arcs, first, excess, 1)
        job.each(
            lambda job, part: job.call(_place_each, arcs, part, net, slot_array, job.run),
            parts,
            threads,
        )
    return Built(net, slot_array, arcs.folded, supply if arcs.folded else _room_out_of_sink(net))


def _new_census(start: int, end: int, count: int, wide: Any) -> Census:
    counts, excess = allocated(2 * count, np.uint32), allocated(count, wide)
    counts[:], excess[:] = 0, 0
    sample = np.empty(4 * _SAMPLE, np.int64)
    return Census(start, end, counts[:count], counts[count:], excess, sample)


def _to_cursors(counts: list[Indices]) -> Indices:
    """Turn each thread's counts by node into where it begins to write. Return where nodes begin."""
    first = allocated(len(counts[0]) + 1, np.uint32)
    first[0], end = 0, first[1:]
    end[:] = counts[0]
    for own in counts[1:]:
        end += own
    np.cumsum(end, dtype=np.uint32, out=end)
    for own in reversed(counts):
        end = np.subtract(end, own, out=own)
    return first


def _room_out_of_sink(net: Residual) -> int:
    return integer_sum(net.room[net.first[net.sink] : net.first[net.sink + 1]])


def _many_repeat(sample: Longs) -> bool:
    if len(sample) < _SAMPLE // 16:
        return False
    sample.sort()
    return bool(np.count_nonzero(sample[1:] == sample[:-1]) > _SHARE_WORTH_MERGING * len(sample))


def _allocate(arcs: Arcs, first: Indices, excess: Amounts, arcs_a_pair: int) -> Residual:
    size = int(first[-1])
    widest = arcs.ceiling * arcs_a_pair * (1 if arcs.directed else 2)
    kind = np.int32 if arcs.folded and widest <= _INT32_MAX else excess.dtype
    room, head, mate = interleaved(size, kind, np.int32, np.uint32)
    return Residual(first, head, mate, room, excess, arcs.source, arcs.sink)


def _build_merged(arcs: Arcs, parts: list[Census], slots: Indices, job: Job) -> Residual:
    """Give parallel and opposite arcs one pair between them."""
    threads, first = len(parts), _to_cursors([part.above for part in parts])
    size = int(first[-1])
    origin, other = interleaved(size, np.uint32, np.int32)
    buckets = Buckets(first, other, origin)
    job.each(lambda job, part: job.call(_sort, arcs, part, buckets, job.run), parts, threads)
    # From here a share is a range of lower ends, and its two arrays are a cursor and scratch.
    starts = [int(np.searchsorted(first, np.uint32(start))) for start, _ in shares(size, threads)]
    ends = [*starts[1:], len(first) - 1]
    parts = [p._replace(start=s, end=e) for p, s, e in zip(parts, starts, ends, strict=True)]

    def count_pairs(job: Job, part: Census) -> int:
        part.above[:], part.below[:] = 0, _NO_ARC
        return job.call(_count_pairs, part, buckets, job.run)

    def place(job: Job, part: Census) -> None:
        part.below[:] = _NO_ARC
        job.call(_place_merged, arcs, part, buckets, net, slots, job.run)

    arcs_a_pair = max(job.each(count_pairs, parts, threads))
    net = _allocate(arcs, _to_cursors([p.above for p in parts]), parts[0].excess, arcs_a_pair)
    job.each(place, parts, threads)
    return net


@kernel
def _capacity(arcs: Arcs, arc: int) -> int:
    return min(arcs.capacities[arc], arcs.ceiling)


@kernel
def is_folded(arcs: Arcs, tail: int, head: int) -> bool:
    source, sink = (arcs.source, arcs.sink) if arcs.folded else (NONE, NONE)
    if tail == source or head == sink:
        return True
    return head == source or tail == sink


@kernel
def _gets_pair(arcs: Arcs, arc: int) -> bool:
    tail, head = arcs.tails[arc], arcs.heads[arc]
    if is_folded(arcs, tail, head) or tail == head:
        return False
    return arcs.capacities[arc] != (NONE if arcs.keep_empty else 0)


@kernel
def folded_flow(arcs: Arcs, arc: int) -> int:
    """Return the flow that folding puts on an arc at a terminal: all it can carry the right way."""
    tail, head = arcs.tails[arc], arcs.heads[arc]
    if tail == head:
        return 0
    if tail == arcs.source or head == arcs.sink:
        return _capacity(arcs, arc)
    return 0 if arcs.directed else -_capacity(arcs, arc)


@kernel
def _take_census(arcs: Arcs, census: Census, run: Run) -> int:
    """Return the size of the sample."""
    chance, sampled = (_SAMPLE << 30) // max(len(arcs.tails), 1), 0  # out of 2**30
    for block in range(census.start, census.end, _BLOCK):
        for arc in range(block, min(block + _BLOCK, census.end)):
            tail, head = arcs.tails[arc], arcs.heads[arc]
            if is_folded(arcs, tail, head):
                flow = folded_flow(arcs, arc)
                census.excess[tail] -= flow
                census.excess[head] += flow
            elif _gets_pair(arcs, arc):
                low, high = min(tail, head), max(tail, head)
                census.above[low] += 1
                census.below[high] += 1
                scrambled = (low * 663608941 + high * 435761879) & (2**30 - 1)
                if scrambled < chance and sampled < len(census.sample):
                    census.sample[sampled] = (low << 31) | high
                    sampled += 1
        tick(run, _BLOCK)
    return sampled


@kernel
def _add_pair(net: Residual, cursor: Indices, tail: int, head: int) -> tuple[int, int]:
    forward, backward = cursor[tail], cursor[head]
    cursor[tail], cursor[head] = forward + 1, backward + 1
    net.head[forward], net.head[backward] = head, tail
    net.mate[forward], net.mate[backward] = backward, forward
    return forward, backward


@kernel
def _place_each(arcs: Arcs, share: Census, net: Residual, slots: Indices, run: Run) -> None:
    cursor = share.above
    for block in range(share.start, share.end, _BLOCK):
        for arc in range(block, min(block + _BLOCK, share.end)):
            ahead = min(arc + _AHEAD, share.end - 1)
            prefetch(net.head, cursor[arcs.tails[ahead]])
            prefetch(net.head, cursor[arcs.heads[ahead]])
            if _gets_pair(arcs, arc):
                capacity = _capacity(arcs, arc)
                forward, backward = _add_pair(net, cursor, arcs.tails[arc], arcs.heads[arc])
                net.room[forward] = capacity
                net.room[backward] = 0 if arcs.directed else capacity
                if len(slots):
                    slots[arc] = forward
        tick(run, _BLOCK)


@kernel
def _sort(arcs: Arcs, share: Census, buckets: Buckets, run: Run) -> None:
    for block in range(share.start, share.end, _BLOCK):
        for arc in range(block, min(block + _BLOCK, share.end)):
            if _gets_pair(arcs, arc):
                tail, head = arcs.tails[arc], arcs.heads[arc]
                entry = share.above[min(tail, head)]
                share.above[min(tail, head)] = entry + 1
                buckets.other[entry] = max(tail, head)
                buckets.origin[entry] = 2 * arc + (tail > head)
        tick(run, _BLOCK)


@kernel
def _count_pairs(share: Census, buckets: Buckets, run: Run) -> int:
    """Count each node's neighbours. Return a bound on the arcs in a pair."""
    degrees, seen, most_repeats = share.above, share.below, 0
    for low in range(share.start, share.end):
        start, end, neighbours = buckets.first[low], buckets.first[low + 1], 0
        for entry in range(start, end):
            high = buckets.other[entry]
            new = seen[high] != low
            seen[high] = low
            degrees[high] += new
            neighbours += new
        degrees[low] += neighbours
        most_repeats = max(most_repeats, end - start - neighbours)
        tick(run, 1 + end - start)
    return most_repeats + 1


@kernel
def _place_merged(
    arcs: Arcs, share: Census, buckets: Buckets, net: Residual, slots: Indices, run: Run
) -> None:
    cursor, arc_to, last = share.above, share.below, len(buckets.other) - 1
    for low in range(share.start, share.end):
        start, end, own = buckets.first[low], buckets.first[low + 1], cursor[low]
        for entry in range(start, end):
            ahead = min(entry + _AHEAD, last)
            prefetch(arcs.capacities, buckets.origin[ahead] >> 1)
            prefetch(net.head, cursor[buckets.other[ahead]])
            high, origin = buckets.other[entry], buckets.origin[entry]
            upward = arc_to[high]
            if own <= upward < _NO_ARC:
                downward = net.mate[upward]
            else:
                upward, downward = _add_pair(net, cursor, low, high)
                arc_to[high] = upward
                net.room[upward] = net.room[downward] = 0
            forward, backward = (downward, upward) if origin & 1 else (upward, downward)
            capacity = _capacity(arcs, origin >> 1)
            net.room[forward] += capacity
            if not arcs.directed:
                net.room[backward] += capacity
            if len(slots):
                slots[origin >> 1] = forward
        tick(run, 1 + end - start)


@kernel
def read_flows(
    arcs: Arcs, slots: Indices, room: Amounts, mate: Indices, flows: Amounts, run: Run
) -> None:
    """Share each pair's flow among its arcs, using up `room`."""
    for block in range(0, len(arcs.tails), _BLOCK):
        for arc in range(block, min(block + _BLOCK, len(arcs.tails))):
            if _gets_pair(arcs, arc):
                capacity, slot = _capacity(arcs, arc), slots[arc]
                span = capacity if arcs.directed else 2 * capacity
                unused = min(span, room[slot])
                flows[arc] = capacity - unused
                room[slot] -= unused
                if not arcs.directed:
                    room[mate[slot]] -= span - unused
            elif is_folded(arcs, arcs.tails[arc], arcs.heads[arc]):
                flows[arc] = folded_flow(arcs, arc)
            else:
                flows[arc] = 0
        tick(run, _BLOCK)
