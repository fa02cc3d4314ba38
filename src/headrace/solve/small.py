"""The short way for a small network on integers: from its arrays to one kernel, and back."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from headrace.algorithms.auto import record
from headrace.algorithms.catalogue import Choice
from headrace.algorithms.stages.small import is_small, solve_small, tidied
from headrace.engine.residual import SINK_SIDE, SOURCE_SIDE
from headrace.exact.numbers import Array, report
from headrace.exact.round_flows import RoundFlows
from headrace.model.network import Network, extras_of, numbers_of
from headrace.model.terminals import Side, Terminals
from headrace.results.cut import Cut
from headrace.results.flow import Flow, Unrounded
from headrace.runtime.counters import ROUNDS
from headrace.runtime.job import Job


def min_cut(
    network: Network, terminals: Terminals, choice: Choice, smallest: int, job: Job
) -> Cut | None:
    """Return the cut, or None if the network is not one for this way."""
    found = _solve(network, terminals, choice, smallest, job)
    return found[0] if found else None


def max_flow(network: Network, terminals: Terminals, choice: Choice, job: Job) -> Flow | None:
    """Return the flow, or None if the network is not one for this way."""
    if (found := _solve(network, terminals, choice, SOURCE_SIDE, job)) is None:
        return None
    (cut, value, columns), numbers = found, numbers_of(network)
    flows = tidied(columns, *_shape_of(network, terminals), job)
    exact = Unrounded(value, RoundFlows(flows, 0), numbers.denominator, numbers.kind)
    return Flow(network, terminals, exact, cut, cut.algorithm, cut.stats)


def _shape_of(network: Network, terminals: Terminals) -> tuple[int, int, int, bool]:
    return network.num_nodes, int(terminals.sources[0]), int(terminals.sinks[0]), network.directed


def _solve(
    network: Network, terminals: Terminals, choice: Choice, smallest: int, job: Job
) -> tuple[Cut, Fraction, Array] | None:
    values, kind, denominator, infinite = numbers_of(network)
    plain = values.dtype == np.int64 and infinite is None and not extras_of(network).zones
    ends = len(terminals.sources) + len(terminals.sinks)
    if not (plain and ends == 2 and is_small(len(values), network.num_nodes)):
        return None
    job.stage("solving")
    columns = np.concatenate([network.tails, network.heads, values])
    if (solved := solve_small(columns, *_shape_of(network, terminals), job)) is None:
        return None
    job.counts[ROUNDS] += 1
    record(["boykov-kolmogorov"] + ["pseudoflow"] * (not solved.balanced), job)
    mask = solved.sides == SOURCE_SIDE if smallest == SOURCE_SIDE else solved.sides != SINK_SIDE
    value = Fraction(solved.value, denominator)
    return (
        Cut(network, Side(mask, None, False), report(value, kind), *choice.report(job)),
        value,
        columns,
    )
