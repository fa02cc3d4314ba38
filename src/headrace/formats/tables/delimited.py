"""Read CSV, TSV and whitespace lists, however they were saved."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from headrace.errors import InputError, show
from headrace.formats.foreign import WHAT_IS_READ
from headrace.formats.options import Options
from headrace.formats.reading import Input
from headrace.formats.tables.cells import (
    OWN_HEADERS,
    SAMPLE_ROWS,
    Dialect,
    Numbered,
    Row,
    is_number,
    used_width,
)
from headrace.formats.tables.columns import COLUMN_OPTIONS, header_by_options, header_of
from headrace.formats.tables.escapes import CONTROL, unescaped
from headrace.formats.tables.matrix import may_be_matrix
from headrace.formats.tables.rows import network_from_rows
from headrace.formats.tables.terminal_lists import without_lists
from headrace.formats.text import as_utf8, blocks
from headrace.model.network import Network
from headrace.polling import polled

FindHeader = Callable[[Sequence[Row]], int | None]

_DELIMITERS = ("\t", ";", ",", "|", " ")  # by preference
_DELIMITER_LINE = r'"?sep=([\t;,| ])"?\n'  # Excel's
_COMMENT_LINES = 100  # from the top, in which comments may describe the table
_LARGE = 1 << 21  # bytes, from which importing Arrow pays
_SAMPLE_BYTES = 1 << 18


def read_delimited(file: Input, options: Options) -> Network:
    """Read a table in text."""
    options.allow("a text table", *COLUMN_OPTIONS, "decimal", "encoding")
    first = file.peek(_SAMPLE_BYTES)
    data = _text(file, options)
    start = (
        data[:_SAMPLE_BYTES].rpartition(b"\n")[0] if len(data) > _SAMPLE_BYTES else data
    ).decode()
    start = start or data.partition(b"\n")[0].decode()
    delimiter = _delimiter(start, file, options, lambda rows: _header(rows, options))
    top = (line.strip() for line in start.split("\n", _COMMENT_LINES)[:_COMMENT_LINES])
    comments = [line for line in top if line.startswith(("#", "%"))]
    own = _is_own(first, data, delimiter)  # then a name may have such a line in it
    dialect = Dialect(delimiter != ";", unescaped, own, () if own else comments)
    if len(data) > _LARGE and options.decimal != "," and dialect.point_is_usual:
        from headrace.formats.tables.large import read_plain_table

        sample = list(itertools.islice(_rows(start, delimiter, file, options, False), SAMPLE_ROWS))
        plain = (
            not may_be_matrix(sample, options, dialect) and not without_lists(sample, options)[1]
        )
        if plain and (network := read_plain_table(data, delimiter, sample, file, options, dialect)):
            return network
    return network_from_rows(_rows(data.decode(), delimiter, file, options), file, options, dialect)


def plain_rows(file: Input, options: Options, header: FindHeader) -> tuple[list[Numbered], bool]:
    """Return the rows of a table that is not of edges, and whether a point is its usual mark."""
    text = _text(file, options).decode()
    delimiter = _delimiter(text, file, options, header)
    rows = _rows(text, delimiter, file, options, amount=1)
    return [(number, [*map(unescaped, row)]) for number, row in polled(rows)], delimiter != ";"


def _text(file: Input, options: Options) -> bytes:
    pieces = [block.text for block in blocks(file)] or [b""]
    pieces[-1] = pieces[-1].rstrip(b"\x1a\n")
    data = b"".join(pieces)
    del pieces
    if b"\0" in data or re.search(CONTROL.pattern.encode(), data[:_SAMPLE_BYTES]):
        raise file.error(f"this is not text, nor a format that is known. {WHAT_IS_READ}")
    return as_utf8(data, file, options.encoding)


def _is_own(first: bytes, data: bytes, delimiter: str) -> bool:
    """`write` ends lines in a line feed, and puts a byte-order mark before all but ASCII."""
    header = first.partition(b"\n")[0].decode(errors="replace")
    plain = header.removeprefix("\ufeff")
    return plain.split(delimiter) in OWN_HEADERS and (plain != header or data.isascii())


def _header(rows: Sequence[Row], options: Options) -> int | None:
    found = header_of(rows, options)
    return header_by_options(rows, options) if found is None else found


def _delimiter(text: str, file: Input, options: Options, find_header: FindHeader) -> str:
    """Return the delimiter under which the first rows look most like a table."""
    if named := re.match(_DELIMITER_LINE, text):
        return named[1]

    def merit(delimiter: str) -> tuple[float, ...]:
        try:
            found = itertools.islice(
                _rows(text, delimiter, file, options, strict=False), SAMPLE_ROWS
            )
            rows = [row for _, row in found]
        except InputError:
            rows = []
        if not rows:
            return ()
        width = Counter(map(len, rows[len(rows) // 2 :][::-1])).most_common(1)[0][0]
        numeric = any(used_width(row) > 2 and is_number(row[2]) for row in rows[-3:])
        header = find_header(rows)
        named = 0 if header is None else 1 + (len(rows[header]) == width)
        body = rows[len(rows) // 4 :]
        regular = sum(len(row) > 1 for row in body) / len(body)
        even = all(len(row) == width for row in rows)
        return width > 1, named == 2, even, bool(named), regular, numeric

    return max(_DELIMITERS, key=merit)


def _rows(
    text: str, delimiter: str, file: Input, options: Options, strict: bool = True, amount: int = 2
) -> Iterator[Numbered]:
    """Yield the rows that are not empty or comments, each with the line that it starts on.

    A comment is refused if it could be a row, with a number from place `amount` to the third.
    """
    what = "an edge" if amount == 2 else "a row"
    start, seen_row, ended = 0, False, False  # start is 0 between rows

    def lines() -> Iterator[str]:
        nonlocal start, ended
        for number, line in enumerate(io.StringIO(text), 1):
            if not start and line.lstrip(" ").startswith(("#", "%")):
                body = line.lstrip(" ")[1:]
                cells = [
                    cell.strip() for cell in body.split(None if delimiter == " " else delimiter)
                ]
                if strict and body[:1].isalnum() and any(map(is_number, cells[amount:3])):
                    raise file.error(
                        f"{show(line.strip())} may be a comment or {what}: put a space after "
                        "the sign of a comment, or quotes round a name",
                        number,
                    )
                if seen_row or delimiter == " " or header_of([cells], options) is None:
                    continue
                line = body
            if number > 1 or not re.match(_DELIMITER_LINE, line):
                start = start or number
                yield line.replace("\t", " ").strip() + "\n" if delimiter == " " else line
        ended = True

    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
            if strict and ended:
                raise file.error("a quote opens here and never closes", start)
            if any(row := [cell.strip() for cell in cells]):
                seen_row = True
                yield start, row
            start = 0
    except csv.Error as error:
        raise file.error(str(error), start) from None
