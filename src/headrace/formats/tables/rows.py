"""Make a network from rows of text cells: a matrix, or a table of edges."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from headrace.errors import InputError, show, show_some
from headrace.formats.amounts import NOUNS
from headrace.formats.capacities import Texts, read_amounts, with_decimal_points
from headrace.formats.foreign import WHAT_IS_READ
from headrace.formats.options import Options, flag
from headrace.formats.reading import Input
from headrace.formats.tables import counts, matrix, tableau
from headrace.formats.tables.cells import (
    SAMPLE_ROWS,
    SPREADSHEET_ERRORS,
    BadCell,
    Dialect,
    NumberCell,
    Numbered,
    is_total,
    listed,
    quoted,
    used_width,
)
from headrace.formats.tables.columns import is_two_way
from headrace.formats.tables.edges import Edges, network_from_edges
from headrace.formats.tables.layout import Layout, layout_of, with_hidden_counts
from headrace.formats.tables.names import merged
from headrace.formats.tables.terminal_lists import with_lists, without_lists
from headrace.model.network import Network
from headrace.polling import polled


def checked_layout(sample: list[Numbered], file: Input, options: Options) -> Layout:
    """Return the layout that a table's first rows show."""
    try:
        return layout_of(sample, options, file.notes)
    except InputError as error:
        bad = (cell for _, row in sample for cell in row if isinstance(cell, BadCell))
        raise file.error(next((cell.fault for cell in bad), str(error))) from None


def network_from_rows(
    rows: Iterator[Numbered], file: Input, options: Options, dialect: Dialect | None = None
) -> Network:
    """Read rows, each with its number and none empty, whose cells have no spaces round them."""
    sample, dialect = list(itertools.islice(rows, SAMPLE_ROWS)), dialect or Dialect()
    sample, lists = (sample, {}) if dialect.own else without_lists(sample, options)
    while lists and len(sample) < SAMPLE_ROWS and (line := next(rows, None)):
        sample.append(line)
    return with_lists(_network(sample, rows, file, options, dialect), lists, file)


def _network(
    sample: list[Numbered],
    rows: Iterator[Numbered],
    file: Input,
    options: Options,
    dialect: Dialect,
) -> Network:
    if matrix.may_be_matrix(sample, options, dialect):
        everything = [*sample, *rows]
        network = tableau.read_two_sided(everything, file, options, dialect)
        if network is None and not options.assigns:
            network = matrix.read_matrix(everything, file, options, dialect)
        if network is not None:
            return network
        rows = iter(everything[len(sample) :])
    layout = checked_layout(sample, file, options)
    body, last = _Body(layout, file, options, dialect), None
    for line in itertools.chain(sample[layout.start :], rows):
        if last is not None:
            body.take(last)
        last = line
    if last is not None and is_totals(last[1], layout, dialect) and body.tails:
        file.notes.assume(f"{quoted(last)} is taken as a row of totals")
    elif last is not None and _is_terminals(last, layout):
        layout = layout._replace(counts=[*layout.counts, last])
    elif last is not None:
        body.take(last)
    final = with_hidden_counts(layout, sample, len(body.tails), options, file.notes)
    edges = body.edges(final.start - layout.start, unused_cells(sample, layout))
    return network_from_edges(edges, final, file, options, dialect)


def unused_cells(sample: list[Numbered], layout: Layout) -> list[str]:
    """Return the first cells of the columns that are not read."""
    rows = (row for _, row in sample[layout.start :])
    return [cell for row in rows for at, cell in enumerate(row) if at not in layout.columns[1:]]


def is_totals(row: list[str], layout: Layout, dialect: Dialect) -> bool:
    """Return whether a table's last row sums it up."""
    ends = [row[place] if place < len(row) else "" for place in layout.columns[1:3]]
    if not all(ends):
        beside = dialect.sheet and not any(row[: layout.columns.width])
        return not beside and (any(map(is_total, row)) or not any(ends))
    fillers = [end for end in ends if is_total(end) or end.lower() in ("-", "–", "—", "all")]
    return not dialect.own and len(fillers) == 2 and any(map(is_total, ends))


def _is_terminals(last: Numbered, layout: Layout) -> bool:
    """After counts and edges with capacities, a bare pair is the source and the sink."""
    pair = used_width(last[1]) == 2 and counts.is_bare_counts(last[1])
    return pair and bool(layout.counts) and not layout.named and layout.columns.width > 2


class _Amounts:
    """A column of numbers. Each distinct text is read once."""

    def __init__(self) -> None:
        self._texts: dict[str, int] = {}
        self._first_rows: list[int] = []
        self.codes: list[int] = []

    def take(self, cell: str, row: int) -> None:
        text = cell.plain if type(cell) is NumberCell else cell
        if (code := self._texts.get(text)) is None:
            code = self._texts[text] = len(self._texts)
            self._first_rows.append(row)
        self.codes.append(code)

    def texts(self) -> Texts:
        return Texts([*self._texts], lambda index: f"row {self._first_rows[index]}")

    def first_row(self, edge: int) -> int:
        """Return the first row that has the same text as this edge."""
        return self._first_rows[self.codes[edge]]


class _Body:
    """The edges so far."""

    def __init__(self, layout: Layout, file: Input, options: Options, dialect: Dialect) -> None:
        self._layout, self._file, self._options, self._dialect = layout, file, options, dialect
        self._used = [place for place in layout.columns[1:] if place is not None]
        self.tails: list[str] = []
        self._heads: list[str] = []
        self._two_way: list[bool] = []
        places = layout.columns.amounts()
        self._amounts = {kind: _Amounts() for kind in places}
        self._takers = [(place, self._amounts[kind].take) for kind, place in places.items()]
        self._beside: list[int] = []  # the rows of a sheet that have cells outside the table

    def take(self, line: Numbered) -> None:
        number, row = line
        width, tail, head, capacity, direction, cost = self._layout.columns[:6]
        if len(row) != width:
            if any(row[width:]) and self._dialect.sheet and self._layout.named:
                self._beside.append(number)
            elif any(row[width:]):
                hint = "; a value with the delimiter in it needs quotes" * (not self._dialect.sheet)
                raise self._error(line, f"{{}} has more than the table's {width} cells {{}}{hint}")
            row = row + [""] * (width - len(row))
        for place in self._used:
            if type(cell := row[place]) is BadCell:
                raise self._file.error(cell.fault)
        if not row[tail] or not row[head]:
            if self._dialect.sheet and not any(row[place] for place in self._used):
                self._beside.append(number)
                return
            raise self._error(line, f"{{}} has no {'head' if row[tail] else 'tail'} {{}}")
        self.tails.append(row[tail])
        self._heads.append(row[head])
        if capacity is not None and not row[capacity] and self._options.default_capacity is None:
            raise self._no_capacity(line)
        if cost is not None and not row[cost]:
            raise self._error(line, "{} {} has no cost; inf closes an arc")
        for place, take in self._takers:
            take(row[place], number)
        if direction is not None:
            two_way = is_two_way(self._layout.direction, row[direction])
            if two_way is None and row[direction]:
                raise self._error(line, f"{{}} {{}} has an unknown {show(self._layout.direction)}")
            self._two_way.append(bool(two_way))
        if not len(self.tails) & 0x1FFF:
            self._file.job.poll()

    def _error(self, line: Numbered, fault: str) -> InputError:
        """`fault` has a place for the row's name, and one for its cells."""
        number, row = line
        cells = f"({listed(row[: used_width(row)], 8)})"
        text = fault.format(f"row {number}", cells)
        if self._layout.named:
            return self._file.error(text)
        return self._file.error(f"this looks like a list of edges, but {text}. {WHAT_IS_READ}")

    def _no_capacity(self, line: Numbered) -> InputError:
        advice = f"{flag('default_capacity')} gives such rows one"
        if not self._layout.named and (
            len(line[1]) < self._layout.columns.width or len(self.tails) == 1
        ):
            return self._error(
                line,
                "{} {} has no capacity: add one, or delete it if it is no edge, such as a list of "
                "sources",
            )
        return self._error(line, f"{{}} {{}} has no capacity; {advice}")

    def edges(self, skipped: int, others: list[str]) -> Edges:
        """Return all but the first few. The `others` are cells of columns that are not read."""
        file, options, dialect = self._file, self._options, self._dialect
        if rows := [*dict.fromkeys(self._beside)]:
            where = f"row{'s' * (len(rows) > 1)} {show_some(rows)}"
            file.notes.assume(f"the cells beside the table in {where} are left out")
        texts = {kind: column.texts() for kind, column in self._amounts.items()}
        try:
            texts = with_decimal_points(
                texts, options.decimal, dialect.point_is_usual, file, others
            )
            amounts = {
                kind: numbers.select(np.array(self._amounts[kind].codes[skipped:], np.int64))
                for kind, numbers in read_amounts(texts, file, options).items()
            }
        except InputError as error:
            known = self._layout.named or "not a number" not in str(error)
            raise InputError(str(error) if known else f"{error}. {WHAT_IS_READ}") from None
        ends = (self.tails[skipped:], self._heads[skipped:])
        distinct = dict.fromkeys(polled(itertools.chain(*ends)))
        index = {text: place for place, text in enumerate(polled(distinct))}
        if not dialect.own and (errors := [text for text in SPREADSHEET_ERRORS if text in index]):
            file.notes.doubt(
                f"{errors[0]} is taken as a node's name, though it looks like an error"
            )
        ids = np.fromiter(map(index.__getitem__, polled(itertools.chain(*ends))), np.int32)

        def name(kind: str, edge: int) -> str:
            return f"row {self._amounts[kind].first_row(edge + skipped)}: the {NOUNS[kind]}"

        two_way = np.array(self._two_way, bool)
        return Edges(*merged(ids, map(dialect.name_of, index)), amounts, two_way, name)
