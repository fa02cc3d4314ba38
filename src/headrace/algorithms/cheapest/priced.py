"""The residual network with costs and prices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.cheapest.problem import Problem, narrowest_type
from headrace.runtime.job import Job
from headrace.runtime.kernels import (
    Amounts,
    Indices,
    Nodes,
    Run,
    interleaved,
    kernel,
    prefetch,
    tick,
)

_BLOCK = 1 << 14
_AHEAD = 16


class Priced(NamedTuple):
    """Each arc and its opposite, grouped by tail. A node's own arcs come before the opposites."""

    first: Indices  # by node, and one more
    head: Nodes
    mate: Indices
    room: Amounts
    cost: Amounts
    excess: Amounts  # by node
    price: Amounts


def new_priced(problem: Problem, job: Job) -> Priced:
    """Return the network with no flow, and prices of 0."""
    job.stage("building")
    size, kind = len(problem.supplies), narrowest_type(problem)
    room, cost, head, mate = interleaved(2 * len(problem.tails), kind, kind, np.int32, np.uint32)
    excess, first = problem.supplies.copy(), np.zeros(size + 1, np.uint32)
    net = Priced(first, head, mate, room, cost, excess, np.zeros_like(excess))
    job.call(_build, problem, net, *np.empty((2, size), np.uint32), job.run)
    job.stage("solving")
    return net


def flows_of(problem: Problem, net: Priced, job: Job) -> Amounts:
    """Return each arc's flow."""
    flows = np.empty_like(problem.capacities)
    job.call(_read, problem, net, net.first.copy(), flows, job.run)
    return flows


def carry_flows(problem: Problem, net: Priced, flows: Amounts, job: Job) -> None:
    """Add these flows, of either sign. Excess is the caller's to keep."""
    job.call(_add, problem, net, net.first.copy(), flows, job.run)


@kernel
def _add(problem: Problem, net: Priced, front: Indices, flows: Amounts, run: Run) -> None:
    for arc in range(len(flows)):
        if flows[arc] != 0:
            carry(net, front[problem.tails[arc]], flows[arc])
        front[problem.tails[arc]] += 1
        tick(run, 1)


@kernel
def _build(problem: Problem, net: Priced, front: Indices, back: Indices, run: Run) -> None:
    count = len(problem.tails)
    for block in range(0, count, _BLOCK):
        for arc in range(block, min(block + _BLOCK, count)):
            net.first[problem.tails[arc] + 1] += 1
            net.first[problem.heads[arc] + 1] += 1
        tick(run, min(_BLOCK, count - block))
    for node in range(len(front)):
        net.first[node + 1] += net.first[node]
        front[node], back[node] = net.first[node], net.first[node + 1]
    for block in range(0, count, _BLOCK):
        for arc in range(block, min(block + _BLOCK, count)):
            ahead = min(arc + _AHEAD, count - 1)
            prefetch(net.head, front[problem.tails[ahead]])
            prefetch(net.head, back[problem.heads[ahead]] - 1)
            tail, head, cost = problem.tails[arc], problem.heads[arc], problem.costs[arc]
            own, other = front[tail], back[head] - 1
            front[tail], back[head] = own + 1, other
            net.head[own], net.mate[own], net.cost[own] = head, other, cost
            net.head[other], net.mate[other], net.cost[other] = tail, own, -cost
            net.room[own], net.room[other] = problem.capacities[arc], 0
        tick(run, 8 * min(_BLOCK, count - block))


@kernel
def _read(problem: Problem, net: Priced, front: Indices, flows: Amounts, run: Run) -> None:
    for block in range(0, len(flows), _BLOCK):
        for arc in range(block, min(block + _BLOCK, len(flows))):
            own = front[problem.tails[arc]]
            front[problem.tails[arc]] = own + 1
            flows[arc] = problem.capacities[arc] - net.room[own]
        tick(run, _BLOCK >> 1)


@kernel
def carry(net: Priced, arc: int, amount: int) -> None:
    """Add flow to an arc. Excess is the caller's to keep."""
    net.room[arc] -= amount
    net.room[net.mate[arc]] += amount


@kernel
def send(net: Priced, tail: int, arc: int, amount: int) -> None:
    """Move excess along an arc, or back along it if the amount is negative."""
    carry(net, arc, amount)
    net.excess[tail] -= amount
    net.excess[net.head[arc]] += amount


@kernel
def saturate(net: Priced, scale: int, run: Run) -> None:
    """Fill each arc whose reduced cost is negative, with costs multiplied by `scale`."""
    for node in range(len(net.excess)):
        start, end, price = net.first[node], net.first[node + 1], net.price[node]
        for arc in range(start, end):
            room, other = net.room[arc], net.head[arc]
            if (room > 0) & (net.cost[arc] * scale + price < net.price[other]):
                send(net, node, arc, room)
        tick(run, 8 + 2 * (end - start))
