"""Find a table's header, and its columns of tails, heads and capacities."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from headrace.errors import InputError, show
from headrace.formats.amounts import NOUNS
from headrace.formats.foreign import WHAT_IS_READ, refusal
from headrace.formats.options import Options, flag
from headrace.formats.tables.cells import (
    Numbered,
    Row,
    is_number,
    is_whole,
    listed,
    quoted,
    used_width,
)
from headrace.formats.titles import (
    CAPACITIES,
    COSTS,
    PAIR_COSTS,
    amount_places,
    is_position,
    matches,
    note_unused,
    place_of,
    plain,
)
from headrace.model.notes import Notes

COLUMN_OPTIONS = ("tail", "head", "capacity", "cost", "lower", "default_capacity", "no_limit")

_TAILS = (
    "tail", "from", "source", "src", "u", "origin", "start", "init", "node1", "n1",
    "left", "person", "worker",
)  # fmt: skip
_HEADS = (
    "head", "to", "target", "dst", "v", "destination", "dest", "end", "term", "sink", "node2",
    "n2", "right", "job", "task",
)  # fmt: skip
_NO_CAPACITIES = r"cost|length|len$|dist|time|date|price|flow|sign|rating|year|km$"
_NO_ENDS = r"(^|[\W_])(costs?|price|length|dist|distance|time|weight|flow|capacity)($|[\W_])"
_OF_NODES = r"(node_?)?(id|node|name) (label|name|x|x_coord|lat|latitude|lon|longitude)"
_BY_WORD = {"directed": False, "undirected": True, "mutual": True}
_BY_TRUTH = {
    **dict.fromkeys(("1", "1.0", "true", "yes", "t", "y"), False),
    **dict.fromkeys(("0", "0.0", "false", "no", "f", "n"), True),
}
# By a column's title, the values that say whether an edge is undirected: Gephi's, and GMNS's.
DIRECTION_TITLES = {"type": _BY_WORD, "directed": _BY_TRUTH | _BY_WORD}


class Columns(NamedTuple):
    """Positions from 0."""

    width: int
    tail: int
    head: int
    capacity: int | None
    direction: int | None = None
    cost: int | None = None
    lower: int | None = None
    reverse_capacity: int | None = None
    reverse_cost: int | None = None

    def amounts(self) -> dict[str, int]:
        """Return the place of each kind of amount that there is."""
        places = {kind: getattr(self, kind) for kind in NOUNS}
        return {kind: place for kind, place in places.items() if place is not None}


def is_two_way(title: str, text: str) -> bool | None:
    """Return whether a cell says that its edge is undirected, or None if it says nothing of it."""
    return DIRECTION_TITLES.get(title.lower(), {}).get(text.lower())


def direction_column(header: Row, rows: Sequence[Row]) -> int | None:
    """Return the position of the column that says which edges are undirected."""
    for place, title in enumerate(header):
        cells = (row[place] for row in rows if place < len(row))
        if title.lower() == "directed" or any(is_two_way(title, c) is not None for c in cells):
            return place
    return None


def header_of(rows: Sequence[Row], options: Options) -> int | None:
    """Return the position of the first row that names the tails and the heads."""
    wanted: list[tuple[str | int | None, tuple[str, ...]]]
    wanted = [(options.tail, _TAILS), (options.head, _HEADS)]
    if is_position(options.tail) and is_position(options.head):
        named_cost = options.capacity is None and options.cost is not None
        wanted.append((options.cost if named_cost else options.capacity, CAPACITIES))
    if all(is_position(given) for given, _ in wanted):
        return None
    for position, row in enumerate(rows):
        found = [matches(row, given, usual) for given, usual in wanted]
        # Nodes may be called "source" and "sink" too, but then a number stands beside them.
        # And a list of two columns may begin with an edge from "u" to "v".
        if all(found) and not any(map(is_number, row[:3])):
            if used_width(row) > 2 or not {*row} & {
                cell for r in rows[position + 1 :] for cell in r
            } - {""}:
                return position
            break
        if used_width(row) >= 3 and is_number(row[2]) and not any(" " in cell for cell in row):
            break
    return None


def unnamed_columns(
    body: Sequence[Numbered], options: Options, notes: Notes
) -> tuple[Columns, bool]:
    """Return the columns by position, and whether the first row is a header of unknown words."""
    first, width = body[0][1], max(used_width(row) for _, row in body)
    given = (options.tail, options.head, options.capacity)
    named = (*given, options.cost, options.lower or None)
    if unknown := [n for n in named if n is not None and not is_position(n)]:
        lost = next((name for name in unknown if not matches(first, name, ())), None)
        fault = f"there is no column {show(lost)}" if lost else "the table has no header of words"
        advice = f"; for a matrix of costs, set {flag('format')} to costs" * (
            lost == options.cost is not None
        )
        raise InputError(f"{fault}; the first row is {listed(first)}{advice}")
    tail, head = (_place(name or usual, width) for name, usual in zip(given, (1, 2), strict=False))
    capacity, cost, lower = (None if name is None else _place(name, width) for name in named[2:])
    if capacity is None and width > 2 and (tail, head) == (0, 1) and 2 not in (cost, lower):
        capacity = 2
    numeric = cost if capacity is None else capacity
    cell = first[numeric] if numeric is not None and numeric < len(first) else ""
    if width == 2 and any(name.lower() in ("capacity", "weight") for name in first):
        raise InputError(f"the header {listed(first)} lacks a column of tails or of heads")
    worded = bool(cell) and not is_number(cell) and cell.lower() != "nan"
    above_numbers = _is_above_numbers([row for _, row in body], tail, head)
    _refuse_nodes(first, options)
    if worded and None in given and not (above_numbers and _speaks_for_itself(first, options)):
        raise InputError(
            f"the first row is {listed(first)}: if it is a header, name the columns with "
            f"{flag('tail')}, {flag('head')} and {flag('capacity')}. {WHAT_IS_READ}"
        )
    told = False  # which columns are left out
    if (worded or above_numbers) and None in given:
        roles = "the tail and the head" if capacity is None else "tail, head and capacity"
        notes.assume(f"{quoted(body[0])} is taken as a header, above {roles}")
    elif (
        width > 3 + (cost is not None) + (lower is not None)
        and options.capacity is None
        and capacity
        and not options.unit_capacities
    ):
        told = True
        (notes.assume if width <= 5 else notes.doubt)(
            f"of the {width} columns, the first three are taken as tail, head and capacity"
        )
    if width > 2:
        width = max(len(first), *(at + 1 for at in (tail, head, capacity, cost, lower) if at))
    capacity, titled = None if options.unit_capacities else capacity, worded or above_numbers
    columns = Columns(width, tail, head, capacity, None, cost, lower)
    return _checked(columns, first, options, Notes() if told else notes, titled), titled


def _speaks_for_itself(header: Row, options: Options) -> bool:
    """Return whether columns under unknown words can be taken by position."""
    if options.unit_capacities and None not in (options.tail, options.head):
        return True
    if len(header) > 3 or any(plain(title) in CAPACITIES for title in header[:2]):
        return False
    return bool(options.unit_capacities) or not re.search(_NO_CAPACITIES, header[-1], re.I)


def _is_above_numbers(rows: Sequence[Row], tail: int, head: int) -> bool:
    """Return whether the first row has only words, and the others have numbers for their ends."""
    first, *rest = ([row[at] if at < len(row) else "" for at in (tail, head)] for row in rows)
    if not rest or any(map(is_number, rows[0])):
        return False
    numbered = [all(is_whole(ends[side]) for ends in rest[:-1] or rest) for side in (0, 1)]
    named_again = {*first} & {end for ends in rest for end in ends}
    return not named_again and (all(numbered) or (any(numbered) and len(rest) > 2))


def header_by_options(rows: Sequence[Row], options: Options) -> int | None:
    """Return the position of a header whose words for the ends are not known.

    It has a title that an option names, or the usual title of capacities.
    """
    given = (options.tail, options.head, options.capacity, options.cost, options.lower)
    names = [name for name in given if name and not is_position(name)]
    if not names and any(name is not None for name in given[:3]):
        return None
    titles = PAIR_COSTS if options.assigns else CAPACITIES
    for position, row in enumerate(rows):
        if sum(map(bool, row)) > 2 and any(map(is_number, row[2:])):
            break
        if sum(map(bool, row)) > 1 and not any(map(is_number, row)):
            usual = used_width(row) > 2 and matches(row, None, titles)
            if any(matches(row, name, ()) for name in names) if names else usual:
                return position
    return None


def named_columns(header: Row, options: Options, notes: Notes, direction: int | None) -> Columns:
    """Return the columns of a table with this header, and note those that are not used."""
    header = header[: used_width(header)]
    tail, head = (
        place_of(header, "tail", _TAILS, options),
        place_of(header, "head", _HEADS, options),
    )
    amounts = amount_places(header, options, notes, (tail, head))
    if tail is None or head is None:
        _refuse_nodes(header, options)
        tail, head = _ends_left(header, [tail, head], [direction, *amounts.values()], notes)
    if direction in (tail, head, *amounts.values()):
        direction = None
    columns = Columns(len(header), tail, head, amounts.pop("capacity", None), direction, **amounts)
    return _checked(columns, header, options, notes, True)


def end_columns(header: Row, options: Options) -> tuple[int, int]:
    """Return the positions of the tails and of the heads."""
    tail, head = (
        place_of(header, "tail", _TAILS, options),
        place_of(header, "head", _HEADS, options),
    )
    if tail is None or head is None:
        raise _no_ends(header, [tail, head])
    return tail, head


def _ends_left(
    header: Row, ends: list[int | None], used: list[int | None], notes: Notes
) -> tuple[int, int]:
    """If no more titles are left than ends are unknown, they are those ends."""
    left = [at for at, title in enumerate(header) if title and at not in (*ends, *used)]
    left = [at for at in left if not re.search(_NO_ENDS, header[at], re.I)]
    if len(left) != ends.count(None) or len([at for at in used if at is not None]) == 0:
        raise _no_ends(header, ends)
    tail, head = (left.pop(0) if end is None else end for end in ends)
    notes.assume(f"each row is taken as an arc from {show(header[tail])} to {show(header[head])}")
    return tail, head


def _no_ends(header: Row, ends: list[int | None]) -> InputError:
    roles = [role for role, end in zip(("tail", "head"), ends, strict=True) if end is None]
    return InputError(
        f"no column among {listed(header)} is known to be the {' or the '.join(roles)}; "
        f"give {' and '.join(map(flag, roles))}"
    )


def _refuse_nodes(header: Row, options: Options) -> None:
    if options.tail is None and re.fullmatch(_OF_NODES, " ".join(header[:2]), re.I):
        raise InputError(refusal(f"a table of nodes, from its header {listed(header)}"))


def _checked(columns: Columns, row: Row, options: Options, notes: Notes, titled: bool) -> Columns:
    used = [place for place in columns[1:] if place is not None]
    if len({columns.tail, columns.head, columns.capacity}) < 3:
        raise InputError("the tail, the head and the capacity must be different columns")
    if len({*used}) < len(used):
        raise InputError("the cost and the lower bound must each have a column of their own")
    unused = [place for place in range(min(columns.width, used_width(row))) if place not in used]
    if options.assigns and columns.cost is None and len(unused) == 1:
        columns = columns._replace(cost=(cost := unused.pop()))
        notes.assume(f"the column {show(row[cost]) if titled else cost + 1} is taken as the cost")
    titles = {at: row[at] if titled and at < len(row) else "" for at in unused}
    others = [t for t in titles.values() if t.lower() not in (*DIRECTION_TITLES, "id")]
    lacking = columns.capacity is None and options.default_capacity is None
    if lacking and others and not options.unit_capacities:
        priced = columns.cost is None and any(plain(title) in COSTS for title in others)
        advice = f"; {flag('cost')} reads costs, on arcs with no limit" * priced
        advice += ", which may be inf" * (columns.cost is not None)
        raise InputError(
            f"no column of {listed(row)} is known to be the capacity: give {flag('capacity')}, "
            f"or {flag('default_capacity')}{advice}"
        )
    note_unused([title or f"number {at + 1}" for at, title in titles.items()], options, notes)
    return columns


def _place(number: str | int, width: int) -> int:
    if not 0 < int(number) <= width:
        raise InputError(f"there is no column {number}: the table's are numbered 1 to {width}")
    return int(number) - 1
