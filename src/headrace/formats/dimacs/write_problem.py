"""Write any network as a DIMACS problem with the same maximum flow and minimum cuts."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from headrace.exact.ids import check_count
from headrace.exact.numbers import Array, Kind, Numbers, narrow
from headrace.formats.dimacs.arc_text import arc_text
from headrace.formats.numerals import exact_texts, integer_text
from headrace.model.costs import with_arcs_closed
from headrace.model.network import Network, extras_of, numbers_of
from headrace.model.terminals import find_nodes, find_terminals

_LONGEST_NAME = 10_000  # so that its comment is within the limit on a line's length
_UNDIRECTED = "c The network is undirected: its arcs are listed, then listed reversed.\n"


def problem_text(network: Network, source: Any, sink: Any) -> Iterator[bytes]:
    """Check the terminals now, and return the file's text in chunks."""
    tails, heads, numbers = network.tails, network.heads, numbers_of(network)
    groups = _terminal_groups(network, source, sink)
    if (places := _own_places(network.nodes)) is not None:
        tails, heads = places[tails], places[heads]
        groups = {letter: places[group] for letter, group in groups.items()}
    arcs, notes = [(tails, heads, numbers)], []
    if not network.directed:
        arcs.append((heads, tails, numbers))
        notes.append(_UNDIRECTED)
    num_nodes, terminal_lines = network.num_nodes, []
    for letter, group in groups.items():
        node = int(group[0])
        if len(group) > 1:
            node, num_nodes = num_nodes, num_nodes + 1
            hub = np.full(len(group), node)
            ends = (hub, group) if letter == "s" else (group, hub)
            arcs.append((ends[0], ends[1], _never_full(numbers, len(group))))
            role = "feed the sources" if letter == "s" else "drain the sinks"
            notes.append(f"c Node {node + 1} and its arcs were added to {role}.\n")
        terminal_lines.append(f"n {node + 1} {letter}\n")
    num_arcs = check_count(sum(len(part[0]) for part in arcs), "arcs")
    header = f"p max {check_count(num_nodes, 'nodes')} {num_arcs}\n"
    names = _name_notes(network.nodes) if places is None else ()
    return itertools.chain(
        map(str.encode, itertools.chain(notes, names, [header], terminal_lines)),
        *(arc_text("a", *part) for part in arcs),
    )


def cost_problem_text(network: Network) -> Iterator[bytes]:
    """Yield a network with costs as a minimum-cost problem."""
    extras, places, arcs = extras_of(network), _own_places(network.nodes), network.num_arcs
    assert extras.costs is not None
    lower = extras.lower or Numbers(np.zeros(arcs, np.int64), Kind.INT)

    def placed(nodes: Array) -> Array:
        return nodes if places is None else places[nodes]

    if extras.costs.infinite is not None:
        yield b"c The arcs of infinite cost have a capacity and a cost of 0.\n"
    widths = numbers_of(with_arcs_closed(network, extras.costs.infinite))
    if not network.directed:
        yield _UNDIRECTED.encode()
    yield from map(str.encode, _name_notes(network.nodes) if places is None else ())
    listed = check_count(arcs * (2 - network.directed), "arcs")
    yield f"p min {network.num_nodes} {listed}\n".encode()
    if extras.supplies is not None:
        rows = zip(
            placed(extras.supplies.nodes).tolist(),
            exact_texts(extras.supplies.amounts),
            strict=True,
        )
        yield "".join(f"n {node + 1} {amount}\n" for node, amount in rows).encode()
    ends = placed(network.tails), placed(network.heads)
    for tails, heads in (ends, ends[::-1])[: 2 - network.directed]:
        yield from arc_text("a", tails, heads, lower, widths, extras.costs._replace(infinite=None))


def _terminal_groups(network: Network, source: Any, sink: Any) -> dict[str, Array]:
    """Return the indices of the sources and the sinks, by the letter of their `n` line."""
    if source is None and sink is None and (network.source is None or network.sink is None):
        named = {"s": network.source, "t": network.sink}
        return {
            letter: np.array(sorted(find_nodes(network, name, "terminal")))
            for letter, name in named.items()
            if name is not None
        }
    sources, sinks = find_terminals(network, source, sink)
    return {"s": np.array(sources), "t": np.array(sinks)}


def _own_places(nodes: Sequence[Hashable]) -> Array | None:
    """If the names are 1..n in some order, return the index that lets each keep its name."""
    if isinstance(nodes, range):
        return None
    ids = [node for node in nodes if isinstance(node, int | np.integer) and 0 < node <= len(nodes)]
    return np.array(ids, np.int32) - 1 if len(ids) == len(nodes) else None


def _name_notes(nodes: Sequence[Hashable]) -> Iterator[str]:
    if not isinstance(nodes, range):
        for number, node in enumerate(nodes, 1):
            name = integer_text(node) if type(node) is int else repr(node)
            name = name if name.isprintable() else ascii(name)
            name = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..."
            yield f"c Node {number} is {name}\n"
    elif nodes and nodes.start != 1:
        yield f"c Nodes 1 to {len(nodes)} are the network's {nodes[0]} to {nodes[-1]}.\n"


def _never_full(numbers: Numbers, count: int) -> Numbers:
    """Return capacities that no minimum cut crosses: finite if possible, for other programs."""
    if numbers.infinite is not None:
        return Numbers(np.zeros(count, np.int64), numbers.kind, 1, np.ones(count, bool))
    above_total = 1 << int(numbers.total()).bit_length()  # a power of two is a float too
    return Numbers(narrow(np.full(count, above_total, object)), numbers.kind)
