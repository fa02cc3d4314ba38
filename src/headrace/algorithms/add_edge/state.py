"""What the push/relabel/add-edge driver works on."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from headrace.algorithms.game.state import Board
from headrace.algorithms.push_relabel.layers import Layers, new_layers
from headrace.engine.residual import Residual, num_nodes
from headrace.runtime.kernels import Amounts, Flags, Indices, Longs, Nodes, Run, kernel
from headrace.structures.flow_trees import Trees, new_trees
from headrace.structures.ring import Ring, enqueue, new_ring


class Driver(NamedTuple):
    """Until an edge is added, both its arcs have no room in the network."""

    edges: Indices  # one arc of each pair, by falling sum of the two capacities
    capacity: Amounts  # by arc
    has_room: Flags  # by arc, true to the trees' flow; a relabel reads this and no amount
    hidden: Amounts  # by node: the capacity of its arcs that are yet to be added
    layers: Layers  # labels; the lists by label are kept only for the heuristics
    trees: Trees
    ring: Ring  # the nodes that may have visible excess
    eligible: Flags  # scratch, by position among one node's arcs
    rising: Nodes  # scratch: the nodes whose labels rise at once
    distance: Nodes  # scratch, by node: the label to rise to
    heuristics: bool
    use_trees: bool


class Chooser(Protocol):
    """What finds current edges: a named tuple whose methods are told of each step."""

    @property
    def designated(self) -> Longs:
        """By node: its current edge, if it has a tree arc or has just been asked for one."""

    def find_current(self, net: Residual, driver: Driver, node: int, run: Run) -> bool:
        """Return whether a node has an eligible arc, and leave one in `designated`."""

    def note_edge(self, net: Residual, arc: int) -> None:
        """Learn that an arc and its mate have been added."""

    def note_link(self, net: Residual, arc: int) -> None:
        """Learn that an arc has joined a tree, and is about to carry flow."""

    def note_saturation(self, net: Residual, node: int, arc: int, run: Run) -> None:
        """Learn that a node's current edge is full."""

    def note_jump(self, node: int, run: Run) -> None:
        """Learn that a heuristic will raise a node, which may still have eligible arcs."""

    def leave_label(self, net: Residual, driver: Driver, node: int, run: Run) -> None:
        """Cut the tree arcs into a node whose label is about to rise."""

    def take_label(self, net: Residual, driver: Driver, node: int, run: Run) -> None:
        """Learn that a node's label has risen."""

    def cut_redesignated(self, net: Residual, driver: Driver, run: Run) -> None:
        """Cut the tree arcs that are eligible but no longer current."""

    def scan_length(self, net: Residual, node: int) -> int:
        """Return the work of one pass over a node's arcs."""


def board_of(net: Residual) -> Board:
    """Return the board on which arc (i, j) joins i on the left to j on the right."""
    return Board(net.first, net.head, net.first, net.mate, net.head)


def prepare(net: Residual, heuristics: bool, trees: bool) -> Driver:
    """Take all edges out of the network, and return the state from which to add them."""
    size, capacity = len(net.excess), net.room.copy()
    edges = np.flatnonzero(np.arange(len(capacity), dtype=np.uint32) < net.mate)
    order = np.argsort(-(capacity[edges] + capacity[net.mate[edges]]), kind="stable")
    running = np.concatenate([[0], np.cumsum(capacity)])
    net.room[:] = 0
    return Driver(
        edges[order].astype(np.uint32),
        capacity,
        np.zeros(len(capacity), bool),
        np.diff(running[net.first]),
        new_layers(net),
        new_trees(net),
        new_ring(size),
        np.empty(size, bool),
        np.empty(size, np.int32),
        np.empty(size, np.int32),
        heuristics,
        trees,
    )


@kernel
def surplus(net: Residual, driver: Driver, node: int) -> int:
    """Return the excess beyond the hidden capacity. Where positive, it is the visible excess."""
    return net.excess[node] - driver.hidden[node]


@kernel
def is_active(net: Residual, driver: Driver, node: int) -> bool:
    """Return whether a node has visible excess to move. The heuristics leave it at label n."""
    left = driver.heuristics and driver.layers.label[node] >= num_nodes(net)
    return surplus(net, driver, node) > 0 and node != net.source and node != net.sink and not left


@kernel
def wake(net: Residual, driver: Driver, node: int) -> None:
    """Queue a node if it is active."""
    if is_active(net, driver, node):
        enqueue(driver.ring, node)
