"""`max_flow`, `min_cut` and `verify`: check the arguments, and choose the way to solve."""

from __future__ import annotations

from typing import Any, Literal

from headrace.algorithms.catalogue import choose
from headrace.engine.residual import SINK_SIDE, SOURCE_SIDE
from headrace.errors import InputError, VerificationError, show
from headrace.exact.intake import is_one_number
from headrace.exact.numbers import Numbers, report
from headrace.model.hints import ByArc, ByNode, NumberLike, NumbersLike, Terminal
from headrace.model.network import Network, numbers_of, own_lower_bounds
from headrace.model.terminals import Terminals, find_terminals
from headrace.results.cut import Cut
from headrace.results.flow import Flow, exact_flows
from headrace.runtime.job import Job, ProgressCallback
from headrace.solve.limit import exact_limit
from headrace.solve.plain import cut_of, flow_of


def max_flow(
    network: Network,
    source: Terminal | None = None,
    sink: Terminal | None = None,
    *,
    algorithm: str = "auto",
    limit: NumberLike | None = None,
    node_capacities: ByNode | None = None,
    lower_bounds: ByArc | None = None,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
    **options: Any,
) -> Flow:
    """Return a maximum flow, with the flow on every arc and the minimum cut that proves it.

    Args:
        source, sink: Each a node, or a list or set of nodes. Default: those of the network's file.
        algorithm: "auto", or a name from `algorithms()`.
        limit: Stop at exactly this value.
        node_capacities: The most that may pass through nodes: a dict by name, a sequence by
            index, or one number for all but the terminals.
        lower_bounds: The least that arcs must carry: a dict or a sequence by arc index, or one
            number. Default: the network's own. Raises InfeasibleError if they cannot all be met.
        timeout: Seconds after which to raise Timeout.
        progress: Called up to ten times a second with an object that has `stage`, `seconds`,
            `fraction` and `stats`. An exception from it ends the solve.
        threads: The most threads to use.
        options: The algorithm's own, as `algorithms()` lists them.

    >>> pipes = Network.from_edges([("s", "a", 5), ("a", "t", 3), ("s", "t", 1)])
    >>> flow = max_flow(pipes, "s", "t")
    >>> flow.value, flow.flows.tolist()
    (4, [3, 3, 1])
    """
    terminals = find_terminals(network, source, sink)
    with Job(timeout, progress, threads) as job:
        choice, cap = choose(algorithm, options), exact_limit(limit)
        if node_capacities is None and lower_bounds is None and not own_lower_bounds(network):
            return flow_of(network, terminals, job, choice, cap)
        from headrace.model.bounds import checked_bounds
        from headrace.solve.feasible_first import bounded_flow

        bounds = checked_bounds(network, terminals, node_capacities, lower_bounds, limit=cap)
        return bounded_flow(network, terminals, bounds, job, choice, cap)


def min_cut(
    network: Network,
    source: Terminal | None = None,
    sink: Terminal | None = None,
    *,
    smallest: Literal["source", "sink"] = "source",
    algorithm: str = "auto",
    limit: NumberLike | None = None,
    node_capacities: ByNode | None = None,
    lower_bounds: ByArc | None = None,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
    **options: Any,
) -> Cut:
    """Return the minimum cut with the smallest source side, or the smallest sink side.

    It takes the keywords of `max_flow`, and is faster, as it recovers no flows. If every cut is
    wider than `limit`, it raises HeadraceError.

    >>> cut = min_cut(Network([0, 1, 2], [1, 2, 3], [2, 5, 2]), 0, 3, smallest="sink")
    >>> cut.value, cut.sink_side
    (2, {3})
    """
    terminals = find_terminals(network, source, sink)
    with Job(timeout, progress, threads) as job:
        choice, cap = choose(algorithm, options), exact_limit(limit)
        mark = smallest_mark(smallest)
        if node_capacities is None and lower_bounds is None and not own_lower_bounds(network):
            return cut_of(network, terminals, job, choice, mark, cap)
        from headrace.model.bounds import checked_bounds
        from headrace.solve.feasible_first import bounded_cut

        bounds = checked_bounds(network, terminals, node_capacities, lower_bounds)
        return bounded_cut(network, terminals, bounds, job, choice, mark, cap)


def verify(
    network: Network,
    source: Terminal | None,
    sink: Terminal | None,
    flows: Flow | NumbersLike,
    *,
    timeout: float | None = None,
    progress: ProgressCallback | None = None,
) -> Cut:
    """Check anyone's flows, one an arc, and return the minimum cut that proves them maximum.

    Raises VerificationError, naming the arc, node or path at fault. The check is exact, but for
    one thing: on float capacities a float flow stands for any number that rounds to it.

    >>> verify(Network([0, 1], [1, 2], [5, 3]), 0, 2, [2, 2])
    Traceback (most recent call last):
    headrace.VerificationError: the flow is not maximum: more can go along 0 -> 1 -> 2
    """
    with Job(timeout, progress) as job:
        job.stage("checking")
        return proving_cut(network, find_terminals(network, source, sink), flows, job)


def proving_cut(network: Network, terminals: Terminals, flows: object, job: Job) -> Cut:
    """As `verify`. The flows may be exact `Numbers` too."""
    from headrace.results.certificate.check import check_fills, check_flow

    amounts = _flows_to_check(network, flows)
    if own_lower_bounds(network):
        from headrace.solve.feasible_first import bounded_proving_cut

        return bounded_proving_cut(network, terminals, amounts, job)
    side, value, rounded = check_flow(network, terminals, amounts)
    if not rounded:
        return Cut(network, side, report(value, numbers_of(network).kind), "verify", {})
    # Rounding can make an arc look full, so the flows alone do not tell nearly tied cuts apart.
    cut = cut_of(network, terminals, job)
    check_fills(network, cut._side.mask, amounts, terminals)
    return Cut(network, cut._side, cut.value, "verify", {})


def smallest_mark(smallest: Any) -> int:
    """Return SOURCE_SIDE or SINK_SIDE for the keyword `smallest`."""
    if not isinstance(smallest, str) or smallest not in ("source", "sink"):
        raise InputError(f"smallest must be 'source' or 'sink', not {show(repr(smallest))}")
    return SOURCE_SIDE if smallest == "source" else SINK_SIDE


def _flows_to_check(network: Network, flows: Any) -> Numbers:
    from headrace.model.values import arc_numbers

    if isinstance(flows, Flow):
        flows = exact_flows(flows)
    if isinstance(flows, Numbers):
        if len(flows.values) != network.num_arcs:
            raise _BadFlows(f"there are {len(flows.values)} flows for {network.num_arcs} arcs")
        return flows
    if is_one_number(flows):
        raise InputError(f"flows must be a sequence, not {type(flows).__name__}")
    try:
        return arc_numbers(network, flows, "flows", "flow", signed=True)
    except InputError as error:
        raise _BadFlows(str(error)) from None


class _BadFlows(VerificationError, InputError):
    """Flows that are not one finite number an arc are bad input, and they prove nothing."""
