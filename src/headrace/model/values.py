"""Read what a user gives by arc or by node: one value for all, a sequence, a dict or a Series.

Every public function reads such arguments here, so that each form means the same in all of them.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, nearest, show, show_some, warn
from headrace.exact.ids import arc_indices
from headrace.exact.intake import exact_numbers, flat, is_one_number
from headrace.exact.numbers import Array, Numbers
from headrace.exact.series import BY_ARC, FrameRows, is_numbered_in_order, is_pandas
from headrace.model.network import Network, extras_of, name_arc, node_names
from headrace.model.terminals import find_nodes
from headrace.polling import polled


class Entries(NamedTuple):
    """Values as the user gave them, and the arcs or nodes that they are for."""

    places: Array | None  # None: one value for each, in order
    values: Array | Sequence[Any]
    shared: bool = False  # there is one value, for all


def arc_entries(network: Network, given: Any, argument: str, *, some: bool = False) -> Entries:
    """Return the entries by arc. With `some`, a dict or a Series need not have every arc.

    A Series is aligned to the frame that the network was made from. If there was none, it is taken
    by position, or with `some` by label.
    """
    count = network.num_arcs
    if is_one_number(given := _unboxed(given)):
        return Entries(None, [given], True)
    if is_pandas(given) and given.attrs.get(BY_ARC):
        by_label = True
    elif is_pandas(given):
        if (rows := extras_of(network).rows) is None:
            _warn_of_labels(network, given, argument, some)
        elif aligned := _aligned(network, rows, given, argument, some):
            return aligned
        else:
            return Entries(None, flat(given, argument))
        by_label = some
    else:
        by_label = hasattr(given, "items") and not hasattr(given, "__array__")
    if not by_label:
        if len(values := flat(given, argument)) != count:
            raise InputError(f"there are {len(values)} {_plural(argument)} for {count} arcs")
        return Entries(None, values)
    arcs = arc_indices([*given.keys()], count, f"the keys of {argument}")
    if (twice := _repeated(arcs)) is not None:
        raise InputError(f"{argument} has {name_arc(network, twice)} twice")
    if not some and len(arcs) < count:
        absent = np.setdiff1d(np.arange(count, dtype=np.int64), arcs)[0]
        raise InputError(
            f"{name_arc(network, absent)} has no {_plural(argument).removesuffix('s')}"
        )
    return Entries(arcs, _values_of(given))


def arc_numbers(
    network: Network, given: Any, argument: str, noun: str, *, some: bool = False, **kind: bool
) -> Numbers:
    """Return an exact number for each arc: 0 if it has none. `kind` is for `exact_numbers`."""
    places, values, shared = entries = arc_entries(network, given, argument, some=some)

    def name(entry: int) -> str:
        arc = entry if places is None else int(places[entry])
        return f"the {noun}" if shared else f"the {noun} of {name_arc(network, arc)}"

    return spread(exact_numbers(values, name, **kind), entries, network.num_arcs)


def node_entries(network: Network, given: Any, argument: str) -> Entries:
    """Return the entries by node. A dict or a Series names its nodes, and need not have all."""

    def find(name: Hashable) -> int:
        return find_nodes(network, [name], f"node in {argument}").pop()

    return _named_entries(network.nodes, "node", find, given, argument)


def side_entries(names: Sequence[Hashable], noun: str, given: Any, argument: str) -> Entries:
    """As `node_entries`, for the rows or the columns of a matrix.

    A Series with an entry for each is taken in order where only it or only the matrix has names.
    """
    if is_pandas(given) and len(given) == len(names) and not is_numbered_in_order(given.index):
        if isinstance(names, range) and {*given.index} != {*names}:
            return Entries(None, _values_of(given))
        if isinstance(names, range):
            warn(
                f"{argument} is taken by label, which changes its order; if it is in the order of "
                f"the {noun}s already, give it as an array"
            )
    elif is_pandas(given) and len(given) == len(names) and {*given.index} != {*names}:
        warn(f"the index of {argument} names no {noun}s, so it is taken in the order of {noun}s")
        return Entries(None, _values_of(given))
    index = {name: place for place, name in enumerate(names)} if keys_of(given) else {}

    def find(name: Hashable) -> int:
        if name not in index:
            hint = nearest(name, names) or f", whose {noun}s are {show_some(names) or 'none'}"
            raise InputError(f"the {noun} {show(name)} of {argument} is not in the costs{hint}")
        return index[name]

    return _named_entries(names, noun, find, given, argument)


def keys_of(given: Any) -> list[Hashable] | None:
    """Return the names in a dict or a Series, and None for anything else."""
    if is_pandas(given):
        return given.index.tolist()
    return [*given.keys()] if hasattr(given, "items") and not hasattr(given, "__array__") else None


def _named_entries(
    names: Sequence[Hashable], noun: str, find: Callable[[Hashable], int], given: Any, argument: str
) -> Entries:
    if is_one_number(given := _unboxed(given)):
        return Entries(None, [given], True)
    if (keys := keys_of(given)) is None:
        if len(values := flat(given, argument)) != len(names):
            raise InputError(
                f"there are {len(values)} {_plural(argument)} for {len(names)} {noun}s: "
                f"give a dict by {noun}, or one for each of the {len(names)} {noun}s"
            )
        return Entries(None, values)
    places = np.array([*map(find, polled(keys))], np.int64)
    if (twice := _repeated(places)) is not None:
        advice = "; add up its rows first, as groupby does" * is_pandas(given)
        raise InputError(f"{argument} has {noun} {show(names[twice])} twice{advice}")
    return Entries(places, _values_of(given))


def node_numbers(network: Network, entries: Entries, noun: str, **kind: bool) -> Numbers:
    """Return the entries as exact numbers. `kind` is for `exact_numbers`."""

    def name(entry: int) -> str:
        node = entry if entries.places is None else int(entries.places[entry])
        return f"the {noun}" + f" of node {show(network.nodes[node])}" * (not entries.shared)

    return exact_numbers(entries.values, name, **kind)


def node_rows(network: Network, given: Any, argument: str) -> Any:
    """Return something for every node, in order, where that need not be a number."""
    if not is_pandas(given) and not isinstance(given, Mapping):
        return given
    if (
        is_pandas(given)
        and is_numbered_in_order(given.index)
        and {*given.index} != {*network.nodes}
    ):
        if not isinstance(network.nodes, range):
            warn(f"the index of {argument} names no nodes, so it is taken in the order of nodes")
        return given
    nodes, values, _ = node_entries(network, given, argument)
    assert nodes is not None
    if len(absent := np.setdiff1d(np.arange(network.num_nodes, dtype=np.int64), nodes)):
        name = show(repr(node_names(network, absent[:1])[0]))
        raise InputError(f"{argument} has no entry for node {name}")
    return [values[entry] for entry in polled(np.argsort(nodes).tolist())]


def spread(numbers: Numbers, entries: Entries, count: int) -> Numbers:
    """Return a number for each of the arcs or nodes, given those of the entries."""
    if entries.shared:
        return numbers.select(np.zeros(count, np.int8))
    if entries.places is None:
        return numbers
    values, infinite = np.zeros(count, numbers.values.dtype), None
    values[entries.places] = numbers.values
    if numbers.infinite is not None:
        infinite = np.zeros(count, bool)
        infinite[entries.places] = numbers.infinite
    return numbers._replace(values=values, infinite=infinite)


def for_these_arcs(network: Network, arcs: Array, given: Any, argument: str) -> Any:
    """Return a value for each of some arcs. A Series that has just their labels is aligned."""
    if is_one_number(given := _unboxed(given)):
        return [given] * len(arcs)
    if len(values := flat(given, argument)) != len(arcs):
        raise InputError(f"there are {len(values)} {_plural(argument)} for {len(arcs)} arcs")
    if not is_pandas(given) or not given.index.is_unique:
        return values
    rows = extras_of(network).rows
    order = given.index.get_indexer(arcs if rows is None else rows.labels_of(arcs))
    if (order < 0).any() or (order == np.arange(len(arcs), dtype=np.int64)).all():
        return values
    if rows is None:
        warn(f"{argument} is taken by position, though its index has these arcs in another order")
        return values
    return _values_of(given.iloc[order])


def _aligned(
    network: Network, rows: FrameRows, given: Any, argument: str, some: bool
) -> Entries | None:
    """Return None where it can only be meant by position."""
    count, size, found = network.num_arcs, len(rows.labels), rows.places_in(given.index)
    whole = found is not None and bool((found >= 0).all())
    in_order, fresh = np.arange(size, dtype=np.int64), is_numbered_in_order(given.index)
    by_position = (
        f"{argument} is taken by position, as its index is not that of the network's frame"
    )
    if len(given) == count and (
        fresh if count > size else not whole and (found is not None or fresh)
    ):
        if count <= size:
            warn(by_position)
        return None
    if found is not None and whole and not rows.is_own_column(given, found):
        if not given.index.is_unique:
            warn(f"{argument} is taken by position, as its index repeats a label")
        elif (found != in_order).any() and fresh != is_numbered_in_order(rows.labels):
            # An index that only counts may be the old one, or one that was made afresh.
            if len(given) == size and rows.is_own_column(given, in_order):
                found = in_order
                warn(by_position)
            elif len(given) == size:
                warn(
                    f"{argument} is aligned to the network's frame by its index, which changes its "
                    "order; if it is in the frame's order already, give it as an array"
                )
    if found is None:
        raise InputError(
            f"{argument} cannot be aligned to the network's frame, as an index repeats a label: "
            "give it in the frame's order, as an array"
        )
    unused = np.ones(len(given), bool)
    unused[found[found >= 0]] = False
    if not whole and (not some or (unused.all() and len(given))):
        label = show(rows.labels_of(np.flatnonzero(rows.by_arc(found) < 0)[:1])[0])
        raise InputError(f"{argument} has no entry for row {label} of the network's frame")
    if unused.any():
        labels = show_some(given.index[unused].tolist())
        warn(f"{argument} has rows that the network's frame lacks, which are left out: {labels}")
    found = rows.by_arc(found, first_only=some)
    arcs = np.flatnonzero(found >= 0)
    return Entries(None if len(arcs) == count else arcs, _values_of(given.iloc[found[arcs]]))


def _warn_of_labels(network: Network, given: Any, argument: str, by_label: bool) -> None:
    index = given.index
    if len(given) != network.num_arcs or is_numbered_in_order(given.index):
        return
    if index.nlevels == 1 and index.dtype.kind in "iu":
        taken, other = ("label", "position")[:: 1 if by_label else -1]
        warn(
            f"{argument} is taken by {taken}, and its {other}s say otherwise; a network made by "
            "Network.from_table would align it to the frame"
        )
    elif index.nlevels > 1 and not by_label:
        ends = [node_names(network, side) for side in (network.tails, network.heads)]
        if ends != [index.get_level_values(level).tolist() for level in (0, 1)]:
            warn(f"{argument} is taken by position, and its index does not name the arcs in order")


def _values_of(given: Any) -> Array | Sequence[Any]:
    if not is_pandas(given):
        return [*given.values()]
    return flat(given, "a Series") if given.ndim == 1 else given.to_numpy(object).tolist()


def _unboxed(given: Any) -> Any:
    return given[()] if isinstance(given, np.ndarray) and not given.ndim else given


def _repeated(places: Array) -> int | None:
    ordered = np.sort(places)
    twice = ordered[1:][ordered[1:] == ordered[:-1]]
    return int(twice[0]) if len(twice) else None


def _plural(argument: str) -> str:
    return argument.replace("_", " ")
