"""Check a labelling problem, and hold it exactly, as costs by node and a list of edges."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.intake import exact_numbers
from headrace.exact.numbers import Array, Kind, Number, Numbers, concatenate, report, sums_by
from headrace.grid.bonds import _array, grid_of
from headrace.grid.explicit import checked
from headrace.model.network import Network, numbers_of
from headrace.model.terminals import checked_network
from headrace.model.values import node_rows
from headrace.polling import poll
from headrace.runtime.kernels import Indices, Longs, Nodes

Namer = Callable[[int], str]


class Problem(NamedTuple):
    """Edge e pays `weights[e]` times the penalty for its tail's label and its head's."""

    shape: tuple[int, ...]
    num_labels: int
    costs: Numbers  # by node, then label
    penalties: Numbers  # integers, by the tail's label, then the head's
    rounding: float  # the relative precision of the penalties' type; 0 unless they are floats
    tails: Nodes
    heads: Nodes
    weights: Numbers  # integers
    lattice: tuple[Longs, Indices] | None = None  # a grid's steps, and each edge's arc in it

    @property
    def size(self) -> int:
        """How many nodes there are."""
        return math.prod(self.shape)

    @property
    def table(self) -> Array:
        """The penalties' numerators, as a square."""
        return self.penalties.values.reshape(self.num_labels, self.num_labels)


def grid_problem(costs: Any, penalties: Any, weights: Any, neighbourhood: Any) -> Problem:
    """Return the problem of a grid. Each edge runs to the cell that is later in memory."""
    costs = _array(costs, "costs")
    if costs.ndim < 2:
        raise InputError(f"costs must have the grid's axes and one for labels, not {costs.shape}")
    shape = costs.shape[:-1]
    bonds = grid_of(np.broadcast_to(0, shape), 0, weights, neighbourhood).bonds
    cells = np.arange(math.prod(shape), dtype=np.int32).reshape(shape)
    strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    steps = np.array([np.dot(strides, bond.offset) for bond in bonds], np.int64)
    present, parts = np.zeros((*shape, len(bonds) // 2), bool), [Numbers(steps[:0], Kind.INT)]
    for k, (bond, back) in enumerate(zip(bonds[::2], bonds[1::2], strict=True)):
        poll()
        parts.append(checked(bond.weights, name := f"the weight for the offset {bond.offset}"))
        if parts[-1].infinite is not None:
            raise InputError(f"{name} is infinite somewhere: weights must be finite")
        if back.weights is not bond.weights and (back.weights != bond.weights).any():
            raise InputError(
                f"the weights for the offsets {bond.offset} and {back.offset} differ, "
                "but two neighbours have one weight"
            )
        present[..., k][bond.tails] = True
    # The edges go cell by cell, so that a pass over them meets each cell's memory once.
    places = np.zeros(present.shape, np.int64)
    np.moveaxis(places, -1, 0)[np.moveaxis(present, -1, 0)] = np.arange(
        present.sum(), dtype=np.int64
    )
    arcs = 2 * np.flatnonzero(present)
    poll()
    tails, offsets = np.divmod(arcs, max(len(steps), 1))
    edges = tails.astype(np.int32), (tails + steps[offsets]).astype(np.int32)
    numbers = reduce(concatenate, [part.as_integers() for part in parts]).select(places[present])

    def name_cell(cell: int) -> str:
        return f"cell {tuple(map(int, np.unravel_index(cell, cells.shape)))}"

    terms = _costs(costs, name_cell), *_penalties(penalties, costs.shape[-1])
    return Problem(shape, costs.shape[-1], *terms, *edges, numbers, (steps, arcs.astype(np.uint32)))


def network_problem(network: Network, costs: Any, penalties: Any) -> Problem:
    """Return the problem of a network, whose capacities are the weights."""
    network = checked_network(network, "label_nodes")
    costs, size = _array(node_rows(network, costs, "costs"), "costs"), network.num_nodes
    if costs.ndim != 2 or len(costs) != size:
        raise InputError(f"costs must have a row for each of {size} nodes, not shape {costs.shape}")

    def name(node: int) -> str:
        return f"node {show(repr(network.nodes[node]))}"

    tails, heads, weights = network.tails, network.heads, numbers_of(network).as_integers()
    if weights.infinite is not None and weights.infinite.any():
        arc = int(weights.infinite.argmax())
        raise InputError(f"the weight from {name(tails[arc])} to {name(heads[arc])} is infinite")
    terms = _costs(costs, name), *_penalties(penalties, costs.shape[1])
    problem = Problem((size,), costs.shape[1], *terms, tails, heads, weights)
    table, loops = problem.table, (tails == heads) & (weights.values != 0)
    if not network.directed and (table != table.T).any():
        a, b = np.argwhere(table != table.T)[0]
        raise InputError(
            f"the penalty for labels {a} and {b} depends on their order, "
            "but the network is undirected"
        )
    if loops.any() and (table.diagonal() != table[0, 0]).any():
        raise InputError(
            f"{name(tails[loops.argmax()])} has a loop, and penalties[a, a] varies: "
            "add the loop's price to the node's costs"
        )
    return problem


def _costs(costs: Array, name: Namer) -> Numbers:
    if not (count := costs.shape[-1]):
        raise InputError(f"costs of shape {costs.shape} leave no label to choose")
    flat, infinite = costs.ravel(), None
    if flat.dtype.kind in "fO" and (barred := flat == math.inf).any():
        if (stuck := barred.reshape(-1, count).all(1)).any():
            raise InputError(f"every label's cost at {name(int(stuck.argmax()))} is infinite")
        flat, infinite = np.where(barred, 0, flat), barred
    poll()
    numbers = exact_numbers(
        flat, lambda i: f"the cost of label {i % count} at {name(i // count)}", signed=True
    )
    poll()
    return numbers._replace(infinite=infinite)


def _penalties(given: Any, count: int) -> tuple[Numbers, float]:
    table = _array(given, "penalties")
    if table.shape != (count, count):
        raise InputError(
            f"costs has {count} labels, so penalties must be of shape {(count, count)}, "
            f"not {table.shape}"
        )
    numbers = exact_numbers(
        table.ravel(), lambda i: f"the penalty for labels {i // count} and {i % count}", signed=True
    )
    rounding = float(np.finfo(table.dtype).eps) if table.dtype.kind == "f" else 0.0
    return numbers.as_integers(), rounding


def checked_labels(problem: Problem, given: Any, what: str) -> Nodes:
    """Return a flat copy of a labelling."""
    labels = _array(given, what)
    if labels.shape != problem.shape:
        raise InputError(f"{what} must be of shape {problem.shape}, not {labels.shape}")
    if labels.size and labels.dtype.kind not in "biu":
        raise InputError(f"{what} must hold integers, not {labels.dtype}")
    for label in (int(labels.min(initial=0)), int(labels.max(initial=0))):
        if not 0 <= label < problem.num_labels:
            raise InputError(f"{what} holds {label}, but labels are 0 to {problem.num_labels - 1}")
    return labels.astype(np.int32).ravel()


def energy_of(problem: Problem, labels: Nodes) -> Number:
    """Return what a labelling costs, rounded once at most."""
    count, weights, penalties = problem.num_labels, problem.weights, problem.penalties
    paid = problem.costs.select(np.arange(problem.size, dtype=np.int64) * count + labels)
    if paid.infinite is not None and paid.infinite.any():
        return math.inf
    pairs = labels[problem.tails].astype(np.int64) * count + labels[problem.heads]
    poll()
    sums = sums_by(pairs, weights.values, count * count).astype(object)
    between = Fraction(
        sums @ penalties.values.astype(object), weights.denominator * penalties.denominator
    )
    return report(paid.total() + between, max(paid.kind, weights.kind, penalties.kind))
