"""Prices under which no arc costs less than nothing, where the arcs form no cycle."""

from __future__ import annotations

import numpy as np

from headrace.algorithms.cheapest.priced import Priced
from headrace.runtime.job import Job
from headrace.runtime.kernels import Nodes, Run, kernel, tick


def price_if_acyclic(net: Priced, job: Job) -> bool:
    """Set the prices of a network with no flow, or leave them 0 and return False."""
    if not (found := job.call(_price, net, *np.zeros((2, len(net.price)), np.int32), job.run)):
        net.price[:] = 0
    return found


@kernel
def _price(net: Priced, waiting: Nodes, order: Nodes, run: Run) -> bool:
    """Price each node after all that it leads to, by the most that a path from it can earn."""
    position = done = 0
    for node in range(len(order)):
        for arc in range(net.first[node], net.first[node + 1]):
            waiting[node] += net.room[arc] > 0
        order[done] = node
        done += waiting[node] == 0
    while position < done:
        node, position = order[position], position + 1
        start, end = net.first[node], net.first[node + 1]
        for arc in range(start, end):
            if net.room[arc] == 0 and net.room[net.mate[arc]] > 0:
                other = net.head[arc]
                net.price[other] = max(net.price[other], net.price[node] + net.cost[arc])
                waiting[other] -= 1
                if waiting[other] == 0:
                    order[done], done = other, done + 1
        tick(run, 8 + 4 * (end - start))
    return done == len(order)
