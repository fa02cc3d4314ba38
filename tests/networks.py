"""Seeded networks for tests."""

import math
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np

import headrace as hr
from headrace.study import generators
from headrace.study.series import SERIES

UNIT_ONLY = [name for name, info in hr.algorithms().items() if "unit" in info.takes]
UNDIRECTED_ONLY = [name for name, info in hr.algorithms().items() if "undirected" in info.takes]
GENERAL = [name for name in hr.algorithms() if name not in UNDIRECTED_ONLY]

CAPACITIES = {
    "unit": lambda r: 1,
    "small": lambda r: r.randint(0, 9),
    "32-bit edge": lambda r: r.choice([2**31 - 1, 2**31, 2**30, 2**28 - 1, r.randint(0, 2**32)]),
    "64-bit edge": lambda r: r.choice([2**63 - 1, 2**62, 2**60, r.randint(0, 2**63 - 1), 3]),
    "huge": lambda r: r.getrandbits(r.choice([3, 70, 200])),
    "spread": lambda r: (r.randint(1, 3) << r.choice([0, 90, 400])) + r.randint(0, 2),
    "tenths": lambda r: r.randint(0, 30) / 10,
    "floats": lambda r: r.random() * 10.0 ** r.randint(-3, 3),
    "wide floats": lambda r: r.randint(1, 3) * 10.0 ** r.choice([-320, -200, -17, 0, 17, 250]),
    "extreme floats": lambda r: r.choice([sys.float_info.max / 256, 5e-324, 1e300, 1.0, 0.0]),
    "fractions": lambda r: Fraction(r.randint(0, 20), r.randint(1, 97)),
    "decimals": lambda r: Decimal(r.randint(0, 999)).scaleb(r.choice([-30, -2, 0, 5])),
    "infinite and whole": lambda r: r.choice([math.inf, r.randint(0, 9), r.randint(0, 2**64)]),
    "infinite and float": lambda r: r.choice([math.inf, r.random(), r.random()]),
    "mixed": lambda r: r.choice([2**60 + 1, 0.1, 7]),
}


def random_case(random, capacity, most_nodes=12):
    """Return rows, sources, sinks and directedness, with loops, parallel arcs and lone nodes."""
    size = random.randint(2, most_nodes)
    rows = [
        (random.randrange(size), random.randrange(size), capacity(random))
        for _ in range(random.randint(0, 5 * size))
    ]
    nodes = random.sample(range(size), size)
    many = size >= 5 and random.random() < 0.25
    sources, sinks = (nodes[:2], nodes[2:4]) if many else (nodes[:1], nodes[1:2])
    return rows, sources, sinks, random.random() < 0.7


def rows_of(instance):
    columns = (instance.tails, instance.heads, instance.capacities)
    return list(zip(*(column.tolist() for column in columns), strict=True))


def problem_of(instance):
    """Return the network, source and sink of a generated instance."""
    tails, heads, capacities, num_nodes, source, sink = instance
    return hr.Network(tails, heads, capacities, num_nodes=num_nodes), source, sink


def problem_for(algorithm):
    """Return a small problem that this algorithm takes."""
    unit = algorithm in UNDIRECTED_ONLY
    return SERIES["detours"].problem(2000, 0) if unit else problem_of(generators.genrmf(4, 6))


def ak_both_ways(k):
    """Return AK beside its own reverse, so that neither direction is easy."""
    tails, heads, capacities, size, source, sink = generators.ak(k)
    twins = np.append([sink, source], np.arange(size, 2 * size - 2))
    ends = np.append(tails, twins[heads]), np.append(heads, twins[tails])
    return generators.Instance(*ends, np.tile(capacities, 2), 2 * size - 2, source, sink)
