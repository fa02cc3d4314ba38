"""Check node capacities, lower bounds and supplies, and hold them exactly."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.ids import arc_indices
from headrace.exact.intake import exact_numbers, flat, is_one_number, one_an_arc
from headrace.exact.numbers import Array, Kind, Numbers
from headrace.model.network import Network, Supplies, name_arc, numbers_of
from headrace.model.terminals import Terminals, compact, find_nodes

_NO_NUMBERS = Numbers(np.empty(0, np.int64), Kind.INT)


class Bounds(NamedTuple):
    """Amounts are integers over the denominator, which is a multiple of the capacities'."""

    limited: Array  # the nodes that have a finite capacity
    node_capacities: Array
    lower: Array  # by arc
    supplied: Array | None  # the nodes with a supply or a demand; None for a maximum flow
    supplies: Array
    denominator: int
    kind: int  # of results


def checked_bounds(
    network: Network,
    terminals: Terminals,
    node_capacities: Any = None,
    lower_bounds: Any = None,
    supplies: Any = None,
    limit: Numbers | None = None,
) -> Bounds:
    """Check what a user gave. The limit only widens the denominator and the kind."""
    if node_capacities is not None and is_one_number(node_capacities):
        ids = compact(network).ids
        limited = np.arange(network.num_nodes, dtype=np.int64) if ids is None else ids
        limited = limited[~np.isin(limited, [*terminals.sources, *terminals.sinks])]
        through = exact_numbers([node_capacities], lambda _: "the node capacity")
        through = through.select(np.zeros(len(limited), np.int64))
    else:
        limited, through = _by_node(network, node_capacities, "node_capacities", "capacity")
    if through.infinite is not None:
        limited, through = limited[~through.infinite], through.select(~through.infinite)
    through = through if len(limited) else _NO_NUMBERS
    supplied, given = _by_node(network, supplies, "supplies", "supply")
    parts = [numbers_of(network), through, _lower_bounds(network, lower_bounds), given]
    if limit is not None and limit.total().denominator > 1:
        parts.append(limit)
    whole = [part.as_integers() for part in parts]
    kind, denominator = max(p.kind for p in whole), math.lcm(*(p.denominator for p in whole))
    capacities, widths, lower, amounts = (part.over(denominator) for part in whole[:4])
    above = lower > capacities
    if (infinite := numbers_of(network).infinite) is not None:
        above &= ~infinite
    if above.any():
        arc = int(above.argmax())
        low, high = (show(part.entry(arc)) for part in (parts[2], parts[0]))
        hint = "; a float is not exactly its decimal, but a Decimal is" * (low == high)
        raise InputError(
            f"the lower bound of {name_arc(network, arc)} is {low}, above its capacity of "
            f"{high}{hint}"
        )
    nodes = None if supplies is None else supplied[amounts != 0]
    return Bounds(limited, widths, lower, nodes, amounts[amounts != 0], denominator, int(kind))


def supply_terminals(bounds: Bounds) -> Terminals:
    """Return the nodes with a supply, and those with a demand."""
    assert bounds.supplied is not None
    ends = (bounds.supplied[sign * bounds.supplies > 0] for sign in (1, -1))
    return Terminals(*(tuple(np.sort(nodes).tolist()) for nodes in ends))


def _by_node(network: Network, given: Any, argument: str, noun: str) -> tuple[Array, Numbers]:
    if given is None:
        return np.empty(0, np.int64), _NO_NUMBERS
    if isinstance(given, Supplies):
        return given
    if hasattr(given, "items"):
        given = dict(given.items())
        role = f"node in {argument}"
        nodes = np.array([find_nodes(network, [name], role).pop() for name in given], np.int64)
        amounts: Any = list(given.values())
    elif is_one_number(given) or len(amounts := flat(given, argument)) != network.num_nodes:
        raise InputError(
            f"{argument} must be a dict by node, or have an entry for each of the "
            f"{network.num_nodes} nodes"
        )
    else:
        nodes = np.arange(network.num_nodes, dtype=np.int64)
    return nodes, exact_numbers(
        amounts,
        lambda entry: f"the {noun} of node {show(network.nodes[nodes[entry]])}",
        signed=noun == "supply",
    )


def _lower_bounds(network: Network, given: Any) -> Numbers:
    count = network.num_arcs
    if given is None:
        return Numbers(np.zeros(count, np.int64), Kind.INT)
    if isinstance(given, Numbers):
        return _checked_lower(network, given)
    if hasattr(given, "items"):
        given = dict(given.items())
        arcs, given = arc_indices(list(given), count), list(given.values())
    else:
        arcs, given = np.arange(count, dtype=np.int64), one_an_arc(given, count, "lower_bounds")
    numbers = exact_numbers(given, lambda i: f"the lower bound of {name_arc(network, arcs[i])}")
    if numbers.infinite is not None:
        arc = arcs[numbers.infinite.argmax()]
        raise InputError(f"the lower bound of {name_arc(network, arc)} is infinite")
    values = np.zeros(count, numbers.values.dtype)
    values[arcs] = numbers.values
    return _checked_lower(network, numbers._replace(values=values))


def _checked_lower(network: Network, lower: Numbers) -> Numbers:
    if lower.values.any() and not network.directed:
        raise InputError("lower bounds need a directed network, as each asks for flow one way")
    return lower
