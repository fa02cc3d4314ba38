"""Read JSON: nodes and links, a list of records, or a list of rows."""

from __future__ import annotations

import itertools
import json
from collections.abc import Hashable
from typing import Any

from headrace.errors import InputError, show, show_some
from headrace.formats.foreign import refusal
from headrace.formats.graphs.described import ATTRIBUTE_OPTIONS, Described, Edge, network_of
from headrace.formats.options import Options, flag
from headrace.formats.reading import Input
from headrace.formats.tables.columns import end_columns, is_two_way
from headrace.formats.tables.rows import network_from_rows
from headrace.formats.text import decoded
from headrace.formats.titles import note_unused
from headrace.model.network import Network, find_node, remade
from headrace.polling import polled

_EDGES = ("links", "edges", "arcs")
_WRAPPERS = ("elements", "graph", "network")  # Cytoscape's, and the JSON Graph Format's
_INNER = ("data", "attributes", "properties", "metadata", "position")
_KNOWN = (
    *_EDGES,
    *_WRAPPERS,
    "nodes",
    "directed",
    "multigraph",
    "options",
    "source",
    "sink",
    "target",
)
_LONGEST_ID = 100


class _Number(str):
    """A number as it is written."""


def read_json(file: Input, options: Options) -> Network:
    """Read a network whose nodes are named by their ids, which keep their types."""
    options.allow("a JSON file", "tail", "head", *ATTRIBUTE_OPTIONS, "encoding")
    try:
        return _network(_parsed(decoded(file, options.encoding), file), file, options)
    except RecursionError:
        raise file.error("the JSON is nested too deeply") from None


def _parsed(text: str, file: Input) -> Any:
    polls = iter(polled(itertools.repeat(None)))

    def number(written: str) -> _Number:
        next(polls)
        return _Number(written)

    decoder = json.JSONDecoder(parse_int=number, parse_float=number, parse_constant=number)
    try:
        try:
            return decoder.decode(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return decoder.decode(f"[{','.join(filter(str.strip, text.split(chr(10))))}]")
    except json.JSONDecodeError as error:
        raise file.error(f"this is not well-formed JSON ({error})") from None


def _network(top: Any, file: Input, options: Options) -> Network:
    about: dict[str, Any] = {}
    while isinstance(top, dict):
        about |= top
        inner = [top[key] for key in _EDGES if isinstance(top.get(key), list)]
        if len(inner) > 1:
            raise file.error(f"more than one of {', '.join(_EDGES)} could hold the edges")
        if not (inner := inner or [top[key] for key in _WRAPPERS if top.get(key)]):
            kind = "GeoJSON" if "features" in about else f"JSON with the keys {show_some([*about])}"
            raise file.error(refusal(kind, "it needs a list of 'links' or 'edges'"))
        top = inner[0]
    if not isinstance(top, list):
        raise file.error(refusal("JSON that holds no list of edges"))
    if top and all(isinstance(row, list) for row in top):
        if any(isinstance(cell, list | dict) for row in top for cell in row):
            raise file.error(refusal("JSON lists within lists", "each row needs names and numbers"))
        rows = ((number, [*map(_text, row)]) for number, row in enumerate(top, 1))
        network = network_from_rows((row for row in rows if any(row[1])), file, options)
        undirected = about.get("directed") is False and options.directed is None
        network = remade(network, directed=False) if undirected else network
    else:
        network = network_of(_described(top, about, file, options), file, options)
    note_unused(
        [key for key in about if key not in _KNOWN and about[key]], options, file.notes, "key"
    )
    return remade(
        network, **{role: _terminal(network, about, role, file) for role in ("source", "sink")}
    )


def _described(links: list[Any], about: dict[str, Any], file: Input, options: Options) -> Described:
    records = [_flat(link, "edge", number, file) for number, link in enumerate(polled(links), 1)]
    keys = list(records[0]) if records else ["source", "target"]
    try:
        tail, head = (keys[place] for place in end_columns(keys, options))
    except InputError as error:
        raise file.error(f"in this JSON list, {error}") from None
    for number, record in enumerate(polled(records), 1):
        if missing := [key for key in (tail, head) if record.get(key) in (None, "")]:
            raise file.error(f"edge {number} has no {show(missing[0])}")
    stated = _stated_direction(about)
    if stated is None and options.directed is None and "nodes" in about:
        file.notes.assume("the file does not say if it is directed; it is taken to be")
    graph = Described(
        _nodes(about.get("nodes", []), file), places="edge", undirected=stated is False
    )
    ends = [_name(record.pop(key)) for record in polled(records) for key in (tail, head)]
    ends = _resolved(ends, list(graph.nodes), isinstance(about.get("graph"), list), file)
    for at, record in enumerate(polled(records)):
        data = {key: _text(value) for key, value in record.items()}
        own = [is_two_way(key, text) for key, text in data.items()]
        two_way = next((way for way in own if way is not None), graph.undirected)
        data = {key: data[key] for key, way in zip(data, own, strict=True) if way is None}
        graph.edges.append(Edge(ends[2 * at], ends[2 * at + 1], two_way, at + 1, data))
    return graph


def _stated_direction(about: dict[str, Any]) -> bool | None:
    options = about.get("options")
    if isinstance(options, dict) and options.get("type") in ("directed", "undirected"):
        return bool(options["type"] == "directed")  # as Graphology says it
    two_way = is_two_way("directed", _text(about.get("directed")))
    return None if two_way is None else not two_way


def _nodes(listed: Any, file: Input) -> dict[Hashable, Any]:
    if isinstance(listed, dict):
        listed = [{**(own if isinstance(own, dict) else {}), "id": n} for n, own in listed.items()]
    if not isinstance(listed, list):  # a count
        return {}
    records = [
        _flat(node if isinstance(node, dict) else {"id": node}, "node", number, file)
        for number, node in enumerate(polled(listed), 1)
    ]
    key = next((k for k in ("id", "key") if all(k in record for record in records)), None)
    if key is None and len({_text(record.get("name")) for record in records}) == len(records):
        key = "name" if all("name" in record for record in records) else None
    nodes: dict[Hashable, Any] = {}
    for place, record in enumerate(polled(records)):
        if (name := place if key is None else _name(record[key])) in nodes:
            raise file.error(f"a second node has the id {show(name)}")
        if isinstance(at := record.get("pos"), list) and len(at) == 2:
            record |= {"x": at[0], "y": at[1]}
        nodes[name] = {key: _text(value) for key, value in record.items()}
    return nodes


def _resolved(ends: list[Any], names: list[Hashable], old: bool, file: Input) -> list[Hashable]:
    """Edges name nodes by id, or by position, as D3 and the `old` NetworkX do."""
    if not names or (set(ends) <= set(names) and not old):
        return ends
    by_text = {str(name): name for name in names}
    as_ids = all(str(end) in by_text for end in ends)
    as_places = all(isinstance(end, int) and 0 <= end < len(names) for end in ends)
    if as_places and (old or not as_ids):
        file.notes.assume("the edges name nodes by their positions in the list, from 0")
        return [names[end] for end in ends]
    if as_places and any(by_text[str(end)] != names[end] for end in ends):
        file.notes.doubt("the edges' numbers are taken as the nodes' ids, not as their positions")
    return [by_text.get(str(end), end) for end in ends]


def _flat(record: Any, what: str, number: int, file: Input) -> dict[str, Any]:
    if not isinstance(record, dict):
        raise file.error(
            f"{what} {number} is not an object with keys: {show(_text(record))}; "
            f"{flag('tail')} and {flag('head')} name an object's ends"
        )
    flat = dict(record)
    for key in _INNER:
        if isinstance(flat.get(key), dict):
            flat = flat.pop(key) | flat
    return flat


def _name(value: Any) -> Hashable:
    if isinstance(value, list):
        return tuple(map(_name, value))
    if isinstance(value, dict) and (key := next((k for k in ("id", "name") if k in value), None)):
        return _name(value[key])
    if isinstance(value, _Number) and value.lstrip("-").isdigit() and len(value) <= _LONGEST_ID:
        return int(value)
    return str(value) if isinstance(value, str) else _text(value)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return "" if value is None else value.strip() if isinstance(value, str) else json.dumps(value)


def _terminal(network: Network, about: dict[str, Any], role: str, file: Input) -> Hashable | None:
    if (given := about.get(role, about.get("target") if role == "sink" else None)) is None:
        return getattr(network, role)
    spellings = (_name(given), _text(given))
    found = next((name for name in spellings if find_node(network, name) is not None), None)
    names = [*map(_name, given)] if found is None and isinstance(given, list) else []
    if names and all(find_node(network, name) is not None for name in names):
        return frozenset(names)
    if found is None:
        file.notes.assume(f"the {role} {show(_text(given))} is left out, as it is no node")
    return found
