"""The exact joins, by divide and conquer from an estimate of their order.

The estimate sorts the clusters into groups. Each group is solved exactly, as if all earlier ones
were in the set and all later ones out of it. If no arc then contradicts that order, the groups'
flows together prove the result. Where one does, its groups are merged and solved again.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from headrace.exact.ids import Ids
from headrace.exact.numbers import (
    INT64_MAX,
    Array,
    Kind,
    Numbers,
    integer_sum,
    magnitude,
    multiply,
    narrow,
    sums_by,
    widened,
)
from headrace.problems.parametric.pieces import Estimate
from headrace.problems.parametric.problem import Problem
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Flags, Longs, Nodes, Run, kernel, tick
from headrace.solve.plain import cut_of, with_surplus

# Estimates this close are one group: as a share of their size, and in units for each node.
_CLOSE, _CLOSE_UNITS = 2.0**-40, 2.0**8
_MOST_MERGES = 4  # after which all is one group
_BLOCK = 1 << 14


class Levels(NamedTuple):
    """Level 0 is always in the set, and the last never. Each other joins at -gain / slope."""

    level: Array  # by node; the joins rise with it
    gains: Numbers  # by level: its weight, less what it adds to the cut
    slopes: Numbers


class Links(NamedTuple):
    """Arcs, with integer capacities."""

    tails: Ids
    heads: Ids
    capacities: Array
    infinite: Flags

    def only(self, chosen: Flags) -> Links:
        """Return the masked arcs."""
        arcs = np.flatnonzero(chosen)
        return Links._make(column[arcs] for column in self)


def exact_levels(problem: Problem, found: Estimate | None, job: Job) -> Levels:
    """Return the levels. An estimate in the wrong order, or none, costs only time."""
    cluster, group = _clusters(problem, found)
    count, kept = len(group), np.flatnonzero(cluster != NONE)
    arcs = np.empty(len(problem.tails), np.int64)
    arcs = arcs[: job.call(_between, problem.tails, problem.heads, cluster, arcs, job.run)]
    capacities = problem.capacities.select(arcs)
    if not capacities.values.any():
        capacities = capacities._replace(values=np.zeros(len(arcs), np.int64))
    capacities = capacities.as_integers()
    weights = _sums(cluster[kept], problem.weights.select(kept), count, job)
    slopes = _sums(cluster[kept], problem.slopes.select(kept), count, job)
    denominator = math.lcm(capacities.denominator, weights.denominator)
    infinite = np.zeros(len(arcs), bool) if capacities.infinite is None else capacities.infinite
    ends = cluster[problem.tails[arcs]], cluster[problem.heads[arcs]]
    links = Links(*ends, capacities.over(denominator), infinite)
    links = links if (real := infinite | (links.capacities != 0)).all() else links.only(real)
    gains = widened(weights.over(denominator), integer_sum(links.capacities))
    merges = 0
    while True:
        team, folded = _teams(links, gains, slopes.values, group, problem.directed, job)
        level, totals = _ranked(team, folded, slopes.values, job)
        wrong = _contradicting(links, group, level, problem.directed)
        if not len(wrong):
            break
        merges += 1
        group = _merged(group, links, wrong) * (merges < _MOST_MERGES)
    return Levels(
        np.append(level, len(totals[0]) - 1).astype(np.int32)[cluster],
        Numbers(totals[0], Kind.FRACTION, denominator),
        Numbers(totals[1], Kind.FRACTION, slopes.denominator),
    )


def _clusters(problem: Problem, found: Estimate | None) -> tuple[Nodes, Nodes]:
    """Return each node's cluster, numbered by estimated join, and each cluster's group."""
    nodes = np.arange(len(problem.weights.values), dtype=np.int32)
    if found is None:
        return nodes, np.zeros_like(nodes)
    roots = np.flatnonzero(found.cluster == nodes)
    roots = roots[np.argsort(found.joins[roots])]
    renamed, joins = np.full(len(nodes) + 1, NONE, np.int32), found.joins[roots]
    renamed[roots] = nodes[: len(roots)]
    near = _CLOSE * np.abs(np.nan_to_num(joins[:-1])) + _CLOSE_UNITS * len(nodes)
    group = np.zeros(len(roots), np.int32)
    np.cumsum(joins[1:] > joins[:-1] + near, out=group[1:])
    return renamed[found.cluster], group


@kernel
def _between(tails: Nodes, heads: Nodes, cluster: Nodes, arcs: Longs, run: Run) -> int:
    """List the arcs between two clusters, and return how many there are."""
    count = 0
    for block in range(0, len(tails), _BLOCK):
        for arc in range(block, min(block + _BLOCK, len(tails))):
            near, far = cluster[tails[arc]], cluster[heads[arc]]
            arcs[count] = arc
            count += (near != far) & (near != NONE) & (far != NONE)
        tick(run, _BLOCK)
    return count


def _sums(groups: Array, numbers: Numbers, count: int, job: Job) -> Numbers:
    """Return the exact sum for each group, as integers."""
    whole = numbers.as_integers()
    job.poll()
    return whole._replace(values=sums_by(groups, whole.values, count))


def _teams(
    links: Links, gains: Array, slopes: Array, part: Array, directed: bool, job: Job
) -> tuple[Array, Array]:
    """Return for each node one that joins with it, and its gain with the cut arcs folded in."""
    team, gains, nodes = (
        np.arange(len(part), dtype=np.int64),
        gains.copy(),
        np.arange(len(part), dtype=np.int64),
    )
    while True:
        job.stage("refining")
        near, far = part[links.tails], part[links.heads]
        cut = links.only(near < far if directed else near != far)
        amounts = cut.capacities.astype(gains.dtype)
        if not directed:
            amounts = np.where(part[cut.tails] < part[cut.heads], amounts, -amounts)
        np.subtract.at(gains, cut.tails, amounts)
        job.poll()
        np.add.at(gains, cut.heads, amounts)
        links = links.only(near == far)
        # A node with no arc left is a team by itself.
        linked = np.zeros(len(part), bool)
        linked[links.tails] = linked[links.heads] = True
        if not len(nodes := nodes[linked[nodes]]):
            return team, gains
        _, first, own = np.unique(part[nodes], return_index=True, return_inverse=True)
        renamed = np.cumsum(linked, dtype=np.int32) - 1
        inner = links._replace(tails=renamed[links.tails], heads=renamed[links.heads])
        early = _cut_at_ties(inner, gains[nodes], slopes[nodes], own, directed, job)
        divided = np.bincount(own[early != early[first][own]], minlength=len(first)) > 0
        team[nodes] = np.where(divided[own], nodes, nodes[first][own])
        part = np.zeros_like(team)
        part[nodes] = 2 * own + ~early
        links = links.only(divided[own[inner.tails]])


def _cut_at_ties(
    links: Links, gains: Array, slopes: Array, part: Array, directed: bool, job: Job
) -> Flags:
    """Return each part's smallest best set, just above the λ at which all of it ties with none."""
    count, sloped = int(part.max()) + 1, slopes > 0
    gain, slope = sums_by(part, gains, count), sums_by(part, slopes, count)
    slope = np.where(slope == 0, 1, slope)
    # A unit more for each node with a slope only breaks ties, since all else is multiplied.
    common, units = np.gcd(gain, slope), np.bincount(part[sloped], minlength=count) + 1
    gain, slope = _times(gain // common, units), _times(slope // common, units)
    job.poll()
    surplus = narrow(_times(gains, slope[part]) - _times(slopes, gain[part]) + sloped)
    job.poll()
    capacities = _times(links.capacities, slope[part[links.tails]])
    numbers = Numbers(capacities, Kind.INT, 1, links.infinite if links.infinite.any() else None)
    network, terminals = with_surplus(links.tails, links.heads, numbers, surplus, directed)
    return cut_of(network, terminals, job).mask[: len(part)]


def _times(one: Array, other: Array) -> Array:
    """Return the products, in a type that also holds the sum of two of them."""
    sizes = max(magnitude(one), 1), max(magnitude(other), 1)
    kind = np.int64 if sizes[0] * sizes[1] < INT64_MAX // 2 else object
    return one.astype(kind, copy=False) * other.astype(kind, copy=False)


def _ranked(team: Array, gains: Array, slopes: Array, job: Job) -> tuple[Array, list[Array]]:
    """Return each node's level, and the gains and the slopes of the levels."""
    gain, slope = sums_by(team, gains, len(team)), sums_by(team, slopes, len(team))
    finite = np.flatnonzero(slope)
    # Unequal fractions differ by at least 1 over the product of their denominators.
    keys = -multiply(widened(gain[finite], 0), magnitude(slope) ** 2) // slope[finite]
    job.poll()
    order = np.argsort(keys, kind="stable")  # quick, as they are nearly in order
    job.poll()
    rises = np.ones(len(keys), bool)
    rises[1:] = keys[order[1:]] != keys[order[:-1]]
    count = int(rises.sum()) + 2
    level = np.where(gain > 0, 0, count - 1).astype(np.int32)
    level[finite[order]] = np.cumsum(rises)
    return level[team], [sums_by(level, gain, count), sums_by(level, slope, count)]


def _contradicting(links: Links, group: Array, level: Array, directed: bool) -> Array:
    """Return the arcs whose end in the earlier group joins later, or that are infinite and cut."""
    apart = np.sign(group[links.tails] - group[links.heads])
    cut = links.infinite & (apart < 0 if directed else apart != 0)
    return np.flatnonzero(cut | (apart * (level[links.tails] - level[links.heads]) < 0))


def _merged(group: Array, links: Links, arcs: Array) -> Array:
    """Return the groups, with those from one end of each arc to the other made one."""
    low, high = np.sort([group[links.tails[arcs]], group[links.heads[arcs]]], axis=0) + 1
    spanning = np.bincount(low, minlength=len(group) + 1)
    spanning -= np.bincount(high, minlength=len(group) + 1)
    return np.cumsum(np.cumsum(spanning) == 0)[group]
