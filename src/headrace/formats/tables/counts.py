"""Counts before a table's rows, as contests and courses have them: `n`, `n m`, `n m s t`..."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from headrace.errors import show
from headrace.formats.tables.cells import Numbered, Row, is_whole, quoted

_WORDS = {
    "nodes": "nodes?|vertices|vertex|n",
    "arcs": "edges?|arcs?|links?|m",
    "source": "source|src|start|s",
    "sink": "sink|target|destination|dest|t",
}
_KEYED = rf"\s*(?:number of |num_?|#\s*)?({'|'.join(_WORDS.values())})(?:[ _](?:node|count))?"
_KEYED += r"(?:\s*[:=]\s*|\s+)([^\s,;]+)[,;]?(?=\s|$)"
# What bare numbers may stand for, by preference.
_ORDERS = (
    ("nodes",),
    ("arcs",),
    ("nodes", "arcs"),
    ("arcs", "nodes"),
    ("left", "right", "arcs"),
    ("nodes", "source", "sink"),
    ("nodes", "arcs", "source", "sink"),
    ("nodes", "source", "sink", "arcs"),
)
_MOST_LISTS = 4  # rows of terminals and their amounts, which would pass for edges
_SPARE_NODES = 2  # a count often leaves out the source and the sink


class Extent(NamedTuple):
    """What the rows hold, to check counts against."""

    arcs: int
    tails: range | None  # from the least to the greatest; None unless all names are numbers
    heads: range | None
    nodes: int  # that are named

    @property
    def top(self) -> int:
        """The fewest nodes that there can be, if they are numbered from 1."""
        if self.tails is None or self.heads is None:
            return self.nodes
        return max(self.tails.stop, self.heads.stop) - 1


def extent_of(rows: Sequence[Row], arcs: int) -> Extent:
    """Return what some rows show of a table that has this many."""
    sides = [[row[side] for row in rows if len(row) > 1] for side in (0, 1)]
    nodes = len({*sides[0], *sides[1]})
    if not nodes or not all(is_whole(cell) for side in sides for cell in side):
        return Extent(arcs, None, None, nodes)
    tails, heads = (range(min(map(int, side)), max(map(int, side)) + 1) for side in sides)
    return Extent(arcs, tails, heads, nodes)


def keyed(row: Row) -> dict[str, str]:
    """Return what a row such as `nodes 100` or `source: s` says, if it is one."""
    text = " ".join(filter(None, row))
    if len(text) > 200 or not re.fullmatch(f"(?:{_KEYED})+", text, re.I):
        return {}
    found = {
        next(role for role, words in _WORDS.items() if re.fullmatch(words, word, re.I)): value
        for word, value in re.findall(_KEYED, text, re.I)
    }
    return found if all(is_whole(found.get(role, "0")) for role in ("nodes", "arcs")) else {}


def is_bare_counts(row: Row) -> bool:
    """Return whether a row is a few whole numbers."""
    cells = list(filter(None, row))
    return len(cells) <= 4 and all(map(is_whole, cells))


def meaning(
    lines: Sequence[Numbered], extent: Extent, matrix: bool = False
) -> dict[str, str] | None:
    """Return what the lines of counts say, by role, or None if no reading fits the rows."""
    named = {role: value for _, row in lines for role, value in keyed(row).items()}
    bare = [row for _, row in lines if not keyed(row)]
    numbers = [cell for row in bare for cell in row if cell]
    readings = [
        dict(zip(order, numbers, strict=True)) | named
        for order in _ORDERS
        if len(order) == len(numbers)
        and not named.keys() & set(order)
        and (matrix or len(bare) > 1 or order != ("nodes", "source", "sink"))
        and not (matrix and "left" in order)
    ]
    fitting = [found for found in (readings if numbers else [named]) if _fits(found, extent)]
    return min(fitting, key=lambda found: not holds_the_nodes(found, extent), default=None)


def holds_the_nodes(counts: dict[str, str], extent: Extent) -> bool:
    """Return whether the count of nodes, if there is one, is enough for the rows."""
    nodes = int(counts.get("nodes", max(extent.top, extent.nodes)))
    return extent.top <= nodes and extent.nodes <= nodes


def _fits(counts: dict[str, str], extent: Extent) -> bool:
    if int(counts.get("arcs", extent.arcs)) != extent.arcs:
        return False
    if "left" in counts:
        left, right = int(counts["left"]), int(counts["right"])
        if extent.tails is None or extent.heads is None:
            return extent.nodes <= left + right
        after = extent.heads.start >= max(left, extent.tails.stop)
        return extent.tails[-1] <= left and extent.heads[-1] <= right + left * after
    if "nodes" not in counts:
        return True
    room = int(counts["nodes"]) + _SPARE_NODES
    ends = [counts[role] for role in ("source", "sink") if role in counts]
    inside = extent.tails is None or all(is_whole(end) and int(end) <= room for end in ends)
    return len(counts) == 1 or (extent.top <= room and inside and len(set(ends)) == len(ends))


def account(lines: Sequence[Numbered], counts: dict[str, str]) -> str:
    """Return a sentence on how the lines were taken."""
    words = {"left": "{} on the left", "right": "{} on the right"}
    words |= {"nodes": "{} nodes", "arcs": "{} edges", "source": "source {}", "sink": "sink {}"}
    said = ", ".join(words[role].format(show(value)) for role, value in counts.items())
    verb = "is" if len(lines) == 1 else "are"
    return f"{' and '.join(map(quoted, lines))} {verb} taken as counts, not as edges: {said}"


def misfit(lines: Sequence[Numbered], extent: Extent) -> str:
    """Return the message for lines that are no edges, and do not fit the rows as counts."""
    nodes = f"{extent.nodes:,} nodes" if extent.tails is None else f"nodes up to {extent.top:,}"
    numbers = [int(cell) for _, row in lines for cell in row if is_whole(cell)]
    extra = min((extent.arcs - n for n in numbers if n < extent.arcs), default=_MOST_LISTS + 1)
    advice = "the file may be cut off. If it is whole, correct the counts or delete them"
    if extra <= _MOST_LISTS or len(lines) > 1:
        advice = (
            "if any rows list sources or sinks, delete those and give --source and --sink for "
            f"each. Otherwise {advice}"
        )
    return (
        f"{' and '.join(map(quoted, lines))} should be counts such as 'NODES EDGES' or 'NODES "
        f"EDGES SOURCE SINK', but {extent.arcs:,} edges follow, among {nodes}; {advice}"
    )
