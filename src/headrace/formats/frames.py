"""Networks from pandas, Polars and Arrow tables, and results as such tables."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.intake import exact_numbers
from headrace.exact.missing import is_missing, missing_in
from headrace.exact.numbers import Array, Kind, Numbers, magnitude
from headrace.exact.series import BY_ARC, FrameRows, is_pandas, rows_of, warn_if_unaligned
from headrace.extras import require
from headrace.formats.amounts import NOUNS, network_of_rows, no_limit_advice
from headrace.formats.arrays import as_array, column_labels, joined
from headrace.formats.matrices import from_matrix, square_frame
from headrace.formats.options import Options, checked_options, flag
from headrace.formats.tables.columns import (
    DIRECTION_TITLES,
    Columns,
    end_columns,
    is_two_way,
    named_columns,
)
from headrace.formats.tables.lookalikes import warn_of_lookalikes, with_lookalikes_merged
from headrace.formats.tables.names import ranked
from headrace.formats.tables.writing import column_texts
from headrace.model.network import Extras, Network, extras_of, node_names, remade
from headrace.model.notes import Notes
from headrace.polling import poll, polled
from headrace.results.columns import columns_of, network_behind
from headrace.results.cut import Cut
from headrace.results.flow import Flow

_ROLES = ("tail", "head", "capacity", "cost", "lower")
_WIDEST_EDGE_LIST = 8  # with as many rows


def from_table(table: Any, given: dict[str, Any]) -> Network:
    """See `Network.from_table`."""
    if not (labels := column_labels(table)):
        hint = "; Network.from_matrix takes a matrix, and from_edges rows" * hasattr(
            table, "__len__"
        )
        raise InputError(f"expected a table with columns, not {type(table).__name__}{hint}")
    notes, directed = Notes(), given.pop("directed")
    if all(given[role] is None for role in _ROLES) and _is_matrix(table, labels):
        if unused := [name for name in ("default_capacity", "no_limit") if given[name] is not None]:
            raise InputError(
                f"{unused[0]} does not apply to a matrix, which this table is taken as"
            )
        notes.assume("the table is taken as a matrix, with arcs from rows to columns")
        return from_matrix(table, None, directed, notes)
    rows = rows_of(table)
    if rows is None and (series := [table[label] for label in labels if is_pandas(table[label])]):
        rows = rows_of(series[0])
        warn_if_unaligned(**{str(label): table[label] for label in labels})
    if levels := _index_levels(table, labels, given):
        table = levels | {label: table[label] for label in labels}
        labels = list(table)
    for role in _ROLES:
        if role == "lower" and given[role] == "":
            continue
        if given[role] is not None and given[role] not in labels:
            raise InputError(f"there is no column {show(given[role])} among {show(labels)}")
        given[role] = None if given[role] is None else labels.index(given[role]) + 1
    if labels == list(range(len(labels))):  # pandas read it with no header
        usual = zip(("tail", "head", "capacity"), labels, strict=False)
        given |= {
            role: label + 1
            for role, label in usual
            if given[role] is None and label + 1 not in (given["cost"], given["lower"])
        }
    default = given.pop("default_capacity")
    options = checked_options(given | {"directed": None if directed is True else directed})[0]
    titles = [*map(str, labels)]
    direction = direction_among(titles, lambda place: as_array(table[labels[place]]))
    places = named_columns(
        titles,
        options._replace(default_capacity="1") if default is not None else options,
        notes,
        direction,
    )
    columns = {role: [table[labels[place]]] for role, place in used_places(places).items()}
    title = "" if places.direction is None else titles[places.direction]
    network = network_from_columns(columns, title, options, notes, default=default, rows=rows)
    return notes.put_on(network if directed else remade(network, directed=False))


def used_places(columns: Columns) -> dict[str, int]:
    """Return by role the place of each column that is read."""
    places = columns._asdict().items()
    return {role: place for role, place in places if role != "width" and place is not None}


def direction_among(titles: list[str], column: Callable[[int], Array]) -> int | None:
    """Return the place of the column that says which edges are undirected."""
    likely = (at for at, title in enumerate(titles) if title.lower() in DIRECTION_TITLES)
    return next((at for at in likely if _ways(titles[at], column(at)) is not None), None)


def _is_matrix(table: Any, labels: list[Any]) -> bool:
    """A frame is one if its rows have its columns' names, or its diagonal is empty."""
    if len(labels) < 2 or (found := square_frame(table, labels)) is None:
        return False
    cells, names = found
    if len(names) < len(labels) or (
        hasattr(table, "iloc") and [*table.index] != [*range(len(names))]
    ):
        return True
    diagonal = cells.diagonal()
    if not (missing_in(diagonal) | (diagonal == 0)).all() and len(names) <= _WIDEST_EDGE_LIST:
        return False
    if _has_ends(labels, Options()) and len(names) <= 3:
        return False
    if len(names) <= 3 and isinstance(names, range):
        raise InputError(
            f"these {len(names)} rows of {len(names)} numbers may be a matrix or edges: use "
            "Network.from_matrix, or give tail, head and capacity"
        )
    return cells.dtype.kind in "biuf" or not any(isinstance(cell, str) for cell in cells.flat)


def _has_ends(labels: list[Any], options: Options) -> bool:
    try:
        end_columns([*map(str, labels)], options)
    except InputError:
        return False
    return True


def _index_levels(table: Any, labels: list[Any], given: dict[str, Any]) -> dict[Any, Any]:
    """Return the named levels of a pandas index, such as OSMnx's u and v, if they are needed."""
    names = getattr(getattr(table, "index", None), "names", ())
    names = [name for name in names if name not in (None, "key", *labels)]
    if not {*names} & {*given.values()} and (
        _has_ends(labels, Options()) or None not in (given["tail"], given["head"])
    ):
        return {}
    return {name: table.index.get_level_values(name) for name in names}


def network_from_columns(
    columns: dict[str, list[Any]],
    direction: str,
    options: Options,
    notes: Notes,
    *,
    default: Any = None,
    rows: FrameRows | None = None,
    from_file: bool = False,
) -> Network:
    """Return the network of some columns by role, each a list of parts.

    `direction` is the title of the column that says which edges are undirected. `from_file`,
    numbers in text count as written, and names that look the same are one node.
    """
    arrays = {role: joined([*map(as_array, parts)]) for role, parts in columns.items()}
    if len({len(column) for column in arrays.values()}) > 1:
        raise InputError("the columns must have the same length")
    for role in ("tail", "head"):
        poll()
        if (empty := missing_in(arrays[role])).any():
            raise InputError(f"row {empty.argmax() + 1} has no {role}")
    tails, heads = arrays["tail"], arrays["head"]
    if default is None and options.default_capacity is not None:
        default = _from_text(options.default_capacity)
    elif default is not None and "capacity" not in arrays and not options.unit_capacities:
        arrays["capacity"] = np.full(len(tails), None)
    amounts = {
        kind: _exact(arrays[kind], kind, default, options.no_limit, from_file)
        for kind in NOUNS
        if kind in arrays
    }
    ids, names = _encoded(tails, heads)
    if from_file and all(isinstance(name, str) for name in names):
        ids, names = with_lookalikes_merged(ids, names, bool(options.exact_names), notes)
    else:
        warn_of_lookalikes(names, notes)
    two_way = _ways(direction, arrays["direction"]) if direction else None
    if two_way is not None and options.directed is None and two_way.all():
        notes.assume(f"the column {show(direction)} says that the edges are undirected")
    (tails, heads), extras = np.split(ids, 2), Extras(rows=rows)
    return network_of_rows(
        tails, heads, names, amounts, options, notes, _name, two_way=two_way, extras=extras
    )


def _name(kind: str, row: int) -> str:
    return f"the {NOUNS[kind]} of row {row + 1}"


def _exact(values: Array, kind: str, default: Any, mark: str | None, from_file: bool) -> Numbers:
    """Return a column of one kind of amount, with its gaps filled."""
    if (empty := missing_in(values)).any():
        filling = {"capacity": default, "cost": None, "lower": 0}.get(kind, -1)
        if filling is None:
            advice = f"{flag('default_capacity')} gives such rows one"
            advice = advice if kind == "capacity" else "inf closes an arc"
            raise InputError(f"row {empty.argmax() + 1} has no {kind}; {advice}")
        values = values.astype(object)
        values[empty] = filling
    limited, unlimited = not kind.endswith("cost"), "0" if kind == "lower" else "inf"
    texts = values.dtype.kind in "OU" and any(isinstance(cell, str) for cell in values)
    if parsed := texts and (from_file or (limited and mark is not None)):
        swaps = {mark.lower(): unlimited} if limited and mark is not None else {}
        cells = (
            _from_text(swaps.get(v.strip().lower(), v)) if isinstance(v, str) else v for v in values
        )
        values = np.fromiter(polled(cells), object, len(values))
    if texts and limited:
        words = (v for v in values if isinstance(v, str) and not any(map(str.isdigit, v)))
        if (word := next(words, None)) is not None:
            row = values.tolist().index(word)
            raise InputError(
                f"{_name(kind, row)} is not a number: {show(repr(word))}{no_limit_advice(word)}"
            )
    numbers = exact_numbers(values, lambda row: _name(kind, row), signed=True, finite=False)
    if parsed and numbers.kind is Kind.DECIMAL:
        size = magnitude(numbers.values) * len(values) // numbers.denominator
        if size < 2**1000 > numbers.denominator:
            return numbers._replace(kind=Kind.FLOAT)
    return numbers


def _ways(title: str, column: Array) -> Array | None:
    """Return which edges a column calls undirected, or None if it is about something else."""
    texts = ["" if is_missing(cell) else str(cell).strip() for cell in polled(column.tolist())]
    ways = {text: is_two_way(title, text) for text in set(texts) if text}
    if all(way is None for way in ways.values()):
        return None
    if unknown := [text for text, way in ways.items() if way is None]:
        row = min(map(texts.index, unknown))
        raise InputError(f"row {row + 1} has an unknown {show(title)}: {show(texts[row])}")
    return np.array([bool(ways.get(text)) for text in texts])


def _from_text(text: str) -> Any:
    try:
        if len(text) < 4000:
            whole = text.strip().removeprefix("-").isdigit()
            return int(text) if whole else Fraction(text) if "/" in text else Decimal(text)
    except (ValueError, ZeroDivisionError, InvalidOperation):
        pass
    return text  # which is refused as not a number, with its row


def _encoded(tails: Array, heads: Array) -> tuple[Array, tuple[Any, ...]]:
    """Return the index of every tail and then of every head, and the distinct names."""
    ends = joined([tails, heads])
    if ends.dtype.kind in "iu":
        ids, names = ranked(ends)
        return ids, tuple(names.tolist())
    cells = ends.tolist()
    try:
        index = {name: place for place, name in enumerate(dict.fromkeys(polled(cells)))}
    except TypeError as error:
        raise InputError(f"node names must be hashable: {error}") from None
    ids = np.fromiter(map(index.__getitem__, polled(cells)), np.int32, len(cells))
    return ids, tuple(index)


def to_table(result: Flow | Cut, library: str) -> Any:
    """See `Flow.to_table`."""
    columns: dict[str, Any] = columns_of(result)
    for end in ("tail", "head"):
        columns[end] = node_names(network_behind(result), columns[end])
    table = table_of(columns, library)
    if library == "pandas" and isinstance(result, Flow) and extras_of(result._network).rows:
        table.attrs[BY_ARC] = True
    return table


def table_of(columns: dict[str, Any], library: str) -> Any:
    """Return a library's table. The columns are lists of names, and arrays of numbers."""
    makers = {"pandas": "DataFrame", "polars": "DataFrame", "arrow": "table"}
    if library not in (*makers, "dict"):
        raise InputError(f"library must be pandas, polars, arrow or dict, not {show(library)}")
    if library == "dict":
        return columns
    module = require("pyarrow" if library == "arrow" else library, "tables")
    if library == "arrow":
        columns = {title: _for_arrow(module, column) for title, column in columns.items()}
    mixed = {"strict": False} if library == "polars" else {}  # names of two types become text
    return getattr(module, makers[library])(columns, **mixed)


def _for_arrow(arrow: Any, column: Any) -> Any:
    """What no Arrow type holds becomes exact text."""
    try:
        return arrow.array(column)
    except (arrow.ArrowException, TypeError, OverflowError):
        return list(map(str, column)) if isinstance(column, list) else column_texts(column)
