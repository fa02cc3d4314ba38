"""Make a network from rows of text cells: a matrix, or a table of edges."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.numbers import Numbers
from headrace.formats.capacities import read_capacities, with_decimal_points
from headrace.formats.foreign import WHAT_IS_READ
from headrace.formats.options import Options, flag
from headrace.formats.reading import Input
from headrace.formats.tables import counts, matrix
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
    if matrix.may_be_matrix(sample, options, dialect):
        everything = [*sample, *rows]
        if network := matrix.read_matrix(everything, file, options, dialect):
            return network
        rows = iter(everything[len(sample) :])
    layout = checked_layout(sample, file, options)
    body, last = _Body(layout, file, options), None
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
    edges = body.edges(final.start - layout.start, dialect)
    return network_from_edges(edges, final, file, options, dialect)


def is_totals(row: list[str], layout: Layout, dialect: Dialect) -> bool:
    """Return whether a table's last row sums it up."""
    ends = [row[place] if place < len(row) else "" for place in layout.columns[1:3]]
    if not all(ends):
        return any(map(is_total, row)) or not any(ends)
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

    def numbers(self, noun: str, file: Input, options: Options, dialect: Dialect) -> Numbers:
        def where(index: int) -> str:
            return f"row {self._first_rows[index]}"

        texts = self._texts
        plain = with_decimal_points([*texts], options.decimal, dialect.point_is_usual, file, where)
        if "" in texts:
            plain[texts[""]] = options.usual_capacity
        return read_capacities(plain, file, where, noun).select(np.array(self.codes, np.int64))


class _Body:
    """The edges so far."""

    def __init__(self, layout: Layout, file: Input, options: Options) -> None:
        self._layout, self._file, self._options = layout, file, options
        self._used = [place for place in layout.columns[1:] if place is not None]
        self.tails: list[str] = []
        self._heads: list[str] = []
        self._two_way: list[bool] = []
        self._capacities, self._costs = _Amounts(), _Amounts()

    def take(self, line: Numbered) -> None:
        number, row = line
        width, tail, head, capacity, direction, cost = self._layout.columns
        if len(row) != width:
            if any(row[width:]):
                hint = "a value with the delimiter in it needs quotes"
                raise self._error(
                    line, f"{{}} has more than the table's {width} cells {{}}; {hint}"
                )
            row = row + [""] * (width - len(row))
        for place in self._used:
            if type(cell := row[place]) is BadCell:
                raise self._file.error(cell.fault)
        if not row[tail] or not row[head]:
            raise self._error(line, f"{{}} has no {'head' if row[tail] else 'tail'} {{}}")
        self.tails.append(row[tail])
        self._heads.append(row[head])
        if capacity is not None and not row[capacity] and self._options.default_capacity is None:
            raise self._no_capacity(line)
        self._capacities.take("" if capacity is None else row[capacity], number)
        if cost is not None:
            if not row[cost]:
                raise self._error(line, "{} {} has no cost")
            self._costs.take(row[cost], number)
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
            len(line[1]) < self._layout.columns.width or not self._capacities.codes
        ):
            return self._error(
                line, "{} {} has no capacity: add one, or delete it if it is no edge"
            )
        return self._error(line, f"{{}} {{}} has no capacity; {advice}")

    def edges(self, skipped: int, dialect: Dialect) -> Edges:
        """Return all but the first few."""
        file, kept, costs = self._file, np.arange(skipped, len(self.tails), dtype=np.int64), None
        try:
            numbers = self._capacities.numbers("capacity", file, self._options, dialect)
            if self._layout.columns.cost is not None:
                costs = self._costs.numbers("cost", file, self._options, dialect).select(kept)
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
        return Edges(
            *merged(ids, map(dialect.name_of, index)),
            numbers.select(kept),
            np.array(self._two_way, bool),
            costs=costs,
        )
