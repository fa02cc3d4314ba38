"""Let reduced costs be as low as -ε, and push and relabel to make ε ever smaller.

Goldberg and Tarjan 1990, with the heuristics of Goldberg 1997, and flow that moves along up to four
arcs at a time (Király and Kovács 2012). Costs are multiplied by a power of two above n, so a flow
is cheapest at ε = 1. Each phase fills the arcs of negative reduced cost, and moves the excess along
such arcs. It takes O(n²m log(nC)) for costs up to C.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from headrace.algorithms.cheapest.distances import corrected, highest_prices
from headrace.algorithms.cheapest.priced import Priced, flows_of, new_priced, saturate, send
from headrace.algorithms.cheapest.problem import Infeasible, Problem, Solution, cost_bits
from headrace.algorithms.cheapest.repricing import Ranks, most_work, new_ranks, update_prices
from headrace.algorithms.cheapest.rounds import in_rounds
from headrace.exact.numbers import magnitude
from headrace.runtime.counters import PHASES, PRICE_UPDATES, PUSHES, RELABELS, ROUNDS
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Indices, Nodes, Run, count, kernel, tick, work_done

COUNTERS = (PHASES, PUSHES, RELABELS, PRICE_UPDATES)

_STEP = 4  # bits by which ε falls
_PATH = 4
_LOWEST = -(2**63) + 1
_PASSES = 10  # of a search for prices under which the flow is cheapest already


class Active(NamedTuple):
    """The nodes with excess, and their way on."""

    queue: Nodes  # a ring with room for all nodes
    current: Indices  # by node: no earlier arc is admissible
    path: Indices


def solve(problem: Problem, job: Job, pause: Callable[[], None] = lambda: None) -> Solution:
    """Return a cheapest flow. Costs too wide to be multiplied by n take rounds of their own.

    `pause` is called before each phase.
    """
    size, dearest = len(problem.supplies), magnitude(problem.costs)
    worst = dearest if problem.supplies.any() else -int(problem.costs.min(initial=0))
    bits = cost_bits(size)
    if not (worst >> (bits + 1) or dearest >> (bits + size.bit_length() + 2)):
        return _scale(problem, worst, pause, job)
    job.counts[ROUNDS] -= 1
    flows, prices = in_rounds(problem, partial(solve, pause=pause), bits, job)
    return Solution(flows, np.sum([counts << unit for counts, unit in prices], axis=0))


def _scale(problem: Problem, worst: int, pause: Callable[[], None], job: Job) -> Solution:
    net = new_priced(problem, job)
    size = len(net.excess)
    scale, ranks = 1 << size.bit_length(), new_ranks(size)
    active = Active(
        np.empty(size + 1, np.int32), np.empty(size, np.uint32), np.empty(_PATH, np.uint32)
    )
    period, feasible, slack = most_work(net), not net.excess.any(), 1
    bits = max(worst * scale, 2).bit_length()
    while bits > 0:
        bits = max(bits - _STEP, 0)
        if feasible and bits < size.bit_length() and corrected(net, scale, _PASSES, job):
            slack = 0
            break
        pause()
        job.counts[PHASES] += 1
        job.call(saturate, net, scale, job.run)
        if not job.call(refine, net, active, ranks, scale, 1 << bits, period, job.run):
            raise Infeasible
        feasible = True
    prices = highest_prices(net, job, scale, 1) if slack else (net.price - net.price.max()) // scale
    return Solution(flows_of(problem, net, job), prices)


@kernel
def refine(
    net: Priced, active: Active, ranks: Ranks, scale: int, epsilon: int, period: int, run: Run
) -> bool:
    """Leave no excess, or return False if some can reach no deficit.

    All prices are updated after each `period` of work, and not of relabels, as a hub's cost more.
    """
    front, back, due, ring = 0, 0, 0, len(active.queue)
    for node in range(len(net.excess)):
        active.queue[back] = node
        back += net.excess[node] > 0
    while front != back:
        if work_done(run) >= due:
            if not update_prices(net, ranks, scale, epsilon, run):
                return False
            for node in range(len(net.excess)):
                active.current[node] = net.first[node]
            due = work_done(run) + period
        start = active.queue[front]
        length = find_path(net, active, start, scale, epsilon, run)
        if length == NONE:
            return False
        node = start
        for step in range(length):
            arc = active.path[step]
            other, amount = net.head[arc], min(net.excess[node], net.room[arc])
            send(net, node, arc, amount)
            if net.excess[node] > 0 and node != start and ranks.waiting[node] == 0:
                ranks.waiting[node] = 1
                active.queue[back], back = node, back + 1 if back + 1 < ring else 0
            node = other
        if net.excess[node] > 0 and ranks.waiting[node] == 0:
            ranks.waiting[node] = 1
            active.queue[back], back = node, back + 1 if back + 1 < ring else 0
        count(run, PUSHES, length)
        tick(run, 16 * length)
        while front != back and net.excess[active.queue[front]] <= 0:
            ranks.waiting[active.queue[front]] = 0
            front = front + 1 if front + 1 < ring else 0
    return True


@kernel
def find_path(net: Priced, active: Active, start: int, scale: int, epsilon: int, run: Run) -> int:
    """Return the length of an admissible path, which may be 0 if a price has fallen."""
    node, length = start, 0
    while length < _PATH and net.excess[node] >= 0:
        first, end, price = net.first[node], net.first[node + 1], net.price[node]
        arc, highest = active.current[node], _LOWEST
        scanned = arc
        while arc < end:
            offer = _offer(net, arc, scale)
            if offer > price:
                break
            arc, highest = arc + 1, max(highest, offer)
        tick(run, 48 + 3 * (arc - scanned) // 2)
        if arc < end:
            active.current[node] = active.path[length] = arc
            node, length = net.head[arc], length + 1
            continue
        back = net.mate[active.path[length - 1]] if length else NONE
        if length:
            highest = max(highest, net.price[net.head[back]] - net.cost[back] * scale)
        for arc in range(first, scanned):
            highest = max(highest, _offer(net, arc, scale))
        if highest == _LOWEST:
            return NONE
        net.price[node], active.current[node] = min(highest, price) - epsilon, first
        count(run, RELABELS)
        tick(run, 3 * (scanned - first) // 2)
        if length == 0:
            return 0
        node, length = net.head[back], length - 1
    return length


@kernel
def _offer(net: Priced, arc: int, scale: int) -> int:
    """Return the price of its tail below which an arc is admissible. This has no branch."""
    full = -int(net.room[arc] == 0)
    return (net.price[net.head[arc]] - net.cost[arc] * scale) & ~full | _LOWEST & full
