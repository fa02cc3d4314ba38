"""One solve of a checked problem: from names and numbers to the engine, and back."""

from __future__ import annotations

import numpy as np

from headrace.algorithms.catalogue import AUTO, Choice, choose
from headrace.engine.crossing import arcs_between
from headrace.engine.cut_rounds import minimum_cut
from headrace.engine.flow_rounds import maximum_flow
from headrace.engine.infinity import InfinitePath, make_finite
from headrace.engine.locality import localise
from headrace.engine.residual import SINK_SIDE, SOURCE_SIDE
from headrace.engine.rounding import Finite
from headrace.errors import VerificationError, unbounded_along
from headrace.exact.ids import Ids, check_count
from headrace.exact.numbers import Array, Numbers, report, widened
from headrace.model.network import Network, assemble
from headrace.model.terminals import Side, Skeleton, Terminals, path_names, reduce_terminals
from headrace.results.certificate.check import check_flow
from headrace.results.cut import Cut
from headrace.results.flow import Flow, Unrounded
from headrace.runtime.job import Job
from headrace.solve import tiny
from headrace.solve.limit import behind_limit, require_within


def flow_of(
    network: Network,
    terminals: Terminals,
    job: Job,
    choice: Choice | None = None,
    cap: Numbers | None = None,
) -> Flow:
    """Return the maximum flow, or one that stops at the cap."""
    choice = choice or choose(AUTO, {})
    if choice.name == AUTO and cap is None:
        if flow := tiny.max_flow(network, terminals, job):
            return flow
        from headrace.solve import small

        if flow := small.max_flow(network, terminals, choice, job):
            return flow
    reduction = localise(reduce_terminals(network, terminals), job)
    skeleton, numbers = reduction.skeleton, choice.accepted(network, cap)
    if cap is not None:
        skeleton, numbers = behind_limit(skeleton, numbers, cap)
    choice, numbers = choice.fitted(skeleton, numbers)
    finite, denominator = finite_or_unbounded(network, skeleton, numbers, job)
    amounts, value, mask = maximum_flow(finite, choice.method, job)
    if cap is not None:
        amounts, mask = amounts.truncated(network.num_arcs), mask[:-1]
    exact = Unrounded(value / denominator, amounts, denominator, numbers.kind)
    name, stats = choice.report(job)
    side: Side | None = reduction.side(mask)
    if cap is not None and exact.value == cap.total():
        side = _side_if_maximum(network, terminals, exact)
    cut = None if side is None else Cut(network, side, report(exact.value, exact.kind), name, stats)
    return Flow(network, terminals, exact, cut, name, stats)


def cut_of(
    network: Network,
    terminals: Terminals,
    job: Job,
    choice: Choice | None = None,
    mark: int = SOURCE_SIDE,
    cap: Numbers | None = None,
) -> Cut:
    """Return the minimum cut in which the marked side is smallest."""
    choice = choice or choose(AUTO, {})
    if choice.name == AUTO and cap is None:
        if cut := tiny.min_cut(network, terminals, mark, job):
            return cut
        from headrace.solve import small

        if cut := small.min_cut(network, terminals, choice, mark, job):
            return cut
    reduction, numbers = (
        localise(reduce_terminals(network, terminals), job),
        choice.accepted(network, None),
    )
    choice, numbers = choice.fitted(reduction.skeleton, numbers)
    finite, denominator = finite_or_unbounded(network, reduction.skeleton, numbers, job)
    mask, count = minimum_cut(finite, choice.method, job, mark)
    if count is None:
        value = numbers.select(arcs_between(reduction.skeleton, mask, job)).total()
    else:
        value = count / denominator
    side = reduction.side(mask, others=mark == SINK_SIDE)
    require_within(value, cap)
    return Cut(network, side, report(value, numbers.kind), *choice.report(job))


def with_surplus(
    tails: Ids, heads: Ids, capacities: Numbers, surplus: Array, directed: bool = True
) -> tuple[Network, Terminals]:
    """Return these arcs and one more a node: from a new source if its surplus is positive, and
    else to a new sink. Surplus is held as the capacities' values are.
    """
    count = check_count(len(surplus) + 2, "nodes") - 2
    check_count(len(tails) + count, "arcs")
    nodes, fed = np.arange(count, dtype=np.int32), surplus > 0
    amounts = np.abs(surplus if surplus.dtype == np.float64 else widened(surplus, 0))
    values, kind, denominator, infinite = capacities
    infinite = None if infinite is None else np.append(infinite, np.zeros(count, bool))
    numbers = Numbers(np.append(values, amounts), kind, denominator, infinite)
    tails = np.append(tails, np.where(fed, np.int32(count), nodes))
    heads = np.append(heads, np.where(fed, nodes, np.int32(count + 1)))
    network = assemble(tails, heads, numbers, range(count + 2), directed=directed)
    return network, Terminals((count,), (count + 1,))


def finite_or_unbounded(
    network: Network, skeleton: Skeleton, numbers: Numbers, job: Job
) -> tuple[Finite, int]:
    """Return the problem without infinite arcs and its denominator, or raise UnboundedError."""
    job.stage("building")
    try:
        return make_finite(skeleton, numbers, job)
    except InfinitePath as found:
        raise unbounded_along(
            path_names(network, found.arcs, found.forward), network.notes
        ) from None


def _side_if_maximum(network: Network, terminals: Terminals, exact: Unrounded) -> Side | None:
    """A flow that reached its limit has a cut only if the limit is the maximum."""
    try:
        return check_flow(
            network, terminals, exact.amounts.exact(exact.kind, exact.denominator)
        ).side
    except VerificationError:
        return None
