"""Replace infinite capacities by a finite one that no minimum cut can afford."""

from __future__ import annotations

from collections import deque

import numpy as np

from headrace.engine import bits
from headrace.engine.build import arcs_of, build
from headrace.engine.crossing import arcs_between
from headrace.engine.residual import SOURCE_SIDE, settle
from headrace.engine.rounding import Finite, terminal_arcs, with_top
from headrace.exact.numbers import Array, Numbers
from headrace.model.terminals import Skeleton
from headrace.runtime.job import Job


class InfinitePath(Exception):
    """These arcs, each crossed forward or not, join source to sink and are all infinite."""

    def __init__(self, arcs: Array, forward: Array) -> None:
        self.arcs, self.forward = arcs, forward


def make_finite(skeleton: Skeleton, numbers: Numbers, job: Job) -> tuple[Finite, int]:
    """Return a problem with the same minimum cuts, and the denominator of its capacities."""
    values, infinite = numbers.values, numbers.infinite
    if infinite is None:
        finite = with_top(skeleton, values)
    else:
        cuts = _finite_cuts(skeleton, infinite, job)
        finite = Finite(skeleton, values, min(bits.top_of_sum(values[arcs]) for arcs in cuts))
    if values.dtype == np.float64 and finite.top > bits.SAFE_FLOAT_TOP:
        return make_finite(skeleton, numbers.as_integers(), job)
    if infinite is not None:
        values = values.astype(
            object if values.dtype == np.int64 and finite.top > 62 else values.dtype
        )
        values[infinite] = bits.power(finite.top, values)
    return finite._replace(values=values), numbers.denominator


def _finite_cuts(skeleton: Skeleton, infinite: Array, job: Job) -> list[Array]:
    """Return the arcs of one or two cuts that cross no infinite arc."""
    at_terminals = [terminal_arcs(skeleton, node) for node in (skeleton.source, skeleton.sink)]
    if finite := [arcs for arcs in at_terminals if not infinite[arcs].any()]:
        return finite
    arcs = arcs_of(skeleton, infinite.astype(np.int64), 1, folded=False)
    net = build(arcs, skeleton.num_nodes, job, slots=False).net
    reached = settle(net, job, (SOURCE_SIDE,)) == SOURCE_SIDE
    if reached[skeleton.sink]:
        raise _shortest_path(skeleton, np.flatnonzero(infinite), job)
    return [arcs_between(skeleton, reached, job)]


def _shortest_path(skeleton: Skeleton, arcs: Array, job: Job) -> InfinitePath:
    near, far = skeleton.tails[arcs], skeleton.heads[arcs]
    if not skeleton.directed:
        near, far = np.concatenate([near, far]), np.concatenate([far, near])
    order = np.argsort(near, kind="stable")
    first = np.searchsorted(near[order], np.arange(skeleton.num_nodes + 1, dtype=np.int64)).data
    steps, ends = order.data, far.data
    step_to, queue = {skeleton.source: -1}, deque([skeleton.source])
    while skeleton.sink not in step_to:
        node = queue.popleft()
        for step in steps[first[node] : first[node + 1]]:
            if ends[step] not in step_to:
                step_to[ends[step]] = step
                queue.append(ends[step])
        job.poll()
    path = [step_to[skeleton.sink]]
    while near[path[-1]] != skeleton.source:
        path.append(step_to[int(near[path[-1]])])
    taken = np.array(path[::-1])
    return InfinitePath(arcs[taken % len(arcs)], taken < len(arcs))
