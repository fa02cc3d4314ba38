"""Tell a network that is wired as if at random from one that lies on a map or in a volume.

Near any node of the first kind it looks like a tree: a search keeps finding new nodes. In the
second, short cycles soon lead a search back to nodes that it has seen.
"""

from __future__ import annotations

import numpy as np

from headrace.engine.residual import Residual
from headrace.runtime.job import Job
from headrace.runtime.kernels import Flags, Longs, Nodes, kernel

_SEARCHES, _MOST_SEEN, _ARCS_A_NODE = 3, 2048, 64


def branching_of(net: Residual, job: Job) -> float:
    """Return the share of arcs that lead somewhere new, in a few small searches."""
    size, found = len(net.excess), np.zeros(2, np.int64)
    queue = np.empty(min(_MOST_SEEN, 1 + size // 16), np.int32)
    job.call(_search, net, np.zeros(size, bool), queue, found)
    return int(found[0]) / max(int(found[1]), 1)


@kernel
def _search(net: Residual, seen: Flags, queue: Nodes, found: Longs) -> None:
    """Add up the nodes found, and the arcs tried but for each node's way back."""
    for step in range(1, _SEARCHES + 1):
        queue[0] = step * 2654435761 % len(seen)
        seen[queue[0]], position, end = True, 0, 1
        while position < end < len(queue):
            first, last = net.arcs_of(queue[position])
            found[1] -= position > 0
            position += 1
            for arc in range(first, last, 1 + (last - first) // _ARCS_A_NODE):
                if end < len(queue):
                    found[1] += 1
                    if not seen[net.head[arc]]:
                        seen[net.head[arc]], queue[end], end = True, net.head[arc], end + 1
        found[0] += end - 1
        for position in range(end):
            seen[queue[position]] = False
