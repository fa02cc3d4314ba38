"""Expansion moves (Boykov, Veksler and Zabih 2001): offer one label to every node at once.

A move's network has the problem's own nodes and edges; those on the source side take the label.
Each move starts from the flow that its label had last time, less the flow that brought each edge's
tail its present label (Komodakis, Tziritas and Paragios 2008). Little excess is then left, so the
search trees grow from the source's side only.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from headrace.algorithms import auto
from headrace.algorithms.search_trees import boykov_kolmogorov as trees
from headrace.engine.residual import SOURCE_SIDE, Residual, Sides, serve_neighbours, settle
from headrace.exact.ids import check_count
from headrace.grid.lattice import Lattice
from headrace.labelling.digits import Digits
from headrace.labelling.methods import memory_allowed
from headrace.labelling.steps import Steps, add_pair, take_exactly
from headrace.runtime.job import Job
from headrace.runtime.kernels import NONE, Amounts, Indices, Nodes, Run, interleaved, kernel, tick

_TREE_PASSES = 64  # before `auto` takes over a move
_BLOCK = 1 << 12  # edges or nodes between ticks


class State(NamedTuple):
    """What all moves share."""

    tails: Nodes
    heads: Nodes
    arcs: Indices  # by edge: its arc from the tail
    weights: Amounts
    table: Amounts  # flat
    num_labels: int
    labels: Nodes
    paid: Amounts  # by node: its label's cost
    held: Amounts  # by edge: the flow of its tail's label
    most: int  # any flow is a valid start, so one that drifts is stopped here


def expand(digits: Digits, labels: Nodes, cycles: int, job: Job) -> None:
    """Go through the labels until no expansion gains, or for this many cycles."""
    moves, count = Moves(digits, labels, job), digits.problem.num_labels
    exact, idle = False, 0
    for move in range(cycles * count):
        cycle, label = divmod(move, count)
        job.stage(f"expanding, cycle {cycle + 1}", label / count)
        gained = moves.make_exactly(label) if exact else moves.make(label, not cycle)
        idle = 1 if gained else idle + 1
        if idle == count:
            if exact or digits.slack is None:
                return
            exact, idle = True, 0


class Moves:
    """One network for all moves, and a flow for each label if there is memory for that."""

    def __init__(self, digits: Digits, labels: Nodes, job: Job) -> None:
        self._digits, self._job = digits, job
        self._net, arcs = _network(digits, job)
        kind, count = self._net.room.dtype, digits.problem.num_labels
        self._costs = digits.costs.astype(kind, copy=False)
        kept = count if count * len(arcs) * kind.itemsize <= memory_allowed() else 1
        self._flows, held = np.zeros((kept, len(arcs)), kind), np.zeros(len(arcs), kind)
        self._forests = trees.new_forests(len(labels))
        numbers = digits.weights.astype(kind), digits.table.astype(kind).ravel()
        paid, most = self._costs[labels, np.arange(len(labels), dtype=np.int64)], 4 * digits.top
        edges = digits.tails, digits.heads, arcs
        self._state = State(*edges, *numbers, count, labels, paid, held, most)

    def make(self, label: int, first: bool) -> bool:
        """Make the best move by the digits. Return whether it gained."""
        if first and len(self._flows) > 1:  # the label before is likely to be much like it
            self._flows[label] = self._flows[label - 1]
        self._build(label)
        return self._apply(label, self._solve())

    def make_exactly(self, label: int) -> bool:
        """Make the best move. It lies within the best one for gains that are all too high."""
        digits, labels = self._digits, self._state.labels
        self._build(label)
        self._net.excess[:] += digits.slack * (labels != label)
        sides = self._solve()
        nodes, moved = np.flatnonzero(sides == SOURCE_SIDE).astype(np.int32), labels.copy()
        steps = Steps(nodes, labels[nodes], np.full_like(nodes, label))
        take_exactly(digits, moved, steps, self._job, digits.problem.num_labels)
        return self._apply(label, (moved != labels).astype(np.int8))

    def _own(self, label: int) -> tuple[int, Amounts, Amounts]:
        return label, self._costs[label], self._flows[label % len(self._flows)]

    def _build(self, label: int) -> None:
        self._job.call(_build, self._state, self._net, *self._own(label), self._job.run)

    def _apply(self, label: int, sides: Sides) -> bool:
        state, job = self._state, self._job
        return job.call(_apply, state, self._net, *self._own(label), sides, job.run)

    def _solve(self) -> Sides:
        net, forests, job = self._net, self._forests, self._job
        region = trees.new_region(0, len(net.excess))
        job.call(_plant, net, forests, region, job.run)
        if trees.resume(net, forests, region, job, _TREE_PASSES * (len(net.room) + 1000)):
            return forests.side
        sides = auto.solve(net, job)
        return settle(net, job, (SOURCE_SIDE,)) if sides is None else sides


def _network(digits: Digits, job: Job) -> tuple[Any, Indices]:
    """Return a network with a pair of arcs for each edge, and each edge's arc in it."""
    size = digits.problem.size
    if digits.problem.lattice:
        steps, arcs = digits.problem.lattice
        room = np.zeros(size * len(steps), digits.costs.dtype)
        return Lattice(room, np.empty(size, np.int64), steps), arcs[digits.edges]
    return _listed(digits.tails, digits.heads, size, job)


def _listed(tails: Nodes, heads: Nodes, size: int, job: Job) -> tuple[Residual, Indices]:
    """The same for a list of edges. Parallel ones stay apart, as each keeps its own flows."""
    check_count(2 * len(tails), "arcs")
    first, arcs = np.zeros(size + 1, np.uint32), np.empty(len(tails), np.uint32)
    first[2:] = np.bincount(np.append(tails, heads), minlength=size).cumsum()[:-1]
    room, head, mate = interleaved(2 * len(tails), np.int64, np.int32, np.uint32)
    net = Residual(first, head, mate, room, np.empty(size, np.int64), NONE, NONE)
    job.call(_place, tails, heads, net, first[1:], arcs, job.run)
    return net, arcs


@kernel
def _place(
    tails: Nodes, heads: Nodes, net: Residual, cursor: Indices, arcs: Indices, run: Run
) -> None:
    for edge in range(len(tails)):
        arcs[edge] = cursor[tails[edge]]
        add_pair(net, cursor, True, tails[edge], heads[edge], 0, 0)
        tick(run, 1)


@kernel
def _build(state: State, net: Any, label: int, costs: Amounts, flows: Amounts, run: Run) -> None:
    """Write a move's rooms and excesses. Leave in `flows` what each would be with no room left."""
    table, count, edges = state.table, state.num_labels, len(state.tails)
    for node in range(len(costs)):
        net.excess[node] = state.paid[node] - costs[node]
    both_move = table[label * count + label]
    for block in range(0, edges, _BLOCK):
        for edge in range(block, min(block + _BLOCK, edges)):
            tail, head, weight = state.tails[edge], state.heads[edge], state.weights[edge]
            row, column = state.labels[tail] * count, state.labels[head]
            now = table[row + column]
            tail_moves = weight * (table[label * count + column] - now)
            width = tail_moves + weight * (table[row + label] - both_move)
            full = state.held[edge] + tail_moves
            room = max(min(full - flows[edge], width), 0)
            arc = state.arcs[edge]
            net.room[arc], net.room[net.mate_of(tail, arc)] = room, width - room
            net.excess[tail] -= tail_moves - room
            net.excess[head] += tail_moves - room + weight * (now - both_move)
            flows[edge] = full
        tick(run, _BLOCK)


@kernel
def _plant(net: Any, forests: trees.Forests, region: trees.Region, run: Run) -> None:
    """Make a root of each node with excess or deficit. Only the first kind are active."""
    serve_neighbours(net, 0, region.end, run)
    for block in range(0, region.end, _BLOCK):
        for node in range(block, min(block + _BLOCK, region.end)):
            excess = net.excess[node]
            forests.side[node] = trees.SINK if excess < 0 else trees.FREE
            forests.stamp[node] = forests.next_active[node] = 0
            forests.parent[node], forests.depth[node] = trees.ROOT, 1
            if excess > 0:
                forests.side[node] = trees.SOURCE
                trees.activate(forests, region, node)
        tick(run, _BLOCK)


@kernel
def _apply(
    state: State, net: Any, label: int, costs: Amounts, flows: Amounts, sides: Sides, run: Run
) -> bool:
    """Keep the flow, and give the source side the label. Return whether any node is there."""
    edges, gained = len(state.tails), False
    for block in range(0, edges, _BLOCK):
        for edge in range(block, min(block + _BLOCK, edges)):
            flows[edge] -= net.room[state.arcs[edge]]
            if sides[state.tails[edge]] == SOURCE_SIDE:
                state.held[edge] = max(min(flows[edge], state.most), -state.most)
        tick(run, _BLOCK)
    for node in range(len(sides)):
        if sides[node] == SOURCE_SIDE:
            state.labels[node], state.paid[node], gained = label, costs[node], True
    return gained
