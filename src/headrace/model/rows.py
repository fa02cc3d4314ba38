"""Number the nodes of (tail, head, capacity) rows as they first appear."""

from __future__ import annotations

import itertools
from array import array
from collections.abc import Hashable, Iterable, Iterator, Sized
from typing import Any

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.ids import Ids
from headrace.polling import poll, polled

_ROWS_A_POLL = 1 << 12


def numbered(rows: Any, nodes: Any) -> tuple[dict[Hashable, int], Ids, Ids, list[Any], list[Any]]:
    """Return each name's index, with those of `nodes` first, and the columns. Costs may be none."""
    index: dict[Hashable, int] = {}
    try:
        for node in polled(_items(nodes)):
            index.setdefault(node, len(index))
    except TypeError as error:
        raise InputError(f"nodes must be an iterable of hashable names: {error}") from None
    if hasattr(rows, "columns"):
        raise InputError("rows is a table: Network.from_table takes one")
    if getattr(rows, "keys", None) is True:
        raise InputError(
            "these rows have a multigraph's keys: Network.from_networkx takes the graph"
        )
    if not isinstance(rows, Iterable):
        raise InputError(f"rows must be an iterable of rows, not {type(rows).__name__}")
    tails, heads = array("i"), array("i")
    capacities: list[Any] = []
    costs: list[Any] = []
    rows = iter(_items(rows))
    first = [*itertools.islice(rows, 1)]
    if first and isinstance(first[0], Iterator):
        first = [tuple(first[0])]
    if getattr(first and first[0], "_fields", ("",))[0] == "Index" and len(first[0]) == 4:
        raise InputError("each row begins with its index: use itertuples(index=False)")
    priced = bool(first) and isinstance(first[0], Sized) and len(first[0]) == 4
    rows = itertools.chain(first, rows)
    while True:
        before = len(capacities)
        for row in itertools.islice(rows, _ROWS_A_POLL):  # not `polled`: a row may be reused
            try:
                if priced:
                    tail, head, capacity, cost = row
                    costs.append(cost)
                else:
                    tail, head, capacity = row
                tails.append(index.setdefault(tail, len(index)))
                heads.append(index.setdefault(head, len(index)))
            except (TypeError, ValueError):
                raise InputError(
                    f"row {len(capacities)} is not (tail, head, capacity{', cost' * priced}) with "
                    f"hashable names: {show(row)}"
                ) from None
            capacities.append(capacity)
        if len(capacities) == before:
            return index, np.array(tails, np.int32), np.array(heads, np.int32), capacities, costs
        poll()


def _items(given: Any) -> Any:
    """An array's become Python's own values, a block at a time."""
    if not isinstance(given, np.ndarray) or not given.ndim:
        return given
    starts = range(0, len(given), _ROWS_A_POLL)
    return itertools.chain.from_iterable(given[at : at + _ROWS_A_POLL].tolist() for at in starts)
