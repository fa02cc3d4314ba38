"""Recognise and read a capacity matrix: bare, or with its nodes' names along the sides."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.numbers import Array
from headrace.formats.amounts import NOUNS, network_in_file
from headrace.formats.capacities import DASHES, Texts, read_amounts, with_decimal_points
from headrace.formats.direction import undirected_matrix
from headrace.formats.foreign import refusal
from headrace.formats.options import Options, flag
from headrace.formats.reading import Input
from headrace.formats.tables import counts
from headrace.formats.tables.cells import (
    SAMPLE_ROWS,
    BadCell,
    Dialect,
    NumberCell,
    Numbered,
    Row,
    is_number,
    is_total,
    is_whole,
    is_zero,
    quoted,
    used_width,
)
from headrace.formats.tables.columns import header_of
from headrace.formats.tables.layout import lead_of
from headrace.formats.tables.lookalikes import with_lookalikes_merged
from headrace.formats.tables.names import merged
from headrace.formats.titles import role_of
from headrace.model.network import Extras, Network, find_node, remade

BLANK = (*DASHES, ".", "·")
_TICKS = ("x", "y", "yes", "true", "✓", "✔")  # for a matching
_CROSSES = ("n", "no", "false")
CORNER = re.compile(r"\W*|.*[/\\].*|from\W*to|o\W*d|unnamed.*", re.I)
_WIDEST_EDGE_LIST = 8  # of numbers alone


class Matrix(NamedTuple):
    """Cells without their names, each row with its number in the file."""

    rows: list[Numbered]
    width: int
    tails: Row | None = None
    heads: Row | None = None


def may_be_matrix(sample: Sequence[Numbered], options: Options, dialect: Dialect) -> bool:
    """Return whether a table that starts so must be seen whole."""
    if options.format == "matrix":
        return True
    chosen = (options.tail, options.head, options.capacity, options.cost)
    if dialect.own or not sample or any(column is not None for column in chosen):
        return False
    if len(sample) < SAMPLE_ROWS:
        return True
    rows = [row for _, row in sample]
    top = next((row for row in rows if not is_title(row)), rows[0])
    if options.assigns or any(map(role_of, top)):
        numeric = all(is_entry(cell) for cell in [*filter(None, rows[-1])][1:])
        if numeric and header_of(rows, options) is None:
            return True
    body = rows[lead_of(rows) :]
    if max(map(len, body)) > SAMPLE_ROWS // 2:
        return True
    return _labelled(sample[-len(body) :], options) is not None or _is_no_edge_list(body, options)


def read_matrix(
    rows: list[Numbered], file: Input, options: Options, dialect: Dialect
) -> Network | None:
    """Return the network, or None if the rows are no matrix."""
    cells = [row for _, row in rows]
    titles = next((at for at, row in enumerate(cells) if not is_title(row)), 0)
    starts = sorted({titles, max(titles, lead_of(cells))})
    try:
        found, start = next(
            (found, start)
            for shape in (_labelled, _half_labelled, _square, _oblong)
            for start in (starts[::-1] if shape is _oblong else starts)
            if len(rows) > start and (found := shape(rows[start:], options, rows[titles:start]))
        )
    except StopIteration:
        if options.format != "matrix":
            return None
        odd = next((line for line in rows[1:] if not all(map(is_entry, line[1][1:]))), None)
        fault = f"{quoted(odd)} has more than numbers" if odd else "its rows differ in length"
        raise file.error(f"this is no matrix: {fault}") from None
    except InputError as error:
        raise file.error(str(error)) from None
    options.allow(
        "a matrix",
        "decimal",
        "encoding",
        "sheet",
        "default_capacity" if options.of_costs else "no_limit",
    )
    for line in rows[:titles]:
        file.notes.assume(f"{quoted(line)} is taken as a title")
    network = _network(found, file, options, dialect)
    after = [line for line in rows[start:] if line[0] > found.rows[-1][0] and found.tails is None]
    if lines := rows[titles:start] + after:
        network = _with_counts(network, lines, found, file)
    if options.directed is False:
        return undirected_matrix(network, file.notes)
    return network


def is_title(row: Row) -> bool:
    """Return whether a row has just one cell, of words."""
    filled = list(filter(None, row))
    return len(filled) == 1 and not is_number(filled[0]) and not counts.keyed(row)


def is_entry(cell: str) -> bool:
    """Return whether a cell could be in the body of a matrix."""
    return cell in BLANK or is_number(cell) or type(cell) is BadCell


def _is_none(cell: str) -> bool:
    return cell in BLANK or is_zero(cell)


def _is_mark(cell: str) -> bool:
    return _is_none(cell) or cell.lower() in ("1", "1.0", *_TICKS, *_CROSSES)


def padded(rows: Sequence[Numbered], start: int, width: int) -> list[Numbered]:
    """Return this many cells of each row, from a column on."""
    return [(number, [*row[start:], *[""] * width][:width]) for number, row in rows]


def without_margin(rows: Sequence[Numbered]) -> list[Numbered]:
    """Return the rows without the empty columns on their left, or empty cells at their ends."""
    margin = min(next(at for at, cell in enumerate(row) if cell) for _, row in rows)
    return [(number, row[margin : used_width(row)]) for number, row in rows]


def _distinct(names: Row) -> bool:
    return all(names) and len(set(names)) == len(names)


def _has_empty_diagonal(rows: Sequence[Numbered]) -> bool:
    return all(at >= len(row) or _is_none(row[at]) for at, (_, row) in enumerate(rows))


def _labelled(
    rows: Sequence[Numbered], options: Options, _: Sequence[Numbered] = ()
) -> Matrix | None:
    """Names along the top and down the left, with or without a corner cell."""
    top, *body = without_margin(rows)
    header = top[1]
    if not body:
        return None
    if all(len(row) == len(header) + 1 for _, row in body) and header[0]:
        counted = [*map(str, range(len(header) + 1))]
        if any(map(is_number, header)) and (
            header not in (counted[:-1], counted[1:]) or len(header) < 3
        ):
            return None
        header = ["", *header]
    corner, *heads = header
    tails = [row[0] for _, row in body]
    if len(heads) < 2 or not _distinct(heads) or not _distinct(tails) or is_number(corner):
        return None
    sample = {cell for _, row in body[:SAMPLE_ROWS] for cell in row[1:]}
    marks = options.two_sided and all(map(_is_mark, sample))
    if max(len(row) for _, row in body) > len(header):
        return None
    found = Matrix(padded(body, 1, len(heads)), len(heads), tails, heads)
    shared = 2 * len({*tails} & {*heads}) >= max(len(tails), len(heads), 3)
    if all(map(is_number, heads)):  # numbers are shared by chance
        shared = {*tails} == {*heads}
    if options.format == "matrix" or (
        shared and not is_number(header[0]) and header[0] not in tails
    ):
        # A stray word among its numbers is then an error, and does not make it a list of edges.
        return found if marks or 2 * sum(map(is_entry, sample)) >= len(sample) else None
    if not (marks or all(map(is_entry, sample))) or header_of([header], options) is not None:
        return None
    if not corner and heads == [*map(str, range(len(heads)))] and len(heads) <= 3:
        raise InputError(
            f"{quoted(rows[0])} may be pandas' header above edges, or a matrix's: give "
            f"{flag('tail')}, {flag('head')} and {flag('capacity')}, "
            f"or set {flag('format')} to matrix"
        )
    if CORNER.fullmatch(corner) and (
        len(heads) > 3 or len({*tails} & {*heads}) or options.two_sided
    ):
        return found
    return found if marks and (len(heads) > 2 or len(body) > 2) else None


def _half_labelled(
    rows: Sequence[Numbered], options: Options, _: Sequence[Numbered]
) -> Matrix | None:
    """Names along the top or down the left alone, beside a square with nothing on its diagonal."""
    rows = without_margin(rows)
    top, left = rows[0][1], [row[0] for _, row in rows]
    width = max(len(row) for _, row in rows)
    if width == len(top) == len(rows) - 1:
        names, body = top, padded(rows[1:], 0, width)
    elif len(rows) <= width <= len(rows) + 1 and (
        width > len(rows) or not any(map(is_number, left))
    ):
        names, body = left, padded(rows, 1, len(rows))
    else:
        return None
    counted = [*map(str, range(len(names) + 1))]
    named = not any(map(is_number, names)) or names in (counted[:-1], counted[1:])
    if not (named and _distinct(names) and _has_empty_diagonal(body)) or len(names) < 3:
        return None
    if not all(is_entry(cell) for _, row in body for cell in row):
        return None
    if len(names) == 3 and options.format != "matrix":
        like_edges = names is top and (is_number(top[0]) or header_of([top], options) is not None)
        if like_edges or options.format == "table":
            return None
    return Matrix(body, len(names), names, names)


def _square(rows: Sequence[Numbered], options: Options, lead: Sequence[Numbered]) -> Matrix | None:
    """Numbers alone. A line of terminals may follow, if counts come before."""
    if options.format == "table" or not _has_few_words([row for _, row in rows]):
        return None
    if lead and len(rows) > 3 and len(rows[-1][1]) == 2:
        rows = rows[:-1]
    full = without_margin(rows)
    size = len(full)
    if not all(len(row) == size and all(row) for _, row in full):
        return _gapped(rows, options, bool(lead))
    if size < 2:
        return None
    if options.format == "matrix" or size > _WIDEST_EDGE_LIST:
        return Matrix(full, size)
    diagonal = {row[at] for at, (_, row) in enumerate(full) if is_entry(row[at])}
    likely = _has_empty_diagonal(full) or _is_no_edge_list([row for _, row in full], options)
    if size <= 3 and not likely and not all(_is_mark(c) for _, row in full for c in row):
        return None
    counted = bool(lead) and lead[0][1][0] == str(size) and likely
    if not counted and (size <= 3 or not (likely or len(diagonal) == 1)):
        raise InputError(_either(size))
    return Matrix(full, size)


def _has_few_words(rows: Sequence[Row]) -> bool:
    """A stray word in a matrix is then an error, and does not make it a list of edges."""
    words = (cell for row in rows for cell in row if cell != "0" and not is_entry(cell))
    return next(itertools.islice(words, (len(rows) + 4) // 8, None), None) is None


def _gapped(rows: Sequence[Numbered], options: Options, led: bool) -> Matrix | None:
    """With empty cells for no arc, whole rows may be empty, and only their numbers tell."""
    size = max(len(row) for _, row in rows)
    if sum(all(row[:2]) and len(row) > 1 for _, row in rows) == len(rows):
        return None
    by_number = dict(rows)
    for top in dict.fromkeys([rows[0][0], rows[0][0] if led else 1]):
        side = max(size, rows[-1][0] - top + 1)
        if side <= size + 1 and any("" in row for _, row in rows):
            square = padded([(n, by_number.get(n, [])) for n in range(top, top + side)], 0, side)
            if _has_empty_diagonal(square) and len(rows) > 1:
                if side <= 3 and options.format != "matrix":
                    raise InputError(_either(side))
                return Matrix(square, side)
    return None


def _either(size: int) -> str:
    return (
        f"these {size} rows of {size} numbers may be a capacity matrix or a list of edges: "
        "give --format matrix or --format table (in Python, format=)"
    )


def _oblong(rows: Sequence[Numbered], options: Options, _: Sequence[Numbered]) -> Matrix | None:
    """Numbers alone, with other nodes across than down, as for a matching."""
    rows = without_margin(rows)
    cells, width = [row for _, row in rows], len(rows[0][1])
    if any(len(row) != width or not all(map(is_entry, row)) for row in cells):
        return None
    if options.format == "matrix":
        return Matrix(rows, width)
    if not _is_no_edge_list(cells, options):
        return None
    if options.two_sided:
        return Matrix(rows, width)
    raise InputError(
        refusal(
            f"a matrix, from {quoted(rows[0])} on, but it has {len(rows):,} rows of {width:,} "
            "numbers, and a capacity matrix is square",
            f"if each row is an edge, set {flag('format')} to table",
        )
    )


def _is_no_edge_list(rows: Sequence[Row], options: Options) -> bool:
    """Return whether rows of numbers, taken as edges, would be absurd."""
    rows = rows[:SAMPLE_ROWS]
    if options.format == "table" or len(rows) < 2 or min(map(len, rows)) < 3:
        return False
    if not all(is_entry(cell) for row in rows for cell in row):
        return False
    if all(_is_mark(cell) for row in rows for cell in row):
        return options.two_sided or len(rows[0]) > 3
    loops = sum(row[0] == row[1] for row in rows)
    return len(rows[0]) > 3 and (4 * loops > len(rows) or len(rows[0]) > SAMPLE_ROWS // 2)


def without_totals(matrix: Matrix, file: Input) -> Matrix:
    """Leave out a last row and a last column of totals."""
    rows, width, tails, heads = matrix
    if tails is None or heads is None:
        return matrix
    if is_total(tails[-1]) and len(tails) > 1 and (is_total(heads[-1]) or tails[-1] not in heads):
        file.notes.assume(f"row {rows[-1][0]} is taken as a row of totals")
        rows, tails = rows[:-1], tails[:-1]
    if is_total(heads[-1]) and heads[-1] not in tails:
        file.notes.assume(f"the column {show(heads[-1])} is taken as one of totals")
        width, heads = width - 1, heads[:-1]
    return Matrix(rows, width, tails, heads)


def refuse_amounts(matrix: Matrix, file: Input, advice: str) -> None:
    """Refuse a matrix of costs that has a row or column of supplies or demands."""
    names = (*(matrix.heads or ()), *(matrix.tails or ()))
    if edge := [name for name in names if role_of(name, usual=True)]:
        raise file.error(f"{show(edge[0])} is no node: {advice}")


def read_cells(
    matrix: Matrix, file: Input, text_of: Callable[[int, int, str], str | None]
) -> tuple[Array, Array, Array, Texts]:
    """Return the row and column of each arc, and its place among the distinct texts.

    `text_of(row, column, cell)` is None for a cell that holds no arc.
    """
    texts: dict[str, int] = {}
    places: list[tuple[int, int]] = []
    entries: list[int] = []
    for at, (number, row) in enumerate(matrix.rows):
        file.job.poll()
        for column, cell in enumerate(row[: matrix.width]):
            if (text := text_of(at, column, cell)) is None:
                continue
            if isinstance(cell, BadCell):
                raise file.error(cell.fault)
            text = cell.plain if isinstance(cell, NumberCell) else text
            if (code := texts.setdefault(text, len(texts))) == len(places):
                places.append((number, column))
            entries += (at, column, code)

    def where(code: int) -> str:
        number, column = places[code]
        return f"row {number}, column {show(matrix.heads[column]) if matrix.heads else column + 1}"

    down, across, codes = np.array(entries, np.int32).reshape(-1, 3).T.copy()
    return down, across, codes, Texts([*texts], where)


def _network(matrix: Matrix, file: Input, options: Options, dialect: Dialect) -> Network:
    rows, width, tails, heads = matrix = without_totals(matrix, file)

    def cost(at: int, column: int, cell: str) -> str | None:
        """Here 0 is an arc that is free, except from a node to itself."""
        loop = tails[at] == heads[column] if tails and heads else at == column
        idle = loop and is_zero(cell) and (tails or len(rows) == width)
        return None if idle or cell in BLANK else cell

    def capacity(_: int, __: int, cell: str) -> str | None:
        if cell == "0" or (_is_none(cell) and cell != options.no_limit):
            return None
        if options.two_sided and cell.lower() in (*_TICKS, *_CROSSES):
            return "1" if cell.lower() in _TICKS else None
        return cell

    if options.of_costs:
        advice = "a tableau has both a column of supplies and a row of demands, at its edges"
        refuse_amounts(matrix, file, f"{advice}; or give them in a table, with --supplies")
    kind = "cost" if options.of_costs else "capacity"
    down, across, codes, texts = read_cells(matrix, file, cost if options.of_costs else capacity)
    cells = {kind: texts}
    cells = with_decimal_points(cells, options.decimal, dialect.point_is_usual, file)
    amounts = {kind: read_amounts(cells, file, options)[kind].select(codes)}

    def made(near: Any, far: Any, nodes: Any, **keywords: Any) -> Network:
        def name(_: str, arc: int) -> str:
            return f"{texts.where(codes[arc])}: the {NOUNS[kind]}"

        return network_in_file(file, near, far, nodes, amounts, options, name, **keywords)

    shape = (
        f"the table is taken as a {len(rows):,} × {width:,} matrix, with arcs from rows to columns"
    )
    if tails is None or heads is None:
        offset = 0 if len(rows) == width else len(rows)
        apart = f", and column j is node {offset} + j" * (offset > 0 and not options.two_sided)
        file.notes.assume(f"{shape}; its nodes are numbered from 0{apart}")
        extras = Extras(first_column=offset)
        return made(down, across + offset, range(offset + width), extras=extras)
    if bad := [cell for cell in (*tails, *heads) if isinstance(cell, BadCell)]:
        raise file.error(bad[0].fault)
    ids = np.concatenate([down, across + len(tails)])
    ids, names = merged(ids, map(dialect.name_of, (*tails, *heads)))
    ids, names = with_lookalikes_merged(ids, names, bool(options.exact_names), file.notes)
    if len(names) > min(len(tails), width) and not options.two_sided:
        file.notes.doubt(f"{shape}, though its rows and its columns have different names")
    else:
        file.notes.assume(shape)
    return made(ids[: len(down)], ids[len(down) :], names)


def _with_counts(network: Network, lines: list[Numbered], matrix: Matrix, file: Input) -> Network:
    """Check the counts, and take the terminals."""
    size, down = matrix.width, len(matrix.rows)
    if [cell for _, row in lines for cell in row if cell] == [str(down), str(size)]:
        found: dict[str, str] | None = {"left": str(down), "right": str(size)}
    elif all(counts.keyed(row) or counts.is_bare_counts(row) for _, row in lines):
        extent = counts.Extent(network.num_arcs, None, None, size)
        found = counts.meaning(lines, extent, matrix=True)
    else:
        found = None
    if found is None or int(found.get("nodes", size)) != size:
        shown = " and ".join(map(quoted, lines))
        raise file.error(f"{shown} should be counts, but the matrix is {down:,} × {size:,}")
    file.notes.assume(counts.account(lines, found))
    ends: dict[str, str | int] = {role: found[role] for role in ("source", "sink") if role in found}
    if isinstance(network.nodes, range):
        ends = {role: int(end) if is_whole(str(end)) else end for role, end in ends.items()}
        if size in ends.values() and 0 not in ends.values():
            file.notes.doubt(
                f"the counts name node {size}, so the nodes are numbered from 1 instead"
            )
            network = remade(network, nodes=range(1, size + 1))
    if lost := [end for end in ends.values() if find_node(network, end) is None]:
        raise file.error(f"the counts name node {show(lost[0])}, which the matrix does not have")
    return remade(network, **ends)
