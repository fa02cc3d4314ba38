"""Make a network from nodes and edges that have named attributes, as text."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, show, show_some
from headrace.formats.amounts import NOUNS, net_supplies, network_in_file
from headrace.formats.capacities import Texts, read_amounts, read_numbers
from headrace.formats.options import Options, flag
from headrace.formats.reading import Input
from headrace.formats.titles import amount_places, is_position, note_unused
from headrace.model.network import Extras, Network, Supplies, remade
from headrace.polling import polled

Attributes = Mapping[str, str]

COORDINATES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"))
LABELS = ("label", "name")
ATTRIBUTE_OPTIONS = ("capacity", "cost", "lower", "default_capacity", "no_limit")
_NO_AMOUNTS = ("id", "key", "index")


class Edge(NamedTuple):
    """An edge as its file has it."""

    tail: Hashable
    head: Hashable
    two_way: bool
    place: int  # its line, or its number
    data: Attributes


@dataclass
class Described:
    """A graph as its file has it. An edge may name a node that is not listed."""

    nodes: dict[Hashable, Attributes] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    places: str = "line"  # what an edge's `place` counts
    declared: Iterable[str] = ()  # edge attributes, which perhaps no edge has
    undirected: bool = False  # what it is if it has no edges


def network_of(graph: Described, file: Input, options: Options) -> Network:
    """Return the network, with the nodes' labels and positions, and with costs their supplies."""
    edges, names = graph.edges, _amount_names(graph, file, options)

    def where(edge: int) -> str:
        return f"{graph.places} {edges[edge].place}"

    columns = {}
    for kind, name in names.items():
        texts = [edge.data.get(name, "") for edge in polled(edges)]
        needed = kind == "cost" or (kind == "capacity" and options.default_capacity is None)
        if needed and "" in texts:
            tail, head = edges[at := texts.index("")][:2]
            advice = f"; {flag('default_capacity')} gives such edges one" * (kind == "capacity")
            raise file.error(
                f"{where(at)}: the edge {show(tail)} -> {show(head)} has no {show(name)}{advice}"
            )
        columns[kind] = Texts(texts, where)
    amounts = read_amounts(columns, file, options)
    index = {node: place for place, node in enumerate(graph.nodes)}
    ends = [index.setdefault(node, len(index)) for edge in polled(edges) for node in edge[:2]]
    if graph.nodes and (strays := list(index)[len(graph.nodes) :]):
        file.notes.doubt(f"edges name nodes that the file does not list: {show_some(strays)}")
    tails, heads = np.array(ends, np.int32).reshape(-1, 2).T.copy()
    nodes = {node: graph.nodes.get(node, {}) for node in polled(index)}
    network = network_in_file(
        file,
        tails,
        heads,
        tuple(index),
        amounts,
        options,
        lambda kind, edge: f"{where(edge)}: the {NOUNS[kind]}",
        two_way=np.array([edge.two_way for edge in edges], bool),
        extras=_extras(nodes, file, options, "cost" in names or options.finds_costs),
        subject="the edges have",
    )
    return network if edges or options.directed else remade(network, directed=not graph.undirected)


def coordinate(text: str) -> float:
    """Return a number, or NaN."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def spelt(name: str, names: Iterable[str]) -> str | None:
    """Return an attribute's name in the case in which it is among these, if it is."""
    alike = [own for own in names if own.lower() == name.lower()]
    return name if name in alike else min(alike, default=None)


def _amount_names(graph: Described, file: Input, options: Options) -> dict[str, str]:
    """Return by kind the attribute that holds each amount, and note the others."""
    used = {name for edge in polled(graph.edges) for name in edge.data}
    # Of two spellings that differ only in case, that in lower case is the one meant.
    every = sorted(used | {*graph.declared}, key=lambda name: (name.lower(), name.swapcase()))
    named = [options.capacity, options.cost, options.lower]
    names = [n for n in every if n in named or n == spelt(n.lower(), every)]
    numbered: dict[str, Any] = {
        kind: names.index(name) + 1
        for kind in ("capacity", "cost", "lower")
        if is_position(given := getattr(options, kind)) and (name := str(given)) in names
    }
    by_name = options._replace(**numbered)  # an attribute's name may be a number
    try:
        for kind in ("capacity", "cost", "lower"):
            if is_position(given := getattr(options, kind)) and str(given) not in names:
                raise InputError(
                    f"the edges have no attribute {show(given)}, but {show_some(names)}"
                )
        places = amount_places(names, by_name, file.notes, noun="attribute")
    except InputError as error:
        raise file.error(str(error)) from None
    found = {kind: names[place] for kind, place in places.items()}
    others = [name for name in every if name not in found.values()]
    amounts = [name for name in others if name.lower() not in _NO_AMOUNTS]
    lacking = "capacity" not in found and options.default_capacity is None
    if lacking and amounts and not options.unit_capacities:
        raise file.error(
            f"the edges have no attribute capacity, but {', '.join(map(show, amounts[:30]))}; "
            f"{flag('capacity')} names it, or {flag('default_capacity')} gives them all the same"
        )
    note_unused([name for name in others if name in used], options, file.notes, "attribute")
    return found


def _extras(
    nodes: dict[Hashable, Attributes], file: Input, options: Options, priced: bool
) -> Extras:
    names = {name for data in polled(nodes.values()) for name in data}
    labels = positions = None
    if label := next(filter(None, (spelt(usual, names) for usual in LABELS)), None):
        labels = tuple(data.get(label) or str(node) for node, data in nodes.items())
        labels = None if labels == tuple(map(str, nodes)) else labels
    used = [label, "id", "key", "pos"]
    for pair in COORDINATES:
        if positions is None and len(axes := [n for a in pair if (n := spelt(a, names))]) == 2:
            positions = np.array([[coordinate(d.get(a, "")) for a in axes] for d in nodes.values()])
            used += axes
    roles = {role: name for role in ("supply", "demand") if priced and (name := spelt(role, names))}
    note_unused(sorted(names - {*used, *roles.values()}), options, file.notes, "node attribute")
    supplies = _supplies(nodes, roles, file) if roles else None
    return Extras(positions=positions, labels=labels, supplies=supplies)


def _supplies(nodes: dict[Hashable, Attributes], roles: dict[str, str], file: Input) -> Supplies:
    """Return each node's supply less its demand."""
    ids, parts = [*nodes], []
    for role, name in roles.items():
        texts = [data.get(name) or "0" for data in polled(nodes.values())]
        part = read_numbers(Texts(texts, lambda at: f"node {show(ids[at])}"), file, role)
        if part.infinite is not None:
            raise file.error(
                f"node {show(ids[int(part.infinite.argmax())])}: the {role} is infinite"
            )
        parts.append((np.arange(len(ids), dtype=np.int64), part, role))
    try:
        return net_supplies(parts, ids, file.notes)
    except InputError as error:
        raise file.error(str(error)) from None
