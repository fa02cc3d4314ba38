"""Rows such as `sources: a, b`, which list a table's terminals above its edges."""

from __future__ import annotations

import re
from collections.abc import Sequence

from headrace.errors import show, show_some
from headrace.formats.options import Options
from headrace.formats.reading import Input
from headrace.formats.tables import counts
from headrace.formats.tables.cells import Numbered, quoted
from headrace.formats.tables.columns import header_of
from headrace.model.names import finder
from headrace.model.network import Network, remade

Lists = dict[str, tuple[Numbered, list[str]]]  # by role: the row, and the names

_TOP_ROWS = 8
_WORD = re.compile(
    r"(source|sink|target|destination)(s| ?nodes?|\(s\))?\s*([:=]|\s|$)\s*(.*)", re.I
)


def without_lists(sample: Sequence[Numbered], options: Options) -> tuple[list[Numbered], Lists]:
    """Return the other rows, and the lists.

    A node may be called "sources" too. So a list needs a colon, a header below it, or a row for
    the other terminals beside it.
    """
    top, lists, sure, rows = sample[:_TOP_ROWS], Lists(), False, set()
    header = header_of([row for _, row in sample], options)
    for at, line in enumerate(top[:header]):
        first, *rest = filter(None, line[1])
        if not (found := _WORD.fullmatch(first)) or (counts.keyed(line[1]) and len(rest) < 2):
            continue
        names = [name for name in (found[4], *rest) if name not in ("", ":", "=")]
        marked = found[3] in (":", "=") or rest[:1] in ([":"], ["="])
        if len(names) == 1 and not rest:  # all in one cell
            names = re.split(r"\s*[,;]\s*" if re.search("[,;]", names[0]) else r"\s+", names[0])
        role = "source" if found[1].lower() == "source" else "sink"
        if role in lists or any(map(_WORD.fullmatch, names)) or not (found[2] or marked):
            continue
        if not names and at + 1 < len(top[:header]):  # they are on the next row
            names = [*filter(None, top[at + 1][1])]
            rows.add(at + 1)
        if names:
            lists[role], sure = (line, [name.rstrip(",;") for name in names]), sure or marked
            rows.add(at)
    keyed = {role for _, row in top for role in counts.keyed(row)} & {"source", "sink"}
    if not (lists and (sure or header is not None or len(keyed | lists.keys()) == 2)):
        return list(sample), {}
    return [line for at, line in enumerate(sample) if at not in rows], lists


def with_lists(network: Network, lists: Lists, file: Input) -> Network:
    """Return the network with these terminals."""
    find = finder(network) if lists else None
    for role, (line, names) in lists.items():
        assert find is not None
        if lost := [name for name in names if find(name) is None]:
            file.notes.doubt(
                f"{quoted(line)} is left out: it looks like a list of {role}s, but "
                f"{show(lost[0])} is no node"
            )
            continue
        file.notes.assume(f"{quoted(line)} is taken as the list of {role}s: {show_some(names)}")
        nodes = frozenset(network.nodes[find(name) or 0] for name in names)
        network = remade(network, **{role: nodes if len(nodes) > 1 else next(iter(nodes))})
    return network
