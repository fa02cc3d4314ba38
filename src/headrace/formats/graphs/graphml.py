"""Read and write GraphML."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Iterator
from typing import Any
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.numbers import Kind, Numbers, widened
from headrace.formats.foreign import refusal
from headrace.formats.graphs.described import (
    ATTRIBUTE_OPTIONS,
    Attributes,
    Described,
    Edge,
    coordinate,
    network_of,
)
from headrace.formats.numerals import exact_texts
from headrace.formats.options import Options
from headrace.formats.reading import Input
from headrace.formats.tables.writing import NOT_XML, name_texts
from headrace.model.network import Network, extras_of, numbers_of, own_lower_bounds
from headrace.model.terminals import check_listable
from headrace.polling import polled

_REQUIRED = {"key": ("id",), "node": ("id",), "edge": ("source", "target"), "data": ("key",)}
_DIRECTED = {"true": True, "1": True, "false": False, "0": False}
_DRAWN = "yEd:"  # before the name of an attribute that is taken from a drawing


class _Document:
    """What the parser has seen so far."""

    def __init__(self, file: Input) -> None:
        self.file = file
        self.keys: dict[str, tuple[str, str]] = {}  # what each is for, and its name
        self.defaults: dict[str, str] = {}
        self.nodes: dict[str, dict[str, str]] = {}
        self.edges: list[Edge] = []
        self.directed: list[bool] = []  # of each graph that is open
        self.graphs = 0
        self.undirected = False
        self._owners: list[dict[str, str]] = []  # where each open element's data goes
        self._item: dict[str, str] = {}  # the data of the last node or edge
        self._texts: list[str] = []
        self._key = ""
        self._in_label = False
        # A byte-order mark counts for more than a declaration that an editor left as it was.
        wide = file.peek(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        self.parser = expat.ParserCreate("UTF-16" if wide else None, namespace_separator=" ")
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self._texts.append
        self.parser.EntityDeclHandler = self._refuse_entity

    def _error(self, message: str) -> InputError:
        return self.file.error(message, self.parser.CurrentLineNumber)

    def _refuse_entity(self, *_: Any) -> None:
        raise self._error("it declares an XML entity; those are refused, as they can expand")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._take_label()
        space, _, tag = tag.rpartition(" ")
        self._in_label = tag in ("NodeLabel", "EdgeLabel")
        if not self._owners and tag != "graphml":
            raise self._error(refusal(f"XML that is not GraphML, but <{show(tag)}>"))
        if "yworks" in space and tag == "Geometry":
            self._item[f"{_DRAWN}x"] = attributes.get("x", "")
            self._item[f"{_DRAWN}y"] = str(-coordinate(attributes.get("y", "")))
        tag = tag if "graphml.graphdrawing.org" in space or not space else ""
        owner: dict[str, str] = {}
        if missing := [name for name in _REQUIRED.get(tag, ()) if name not in attributes]:
            raise self._error(f"<{tag}> has no {missing[0]}")
        if tag == "key":
            self._key, owner = attributes["id"], self.defaults
            if "yfiles.type" not in attributes:
                name = attributes.get("attr.name", self._key)
                self.keys[self._key] = (attributes.get("for", "all"), name)
        elif tag == "graph":
            self.graphs += not self.directed
            self.directed.append(attributes.get("edgedefault", "").strip().lower() != "undirected")
            self.undirected = not self.directed[0]
        elif tag == "node":
            owner = self._item = self.nodes.setdefault(attributes["id"], {})
        elif tag == "edge":
            usual = self.directed[-1] if self.directed else True
            stated = attributes.get("directed", str(usual)).strip().lower()
            if stated not in _DIRECTED:
                raise self._error(f"'directed' must be true or false, not {show(stated)}")
            ends, self._item = (attributes["source"], attributes["target"]), owner
            self.edges.append(
                Edge(*ends, not _DIRECTED[stated], self.parser.CurrentLineNumber, owner)
            )
        elif tag == "data":
            self._key = attributes["key"]
        if tag == "hyperedge" or self.graphs > 1:
            raise self._error("only one graph, with no hyperedges, can be read")
        self._owners.append(owner)
        self._texts.clear()

    def _end(self, tag: str) -> None:
        self._take_label()
        self._owners.pop()
        tag = tag.rpartition(" ")[2]
        if tag in ("data", "default") and self._owners:
            self._owners[-1][self._key] = "".join(self._texts).strip()
        elif tag == "graph" and self.directed:
            self.directed.pop()
        self._texts.clear()

    def _take_label(self) -> None:
        """yEd has a label's text before the label's children."""
        if self._in_label and (text := "".join(self._texts).strip()):
            self._item.setdefault(f"{_DRAWN}label", text)
        self._in_label = False

    def described(self) -> Described:
        """Return the graph, with attributes by name. A name may have a key for each type."""
        node_keys, edge_keys = (
            {f"{_DRAWN}{name}": name for name in ("label", "x", "y")}
            | {key: name for key, (kind, name) in self.keys.items() if kind in (domain, "all")}
            for domain in ("node", "edge")
        )

        def named(data: Attributes, keys: dict[str, str]) -> Attributes:
            given = (*self.defaults.items(), *sorted(data.items(), key=lambda e: e[0] in self.keys))
            return {keys[key]: text for key, text in given if text and key in keys}

        return Described(
            {node: named(data, node_keys) for node, data in self.nodes.items()},
            [edge._replace(data=named(edge.data, edge_keys)) for edge in polled(self.edges)],
            declared=[name for key, name in edge_keys.items() if key in self.keys],
            undirected=self.undirected,
        )


def read_graphml(file: Input, options: Options) -> Network:
    """Read a graph whose nodes are named by their ids."""
    options.allow("a GraphML file", *ATTRIBUTE_OPTIONS)
    document = _Document(file)
    try:
        while chunk := file.read(1 << 20):
            document.parser.Parse(chunk)
        document.parser.Parse(b"", True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise file.error(f"this is not well-formed XML ({error})") from None
    return network_of(document.described(), file, options)


def graphml_text(network: Network) -> Iterator[bytes]:
    """Yield the document, with exact numbers."""
    check_listable(network, "GraphML")
    numbers, names = numbers_of(network), name_texts(network)
    labels, positions = network.labels, extras_of(network).positions
    if bad := next(filter(NOT_XML.search, [*names, *(labels or ())]), None):
        raise InputError(f"XML cannot hold the name {show(bad)}")
    extras = extras_of(network)
    amounts = {"capacity": numbers, "cost": extras.costs, "lower": own_lower_bounds(network)}
    by_edge = {key: found for key, found in amounts.items() if found is not None}
    keys = [(key, "edge", _type_of(found)) for key, found in by_edge.items()]
    keys += [("label", "node", "string")] * bool(labels)
    keys += [("x", "node", "double"), ("y", "node", "double")] * (positions is not None)
    demands = {}
    if extras.supplies is not None:  # as NetworkX has them
        nodes, sent = extras.supplies
        taken = (whole := sent.as_integers())._replace(values=-widened(whole.values, 0))
        demands = dict(zip(nodes.tolist(), exact_texts(taken), strict=True))
        keys.append(("demand", "node", _type_of(sent)))
    yield (
        b'<?xml version="1.0" encoding="UTF-8"?>\n'
        b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    )
    for key, owner, kind in keys:
        yield f'<key id="{key}" for="{owner}" attr.name="{key}" attr.type="{kind}"/>\n'.encode()
    yield f'<graph edgedefault="{"directed" if network.directed else "undirected"}">\n'.encode()
    ids = list(map(quoteattr, polled(names)))
    for node, name in enumerate(ids):
        data = {"label": escape(labels[node])} if labels else {}
        if positions is not None and np.isfinite(positions[node]).all():
            data |= dict(zip("xy", map(repr, positions[node].tolist()), strict=True))
        inner = _data((data | {"demand": demands[node]} if node in demands else data).items())
        yield (f"<node id={name}>{inner}</node>\n" if inner else f"<node id={name}/>\n").encode()
    columns = network.tails.tolist(), network.heads.tolist(), *map(exact_texts, by_edge.values())
    for tail, head, *texts in zip(*columns, strict=True):
        inner = _data(zip(by_edge, texts, strict=True))
        yield f"<edge source={ids[tail]} target={ids[head]}>{inner}</edge>\n".encode()
    yield b"</graph>\n</graphml>\n"


def _type_of(numbers: Numbers) -> str:
    plain = numbers.values.dtype != object and numbers.infinite is None
    by_kind = {Kind.INT: "long" if plain else "double", Kind.FRACTION: "string"}
    return by_kind.get(numbers.kind, "double")


def _data(items: Iterable[tuple[str, str]]) -> str:
    return "".join(f'<data key="{key}">{text}</data>' for key, text in items)
