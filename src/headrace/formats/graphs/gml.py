"""Read GML. NetworkX's reader rounds decimals, and refuses repeated edges and all but ASCII."""

from __future__ import annotations

import html
import re
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from headrace.errors import show
from headrace.formats.graphs.described import (
    ATTRIBUTE_OPTIONS,
    Described,
    Edge,
    coordinate,
    network_of,
)
from headrace.formats.options import Options
from headrace.formats.reading import Input
from headrace.formats.text import decoded
from headrace.model.network import Network
from headrace.polling import polled

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]]|[^\s\[\]]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")


class _Entry(NamedTuple):
    key: str
    value: str | list[_Entry]  # text keeps its quotes
    line: int


def read_gml(file: Input, options: Options) -> Network:
    """Read a graph whose nodes are named by their ids."""
    options.allow("a GML file", *ATTRIBUTE_OPTIONS, "encoding")
    entries = _parsed(decoded(file, options.encoding), file)
    found = [e.value for e in entries if e.key.lower() == "graph" and isinstance(e.value, list)]
    if len(found) != 1:
        raise file.error(f"a GML file must hold one 'graph [...]', not {len(found)}")
    stated = _attributes([e for e in found[0] if e.key == "directed"]).get("directed")
    if stated not in (None, "0", "1"):
        raise file.error(f"'directed' must be 0 or 1, not {show(stated)}")
    if stated is None and options.directed is None:
        file.notes.assume("the graph does not say 'directed 1', so it is undirected")
    graph = Described(undirected=stated != "1")
    for key, value, line in polled(found[0]):
        if key in ("node", "edge") and isinstance(value, list):
            data = _attributes(value)
            wanted = ("id",) if key == "node" else ("source", "target")
            if missing := [name for name in wanted if data.get(name, "[").startswith("[")]:
                raise file.error(f"the {key} must have one {missing[0]}", line)
            ids = [_name(data.pop(name)) for name in wanted]
            if key == "edge":
                graph.edges.append(Edge(ids[0], ids[1], graph.undirected, line, data))
            elif ids[0] in graph.nodes:
                raise file.error(f"a second node has the id {show(ids[0])}", line)
            else:
                graph.nodes[ids[0]] = _drawn_at(value) | data
    return network_of(graph, file, options)


def _tokens(text: str, file: Input) -> Iterator[tuple[str, int]]:
    line, end = 1, 0
    for count, found in enumerate(_TOKEN.finditer(text)):
        line, end = line + text.count("\n", end, found.start()), found.start()
        if not count & 0x3FFF:
            file.job.poll()
        if not found[0].startswith("#"):
            yield found[0], line


def _parsed(text: str, file: Input) -> list[_Entry]:
    """Return the outermost list of keys and values."""
    open_lists: list[list[_Entry]] = [[]]
    tokens = _tokens(text, file)
    for key, line in tokens:
        if key == "]" and len(open_lists) > 1:
            open_lists.pop()
            continue
        value = next(tokens, ("]", line))[0]
        if not _KEY.fullmatch(key) or value == "]":
            raise file.error(f"expected one of GML's keys and its value, not {show(key)}", line)
        inner: list[_Entry] = []
        open_lists[-1].append(_Entry(key, inner if value == "[" else value, line))
        if value == "[":
            open_lists.append(inner)
    if len(open_lists) > 1:
        raise file.error("a '[' never closes; the file may be cut off")
    return open_lists[0]


def _attributes(entries: list[_Entry]) -> dict[str, str]:
    """A key that repeats holds a list."""
    data: dict[str, str] = {}
    for key, value, _ in entries:
        if isinstance(value, str):
            text = html.unescape(value.strip('"')).strip()
            data[key] = f"[{data[key].strip('[]')}, {text}]" if key in data else text
    return data


def _drawn_at(entries: list[_Entry]) -> dict[str, str]:
    for key, value, _ in entries:
        if key == "graphics" and isinstance(value, list):
            data = _attributes(value)
            return {"x": data.get("x", ""), "y": str(-coordinate(data.get("y", "")))}
    return {}


def _name(text: str) -> Hashable:
    return int(text) if re.fullmatch(r"0|-?[1-9][0-9]{0,99}", text) else text
