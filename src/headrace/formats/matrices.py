"""Networks from matrices in memory: dense, sparse, or a data frame with names along its sides."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from headrace.errors import InputError, show, show_some
from headrace.exact.intake import exact_numbers
from headrace.exact.missing import is_missing, missing_in
from headrace.exact.numbers import Array
from headrace.formats.arrays import as_array, column_labels
from headrace.formats.direction import lower_half_dropped, undirected_matrix
from headrace.model.network import Network, assemble, remade
from headrace.model.notes import Notes
from headrace.polling import polled


def from_matrix(
    matrix: Any, nodes: Iterable[Hashable] | None, directed: bool, notes: Notes
) -> Network:
    """See `Network.from_matrix`."""
    if hasattr(matrix, "tocoo"):
        network = from_scipy(matrix, directed)
        return remade(network, nodes=_names(nodes, network.nodes))
    if labels := column_labels(matrix):
        if (found := square_frame(matrix, labels)) is None:
            raise InputError(
                f"the frame is no square matrix: its columns are {show_some(labels)}, "
                "and its rows must have the same names, or none"
            )
        cells, own = found
        if (gaps := missing_in(cells.ravel()).reshape(cells.shape)).any():
            notes.assume("empty cells are taken as no arc")
            cells[gaps] = 0
    else:
        cells = _square_array(matrix)
        own = range(len(cells))
    names = _names(nodes, own)
    tails, heads = (side.astype(np.int32) for side in np.nonzero(cells != 0))
    numbers = exact_numbers(
        cells[tails, heads],
        lambda i: f"the capacity from {show(names[tails[i]])} to {show(names[heads[i]])}",
    )
    network = assemble(tails, heads, numbers, names, directed=directed)
    return notes.put_on(network if directed else undirected_matrix(network, notes))


def from_scipy(matrix: Any, directed: bool) -> Network:
    """See `Network.from_scipy`."""
    if not hasattr(matrix, "tocoo"):
        hint = "; Network.from_matrix takes a dense one" * hasattr(matrix, "__len__")
        raise InputError(f"expected a SciPy sparse matrix, not {type(matrix).__name__}{hint}")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix must be square, not of shape {matrix.shape}")
    entries, notes = matrix.tocoo(), Notes()
    network = Network(
        entries.row, entries.col, entries.data, num_nodes=matrix.shape[0], directed=directed
    )
    if directed:
        return network
    if not entries.has_canonical_format and not (entries.tocsr() != entries.T.tocsr()).nnz:
        return notes.put_on(lower_half_dropped(network, notes))
    return notes.put_on(undirected_matrix(network, notes))


def square_frame(frame: Any, labels: list[Any]) -> tuple[Array, Sequence[Hashable]] | None:
    """Return a frame's cells, with the rows in the order of the columns, and the nodes' names."""
    size, index = len(as_array(frame[labels[0]])), getattr(frame, "index", None)
    if size not in (len(labels), len(labels) - 1):
        return None
    if size < len(labels):
        rows, labels = as_array(frame[labels[0]]).tolist(), labels[1:]
    elif (
        index is None
        or callable(index)
        or (list(index) == [*range(size)] != sorted(labels, key=str))
    ):
        rows = labels
    else:
        rows = list(index)
    place = {str(name): at for at, name in enumerate(rows)}  # read_csv makes the header text
    if len(place) < size or place.keys() != set(map(str, labels)):
        return None
    columns = [as_array(frame[label]) for label in labels]
    if any(len(column) != size for column in columns):
        return None
    alike = len({column.dtype for column in columns}) == 1
    cells = np.column_stack([column if alike else column.astype(object) for column in columns])
    order = [place[str(label)] for label in labels]
    names = tuple(rows[at] for at in order)
    return cells[order], range(size) if names == (*range(size),) else names


def _square_array(matrix: Any) -> Array:
    if isinstance(matrix, np.ndarray):
        cells = np.asarray(np.ma.filled(matrix, 0) if hasattr(matrix, "mask") else matrix)
    elif isinstance(matrix, Iterable) and not isinstance(matrix, str | bytes | Mapping):
        rows = [list(row) if isinstance(row, Iterable) else None for row in matrix]
        if odd := [at for at, row in enumerate(rows) if row is None or len(row) != len(rows)]:
            raise InputError(f"the matrix must be square: row {odd[0]} has not {len(rows)} entries")
        flat = (0 if cell is None else cell for row in rows for cell in row or ())
        cells = np.fromiter(polled(flat), object, len(rows) ** 2).reshape(len(rows), len(rows))
    else:
        raise InputError(f"expected a matrix, not {type(matrix).__name__}")
    if cells.ndim != 2 or cells.shape[0] != cells.shape[1]:
        raise InputError(f"the matrix must be square, not of shape {cells.shape}")
    if cells.dtype.kind not in "biufO":
        raise InputError(f"the matrix must hold numbers, not {cells.dtype}")
    return cells


def _names(given: Any, own: Sequence[Hashable]) -> Sequence[Hashable]:
    if given is None:
        return own
    try:
        names = tuple(given.tolist() if isinstance(given, np.ndarray) else given)
        distinct = len({name for name in names if not is_missing(name)})
    except TypeError as error:
        raise InputError(f"nodes must be an iterable of hashable names: {error}") from None
    if not len(names) == distinct == len(own):
        raise InputError(f"nodes must be {len(own):,} different names, not {distinct:,}")
    return names
