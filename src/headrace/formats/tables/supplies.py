"""Read tables of what each node supplies or demands."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, show, show_some
from headrace.exact.numbers import Array, Numbers
from headrace.formats.amounts import net_supplies
from headrace.formats.capacities import DASHES, Texts, read_numbers, with_decimal_points
from headrace.formats.limits import Limits
from headrace.formats.options import Options
from headrace.formats.reading import Input, open_input
from headrace.formats.tables.cells import (
    BadCell,
    NumberCell,
    Numbered,
    is_number,
    is_total,
    quoted,
    used_width,
)
from headrace.formats.tables.columns import header_of
from headrace.formats.tables.delimited import plain_rows
from headrace.formats.tables.node_layout import (
    Find,
    Named,
    NodeLayout,
    cell_at,
    header_at,
    node_layout,
)
from headrace.formats.titles import matches, note_unused
from headrace.model.names import finder, suggestion
from headrace.model.network import Network, Supplies
from headrace.model.notes import Notes
from headrace.polling import polled
from headrace.runtime.job import Job

_ROUNDED_TOTAL = Fraction(1, 10**12)  # a spreadsheet adds in floats


class _Listed(NamedTuple):
    """One column of amounts."""

    role: str
    nodes: Array
    amounts: Numbers  # as written


class _Table(NamedTuple):
    rows: list[Numbered]
    point_is_usual: bool = True
    sheet: bool = False  # its cells cannot have been split by a delimiter


def read_supplies(
    paths: Sequence[Any], network: Network, named: Named, options: Options, limits: Limits, job: Job
) -> tuple[Supplies, list[str]]:
    """Return what the files say that each node sends out, and notes on what was assumed."""
    lists: list[_Listed] = []
    notes: list[str] = []
    find, unseen = finder(network), {*filter(None, named.values())}
    for path in paths:
        with open_input(path, limits, job) as file:
            for table in _tables(file, named, options, find):
                try:
                    layout = node_layout(table.rows, named, find)
                except InputError as error:
                    raise file.error(str(error)) from None
                titles = layout.header or [""] * max(len(row) for _, row in table.rows)
                unseen -= {given for given in unseen if matches(titles, given, ())}
                lists += _lists(table, layout, network, find, file, options)
        notes += [f"{file.name}: {note}" for note in file.notes.texts()]
    if unseen:
        raise InputError(f"no table of supplies has a column {show(min(unseen))}")
    return _combined(lists, network, notes), notes


def _tables(file: Input, named: Named, options: Options, find: Find) -> list[_Table]:
    if file.peek(4) == b"PK\x03\x04":
        tables = _sheets(file, named, find)
    elif file.peek(4) == b"PAR1":
        from headrace.formats.tables.parquet import text_rows

        tables = [_Table(text_rows(file), sheet=True)]
    else:
        tables = [_Table(*plain_rows(file, options, lambda rows: _header_of(rows, named)))]
    if not tables or not tables[0].rows:
        raise file.error("the table of supplies is empty")
    return tables


def _header_of(rows: Sequence[list[str]], named: Named) -> int | None:
    return header_at([*enumerate(rows)], named)


def _sheets(file: Input, named: Named, find: Find) -> list[_Table]:
    """Return the sheet of supplies and that of demands, which may be the same one."""
    from headrace.formats.tables.excel import filled_sheets

    sheets = filled_sheets(file)
    of_edges = [
        t
        for t, rows in sheets.items()
        if header_of([r for _, r in rows[:20]], Options()) is not None
    ]
    headed = [title for title, rows in sheets.items() if header_at(rows, named) is not None]
    titles = [title for title in headed if title not in of_edges] or headed
    roles = [role for t in titles for role in node_layout(sheets[t], named, find).columns]
    if not titles or len(roles) > len({*roles}):
        titles = titles or [title for title in sheets if title not in of_edges] or [*sheets]
        titles = [title for title in titles if title.lower() in ("supplies", "nodes")] or titles
        if len(titles) > 1:
            raise file.error(f"of the sheets {show_some(titles)}, name one 'supplies'")
    if len(sheets) > len(titles):
        file.notes.assume(f"the supplies are read from the sheet {' and '.join(map(show, titles))}")
    return [_Table(sheets[title], sheet=True) for title in titles]


def _lists(
    table: _Table, layout: NodeLayout, network: Network, find: Find, file: Input, options: Options
) -> Iterator[_Listed]:
    body, totals = _body(table, layout, find, file)
    used = {place for pair in layout.columns.values() for place in pair}
    unused = [
        title or f"number {place + 1}"
        for place, title in enumerate(layout.header)
        if place not in used and any(cell_at(row, place) for _, row in body)
    ]
    note_unused(unused, Options(unit_capacities=True), file.notes)
    columns, rows, summed = {}, {}, {}
    for role, (names, place) in layout.columns.items():
        lines = rows[role] = [line for line in body if cell_at(line[1], place) not in DASHES]
        summed[role] = [line for line in totals[-1:] if is_number(cell_at(line[1], place))]
        lines = lines + summed[role]  # which is read with them, by the same decimal mark
        cells = [cell_at(row, place) for _, row in lines]
        for cell in (*cells, *(cell_at(row, names) for _, row in lines)):
            if isinstance(cell, BadCell):
                raise file.error(cell.fault)
        written = [cell.plain if isinstance(cell, NumberCell) else cell for cell in cells]
        columns[role] = Texts(written, lambda at, lines=lines: f"row {lines[at][0]}")  # type: ignore[misc]
        if layout.header and layout.header[place].lower() != role:
            file.notes.assume(f"the column {show(layout.header[place])} is taken as the {role}")
    if len({names for names, _ in layout.columns.values()}) > 1:
        file.notes.assume("the supplies and the demands are taken as two lists, side by side")
    others = (cell for _, row in body for at, cell in enumerate(row) if at not in used)
    strangers = {
        cell_at(row, names): None for _, row in body for names, _ in layout.columns.values()
    }
    plain = with_decimal_points(columns, options.decimal, table.point_is_usual, file, others)
    for role, texts in plain.items():
        amounts = read_numbers(texts, file, role).as_integers()
        if amounts.infinite is not None:
            raise file.error(
                f"{texts.where(int(amounts.infinite.argmax()))}: the {role} is infinite"
            )
        count = len(rows[role])
        claimed, amounts = (
            amounts._replace(values=part) for part in np.split(amounts.values, [count])[::-1]
        )
        for line in summed[role]:
            _check_total(line, claimed.total(), amounts.total(), file)
        listed = [cell_at(row, layout.columns[role][0]) for _, row in rows[role]]
        nodes = np.array([-1 if (at := find(n)) is None else at for n in polled(listed)], np.int64)
        if (lost := (nodes < 0) & (amounts.values != 0)).any():
            name = listed[at := int(lost.argmax())]
            fault = f"{show(name)} is not in the network{suggestion(network, name)}"
            raise file.error(f"{texts.where(at)}: {fault if name else f'the {role} has no node'}")
        yield _Listed(role, nodes[nodes >= 0], amounts.select(nodes >= 0))
    if idle := [name for name in strangers if name not in DASHES and find(name) is None]:
        file.notes.assume(f"the rows for {show_some(idle)} are left out: no node, and no amount")


def _body(
    table: _Table, layout: NodeLayout, find: Find, file: Input
) -> tuple[list[Numbered], list[Numbered]]:
    """Return the rows of nodes, without titles and units, and those that seem to be totals."""
    for line in table.rows[: layout.start - bool(layout.header)]:
        file.notes.assume(f"{quoted(line)} is taken as a title")
    body, pairs = table.rows[layout.start :], layout.columns.values()

    def names_no_node(line: Numbered) -> bool:
        return all(find(cell_at(line[1], names)) is None for names, _ in pairs)

    if body and layout.header and names_no_node(body[0]):
        cells = [cell_at(body[0][1], place) for _, place in pairs]
        if not any(map(is_number, body[0][1])) and not {*cells} <= {*DASHES}:
            file.notes.assume(f"{quoted(body[0])} is taken as a row of units")
            body = body[1:]
    width, kept = len(layout.header) or used_width(table.rows[layout.start][1]), []
    totals = []
    for line in polled(body):
        names = [cell_at(line[1], names) for names, _ in pairs]
        bare = line is body[-1] and not any(names) and len(body) > 2
        if names_no_node(line) and (any(map(is_total, line[1])) or bare):
            file.notes.assume(f"{quoted(line)} is taken as a row of totals")
            totals.append(line)
            continue
        if used_width(line[1]) > max(width, *(place + 1 for _, place in pairs)):
            if not table.sheet:
                raise file.error(f"{quoted(line)} does not fit the table's {width} columns")
            file.notes.assume(f"the cells beside the table in row {line[0]} are left out")
        kept.append(line)
    if not kept:
        raise file.error("the table of supplies has no rows below its header")
    return kept, totals


def _check_total(line: Numbered, claimed: Fraction, total: Fraction, file: Input) -> None:
    """A last row with no name is one of totals only if it has the column's sum."""
    if abs(claimed - total) <= abs(total) * _ROUNDED_TOTAL:
        return
    if not any(map(is_total, line[1])):
        raise file.error(f"{quoted(line)} has an amount, but no node, and is not the total")
    file.notes.doubt(f"{quoted(line)} is not the sum of the rows above it")


def _combined(lists: list[_Listed], network: Network, notes: list[str]) -> Supplies:
    """A node may have one supply and one demand, and sends out their difference."""
    for role in ("supply", "demand"):
        own = [each.nodes[each.amounts.values != 0] for each in lists if each.role == role]
        nodes, counts = np.unique(np.concatenate([np.empty(0, np.int64), *own]), return_counts=True)
        if (counts > 1).any():
            name = show(network.nodes[nodes[counts.argmax()]])
            raise InputError(f"node {name} has a {role} in two rows of --supplies")
    more = Notes()
    supplies = net_supplies([(e.nodes, e.amounts, e.role) for e in lists], network.nodes, more)
    if bool((supplies.amounts.values > 0).any()) != bool((supplies.amounts.values < 0).any()):
        more.doubt(
            "the tables have only supplies, or only demands; a column's title gives its sign"
        )
    notes += more.texts()
    return supplies
