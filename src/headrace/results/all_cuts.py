"""All minimum cuts, from one maximum flow (Picard and Queyranne 1980).

A source side is minimum when no residual arc leaves it. So it is a closed set of the residual
network's strongly connected components, which holds the source's and not the sink's.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from headrace.engine.build import arcs_of, build
from headrace.engine.residual import SINK_SIDE, SOURCE_SIDE, Residual, settle
from headrace.exact.numbers import Array
from headrace.model.network import frozen
from headrace.model.terminals import Skeleton, reduce_terminals
from headrace.results.arc_form import ArcForm
from headrace.results.certificate.check import open_ways
from headrace.results.cut import Cut
from headrace.results.flow import Flow, exact_flows
from headrace.results.reaching import Order, drop_reaching
from headrace.runtime.job import Job, current_job
from headrace.runtime.kernels import NONE, Flags, Nodes, Run, kernel, tick
from headrace.structures.components import Components, find_components, new_components


class AllCuts:
    """What the minimum cuts of one solved network have in common, and each of them."""

    def __init__(self, flow: Flow) -> None:
        self._cut = flow.cut
        network, terminals, flows = flow._network, flow._terminals, exact_flows(flow)
        if flow._bounds is None:
            self._form = None
            forward, backward = open_ways(network, flows)
        else:
            self._form = form = ArcForm(network, terminals, flow._bounds)
            network, terminals = form.network, form.terminals
            forward, backward = open_ways(network, form.lift(flows.values), form.floors)
            backward[form.node_arcs] = True  # no cut gains by taking a node's exit alone
        self._reduction = reduce_terminals(network, terminals)
        skeleton = self._reduction.skeleton
        self._component, self._order = _condense(skeleton, forward, backward)
        self._tails, self._heads = self._component[skeleton.tails], self._component[skeleton.heads]
        self._sink, self._directed = len(self._order.first) - 2, skeleton.directed
        self._full, self._carrying = ~forward, backward if skeleton.directed else forward | backward

    def in_every(self) -> Array:
        """Return the arcs from the smallest source side to the smallest sink side."""
        tails, heads = self._tails, self._heads
        if not self._directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        return self._arcs((tails == 0) & (heads == self._sink))

    def in_some(self) -> Array:
        """Return the full arcs whose tail has no residual path to the head."""
        tails, heads = self._tails, self._heads
        if not self._directed:
            return self._arcs(tails != heads)
        # Only arcs with no room either way, such as those of capacity 0, take a search.
        unsure = self._full & (tails > heads) & (heads != 0) & (tails != self._sink)
        if unsure.any():
            drop_reaching(self._order, tails, heads, unsure, current_job())
        return self._arcs((tails < heads) | unsure)

    def each(self, by_arcs: bool, job: Job) -> Iterator[Cut]:
        """Yield the cuts, each after work linear in the network."""
        inside, choosing = np.zeros((2, self._sink + 1), bool)
        if by_arcs:
            crossing = self._carrying & (self._tails != self._heads)
            choosing[self._tails[crossing]] = choosing[self._heads[crossing]] = True
        else:
            choosing[self._component] = True
            sources, sinks = self._reduction.terminals
            choosing[self._component[[*sources, *sinks]]] = False  # merged, and left without arcs
        while job.call(_advance, self._order, choosing, inside, job.run):
            job.poll()
            yield self._cut_at(inside[self._component])

    def _cut_at(self, mask: Flags) -> Cut:
        first, side = self._cut, self._reduction.side(mask)
        if self._form is None:
            return Cut(first._solved, side, first.value, first.algorithm, first.stats)
        everywhere = side.spread(self._form.network.num_nodes)
        return self._form.minimum_cut(everywhere, first.algorithm, first.stats)

    def _arcs(self, chosen: Flags) -> Array:
        arcs = np.flatnonzero(chosen)
        return frozen(arcs if self._form is None else self._form.own_arcs(arcs))


def _condense(skeleton: Skeleton, forward: Flags, backward: Flags) -> tuple[Nodes, Order]:
    """Return each node's component, with all that is tied to a terminal as one."""
    job, count = current_job(), skeleton.num_nodes
    tails = np.concatenate([skeleton.tails[forward], skeleton.heads[backward]])
    heads = np.concatenate([skeleton.heads[forward], skeleton.tails[backward]])
    ways = skeleton._replace(tails=tails, heads=heads, directed=True)
    net = build(arcs_of(ways, np.ones(len(tails), np.int64), 1, False), count, job, slots=False).net
    sides, found = settle(net, job, (SOURCE_SIDE, SINK_SIDE)), new_components(count)
    job.call(_number_all, net, net.room > 0, found, job.run)
    keys = np.where(sides == SOURCE_SIDE, -1, np.where(sides == SINK_SIDE, count, found.of))
    job.poll()
    component = np.unique(keys, return_inverse=True)[1].astype(np.int32)
    tails, heads = component[tails], component[heads]
    between = np.flatnonzero(tails != heads)
    between = between[np.argsort((tails[between].astype(np.int64) << 32) - heads[between])]
    first = np.searchsorted(tails[between], np.arange(component[skeleton.sink] + 2, dtype=np.int64))
    return component, Order(first, heads[between])


@kernel
def _number_all(net: Residual, usable: Flags, found: Components, run: Run) -> None:
    number, finished = 0, len(found.of)
    for root in range(len(found.of)):
        if found.of[root] == NONE:
            number, finished = find_components(net, usable, found, root, number, finished, run)


@kernel
def _advance(order: Order, choosing: Flags, inside: Flags, run: Run) -> bool:
    """Step to the next closed set, as a counter would. A component that is no choice is taken
    whenever it can be. Return False after the last set.
    """
    sink = len(inside) - 1
    taken = sink - 1 if inside[0] else 0
    while taken and (inside[taken] or not choosing[taken] or not _may_take(order, inside, taken)):
        taken -= 1
    if inside[taken]:
        return False
    inside[taken] = True
    for component in range(taken + 1, sink):
        inside[component] = not choosing[component] and _may_take(order, inside, component)
    tick(run, len(order.below) + sink)
    return True


@kernel
def _may_take(order: Order, inside: Flags, component: int) -> bool:
    entry, end = order.first[component], order.first[component + 1]
    while entry < end and inside[order.below[entry]]:
        entry += 1
    return entry == end
