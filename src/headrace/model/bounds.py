"""Check node capacities, lower bounds and supplies, and hold them exactly."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.numbers import Array, Kind, Numbers, integer_sum
from headrace.model.network import Network, Supplies, name_arc, numbers_of, own_lower_bounds
from headrace.model.terminals import Terminals, compact
from headrace.model.values import arc_numbers, node_entries, node_numbers

_NO_NUMBERS = Numbers(np.empty(0, np.int64), Kind.INT)
_NO_NODES = np.empty(0, np.int64)
_FLOAT_BITS = 53


class Bounds(NamedTuple):
    """Amounts are integers over the denominator, which is a multiple of the capacities'."""

    limited: Array  # the nodes that have a finite capacity
    node_capacities: Array
    lower: Array  # by arc
    supplied: Array | None  # the nodes with a supply or a demand; None for a maximum flow
    supplies: Array
    denominator: int
    kind: int  # of results
    rounding: int | None = 0  # how much may stay unshipped; None if any amount may
    partial: bool = False  # supplies and demands are upper limits

    def totals(self) -> tuple[int, int]:
        """Return the sum of the supplies, and that of the demands."""
        supply = integer_sum(np.maximum(self.supplies, 0))
        return supply, supply - integer_sum(self.supplies)


def checked_bounds(
    network: Network,
    terminals: Terminals,
    node_capacities: Any = None,
    lower_bounds: Any = None,
    supplies: Any = None,
    limit: Numbers | None = None,
) -> Bounds:
    """Check what a user gave. The network's own lower bounds are the default.

    The limit only widens the denominator and the kind.
    """
    limited, through = _node_capacities(network, terminals, node_capacities)
    supplied, given, bits = _supplies(network, supplies)
    capacities = numbers_of(network)
    parts = [capacities.typed_by_others(), through, _lower_bounds(network, lower_bounds), given]
    if limit is not None and limit.total().denominator > 1:
        parts.append(limit)
    whole = [part.as_integers() for part in parts]
    kind, denominator = max(p.kind for p in whole), math.lcm(*(p.denominator for p in whole))
    upper, widths, lower, amounts = (part.over(denominator) for part in whole[:4])
    above = lower > upper
    if capacities.infinite is not None:
        above &= ~capacities.infinite
    if above.any():
        arc = int(above.argmax())
        low, high = (show(part.entry(arc)) for part in (parts[2], parts[0]))
        hint = "; a float is not exactly its decimal, but a Decimal is" * (low == high)
        raise InputError(
            f"the lower bound of {name_arc(network, arc)} is {low}, above its capacity of "
            f"{high}{hint}"
        )
    nodes, amounts = None if supplies is None else supplied[amounts != 0], amounts[amounts != 0]
    rounding = rounding_allowed(amounts, denominator, bits) if given.kind is Kind.FLOAT else 0
    return Bounds(limited, widths, lower, nodes, amounts, denominator, int(kind), rounding)


def supply_terminals(bounds: Bounds) -> Terminals:
    """Return the nodes with a supply, and those with a demand."""
    assert bounds.supplied is not None
    ends = (bounds.supplied[sign * bounds.supplies > 0] for sign in (1, -1))
    return Terminals(*(tuple(np.sort(nodes).tolist()) for nodes in ends))


def _node_capacities(network: Network, terminals: Terminals, given: Any) -> tuple[Array, Numbers]:
    if given is None:
        return _NO_NODES, _NO_NUMBERS
    entries = node_entries(network, given, "node_capacities")
    through = node_numbers(network, entries, "node capacity" if entries.shared else "capacity")
    limited = compact(network).ids if entries.shared else entries.places
    limited = np.arange(network.num_nodes, dtype=np.int64) if limited is None else limited
    if entries.shared:
        limited = limited[~np.isin(limited, [*terminals.sources, *terminals.sinks])]
        through = through.select(np.zeros(len(limited), np.int64))
    if through.infinite is not None:
        limited, through = limited[~through.infinite], through.select(~through.infinite)
    return limited, through if len(limited) else _NO_NUMBERS


def _supplies(network: Network, given: Any) -> tuple[Array, Numbers, int]:
    """Return the nodes, their amounts, and the bits of precision that floats among them had."""
    if given is None or isinstance(given, Supplies):
        own = given or Supplies(_NO_NODES, _NO_NUMBERS)
        return own.nodes, own.amounts, _FLOAT_BITS
    nodes, values, shared = entries = node_entries(network, given, "supplies")
    if shared:
        raise InputError("supplies must be a dict by node, or have an entry for each node")
    nodes = np.arange(network.num_nodes, dtype=np.int64) if nodes is None else nodes
    return nodes, node_numbers(network, entries, "supply", signed=True), precision_of(values)


def precision_of(values: Any) -> int:
    """Return the bits of the narrowest floats among these, or of Python's own."""
    kinds = {values.dtype.type} if isinstance(values, np.ndarray) else set(map(type, values))
    bits = [np.finfo(kind).nmant + 1 for kind in kinds if issubclass(kind, np.floating)]
    return min([_FLOAT_BITS, *bits])


def rounding_allowed(amounts: Array, denominator: int, bits: int) -> int:
    """Return by how much float supplies may miss through rounding alone. Whole ones are exact.

    Shares of a total have been rounded in the sum and in the division. The sum's error grows about
    as the square root of the number of terms.
    """
    sizes = [abs(amount) for amount in amounts.tolist()]
    rounded = [size for size in sizes if size % denominator or size >> bits >= denominator]
    return sum(rounded) * (2 + math.isqrt(len(rounded))) >> bits


def _lower_bounds(network: Network, given: Any) -> Numbers:
    if given is not None:
        lower = arc_numbers(network, given, "lower_bounds", "lower bound", some=True, finite=True)
    else:
        lower = own_lower_bounds(network) or Numbers(np.zeros(network.num_arcs, np.int64), Kind.INT)
    if lower.values.any() and not network.directed:
        raise InputError("lower bounds need a directed network, as each asks for flow one way")
    return lower
