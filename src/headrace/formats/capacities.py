"""Amounts from text, exactly as written, in either convention for decimals and thousands."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.numbers import Numbers
from headrace.formats.amounts import NOUNS, no_limit_advice
from headrace.formats.column import WHOLE, Column
from headrace.formats.numerals import Numeral, parse_numeral
from headrace.formats.options import Options, flag
from headrace.formats.reading import Input
from headrace.polling import polled

DASHES = ("", "-", "–", "—")

_BLOCK = 1 << 13
_SPACERS = " '_\u00a0\u2009\u202f\u2019"
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_SPELLINGS = {
    point: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{other}{_SPACERS}]\d{{2,3}})*[{other}{_SPACERS}]\d{{3}})"
        rf"(?:[{point}]\d*)?{_EXPONENT}",
        re.ASCII,
    )
    for point, other in (".,", ",.")
}
_IF_BLANK = {"lower": "0", "reverse_capacity": "-1", "reverse_cost": "-1"}


class Texts(NamedTuple):
    """One column's cells. `where(i)` names cell i in an error."""

    cells: Sequence[str]
    where: Callable[[int], str]


def read_capacities(texts: Sequence[str], file: Input, where: Callable[[int], str]) -> Numbers:
    """Return the capacities for texts with a decimal point."""
    numbers = read_numbers(Texts(texts, where), file, "capacity")
    if (negative := numbers.values < 0).any():
        at = int(negative.argmax())
        raise file.error(f"{where(at)}: the capacity is negative ({show(texts[at])})")
    return numbers


def read_amounts(columns: Mapping[str, Texts], file: Input, options: Options) -> dict[str, Numbers]:
    """Return the numbers of each kind in `amounts.NOUNS`, for texts with a decimal point.

    An empty capacity is the default one. Nothing else that is empty may be left to this.
    """
    found = {}
    for kind, (cells, where) in columns.items():
        swaps = dict.fromkeys(DASHES, _IF_BLANK[kind]) if kind in _IF_BLANK else {}
        if kind == "capacity" and options.default_capacity is not None:
            swaps[""] = options.default_capacity
        if (limited := not kind.endswith("cost")) and options.no_limit is not None:
            swaps[options.no_limit.lower()] = "0" if kind == "lower" else "inf"
        cells = [swaps.get(cell.lower(), cell) for cell in polled(cells)] if swaps else cells
        found[kind] = read_numbers(Texts(cells, where), file, NOUNS[kind], limited)
    return found


def read_numbers(texts: Texts, file: Input, noun: str, may_be_mark: bool = False) -> Numbers:
    """Return numbers of any sign, which may be infinite, for texts with a decimal point."""
    column = Column(file)
    for start in range(0, len(texts.cells), _BLOCK):
        file.job.poll()
        block = texts.cells[start : start + _BLOCK]
        digits, odd = [0] * len(block), dict[int, Numeral | None]()
        for at, text in enumerate(block):
            if len(text) <= 18 and text.isascii() and text.isdigit():
                digits[at] = int(text)
                continue
            try:
                odd[at] = parse_numeral(text, file.limits.max_digits)
            except InputError as error:
                marked = may_be_mark and not any(map(str.isdigit, text))
                advice = no_limit_advice(text) * marked
                raise file.error(f"{texts.where(start + at)}: the {noun} {error}{advice}") from None
        column.extend(np.array(digits, np.int64), np.full(len(block), WHOLE, np.int32), odd)
    return column.finish()


def with_decimal_points(
    columns: Mapping[str, Texts],
    decimal: str | None,
    usual: bool,
    file: Input,
    others: Iterable[str] = (),
) -> dict[str, Texts]:
    """Rewrite a table's columns without thousands separators, and with points for decimal marks.

    A table has one mark: `decimal`, or the only one that fits every number. If both do, as in
    1.234, it is a point only where that is `usual`; a comma, as in 1,234, is never guessed. Where
    a point is usual, decimal commas in another column, or among the `others` cells that are not
    read, put 1.234 in doubt.
    """
    fits = {kind: _fitting(texts.cells) for kind, texts in columns.items()}

    def only(point: str) -> list[tuple[str, int]]:
        """Return each column's first cell that needs this mark."""
        own = {kind: fit[point] - fit[",."[point == ","]] for kind, fit in fits.items()}
        return [(kind, min(cells)) for kind, cells in own.items() if cells]

    def cell(kind: str, at: int) -> tuple[str, str]:
        return columns[kind].where(at), show(columns[kind].cells[at])

    points, commas = only("."), only(",")
    if decimal is None and points and commas:
        raise file.error(
            "{} has {} but {} has {}: ".format(*cell(*points[0]), *cell(*commas[0]))
            + f"the numbers mix decimal points and decimal commas, and {flag('decimal')} takes one"
        )
    if decimal is None and not points:
        doubted = not usual or bool(commas) or has_decimal_comma(others)
        signs = "." * (doubted and (usual or not commas)) + "," * (not commas)
        for kind in [kind for kind in columns if kind not in dict(commas)]:
            for at in sorted(fits[kind]["."]):
                if any(sign in columns[kind].cells[at] for sign in signs):
                    where, text = cell(kind, at)
                    raise file.error(
                        f"{where}: in the {NOUNS.get(kind, kind)} {text}, the mark may be for "
                        f"decimals or for thousands; {flag('decimal')} says which marks decimals"
                    )
    point, other = ",." if (decimal or "," * bool(commas)) == "," else ".,"
    for kind, at in only(other):
        where, text = cell(kind, at)
        noun = NOUNS.get(kind, kind)
        raise file.error(f"{where}: the {noun} {text} does not fit the decimal mark '{point}'")
    table, found = str.maketrans(point, ".", other + _SPACERS), {}
    for kind, texts in columns.items():
        plain = list(texts.cells)
        for at in polled(fits[kind][point]):
            plain[at] = plain[at].translate(table)
        found[kind] = Texts(plain, texts.where)
    return found


def has_decimal_comma(cells: Iterable[str]) -> bool:
    """Return whether any cell is a number only if a comma marks its decimals."""
    fits = _fitting([cell for cell in cells if "," in cell and cell.strip(",")])
    return bool(fits[","] - fits["."])


def _fitting(cells: Sequence[str]) -> dict[str, set[int]]:
    """Return by decimal mark the cells, other than plain digits, that are numbers with it."""
    marked = [at for at, text in enumerate(polled(cells)) if not text.isdigit()]
    return {
        point: {at for at in polled(marked) if spelling.fullmatch(cells[at])}
        for point, spelling in _SPELLINGS.items()
    }
