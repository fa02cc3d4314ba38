"""Files that people have, but that Headrace does not read: what each is, and a way on."""

from __future__ import annotations

import re

WHAT_IS_READ = (
    "Headrace reads edge tables and capacity matrices (text, Excel, Parquet), DIMACS, GraphML, "
    "GML, JSON, Pajek, METIS, TNTP and Matrix Market"
)

_AS_TABLE = "save the edges as a table with the columns from, to and capacity"
_AS_GRAPHML = "convert it to GraphML, as NetworkX and Gephi can"
_BY_NUMPY = "load it in Python, and use Network.from_matrix or grid_cut"

_BINARY = (
    (rb"\xd0\xcf\x11\xe0", "an old .xls workbook", "save it as .xlsx or .csv"),
    (rb"%PDF-", "a PDF document", _AS_TABLE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "a picture", _BY_NUMPY),
    (rb"\x93NUMPY", "a NumPy array", _BY_NUMPY),
    (rb"MATLAB \d", "a MATLAB file", _BY_NUMPY),
    (rb"\x89HDF", "an HDF5 file", _BY_NUMPY),
    (rb"ARROW1\0", "an Arrow or Feather file", "save it as Parquet, or use Network.from_table"),
    (rb"SQLite format 3\0", "an SQLite database or GeoPackage", _AS_TABLE),
    (rb"\0\0\x27\x0a", "a shapefile", _AS_TABLE),
    (rb"\x80[\x02-\x05]", "a pickle", "open it with Python's pickle, if you trust it"),
    (rb"(?s).{257}ustar", "a tar archive", "unpack it"),
    (rb"7z\xbc\xaf|Rar!\x1a", "an archive", "unpack it"),
)
_PROBLEM = rb"^[ \t]*p[ \t]+%b[ \t]+\d+[ \t]+\d"
_TEXT = (
    (rb"\Aversion https://git-lfs", "a Git LFS pointer", "fetch the data with 'git lfs pull'"),
    (rb"\A\s*<(!DOCTYPE html|html\b)", "a web page", "download the raw file"),
    (rb"\A\s*<(?s:.*)<gexf\b|\A\s*<gexf\b", "GEXF", _AS_GRAPHML),
    (
        _PROBLEM % rb"sp",
        "a DIMACS shortest-path problem, whose numbers are lengths, not capacities",
        "if they are capacities after all, change 'p sp' to 'p max'",
    ),
    (_PROBLEM % rb"w?cnf", "a DIMACS formula in logic", "it holds no network"),
    (
        rb'^[ \t]*(strict\s+)?(di)?graph(\s+("[^"\n]*"|[^\s{"]+))?\s*\{(?![\'}])',
        "a Graphviz DOT file",
        _AS_GRAPHML,
    ),
    (rb"^[ \t]*@(nodes|arcs|edges|red_nodes)[ \t]*$", "LEMON's LGF", "save its @arcs as a table"),
    (
        rb"^[ \t]*(function\s+mpc\s*=|mpc\.(bus|branch|version)\s*=)",
        "a MATPOWER case",
        "save the rows of mpc.branch that are in service as a table, with inf for each rating "
        "of 0, and give --tail 1 --head 2 --capacity 6 --undirected",
    ),
    (rb"^[ \t]*\[(JUNCTIONS|PIPES|CONDUITS)\]", "an EPANET or SWMM model", _AS_TABLE),
    (rb"^[ \t]*(NODE_COORD|EDGE_WEIGHT)_SECTION", "a TSPLIB problem, of lengths", _AS_TABLE),
    (rb"\A\s*dl[\s,]+n[rc]?\s*=?\s*\d", "UCINET's DL", "export it as Pajek or as a matrix"),
    (rb"\A\s*nodedef>", "GDF", _AS_GRAPHML),
    (rb"^LEDA\.GRAPH", "a LEDA graph", _AS_GRAPHML),
    (rb"\A33D32945|^SECTION Graph[ \t]*$", "a SteinLib problem, of lengths", _AS_TABLE),
    (rb"\A\?SNDlib", "an SNDlib network", _AS_TABLE),
    (rb"^[ \t]*(param|set)[ \t:][^\n]*:=", "AMPL data", _AS_TABLE),
    (rb"^ROWS[ \t]*$|^subject to[ \t]*$", "a linear program", _AS_TABLE),
    (rb"\A>>(graph|sparse|digraph)6<<", "graph6", _AS_GRAPHML),
)
# These have no sign of their own, and would pass for a table.
_BY_EXTENSION = {
    ".hgr": ("an hMETIS hypergraph", "give each net two nodes, joined by an arc, in a table"),
    ".tgf": ("the Trivial Graph Format", "keep only the lines after the #"),
    ".sif": ("Cytoscape's SIF", "export it as GraphML"),
    ".mesh": ("a mesh of elements", "make it a graph, as METIS's m2gmetis does"),
    ".adjlist": ("an adjacency list", _AS_TABLE),
    **dict.fromkeys((".g6", ".s6"), ("graph6", _AS_GRAPHML)),
    **dict.fromkeys((".yaml", ".yml"), ("YAML", "convert it to JSON")),
}


def refusal(kind: str, way_on: str = _AS_TABLE) -> str:
    """Return the message for a file that is not read."""
    return f"this looks like {kind}: {way_on}. {WHAT_IS_READ}"


def binary_refusal(start: bytes) -> str | None:
    """Return the message for a file with these first bytes, if they are a known kind's."""
    return next((refusal(*about) for sign, *about in _BINARY if re.match(sign, start)), None)


def text_refusal(text: bytes, extension: str) -> str | None:
    """Return the message for a text that starts so, if it is of a known kind."""
    for sign, *about in _TEXT:
        if re.search(sign, text, re.MULTILINE | re.IGNORECASE):
            return refusal(*about)
    return refusal(*_BY_EXTENSION[extension]) if extension in _BY_EXTENSION else None
