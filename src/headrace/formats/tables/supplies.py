"""Read a table of what each node supplies or demands."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from headrace.errors import show
from headrace.exact.numbers import Kind, Numbers, concatenate, sums_by, widened
from headrace.formats.capacities import read_capacities, with_decimal_points
from headrace.formats.limits import Limits
from headrace.formats.options import Options
from headrace.formats.reading import Input, open_input
from headrace.formats.tables.cells import NumberCell, Numbered, is_number, quoted, used_width
from headrace.formats.tables.delimited import plain_rows
from headrace.runtime.job import Job

_SIGNS = {"supply": 1, "supplies": 1, "balance": 1, "demand": -1, "demands": -1}
_LAYOUT = "it needs a column of nodes, and one headed supply or demand, or both"


def read_supplies(
    path: Any, options: Options, limits: Limits, job: Job
) -> tuple[list[str], Numbers]:
    """Return the nodes' names as written, and what each sends out. An empty cell is 0."""
    with open_input(path, limits, job) as file:
        if file.peek(4) == b"PK\x03\x04":
            from headrace.formats.tables.excel import only_sheet

            rows, point_is_usual = only_sheet(file), True
        else:
            rows, point_is_usual = plain_rows(file, options)
    if not rows:
        raise file.error(f"the table of supplies is empty: {_LAYOUT}")
    node, signs, body = _layout(rows, file)
    parts = []
    for place, sign in signs.items():
        cells = [row[place] if place < len(row) else "" for _, row in body]
        texts = [cell.plain if isinstance(cell, NumberCell) else cell or "0" for cell in cells]

        def where(index: int) -> str:
            return f"row {body[index][0]}"

        texts = with_decimal_points(texts, options.decimal, point_is_usual, file, where)
        part = read_capacities(texts, file, where, "supply" if sign > 0 else "demand").as_integers()
        parts.append(part._replace(values=sign * widened(part.values, 0)))
    both = concatenate(
        parts[0], parts[1] if len(parts) > 1 else Numbers(np.zeros(0, np.int64), Kind.INT)
    )
    amounts = sums_by(
        np.tile(np.arange(len(body), dtype=np.int64), len(parts)), both.values, len(body)
    )
    return [row[node] for _, row in body], both._replace(values=amounts)


def _layout(rows: list[Numbered], file: Input) -> tuple[int, dict[int, int], list[Numbered]]:
    """Return the column of nodes, the sign of each column of amounts, and the rows of those."""
    first = rows[0][1][: used_width(rows[0][1])]
    titles = [re.split(r"[(\[]", cell.lower())[0].strip() for cell in first]
    signs = {place: _SIGNS[title] for place, title in enumerate(titles) if title in _SIGNS}
    others = [place for place in range(len(first)) if place not in signs]
    others = [p for p in others if titles[p] in ("node", "id", "name")][:1] or others
    if len(first) == 2 and is_number(first[1]):
        node, signs, body = 0, {1: 1}, rows
    elif signs and len(others) == 1 and len({*signs.values()}) == len(signs):
        node, body = others[0], rows[1:]
    else:
        raise file.error(f"the table of supplies starts with {quoted(rows[0])}: {_LAYOUT}")
    if not body:
        raise file.error("the table of supplies has no rows below its header")
    for line in body:
        if used_width(line[1]) > len(first) or not "".join(line[1][node : node + 1]):
            raise file.error(f"{quoted(line)} does not fit the columns {show(first)}")
    return node, signs, body
