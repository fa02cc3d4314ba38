"""Edges and terminal capacities as they were added: rows of 64-bit ids and numbers, end to end."""

from __future__ import annotations

from typing import Any

import numpy as np

from headrace.errors import InputError
from headrace.exact.numbers import Array

EDGE_BYTES = 32


def edge_rows(one: Array, other: Array, forward: Array, backward: Array, skips: bool) -> memoryview:
    """Check the capacities, and pack all but the loops. The arrays are broadcast together.

    With `skips`, an edge with an end below 0 is left out too.
    """
    if skips:
        columns = np.broadcast_arrays(one, other, forward, backward)
        one, other, forward, backward = (each[np.minimum(*columns[:2]) >= 0] for each in columns)
    if not (forward.min(initial=0) >= 0 <= backward.min(initial=0)):
        one, other, forward, backward = np.broadcast_arrays(one, other, forward, backward)
        check_widths(one, other, forward)
        check_widths(other, one, backward)
    rows = _packed((one, other), (forward, backward))
    if (loops := rows[:, 0] == rows[:, 1]).any():
        rows = rows[~loops]
    return rows.ravel().data


def terminal_rows(nodes: Array, source: Array, sink: Array) -> memoryview:
    """Pack checked capacities, which are broadcast to the nodes' shape."""
    return _packed((nodes,), (source, sink), nodes.shape).ravel().data


def _packed(ids: tuple[Array, ...], numbers: tuple[Array, Array], shape: Any = None) -> Array:
    shape = np.broadcast(*ids, *numbers).shape if shape is None else shape
    rows = np.empty((*shape, len(ids) + 2), np.int64)
    for place, column in enumerate(ids):
        rows[..., place] = column
    typed = rows.view(numbers[0].dtype)
    typed[..., -2], typed[..., -1] = numbers
    return rows.reshape(-1, len(ids) + 2)


def columns_of(packed: bytearray, ids: int, dtype: Any) -> list[Array]:
    """Return the columns of rows with this many ids."""
    columns = np.frombuffer(packed, np.int64).reshape(-1, ids + 2).T
    return [*columns[:ids], *columns[ids:].view(dtype)]


def check_widths(tails: Array, heads: Array, widths: Array) -> None:
    """Refuse an edge's capacity that is negative or not a number."""
    if (bad := ~(widths >= 0)).any():
        tail, head, width = (column.flat[bad.argmax()] for column in (tails, heads, widths))
        fault = "negative" if width < 0 else "not a number"
        raise InputError(f"the capacity from node {tail} to node {head} is {fault} ({width})")


def check_terminals(nodes: Array, amounts: Array) -> None:
    """Refuse a terminal capacity that is minus infinity or not a number."""
    if amounts.dtype == np.float64 and not amounts.min(initial=0) > -np.inf:
        amounts = np.broadcast_to(amounts, nodes.shape)
        if (bad := ~(amounts > -np.inf)).any():
            raise InputError(f"a terminal capacity of node {nodes[bad][0]} is {amounts[bad][0]}")
