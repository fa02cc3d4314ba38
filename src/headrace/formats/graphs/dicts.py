"""Read NetworkX's edge list, in which a dict follows each pair of nodes."""

from __future__ import annotations

import ast
import re
from functools import lru_cache

from headrace.errors import show
from headrace.formats.graphs.described import (
    ATTRIBUTE_OPTIONS,
    Attributes,
    Described,
    Edge,
    network_of,
)
from headrace.formats.options import Options
from headrace.formats.reading import Input
from headrace.formats.text import decoded_lines
from headrace.model.network import Network

_NAME = re.compile(r"\([^()]*\)|\S+")  # a tuple has spaces of its own
_NUMPY_SCALAR = re.compile(r"(?:np|numpy)\.\w+\((.*)\)|Decimal\('(.*)'\)")
_FRACTION = re.compile(r"Fraction\((\d+), (\d+)\)")


def read_dicts(file: Input, options: Options) -> Network:
    """Read a directed network whose names are text."""
    options.allow("an edge list with dicts", *ATTRIBUTE_OPTIONS, "encoding")
    graph = Described()
    for number, line in decoded_lines(file, options.encoding):
        if not (line := line.strip()) or line.startswith("#"):
            continue
        ends, brace, rest = line.partition("{")
        names = _NAME.findall(ends) if ends.endswith(" ") else ends[:-1].split(ends[-1:] or None)
        data = _attributes(brace + rest)
        if len(names) != 2 or not all(map(str.strip, names)) or data is None:
            raise file.error(f"expected two names and a dict, not {show(line)}", number)
        graph.edges.append(Edge(names[0].strip(), names[1].strip(), False, number, data))
    if options.directed is None:
        file.notes.assume("NetworkX's edge list does not say if it is directed; it is taken to be")
    return network_of(graph, file, options)


@lru_cache(maxsize=1024)
def _attributes(text: str) -> Attributes | None:
    """Nothing is evaluated, so a decimal counts as written."""
    try:
        tree = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    if not isinstance(tree, ast.Dict):
        return None
    data, source = {}, text.encode()
    for key, value in zip(tree.keys, tree.values, strict=True):
        if isinstance(key, ast.Constant):
            written = source[value.col_offset : value.end_col_offset].decode()
            if found := _NUMPY_SCALAR.fullmatch(written) or _FRACTION.fullmatch(written):
                written = "/".join(filter(None, found.groups()))
            data[str(key.value)] = "" if written == "None" else written.strip("'\"")
    return data
