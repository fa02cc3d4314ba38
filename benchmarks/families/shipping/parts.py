"""What the minimum-cost families are built from."""

from typing import Any, NamedTuple

import numpy as np

import headrace as hr

Group = tuple[Any, Any, Any, Any]  # tails, heads, capacities and costs, which broadcast together


class Shipping(NamedTuple):
    """Arrays of int64."""

    tails: Any
    heads: Any
    capacities: Any
    costs: Any
    supplies: Any


def shipping(groups: list[Group], supplies: Any) -> Shipping:
    """Return the groups' arcs in their order."""
    flat = [[np.ravel(column) for column in np.broadcast_arrays(*group)] for group in groups]
    columns = [*map(np.concatenate, zip(*flat, strict=True)), np.ravel(supplies)]
    return Shipping(*(column.astype(np.int64) for column in columns))


def by_tail(problem: Shipping) -> Shipping:
    """Return the problem with its arcs sorted."""
    order = np.lexsort((problem.heads, problem.tails))
    return Shipping(*(column[order] for column in problem[:4]), problem.supplies)  # type: ignore[call-arg]


def filled(groups: list[Group], source: int, share: float) -> Shipping:
    """Send a share of the maximum flow from the source to the sink, which is the last node."""
    problem, sink = shipping(groups, np.zeros(source + 2)), source + 1
    network = hr.Network(*problem[:3], num_nodes=sink + 1)
    amount = int(share * int(hr.min_cut(network, source, sink).value))
    problem.supplies[source:] = amount, -amount
    return problem


def two_ways(one: Any, other: Any, capacities: Any, costs: Any) -> list[Group]:
    """Return edges as pairs of arcs."""
    return [(one, other, capacities, costs), (other, one, capacities, costs)]


def grid_edges(cells: Any) -> tuple[Any, Any]:
    """Return the two ends of each edge of a grid."""
    return np.append(cells[:-1], cells[:, :-1]), np.append(cells[1:], cells[:, 1:])


def balanced(amounts: Any) -> Any:
    """Return the amounts with their sum taken, as evenly as can be, from those that are not 0."""
    ends = np.flatnonzero(amounts)
    each, rest = divmod(int(amounts.sum()), max(len(ends), 1))
    amounts[ends] -= each + (np.arange(len(ends)) < rest)
    return amounts
