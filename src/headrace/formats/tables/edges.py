"""Make a network from a table's edges, and from what its counts and comments say of them."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from headrace.errors import show
from headrace.exact.ids import Ids
from headrace.exact.numbers import Array
from headrace.formats.amounts import Amounts, network_in_file
from headrace.formats.direction import undirected_once
from headrace.formats.options import Options, flag
from headrace.formats.reading import Input
from headrace.formats.tables import counts
from headrace.formats.tables.cells import Dialect, is_number, is_whole
from headrace.formats.tables.layout import Layout
from headrace.formats.tables.lookalikes import with_lookalikes_merged
from headrace.formats.tables.names import merged
from headrace.model.network import Network, remade

_SNAP_UNDIRECTED = r"[#%]\s*(an? )?undirected\b(?!\W*(no|false|0)\b)"
_SNAP_COUNT = r"#\s*nodes:\s*\d+\s+edges:\s*(\d{1,18})\s*$"
_KONECT = r"%\s*(sym|asym|bip)\s+\w+"
_FEW_NODES = 1 << 16  # that no edge names, which a count may add whatever the size of the file


class Edges(NamedTuple):
    """A table's columns."""

    ids: Ids  # all tails and then all heads, as positions among the names
    names: tuple[str, ...]
    amounts: Amounts
    two_way: Array  # by row; empty if no column says
    name: Callable[[str, int], str]  # an amount of some kind, in an error
    distinct: bool = False  # the names are known not to look alike


def network_from_edges(
    edges: Edges, layout: Layout, file: Input, options: Options, dialect: Dialect
) -> Network:
    """Return the network."""
    ids, names = edges[:2]
    if not edges.distinct:
        exact = dialect.own or bool(options.exact_names)
        ids, names = with_lookalikes_merged(ids, names, exact, file.notes)
    tails, heads = np.split(ids, 2)
    two_way = edges.two_way if len(edges.two_way) else None
    network = network_in_file(
        file, tails, heads, names, edges.amounts, options, edges.name, two_way=two_way
    )
    if layout.counts:
        network = _with_counts(network, len(tails), layout, file, options)
    elif not layout.named:
        _check_first_row(network, file)
        loops = np.count_nonzero(tails == heads)
        if 2 * loops > max(len(tails), 2) and options.format != "table":
            file.notes.doubt("most rows are taken as arcs from a node to itself: is it a matrix?")
    if len(edges.two_way):
        if not network.directed:
            file.notes.assume("a column says that the edges are undirected")
        return network
    return _with_comments(network, "\n".join(dialect.comments), file, options)


def _check_first_row(network: Network, file: Input) -> None:
    """A header of unknown words, or pandas' 0, 1, 2, shows only by naming no other edge's nodes."""
    if network.num_arcs < 2:
        return
    ends = network.tails[0], network.heads[0]
    names = [str(network.nodes[end]) for end in ends]
    worded = not any(map(is_number, names)) and network.capacities[0] == 1
    default = names == ["0", "1"] and not is_number(str(network.nodes[network.tails[-1]]))
    if (worded or default) and not any(
        (side[1:] == end).any() for side in (network.tails, network.heads) for end in ends
    ):
        (file.notes.doubt if default else file.notes.assume)(
            f"{show(names[0])} -> {show(names[1])} counts as an edge; if it is a header, give "
            f"{flag('tail')} and {flag('head')}"
        )


def _values(network: Network) -> Array | None:
    """Return the nodes' numbers, if each name is one."""
    names = [str(name) for name in network.nodes]
    plain = all(is_whole(name) and str(int(name)) == name for name in names)
    return np.array(list(map(int, names)), np.int64) if plain and names else None


def _with_counts(
    network: Network, rows: int, layout: Layout, file: Input, options: Options
) -> Network:
    values = _values(network)
    tails, heads = (
        None if values is None else range(values[side.min()], values[side.max()] + 1)
        for side in (network.tails, network.heads)
    )
    extent = counts.Extent(rows, tails, heads, network.num_nodes)
    if (found := counts.meaning(layout.counts, extent)) is None:
        raise file.error(counts.misfit(layout.counts, extent))
    account = counts.account(layout.counts, found)
    if layout.may_be_edges:
        file.notes.doubt(f"{account}; if it is an edge, set {flag('format')} to table")
    elif not counts.holds_the_nodes(found, extent):
        file.notes.doubt(f"{account}, though the edges name more nodes than that")
    else:
        file.notes.assume(account)
    if "left" in found and tails is not None and heads is not None:
        shared = (
            heads.start >= max(int(found["left"]), tails.stop) or found["left"] == found["right"]
        )
        return network if shared else _sides_apart(network, int(found["left"]), file, options)
    added = [found[role] for role in ("source", "sink") if role in found]
    size = int(found.get("nodes", 0))
    if values is not None and extent.top <= size <= _FEW_NODES + 2 * network.num_arcs:
        first = 0 if values[0] == 0 or "0" in added else 1
        known = first == 0 or values[-1] == size or str(size) in added
        added += map(str, range(first, size + known * first))
    network = _renamed(network, network.heads, [*map(str, network.nodes), *added])
    return remade(network, source=found.get("source"), sink=found.get("sink"))


def _sides_apart(network: Network, left: int, file: Input, options: Options) -> Network:
    """Each side has its own numbers. A matching takes them so; a flow needs them to differ."""
    if options.two_sided or (values := _values(network)) is None:
        return network
    file.notes.assume(f"the table has two sides, so node j on the right is node {left} + j")
    rights, heads = np.unique(network.heads, return_inverse=True)
    lefts, tails = np.unique(network.tails, return_inverse=True)
    names = [*map(str, values[lefts].tolist()), *map(str, (values[rights] + left).tolist())]
    return _renamed(remade(network, tails=tails.astype(np.int32)), heads + len(lefts), names)


def _renamed(network: Network, heads: Array, names: list[str]) -> Network:
    ids, nodes = merged(np.concatenate([network.tails, heads]), names)
    tails, heads = np.split(ids, 2)
    return remade(network, tails=tails, heads=heads, nodes=nodes)


def _with_comments(network: Network, comments: str, file: Input, options: Options) -> Network:
    """Obey the first lines of SNAP's and KONECT's files."""
    declared = re.search(_SNAP_COUNT, comments, re.I | re.M)
    if declared and network.num_arcs < int(declared[1]) != 2 * network.num_arcs:
        file.notes.doubt(
            f"a comment counts {int(declared[1]):,} edges, but there are {network.num_arcs:,}; "
            "the file may be cut off"
        )
    kind = found[1] if (found := re.match(_KONECT, comments)) else ""
    if kind == "bip" and (values := _values(network)) is not None:
        network = _sides_apart(network, int(values[network.tails.max()]), file, options)
    if options.directed or (kind == "bip" and options.two_sided):
        return network
    if kind in ("sym", "bip"):
        file.notes.assume(f"the comment '% {kind}' says that the edges are undirected")
        return remade(network, directed=False)
    if re.search(f"^{_SNAP_UNDIRECTED}", comments, re.I | re.M):
        file.notes.assume("a comment says that the edges are undirected")
        return undirected_once(network, file.notes)
    return network
