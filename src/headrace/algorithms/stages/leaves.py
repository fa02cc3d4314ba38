"""Settle the parts of a network that are trees, from their leaves inward, in one pass.

A leaf gives its excess to its one neighbour, or takes its deficit from it, as far as the arc
allows. No path can then start or end at it, so the neighbour may be a leaf in turn. Every solver
would carry each amount along a chain by itself.
"""

from __future__ import annotations

import numpy as np

from headrace.engine.nets import carry
from headrace.engine.residual import Residual
from headrace.runtime.job import Job
from headrace.runtime.kernels import Nodes, Run, kernel, tick


def settle_trees(net: Residual, job: Job) -> None:
    """Leave work only among the nodes on cycles, and between those."""
    job.call(_peel, net, np.diff(net.first).astype(np.int32), job.run)


@kernel
def _peel(net: Residual, degrees: Nodes, run: Run) -> None:
    for first in range(len(degrees)):
        node = first
        while degrees[node] == 1:
            arc = start = net.arcs_of(node)[0]
            while degrees[net.head_of(node, arc)] == 0:
                arc += 1
            other, back = net.head_of(node, arc), net.room[net.mate_of(node, arc)]
            amount = max(min(net.excess[node], net.room[arc]), -back)
            carry(net, node, arc, amount)
            net.excess[node] -= amount
            net.excess[other] += amount
            degrees[node] = 0
            degrees[other] -= 1
            node = other
            tick(run, 2 + arc - start)
