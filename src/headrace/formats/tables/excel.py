"""Read Excel workbooks."""

from __future__ import annotations

import io
import itertools
import math
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from headrace.errors import show, show_some
from headrace.extras import require
from headrace.formats.foreign import refusal
from headrace.formats.options import Options, flag
from headrace.formats.reading import Input
from headrace.formats.tables.cells import (
    OWN_HEADERS,
    SAMPLE_ROWS,
    BadCell,
    Dialect,
    Numbered,
    Row,
    is_number,
    number_cell,
)
from headrace.formats.tables.columns import COLUMN_OPTIONS, header_by_options, header_of
from headrace.formats.tables.rows import network_from_rows
from headrace.formats.tables.writing import SHEET
from headrace.formats.titles import CAPACITIES, COSTS, LOWER_BOUNDS, plain
from headrace.model.network import Network

_FORMULA = rb"<(\w+:)?f[\s>/]"
_STALE = rb"fullCalcOnLoad=[\"'](1|true)"
_WAY_ON = "open the workbook in a spreadsheet program, and save it"


class _Workbook:
    """A workbook's stored values, and its formulas if it has any."""

    def __init__(self, file: Input) -> None:
        self._file, data = file, file.read_all()
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "xl/workbook.xml" not in archive.namelist():
            raise file.error(_not_a_workbook(archive.namelist()))
        file.check_growth(sum(member.file_size for member in archive.infolist()))
        has_formulas = False
        for name in archive.namelist():
            text = archive.read(name).replace(b"\0", b"")
            if b"<!DOCTYPE" in text[:4096]:
                raise file.error("the workbook declares XML entities, which are refused")
            has_formulas |= "worksheets" in name and bool(re.search(_FORMULA, text))
        self._stale = bool(re.search(_STALE, archive.read("xl/workbook.xml")))
        load = require("openpyxl", "tables").load_workbook
        self._values = load(io.BytesIO(data), read_only=True, data_only=True)
        self._formulas = load(io.BytesIO(data), read_only=True) if has_formulas else None
        self.titles: list[str] = [sheet.title for sheet in self._values.worksheets]

    def rows(self, title: str) -> Iterator[Numbered]:
        """Yield a sheet's rows that are not empty."""
        sheets = [book[title] for book in (self._values, self._formulas) if book is not None]
        for sheet in sheets:
            sheet.reset_dimensions()  # those in the file may be wrong
        for number, found in enumerate(zip(*(s.iter_rows() for s in sheets), strict=True), 1):
            self._file.job.poll()
            if number > 1 << 20:
                raise self._file.error("the sheet has more rows than a workbook can hold")
            if any(row := list(map(self._text, found[0], found[-1]))):
                yield number, row

    def _text(self, cell: Any, source: Any) -> str:
        value = cell.value
        if cell.data_type == "e":
            return _bad(str(value), f"cell {source.coordinate} holds the error {show(value)}")
        if source.data_type == "f" and cell.data_type not in ("s", "str"):
            lacks = "no stored value" if value is None else "only a stand-in of 0 for its value"
            if value is None or (self._stale and value == 0):
                fault = f"cell {source.coordinate} holds a formula with {lacks}: {_WAY_ON}"
                return _bad(str(source.value), fault)
        if not isinstance(value, float):
            return "" if value is None else str(value).strip()
        return number_cell(Decimal(repr(value))) if math.isfinite(value) else repr(value)


def _bad(text: str, fault: str) -> BadCell:
    cell = BadCell(text)
    cell.fault = fault
    return cell


def _not_a_workbook(members: list[str]) -> str:
    if "content.xml" in members:
        return refusal("an OpenDocument file", "save it as .xlsx or .csv")
    if members and all(name.endswith(".npy") for name in members):
        return refusal("NumPy's .npz", "load it in Python, and use Network.from_matrix")
    return "this is a zip file: unpack it, or use gzip, bzip2 or xz"


def read_excel(file: Input, options: Options) -> Network:
    """Read the sheet that holds a table of edges, or a matrix."""
    options.allow("a workbook", *COLUMN_OPTIONS, "decimal", "sheet")
    with file.damage_explained("zip file or workbook"):
        book = _Workbook(file)
        title = _sheet(book, file, options)
        own = book.titles == [SHEET] and next(book.rows(title), (0, []))[1] in OWN_HEADERS
        rows = _without_remarks(book.rows(title), file)
        return network_from_rows(rows, file, options, Dialect(own=own, sheet=True))


def filled_sheets(file: Input) -> dict[str, list[Numbered]]:
    """Return the rows of each sheet that has any."""
    with file.damage_explained("zip file or workbook"):
        book = _Workbook(file)
        return {title: rows for title in book.titles if (rows := [*book.rows(title)])}


def _without_remarks(rows: Iterator[Numbered], file: Input) -> Iterator[Numbered]:
    """Leave out the odd cell of text that an empty column parts from the table on its left."""
    sample = [*itertools.islice(rows, SAMPLE_ROWS)]
    filled = Counter(at for _, row in sample for at, cell in enumerate(row) if cell)
    dense = [at for at, count in filled.items() if 2 * count > len(sample)]
    edge = next(at for at in itertools.count(max(dense, default=0)) if at not in filled)
    remarks: list[str] = []
    for number, row in itertools.chain(sample, rows):
        beside = [*filter(None, row[edge:])] if len(dense) > 1 else []
        if beside and not any(map(is_number, beside)) and not _is_header(beside):
            remarks, row = remarks + beside, row[:edge]
        if any(row):
            yield number, row
    if remarks:
        file.notes.assume(f"the cells beside the table are left out: {show_some(remarks)}")


def _is_header(row: Row) -> bool:
    return any(plain(cell) in (*CAPACITIES, *LOWER_BOUNDS, *COSTS) for cell in row)


def _sheet(book: _Workbook, file: Input, options: Options) -> str:
    if options.sheet is not None:
        if options.sheet not in book.titles:
            raise file.error(
                f"there is no sheet {show(options.sheet)}; there are {show(book.titles)}"
            )
        return options.sheet
    starts = {
        title: [row for _, row in itertools.islice(book.rows(title), SAMPLE_ROWS)]
        for title in book.titles
    }
    filled = [title for title, rows in starts.items() if rows]
    likely = [title for title in filled if header_of(starts[title], options) is not None]
    likely = likely or [t for t in filled if header_by_options(starts[t], options) is not None]
    likely = likely or filled
    if len(likely) > 1:
        raise file.error(
            f"the sheets {show(likely)} could each hold the edges; {flag('sheet')} chooses"
        )
    if len(filled) > 1:
        file.notes.assume(f"the sheet {show(likely[0])} is read, as it has a header for edges")
    return (likely or book.titles)[0]
