"""Read a matrix of costs whose rows and columns are two sets: a tableau, or one for assignment."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from headrace.errors import show, show_some
from headrace.exact.numbers import Numbers
from headrace.formats.amounts import net_supplies, network_in_file
from headrace.formats.capacities import Texts, read_numbers, with_decimal_points
from headrace.formats.options import Options, flag
from headrace.formats.pair_costs import looks_listed
from headrace.formats.reading import Input
from headrace.formats.tables.cells import (
    SAMPLE_ROWS,
    BadCell,
    Dialect,
    NumberCell,
    Numbered,
    Row,
    is_number,
    is_whole,
    quoted,
)
from headrace.formats.tables.columns import header_of
from headrace.formats.tables.matrix import (
    BLANK,
    CORNER,
    Matrix,
    is_entry,
    is_title,
    padded,
    read_cells,
    refuse_amounts,
    without_margin,
    without_totals,
)
from headrace.formats.titles import OF_NAMES, PAIR_COSTS, plain, role_of
from headrace.model.names import plain_name
from headrace.model.network import Extras, Network

Margins = dict[str, Texts]  # by role: that of the rows first, and then that of the columns

_MISSING = {"NA", "N/A", "n/a", "NaN", "nan"}  # as R, NumPy and people write it


def read_two_sided(
    rows: list[Numbered], file: Input, options: Options, dialect: Dialect
) -> Network | None:
    """Return the network, or None if the rows are no such matrix."""
    titles = next((at for at, (_, row) in enumerate(rows) if not is_title(row)), len(rows))
    if titles == len(rows) or options.format == "table":
        return None
    body, margins = without_margin(rows[titles:]), Margins()
    if options.assigns or any(map(role_of, body[0][1])):
        body[1:] = [(number, [row[0], *map(_unless_missing, row[1:])]) for number, row in body[1:]]
    if options.assigns:
        body[0] = body[0][0], [*body[0][1]]
        _forbid_missing_at_edges([row for _, row in body])
    if found := _tableau(body, file, options):
        matrix, margins = found
        if options.two_sided:
            raise file.error("this is a tableau with supplies and demands: use 'headrace solve'")
    elif options.assigns and (plain_matrix := _for_assignment(body, file, options)):
        matrix = without_totals(plain_matrix, file)
        refuse_amounts(matrix, file, "in an assignment, each row and column takes one pair")
        for name in filter(role_of, (*(matrix.heads or ()), *(matrix.tails or ()))):
            file.notes.doubt(f"{show(name)} is taken as a name, and its numbers as costs")
    else:
        return None
    options.allow("a matrix", "decimal", "encoding", "sheet", "default_capacity")
    for line in rows[:titles]:
        file.notes.assume(f"{quoted(line)} is taken as a title")
    return _network(matrix, margins, file, options, dialect)


def _unless_missing(cell: str) -> str:
    return "" if cell in _MISSING else cell


def _forbid_missing_at_edges(cells: list[Row]) -> None:
    """In the first row or column, "NA" is a name only if other words stand there."""

    def are_costs(line: Row) -> bool:
        return any(map(is_number, line)) and all(is_entry(_unless_missing(c)) for c in line)

    top, left = are_costs(cells[0][1:]), are_costs([row[0] for row in cells[1:]])
    for at, row in enumerate(cells):
        for place in range(len(row) if at == 0 else 1):
            if row[place] in _MISSING and (top or at) and (left or place):
                row[place] = "inf"


def _with_header(rows: list[Numbered]) -> Matrix:
    """A header that is one cell short has no corner."""
    (_, top), *body = rows
    width = max(len(row) for _, row in rows)
    heads = top if top[0] and len(top) == width - 1 else [*top[1:], *[""] * (width - len(top))]
    return Matrix(padded(body, 1, width - 1), width - 1, [row[0] for _, row in body], heads)


def _tableau(rows: list[Numbered], file: Input, options: Options) -> tuple[Matrix, Margins] | None:
    """One column has the supplies and one row the demands, or the other way round."""
    cells = [row for _, row in rows]
    if len(rows) < 3 or not any(map(role_of, cells[0])) or _lists_edges(cells, options):
        return None
    body, width, tails, heads = _with_header(rows)
    assert tails is not None and heads is not None
    across, down = ({role_of(name): at for at, name in enumerate(own)} for own in (heads, tails))
    roles = ("supply", "demand") if "supply" in across else ("demand", "supply")
    if roles[0] not in across or roles[1] not in down or width < 2:
        return None
    column, row = across[roles[0]], down[roles[1]]
    near, far = _without(tails, row), _without(heads, column)
    # A capacity matrix may call its source "supply", and its sink "demand".
    of_nodes = heads[column] in tails or tails[row] in heads
    if roles[1] == "supply" and not options.of_costs:
        of_nodes |= any(name in far and not is_number(name) for name in near)
    if of_nodes or (options.format == "matrix" and not options.of_costs):
        return None
    for role, names in zip(roles, (heads, tails), strict=True):
        if len(alike := [name for name in names if role_of(name) == role]) > 1:
            raise file.error(f"{show(alike[0])} and {show(alike[1])} could each be the {role}")
    number, edge = body.pop(row)
    margins = {
        roles[0]: _amounts(
            [cells[column] for _, cells in body], [f"row {at}" for at, _ in body], file
        ),
        roles[1]: _amounts(
            _without(edge, column), [f"row {number}, column {show(name)}" for name in far], file
        ),
    }
    if edge[column] not in BLANK:
        file.notes.assume(f"the corner, {show(edge[column])}, is left out, as a total would be")
    matrix = Matrix([(at, _without(cells, column)) for at, cells in body], width - 1, near, far)
    return without_totals(matrix, file), margins


def _lists_edges(cells: list[Row], options: Options) -> bool:
    """Return whether the header has the titles of edges, or the second column has words."""
    seconds = [row[1] if len(row) > 1 else "" for row in cells[len(cells) > 1 : SAMPLE_ROWS]]
    worded = 2 * sum(map(is_entry, seconds)) < len(seconds)
    return options.format != "matrix" and (worded or header_of(cells, options) is not None)


def _without(cells: Row, place: int) -> Row:
    return cells[:place] + cells[place + 1 :]


def _amounts(cells: Row, places: list[str], file: Input) -> Texts:
    for cell in cells:
        if isinstance(cell, BadCell):
            raise file.error(cell.fault)
    if blank := [place for cell, place in zip(cells, places, strict=True) if cell in BLANK]:
        file.notes.doubt(f"a missing supply or demand is taken as 0: {show_some(blank)}")
    texts = [c.plain if isinstance(c, NumberCell) else "0" if c in BLANK else c for c in cells]
    return Texts(texts, places.__getitem__)


def _for_assignment(rows: list[Numbered], file: Input, options: Options) -> Matrix | None:
    """Names may stand along the top, down the left, both or neither."""
    cells, told = [row for _, row in rows], options.format == "matrix"
    top, width, firsts = cells[0], max(map(len, cells)), [row[0] for row in cells]
    seconds = [row[1] if len(row) > 1 else "" for row in cells]
    worded = not all(map(is_entry, top[1:]))
    named = not all(map(is_entry, firsts[1:] or firsts))
    priced = [title for title in top[2:] if top[0] and not told and plain(title) in PAIR_COSTS]
    wide = width > 3 and named and len({*firsts}) == len(firsts)
    if (priced and not wide) or _lists_edges(cells[:SAMPLE_ROWS], options):
        return None
    if priced:
        file.notes.doubt(
            f"the table is taken as a matrix with a column {show(priced[0])}; if each row is a "
            f"pair, set {flag('format')} to table"
        )
    header = len(cells) > 1 and (worded or _has_numbers_for_header(rows, named, file))
    left = firsts[header:]
    if width == 3 and not told and all(map(is_whole, seconds[header:])):
        if named and len(set(left)) < len(left):
            return None
        if not named and all(map(is_whole, left)) and (not header or top[0]):
            if looks_listed(left, seconds[header:], 4) and len(set(left)) < len(left):
                return None
            if not header:
                raise file.error(
                    f"these {len(cells):,} rows of 3 numbers may be a matrix or a list of pairs: "
                    f"set {flag('format')} to matrix or to table"
                )
    if header and not named:
        corner = bool(CORNER.fullmatch(top[0])) or plain(top[0]) in OF_NAMES
        named = corner or not worded or len(top) < width or _counts(left)
        if all(map(is_whole, left)) and len(set(left)) == len(left) and not corner:
            taken = "the names of the rows" if named else "costs; if it has names, clear its title"
            file.notes.doubt(f"the first column is taken as {taken}")
    if header and named:
        return _with_header(rows)
    if not named and not told and len({len(row) for row in cells[:-1]} | {width}) > 1 < width:
        file.notes.doubt("the rows differ in length, and the missing cells forbid their pairs")
    heads = [*top, *[""] * (width - len(top))] if header else None
    return Matrix(
        padded(rows[header:], named, width - named), width - named, left if named else None, heads
    )


def _has_numbers_for_header(rows: list[Numbered], named: bool, file: Input) -> bool:
    """Return whether a first row of numbers names the columns. Only its corner can tell."""
    cells = [row for _, row in rows]
    corner, *heads = cells[0]
    if not all(heads) or len(set(heads)) < len(heads):
        return False
    if is_entry(corner):
        hollow = all(row[at : at + 1] in ([], [corner]) for at, row in enumerate(cells))
        return corner in BLANK and (named or not hollow)
    if not named or CORNER.fullmatch(corner) or plain(corner) in OF_NAMES:
        return True
    ranks = all(sorted(row[1:]) == sorted(heads) for row in cells[1:])
    rising = all(map(is_whole, heads)) and heads == sorted(heads, key=lambda c: (len(c), c))
    if ranks or not rising or len(heads) < 2:
        return False
    taken = "costs; if it has titles, clear its first cell"
    if _counts(heads):
        taken = "titles; if it has costs, put a row of titles above it"
    file.notes.doubt(f"{quoted(rows[0])} is taken as {taken}")
    return _counts(heads)


def _counts(cells: Row) -> bool:
    return any(cells == [*map(str, range(first, first + len(cells)))] for first in (0, 1))


def _network(
    matrix: Matrix, margins: Margins, file: Input, options: Options, dialect: Dialect
) -> Network:
    """The rows are the first nodes. For an assignment, the names are only labels."""
    count, width = len(matrix.rows), matrix.width
    down, across, codes, texts = read_cells(
        matrix, file, lambda _, __, c: None if c in BLANK else c
    )
    cells = with_decimal_points(
        {"cost": texts, **margins}, options.decimal, dialect.point_is_usual, file
    )
    costs = read_numbers(cells["cost"], file, "cost").select(codes)
    near = _names(matrix.tails, count, "row", file, dialect)
    far = _names(matrix.heads, width, "column", file, dialect)
    ends, shape = (down, across + count), f"a {count:,} × {width:,}"
    nodes: Sequence[str] | range = range(count + width)
    if not margins:
        bare = [
            noun for noun, own in (("rows", matrix.tails), ("columns", matrix.heads)) if not own
        ]
        numbered = f"; its {' and '.join(bare)} are numbered from 0" * bool(bare)
        file.notes.assume(f"the table is taken as {shape} matrix of costs{numbered}")
        extras = Extras(first_column=count, labels=(*near, *far) if len(bare) < 2 else None)
    else:
        if {*map(plain_name, near)} & {*map(plain_name, far)}:
            near, far = [f"row {name}" for name in near], [f"column {name}" for name in far]
        nodes, forward = (*near, *far), next(iter(margins)) == "supply"
        way = "rows to its columns" if forward else "columns to its rows"
        file.notes.assume(f"the table is taken as {shape} tableau, with costs from its {way}")
        sides = np.split(np.arange(count + width, dtype=np.int64), [count])
        parts = [
            (side, _checked(cells[role], len(side), role, file), role)
            for side, role in zip(sides, margins, strict=True)
        ]
        ends = ends if forward else (ends[1], ends[0])
        extras = Extras(supplies=net_supplies(parts, nodes, file.notes), two_sided=True)
        options = options._replace(default_capacity=options.default_capacity or "inf")

    def name(_: str, arc: int) -> str:
        return f"{texts.where(codes[arc])}: the cost"

    return network_in_file(file, *ends, nodes, {"cost": costs}, options, name, extras=extras)


def _names(cells: Row | None, count: int, noun: str, file: Input, dialect: Dialect) -> list[str]:
    if cells is None:
        return [*map(str, range(count))]
    seen: set[str] = set()
    for at, cell in enumerate(cells):
        if isinstance(cell, BadCell):
            raise file.error(cell.fault)
        if not cell:
            raise file.error(f"{noun} {at + 1} of the matrix has no name")
        if plain_name(cell) in seen:
            raise file.error(f"the matrix has two {noun}s named {show(cell)}")
        seen.add(plain_name(cell))
    return [*map(dialect.name_of, cells)]


def _checked(texts: Texts, count: int, role: str, file: Input) -> Numbers:
    """Those past `count` belong to a row or column of totals."""
    amounts = read_numbers(texts._replace(cells=texts.cells[:count]), file, role)
    for wrong, fault in ((amounts.values < 0, "negative"), (amounts.infinite, "infinite")):
        if wrong is not None and wrong.any():
            raise file.error(f"{texts.where(int(wrong.argmax()))}: the {role} is {fault}")
    return amounts
