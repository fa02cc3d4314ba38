"""Start the network simplex method from the flow and prices that shortest paths have reached.

Each node hangs from its shortest path to a deficit, and excess moves up those paths until an arc
is full. So the tree has the prices that are known already, and any node can send flow to the root.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.algorithms.cheapest.basis import Basis, hang_from_root, new_basis, next_place, turn
from headrace.algorithms.cheapest.priced import Priced, send
from headrace.algorithms.cheapest.problem import Problem
from headrace.algorithms.cheapest.simplex import renumber
from headrace.algorithms.cheapest.spanning_tree import join
from headrace.exact.numbers import magnitude
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, UNLIMITED, Indices, Longs, Nodes, Run, kernel, tick
from headrace.structures.heap import Heap, new_heap, remove_least, sift_up


class Forest(NamedTuple):
    """Paths of arcs whose reduced cost is 0."""

    order: Nodes  # parents come before their children
    arc: Longs  # by node: the residual arc to its parent, or NONE


def basis_from(problem: Problem, net: Priced, job: Job) -> Basis:
    """No arc with room may have a negative reduced cost. This uses the network up."""
    size = len(net.excess)
    forest = Forest(np.empty(size, np.int32), np.full(size, NONE, np.int64))
    job.call(_grow, net, forest, np.full(size, UNLIMITED, np.int64), new_heap(size), job.run)
    basis = new_basis(problem, job)
    penalty = size * magnitude(problem.costs) + 1 + int(np.ptp(net.price))
    job.call(_adopt, problem, net, forest, net.first.copy(), basis, penalty, job.run)
    return basis


@kernel
def _grow(net: Priced, forest: Forest, distance: Longs, heap: Heap, run: Run) -> None:
    _search_from_deficits(net, forest, distance, heap, run)
    for node in range(len(distance)):
        net.price[node] -= ~distance[node]
    _round_other_arcs(net, forest, run)
    _send_to_roots(net, forest)


@kernel
def _search_from_deficits(
    net: Priced, forest: Forest, distance: Longs, heap: Heap, run: Run
) -> None:
    """Dijkstra's search, which leaves each distance's complement. A node that reaches no deficit
    starts a tree of its own. An arc with room both ways joins the forest if it can.
    """
    size = done = level = unseen = 0
    for node in range(len(distance)):
        if net.excess[node] < 0:
            size, distance[node] = size + 1, 0
            sift_up(heap, size, node, 0)
    for position in range(len(distance)):
        while position == done:
            if size > 0:
                node, level = heap.nodes[1], heap.keys[1]
                remove_least(heap, size)
                size -= 1
            else:
                node, unseen = unseen, unseen + 1
            if distance[node] >= 0:
                forest.order[done], done, distance[node] = node, done + 1, ~level
        node = forest.order[position]
        start, end, base = net.first[node], net.first[node + 1], level - net.price[node]
        for arc in range(start, end):
            other = net.head[arc]
            far = base - net.cost[arc] + net.price[other]
            if far <= distance[other] and net.room[net.mate[arc]] > 0:
                if net.room[arc] > 0:
                    forest.arc[other] = net.mate[arc]
                    forest.order[done], done, distance[other] = other, done + 1, ~level
                elif far < distance[other]:
                    forest.arc[other], new = net.mate[arc], distance[other] == UNLIMITED
                    size, distance[other] = size + new, far
                    sift_up(heap, size if new else heap.place[other], other, far)
        tick(run, 64 + 4 * (end - start))


@kernel
def _round_other_arcs(net: Priced, forest: Forest, run: Run) -> None:
    """Fill or empty each arc outside the forest, whichever is nearer."""
    for node in range(len(net.excess)):
        for arc in range(net.first[node], net.first[node + 1]):
            other, mate, room = net.head[arc], net.mate[arc], net.room[arc]
            if 0 < room <= net.room[mate] and forest.arc[node] != arc and forest.arc[other] != mate:
                send(net, node, arc, room)
        tick(run, 2 * (net.first[node + 1] - net.first[node]))


@kernel
def _send_to_roots(net: Priced, forest: Forest) -> None:
    """A node that cannot pass on all its excess or deficit, and keep some room, becomes a root."""
    for position in range(len(forest.order) - 1, -1, -1):
        node = forest.order[position]
        arc = forest.arc[node]
        if arc != NONE:
            amount = max(min(net.excess[node], net.room[arc]), -net.room[net.mate[arc]])
            send(net, node, arc, amount)
            if net.excess[node] != 0 or net.room[arc] == 0:
                forest.arc[node] = NONE


@kernel
def _adopt(
    problem: Problem,
    net: Priced,
    forest: Forest,
    front: Indices,
    basis: Basis,
    penalty: int,
    run: Run,
) -> None:
    tree, root, place = basis.tree, len(net.excess), 0
    join(tree, root, root)
    for position in range(root):
        node = forest.order[position]
        arc = forest.arc[node]
        if arc == NONE:
            hang_from_root(tree, node, net.excess[node], penalty)
            tree.price[node] += net.price[node]
        else:
            tree.parent[node] = net.head[arc]
            tree.up[node], tree.down[node] = net.room[arc], net.room[net.mate[arc]]
            tree.price[node] = tree.price[net.head[arc]] - net.cost[arc]
        join(tree, node, tree.after[tree.parent[node]])
        join(tree, tree.parent[node], node)
    for position in range(root - 1, -1, -1):
        node = forest.order[position]
        tree.size[tree.parent[node]] += tree.size[node] * (tree.parent[node] != root)
    for arc in range(len(problem.tails)):
        tail, head = problem.tails[arc], problem.heads[arc]
        own, front[tail] = front[tail], front[tail] + 1
        if forest.arc[tail] == own:
            tree.arc[tail] = place
        elif forest.arc[head] == net.mate[own]:
            tree.arc[head] = -2 - place
        elif net.room[own] < problem.capacities[arc]:
            turn(basis.arcs, place)
        place = next_place(basis, place)
        tick(run, 4)
    renumber(basis, run)
