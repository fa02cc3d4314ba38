"""Choose the part of a network to draw, and where its nodes go."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from headrace.exact.numbers import Array
from headrace.model.network import Network

MOST_ARCS = 60  # that can be read, with their labels
_MOST_CUT_ARCS = 10
_MOST_IN_A_COLUMN = 12
_STEPS_FROM_CUT = 2
_STEPS_FROM_PLACED = 3
_GOLDEN_ANGLE = 2.39996  # by which any number of nodes spread evenly round a point


class Scene(NamedTuple):
    """The arcs to draw, and the place of each of their nodes."""

    arcs: list[int]
    places: dict[int, tuple[float, float]]
    far: tuple[int, ...] = ()  # terminals whose ways to the other nodes are left out


def surroundings(
    network: Network, sizes: Array, seeds: Array, side: Array
) -> tuple[list[int], dict[int, int]]:
    """Return the largest seed arcs and the largest arcs near them, and each node's column."""
    arcs = seeds[np.argsort(-sizes[seeds], kind="stable")][:_MOST_CUT_ARCS].tolist()
    ends = [int(end[arc]) for arc in arcs for end in (network.tails, network.heads)]
    columns = {node: 0 if side[node] else 1 for node in ends}
    within = side[network.tails] == side[network.heads]
    for step in range(1, _STEPS_FROM_CUT + 1):
        inner = list(columns)
        near = np.flatnonzero(
            within & (np.isin(network.tails, inner) | np.isin(network.heads, inner))
        )
        filled: defaultdict[int, int] = defaultdict(int)
        for arc in near[np.argsort(-sizes[near], kind="stable")][: 4 * MOST_ARCS].tolist():
            new = [
                n for n in (int(network.tails[arc]), int(network.heads[arc])) if n not in columns
            ]
            column = -step if side[network.tails[arc]] else step + 1
            full = filled[column] >= _MOST_IN_A_COLUMN or len(arcs) >= MOST_ARCS * 2 // 3
            if arc in arcs or full or (step > 1 and not sizes[arc]):
                continue
            arcs.append(arc)
            for node in new:
                columns[node] = column
                filled[column] += 1
    return arcs, columns


def with_terminals(
    columns: dict[int, int], sources: tuple[int, ...], sinks: tuple[int, ...]
) -> tuple[dict[int, int], tuple[int, ...]]:
    """Put a source before all columns and a sink after them, if none is in. Return those too."""
    first, last = min(columns.values(), default=1), max(columns.values(), default=0)
    added = {
        ends[0]: column
        for ends, column in ((sources, first - 1), (sinks, last + 1))
        if ends and not columns.keys() & set(ends)
    }
    return columns | added, tuple(added)


def columns_by_distance(
    network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]
) -> dict[int, int]:
    """Return each node's steps from the sources, with the sinks after all others."""
    neighbours = defaultdict(list)
    for tail, head in zip(network.tails.tolist(), network.heads.tolist(), strict=True):
        neighbours[tail].append(head)
        neighbours[head].append(tail)
    columns, queue = dict.fromkeys(sources, 0), list(sources)
    for node in queue:
        for other in neighbours[node]:
            if other not in columns and other not in sinks:
                columns[other] = columns[node] + 1
                queue.append(other)
    last = max(columns.values()) + 1
    return dict.fromkeys([*neighbours, *sinks], last) | columns


def in_columns(network: Network, arcs: list[int], columns: dict[int, int]) -> Scene:
    """Order each column by where its nodes' neighbours are, which keeps crossings few."""
    neighbours, groups = defaultdict(list), defaultdict(list)
    for tail, head in zip(network.tails[arcs].tolist(), network.heads[arcs].tolist(), strict=True):
        neighbours[tail].append(head)
        neighbours[head].append(tail)
    for node, column in columns.items():
        groups[column].append(node)
    height = dict.fromkeys(columns, 0.0)

    def pull(node: int) -> float:
        others = [height[other] for other in neighbours[node] if columns[other] != columns[node]]
        return sum(others) / len(others) if others else height[node]

    for column in [*sorted(groups), *sorted(groups, reverse=True)] * 3:
        groups[column].sort(key=pull)
        for place, node in enumerate(groups[column]):
            height[node] = (place + 0.5) / len(groups[column])
    return Scene(arcs, {node: (float(columns[node]), 1 - height[node]) for node in columns})


def filled_in(network: Network, known: Array) -> Array:
    """Return every node's place. One that has none goes amid its neighbours, or below the rest."""
    places, ends = known.copy(), (network.tails, network.heads)
    near, far = np.concatenate(ends), np.concatenate(ends[::-1])
    placed = np.asarray(np.isfinite(places).all(1))
    low, high = places[placed].min(0), places[placed].max(0)
    span = float((high - low).max()) or 1.0
    for _ in range(_STEPS_FROM_PLACED):
        usable = placed[far] & ~placed[near]
        nodes, groups, counts = np.unique(near[usable], return_inverse=True, return_counts=True)
        for axis, turn in enumerate((np.cos, np.sin)):
            mean = np.bincount(groups, places[far[usable], axis]) / counts
            places[nodes, axis] = mean + span / 25 * turn(
                _GOLDEN_ANGLE * np.arange(len(nodes), dtype=np.int64)
            )
        placed[nodes] = True
    rest = np.flatnonzero(~placed)
    places[rest, 0] = low[0] + (high[0] - low[0]) * (
        np.arange(len(rest), dtype=np.int64) + 0.5
    ) / max(len(rest), 1)
    places[rest, 1] = low[1] - span / 12
    return places
