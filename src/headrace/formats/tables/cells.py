"""A table as its readers hand it on: numbered rows of text, and how it was saved."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from headrace.errors import show

Row = list[str]
Numbered = tuple[int, Row]

SAMPLE_ROWS = 200  # by which a table is recognised
SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!")
OWN_HEADERS = [
    ["tail", "head", "capacity", *flow, *cost, *lower]
    for flow in ([], ["flow", "in_cut"])
    for cost in ([], ["cost"])
    for lower in ([], ["lower"])
]

_NUMBER = re.compile(
    r"[+-]?(inf(inity)?|(?=[.,]?\d)[\d.,][\d.,' _/\u00a0\u2009\u202f\u2019]*(e[+-]?\d+)?)", re.I
)
_ZERO = re.compile(r"[+-]?(0+[.,]?0*|[.,]0+)(e[+-]?\d+)?", re.I)
_TOTAL = re.compile(r"(grand |sub ?)?(totals?|totale?|totaal|sum|summe|suma|gesamt|Σ)\s*:?", re.I)


class Dialect(NamedTuple):
    """What a table's container says of it."""

    point_is_usual: bool = True  # as the decimal mark
    name_of: Callable[[str], str] = str  # a cell
    own: bool = False  # it is just as `write` saves tables
    comments: Sequence[str] = ()  # above the rows
    sheet: bool = (
        False  # it is a spreadsheet's, so a cell beside the table is no slip of a delimiter
    )


class NumberCell(str):
    """A cell that holds a number, and no text. `plain` spells it without a decimal mark."""

    plain: str


def number_cell(number: Decimal) -> str:
    """Return the cell for a finite number that was stored as a float."""
    if number == number.to_integral_value() and abs(number) < 2**53:
        return str(int(number))
    cell, (sign, digits, exponent) = NumberCell(float(number)), number.as_tuple()
    cell.plain = f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    return cell


class BadCell(str):
    """A cell that has no value to go by. `fault` says which, and why."""

    fault: str


def is_number(text: str) -> bool:
    """Return whether a cell could be a capacity, in any convention."""
    return bool(_NUMBER.fullmatch(text))


def is_whole(text: str) -> bool:
    """Return whether a cell could be a count, or a node's number."""
    return text.isascii() and text.isdigit() and len(text) <= 18


def is_zero(text: str) -> bool:
    """Return whether a cell spells 0."""
    return text == "0" or bool(_ZERO.fullmatch(text))


def is_total(text: str) -> bool:
    """Return whether a cell is the title of a row or column of totals."""
    return bool(_TOTAL.fullmatch(text))


def used_width(row: Row) -> int:
    """Return a row's length without its last empty cells."""
    width = len(row)
    while width and not row[width - 1]:
        width -= 1
    return width


def listed(row: Row, most: int = 30) -> str:
    """Return a row's cells for a message."""
    return ", ".join(map(show, row[:most])) + (", ..." if len(row) > most else "")


def quoted(numbered: Numbered) -> str:
    """Return a row as a message names it."""
    number, row = numbered
    return f"row {number} ({listed(row[: used_width(row)], 8)})"
