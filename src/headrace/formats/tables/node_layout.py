"""Tell a table of nodes from its rows: its header, and which columns hold names and amounts."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from headrace.errors import InputError, show
from headrace.formats.capacities import DASHES
from headrace.formats.tables.cells import (
    Numbered,
    Row,
    is_number,
    is_total,
    listed,
    quoted,
    used_width,
)
from headrace.formats.titles import is_position, matches

Find = Callable[[str], int | None]  # the node that a text names
Named = dict[str, str | None]  # by role: the column that the user named

_ADVICE = "give --supply COLUMN if a positive amount is a supply, or --demand COLUMN if a demand"

_WORDS = {
    "supply": ("supply", "supplies", "balance", "stock"),
    "demand": ("demand", "demands", "requirement", "requirements"),
}
_NOT_AMOUNTS = {"node", "nodes", "id", "name", "point", "site", "type", "cost", "price", "flag"}
_NAMES = {"node", "id", "name", "nodeid"}
_NOT_NAMES = re.compile(
    r"(pos|coord)?[xyz](pos|coord)?|lat(itude)?|lo?ng?|longitude|cost|price|capacity|type|units?"
    r"|notes?|comments?"
)
_TOP_ROWS, _SAMPLE = 20, 200


class NodeLayout(NamedTuple):
    """Where a table's nodes and amounts are."""

    start: int  # the position of the first row of the body
    header: Row  # empty if there is none
    columns: dict[str, tuple[int, int]]  # by role: the places of the names and of the amounts


def header_at(rows: Sequence[Numbered], named: Named) -> int | None:
    """Return the position of the first row that has the title of supplies or of demands."""
    for at, (_, row) in enumerate(rows[:_TOP_ROWS]):
        worded = sum(map(bool, row)) > 1 and not any(map(is_number, row))
        if worded and any(_titled(row, role, named) for role in _WORDS):
            return at
    return None


def node_layout(rows: Sequence[Numbered], named: Named, find: Find) -> NodeLayout:
    """Return the layout, or raise InputError."""
    if (at := header_at(rows, named)) is None:
        return _without_header(rows, named)
    header, body = rows[at][1][: used_width(rows[at][1])], [row for _, row in rows[at + 1 :]]
    amounts: dict[str, int] = {}
    for role in _WORDS:
        if len(found := _titled(header, role, named)) > 1:
            names = listed([header[place] for place in found])
            raise InputError(f"the columns {names} could each be the {role}; --{role} chooses")
        amounts |= {role: found[0]} if found else {}
    if len({*amounts.values()}) < len(amounts):
        raise InputError(
            "--supply and --demand name the same column: title the columns supply and demand"
        )
    if not (others := [place for place in range(len(header)) if place not in amounts.values()]):
        raise InputError(f"the table has no column of nodes, but only {listed(header)}")
    columns = {}
    for role, place in amounts.items():
        own = [row for row in body[:_SAMPLE] if is_number(cell_at(row, place))]
        near = _beside(place, sorted(amounts.values()), others, header, body)
        columns[role] = _names_among(near or others, header, (near and own) or body, find), place
    return NodeLayout(at + 1, header, columns)


def cell_at(row: Row, place: int) -> str:
    """Return a cell, which a short row may lack."""
    return row[place] if place < len(row) else ""


def _words(title: str) -> list[str]:
    bare = re.split(r"[(\[]", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title))[0]
    return re.findall(r"[^\W\d_]+", bare.lower())


def _titled(header: Row, role: str, named: Named) -> list[int]:
    """Return the places of a role's amounts. A title that has words for both has no known sign."""
    if named[role] is not None and (found := matches(header, named[role], ())):
        return found
    taken = [place for given in named.values() if given for place in matches(header, given, ())]
    other = _WORDS["demand" if role == "supply" else "supply"]
    words = [[] if place in taken else _words(title) for place, title in enumerate(header)]
    for usual in _WORDS[role]:
        exact = [place for place, own in enumerate(words) if own == [usual]]
        if exact := [p for p in exact if not {*re.findall(r"\w+", header[p].lower())} & {*other}]:
            return exact
    return [
        place
        for place, own in enumerate(words)
        if role in own
        and not {*re.findall(r"[a-z]+", header[place].lower()), *own} & {*other, *_NOT_AMOUNTS}
    ]


def _without_header(rows: Sequence[Numbered], named: Named) -> NodeLayout:
    """The first column has the names. The second has supplies, unless an option gives numbers."""
    start = next((at for at, (_, row) in enumerate(rows) if sum(map(bool, row)) > 1), 0)
    first = rows[start][1]
    places = {role: int(str(given)) - 1 for role, given in named.items() if is_position(given)}
    lost = [given for given in named.values() if given and not is_position(given)]
    if lost and not places and not (used_width(first) == 2 and is_number(first[1])):
        raise InputError(f"there is no column {show(lost[0])} in {quoted(rows[start])}")
    places = places or ({"supply": 1} if used_width(first) == 2 else {})
    cells = [cell_at(first, place) for place in places.values()]
    if not places or not all(is_number(cell) or cell in DASHES for cell in cells):
        raise InputError(
            f"{quoted(rows[start])} has no column headed supply or demand, so the sign of the "
            f"amounts is not known; {_ADVICE}"
        )
    if not all(0 < place < max(len(row) for _, row in rows) for place in places.values()):
        raise InputError("--supply and --demand must number columns of the table after the first")
    return NodeLayout(start, [], {role: (0, place) for role, place in places.items()})


def _beside(
    place: int, amounts: list[int], others: list[int], header: Row, body: list[Row]
) -> list[int]:
    """Return the columns of this amount's own list, if two lists stand side by side."""
    if len(amounts) < 2:
        return []
    first, second = amounts
    others = [at for at in others if _may_be_names(at, header, body)]
    before, after = [at for at in others if at < first], [at for at in others if at > second]
    if not (between := [at for at in others if first < at < second]):
        return []
    one, two = (before, between) if before else (between, after or between)
    shared = {*_cells(one[0], body)} & {*filter(is_number, _cells(two[0], body))}
    if one != two and shared and not {*_words(header[two[0]])} & _NAMES:
        raise InputError(
            f"the column {show(header[two[0]])} may name the nodes of a second list, or be "
            "something else: title it 'node', or delete it"
        )
    return one if place == first else two


def _names_among(places: list[int], header: Row, body: list[Row], find: Find) -> int:
    """Prefer a column that names nodes, and then one whose title says so."""

    def merit(place: int) -> tuple[bool, bool, bool]:
        cells = _cells(place, body)
        found = 2 * sum(find(cell) is not None for cell in cells) > len(cells)
        titled = bool({*_words(header[place])} & _NAMES)
        return found and (titled or _may_be_names(place, header, body)), titled, found

    best = [place for place in places if merit(place) == max(map(merit, places))]
    nodes = {tuple(find(cell_at(row, place)) for row in body[:_SAMPLE]) for place in best}
    if len(nodes) > 1:
        exact = [p for p in best if "".join(_words(header[p])) in ("node", "nodeid", "id")]
        if len(exact) != 1:
            names = listed([header[place] for place in best])
            raise InputError(f"the columns {names} could each name the nodes: title one 'node'")
        return exact[0]
    return best[0]


def _may_be_names(place: int, header: Row, body: list[Row]) -> bool:
    """A list names each node once."""
    cells = [cell for cell in _cells(place, body) if not is_total(cell)]
    other = any(map(_NOT_NAMES.fullmatch, _words(header[place])))
    return not other and 0 < len(cells) == len({*cells})


def _cells(place: int, body: list[Row]) -> list[str]:
    return [cell for row in body[:_SAMPLE] if (cell := cell_at(row, place)) not in DASHES]
