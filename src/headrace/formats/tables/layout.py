"""Tell a table of edges from its first rows: its titles, counts, header and columns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from headrace.errors import InputError
from headrace.formats.capacities import DASHES
from headrace.formats.foreign import refusal
from headrace.formats.options import Options, flag
from headrace.formats.tables import counts
from headrace.formats.tables.cells import Numbered, Row, is_number, is_whole, quoted, used_width
from headrace.formats.tables.columns import (
    Columns,
    direction_column,
    header_by_options,
    header_of,
    named_columns,
    unnamed_columns,
)
from headrace.model.notes import Notes

_MOST_COUNT_LINES = 4
_DASHES = (*DASHES, "[-]", "(-)")


class Layout(NamedTuple):
    """Where a table's edges are."""

    start: int  # the position of the first, among the rows
    columns: Columns
    counts: list[Numbered]
    named: bool  # it has a header
    direction: str  # the title of the column that says which edges are undirected
    may_be_edges: int = 0  # how many of the last lines of counts could be edges too


def lead_of(rows: Sequence[Row]) -> int:
    """Return how many rows come before the body of a table with no header: titles and counts."""
    widths = [used_width(row) for row in rows]
    usual = Counter(width for width in widths[len(rows) // 2 :][::-1] if width > 1).most_common(1)
    width = usual[0][0] if usual else 0
    if len(rows) > 2 and widths[-1] == 2 < widths[-2] and widths[-3:].count(2) < 3:
        width = widths[-2]  # the last row may name the terminals
    numbered = all(is_number(row[0]) for row in rows[max(len(rows) // 2, len(rows) - 3) :])
    for lead, row in enumerate(rows[:-1]):
        if sum(map(bool, row)) == 1 or (widths[lead] != width and counts.keyed(row)):
            continue
        if numbered and counts.keyed(row) and _is_among_counts(rows, lead):
            continue
        if widths[lead] != width and counts.is_bare_counts(row):
            later = widths[lead + 1 : -1]
            body = later[later.index(width) :] if width in later else []
            if widths[lead] not in body and sum(w > 1 for w in widths[:lead]) < _MOST_COUNT_LINES:
                continue
        if numbered and len(row) != len(rows[-1]) and not any(map(is_number, row[:3])):
            continue
        return lead
    return max(len(rows) - 1, 0)


def _is_among_counts(rows: Sequence[Row], position: int) -> bool:
    """In a list of pairs, `source 1` may be an edge, but hardly beside `sink 9` or `nodes 9`."""
    words = [row[0].lower() for row in rows if counts.keyed(row)]
    roles = {role for row in rows[: position + _MOST_COUNT_LINES] for role in counts.keyed(row)}
    return len(set(words)) == len(words) and roles != {"source"}


def layout_of(sample: Sequence[Numbered], options: Options, notes: Notes) -> Layout:
    """Return the layout that a table's first rows, none of them empty, show."""
    rows, title = [row for _, row in sample], ""
    if (header := header_of(rows, options)) is None:
        header = header_by_options(rows, options)
    if header is not None:
        lead, start = header, header + 1
        if header and not any(abs(len(row) - len(rows[header])) < 2 for row in rows[start:]):
            raise InputError(refusal(f"free text, as no edges follow {quoted(sample[header])}"))
        direction = direction_column(rows[header], rows[start:])
        columns = named_columns(rows[header], options, notes, direction)
        title = "" if columns.direction is None else rows[header][columns.direction]
        if start < len(rows) and _is_units(rows[start], columns):
            notes.assume(f"{quoted(sample[start])} is taken as a row of units")
            start += 1
    else:
        lead = lead_of(rows)
        if options.default_capacity is not None and lead and _is_bare_edge(rows, lead - 1, options):
            lead -= 1
        if not any(sum(map(bool, row)) > 1 for row in rows[lead:]):
            shown = f", as {quoted(sample[0])} shows" if sample else ""
            raise InputError(refusal(f"text with no row of both a tail and a head{shown}"))
        _refuse_ragged(sample[lead:], options)
        columns, has_header = unnamed_columns(sample[lead:], options, notes)
        start = lead + has_header
    lines = []
    for line in sample[:lead]:
        if counts.keyed(line[1]) or (header is None and counts.is_bare_counts(line[1])):
            lines.append(line)
        else:
            full = used_width(line[1]) >= columns.width and any(map(is_number, line[1][2:]))
            (notes.doubt if full else notes.assume)(f"{quoted(line)} is taken as a title")
    return Layout(start, columns, lines, start > lead, title)


def with_hidden_counts(
    layout: Layout, sample: Sequence[Numbered], total: int, options: Options, notes: Notes
) -> Layout:
    """Return the layout, given the `total` of rows from its start. The first may be counts."""
    body = sample[layout.start :]
    if layout.named or layout.columns[1:3] != (0, 1) or len(body) < 2:
        return layout

    def fit(hidden: int) -> bool:
        rest = [row for _, row in body[hidden:]]
        if not rest or not all(counts.is_bare_counts(row) for _, row in body[:hidden]):
            return False
        extent = counts.extent_of(rest, total - hidden)
        found = counts.meaning([*layout.counts, *body[:hidden]], extent) or {}
        if "arcs" not in found or not counts.holds_the_nodes(found, extent):
            return False
        if not hidden:
            return True
        ends = [found[role] for role in ("source", "sink") if role in found]
        if not all(is_whole(end) and int(end) <= int(found.get("nodes", end)) for end in ends):
            return False
        # On a line of their own, after other counts, only the terminals are usual.
        return next(iter(found)) != "arcs" and (
            len(layout.counts) + hidden == 1 or body[hidden - 1][1] == ends
        )

    hidden = 0 if layout.counts and fit(0) else next(filter(fit, (1, 2)), 0)
    if hidden and options.format == "table":
        notes.assume(f"{quoted(body[0])} is taken as an edge, though it could be counts")
    elif hidden:
        lines = [*layout.counts, *body[:hidden]]
        return layout._replace(start=layout.start + hidden, counts=lines, may_be_edges=hidden)
    elif not layout.counts and options.format != "table" and _stands_out(body, total):
        notes.doubt(f"{quoted(body[0])} is taken as an edge; if it is counts, delete it")
    return layout


def _stands_out(body: Sequence[Numbered], total: int) -> bool:
    """Return whether the first row starts as a count of the others' nodes would."""
    first, rest = body[0][1], [row for _, row in body[1:]]
    extent = counts.extent_of(rest, total)
    if extent.tails is None or len(rest) < 2 or not counts.is_bare_counts(first) or not first[0]:
        return False
    names = {cell for row in rest for cell in row[:2]}
    alone = first[0] not in names or (first[1] not in names and int(first[1] or 0) > extent.top)
    return 0 <= int(first[0]) - extent.top <= 1 and (alone or str(total - 1) in first[1:])


def _is_bare_edge(rows: Sequence[Row], position: int, options: Options) -> bool:
    """A pair that lacks a capacity is an edge if the user says so, or it is too small to count."""
    row, top = rows[position], counts.extent_of(rows[position + 1 :], 0).top
    if used_width(row) != 2 or not all(map(is_whole, row[:2])):
        return False
    return options.format == "table" or max(map(int, row[:2])) < top - 2


def _is_units(row: Row, columns: Columns) -> bool:
    tail, head = (row[place] if place < len(row) else "" for place in columns[1:3])
    unnamed = tail == head or {tail, head} <= {*_DASHES}
    return unnamed and not any(map(is_number, row)) and (used_width(row) > 2 or tail in _DASHES)


def _refuse_ragged(body: Sequence[Numbered], options: Options) -> None:
    """Lists of neighbours would pass for edges with capacities."""
    widths = [used_width(row) for _, row in body[1:-1] or body]
    if len(set(widths)) < 2 or options.format == "table" or options.tail is not None:
        return
    firsts = [row[0] for _, row in body]
    names = {cell for _, row in body for cell in row[:2]}
    thirds = [cell for _, row in body for cell in row[2:] if cell]
    once_each = len(set(firsts[1:])) == len(firsts) - 1
    only_nodes = options.default_capacity is None and set(thirds) <= names
    if once_each and (only_nodes or (min(widths) < 3 < max(widths)) or len(set(widths)) > 2):
        usual = Counter(widths).most_common(1)[0][0]
        odd = next(line for line in body if used_width(line[1]) != usual)
        raise InputError(
            refusal(
                f"lists of neighbours or free text, since {quoted(odd)} has not the {usual} "
                "cells of other rows",
                f"write one edge a row. If it has that, set {flag('format')} to table",
            )
        )
