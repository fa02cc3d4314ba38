"""Minimum-cost problems like those of the literature's generators."""

import numpy as np

from benchmarks.families.parts import grow
from benchmarks.families.ranges import ranges
from benchmarks.families.shipping.parts import Group, Shipping, by_tail, filled, shipping


@ranges(degree=(4, 32), amount=(100, 10_000))
def sparse(scale: float, seed: int, degree: int = 8, amount: int = 1000) -> Shipping:
    """As NETGEN: random arcs, √n sources and sinks, and dear chains that make it feasible."""
    rng, size = np.random.default_rng(seed), max(round(262_144 / degree * scale), 16)
    ends = int(size**0.5)
    cuts = np.sort(rng.choice(amount * ends - 1, ends - 1, False) + 1)
    amounts, supplies, groups = np.diff([0, *cuts, amount * ends]), np.zeros(size, np.int64), []
    inner = rng.permutation(np.arange(ends, size - ends))
    for source, chain in enumerate(np.array_split(inner, ends)):
        sinks = rng.choice(np.arange(size - ends, size), 2, False)
        supplies[source] = own = amounts[source]
        supplies[sinks] -= [own // 2, own - own // 2]
        tails = np.concatenate([[source], chain[:-1], rng.choice(chain, 2)])
        groups.append((tails, np.append(chain, sinks), own, 10_000))
    more = degree * size - sum(len(group[0]) for group in groups)
    tails, heads = rng.integers(size - ends, size=more), rng.integers(ends, size, more)
    others = tails, heads, rng.integers(1, 1001, more), rng.integers(1, 10_001, more)
    return by_tail(shipping([*groups, others], supplies))


@ranges(girth=(16, 64), share=(0.6, 1.0))
def torus(scale: float, seed: int, girth: int = 32, share: float = 0.95) -> Shipping:
    """As GOTO: a nearly full tube, whose long jumps are thin."""
    rng, length = np.random.default_rng(seed), max(round(16_384 / girth * scale), 8)
    cells = np.arange(length * girth).reshape(length, girth)
    most = [(cells, np.roll(cells, step, 1), 1000, 8) for step in (1, -1)]
    for jump in range(1, 8):
        most.append((cells[:-jump], np.roll(cells, jump // 2, 1)[jump:], 2000 >> jump, 10_000))
    groups: list[Group] = [
        (tails, heads, *(rng.integers(1, top + 1, tails.shape) for top in tops))
        for tails, heads, *tops in most
    ]
    groups += [(cells.size, cells[0], 10**5, 0), (cells[-1], cells.size + 1, 10**5, 0)]
    return by_tail(filled(groups, cells.size, share))


@ranges(aspect=(0.1, 10.0), most=(2, 1000))
def transport(scale: float, seed: int, aspect: float = 1, most: int = 100) -> Shipping:
    """Points in a square to others, at their squared distances."""
    rng = np.random.default_rng(seed)
    rows, width = (grow(700, scale * aspect**power, 0.5) for power in (1, -1))
    here, there = (rng.integers(1000, size=(count, 2)) for count in (rows, width))
    tails, heads = np.divmod(np.arange(rows * width), width)
    amounts = rng.integers(1, most, rows)
    demands = rng.multinomial(amounts.sum(), rng.dirichlet(np.full(width, 3)))
    costs = ((here[tails] - there[heads]) ** 2).sum(1)
    return shipping([(tails, heads + rows, amounts.sum(), costs)], np.append(amounts, -demands))


@ranges(degree=(4, 40), dearest=(10, 1_000_000))
def assignment(scale: float, seed: int, degree: int = 10, dearest: int = 10_000) -> Shipping:
    """Each person can do a few jobs, one of which is from a perfect matching."""
    rng, size = np.random.default_rng(seed), grow(200_000 // degree, scale)
    jobs = np.column_stack([rng.permutation(size), rng.integers(size, size=(size, degree - 1))])
    arcs = np.arange(size)[:, None], jobs + size, 1, rng.integers(1, dearest + 1, jobs.shape)
    return by_tail(shipping([arcs], np.repeat([1, -1], size)))


@ranges(aspect=(0.1, 10.0), share=(0.3, 1.0))
def layers(scale: float, seed: int, aspect: float = 1, share: float = 1) -> Shipping:
    """As GRIDGRAPH: the cheapest maximum flow from one side of a grid to the other."""
    rng = np.random.default_rng(seed)
    length, width = (grow(220, scale * aspect**power, 0.5) for power in (1, -1))
    cells = np.arange(length * width).reshape(length, width)
    groups: list[Group] = [
        (tails, heads, rng.integers(1, 1001, tails.shape), rng.integers(1, 10_001, tails.shape))
        for tails, heads in ((cells[:-1], cells[1:]), (cells[:, :-1], cells[:, 1:]))
    ]
    groups += [(cells.size, cells[0], 10**5, 0), (cells[-1], cells.size + 1, 10**5, 0)]
    return by_tail(filled(groups, cells.size, share))


@ranges(degree=(3, 16), paying=(0.05, 0.5))
def circulation(scale: float, seed: int, degree: int = 6, paying: float = 0.2) -> Shipping:
    """Random arcs, some of which pay, and no supplies."""
    rng, size = np.random.default_rng(seed), grow(180_000 // degree, scale)
    tails, heads = rng.integers(size, size=(2, degree * size))
    costs = rng.integers(1000, size=len(tails)) - round(1000 * paying)
    return shipping([(tails, heads, rng.integers(1, 101, len(tails)), costs)], np.zeros(size))
