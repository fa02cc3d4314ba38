"""Tell a file's format by its first bytes, or else by its name. Refuse the kinds not read."""

from __future__ import annotations

import re

from headrace.formats.foreign import binary_refusal, text_refusal
from headrace.formats.reading import Input
from headrace.formats.text import as_ascii
from headrace.formats.writing import extension

_PEEK = 1 << 16
_COMMENTS = rb"\A(?:[ \t]*(?:[#%][^\n]*)?\n)*+"
_SIGNS = (
    ("table", rb"\Atail[,\t]head[,\t]capacity"),  # whose names may look like anything below
    ("mtx", rb"\A\s*%%?MatrixMarket"),
    ("dimacs", rb"\A(?:[ \t]*(?:c[^\n]*)?\n)*+[ \t]*p[ \t]+max[ \t]"),
    ("graphml", rb"\A\s*<(?s:.*<)?(\w+:)?graphml\b"),
    ("json", rb'\A\s*(\{\s*["}]|\[\s*[\[{\]])'),
    ("tntp", rb"^[ \t]*<(END OF METADATA|NUMBER OF (NODES|LINKS|ZONES))>"),
    ("dimacs", rb"^[ \t]*p[ \t]+(max|min|asn|edges?|col|cut)[ \t]+\S+[ \t]+\S"),
    ("pajek", rb"^[ \t]*\*vertices[ \t]+\d"),
    ("gml", _COMMENTS + rb"(?:[ \t]*(?:creator|version)\b[^\n]*\n+)*\s*graph\s*\["),
    ("dicts", _COMMENTS + rb"[^\n{]+[ \t,;]\{('[^\n]*)?\}[ \t]*$"),
)
_BY_EXTENSION = {
    **dict.fromkeys((".max", ".min", ".asn", ".dimacs", ".dmx", ".dmf", ".sol"), "dimacs"),
    **dict.fromkeys((".csv", ".tsv"), "table"),
    **{".xlsx": "excel", ".parquet": "parquet", ".graphml": "graphml", ".gml": "gml"},
    **{".mtx": "mtx", ".tntp": "tntp", ".json": "json"},
}
# A DIMACS file that is damaged, or all comments so far, should get DIMACS's errors.
_LIKE_DIMACS = (
    rb"^[ \t]*(p[ \t]+max\b|n[ \t]+\d+[ \t]+[st][ \t]*$|[af]([ \t]+\d+){2}[ \t]+\S+[ \t]*$)"
)
_NOT_A_COMMENT = rb"^[ \t]*(?!c\s|c[^\s,;|]*$)[^\s\x1a]"
_FLAGS = re.MULTILINE | re.IGNORECASE


def format_of(file: Input, given: str | None) -> str:
    """Return the name of the file's reader. `given` is the option `format`."""
    start, named = file.peek(_PEEK), extension(file.name)
    if given not in (None, "table", "matrix"):
        return str(given)
    if start.startswith(b"PK\x03\x04"):
        return "excel"
    if start.startswith(b"PAR1"):
        return "parquet"
    if given is not None:
        return "json" if named == ".json" else "table"
    text = text_start(file)
    for name, sign in _SIGNS:
        if re.search(sign, text, _FLAGS):
            return name
    if message := binary_refusal(start) or text_refusal(text, named):
        raise file.error(message)
    if re.match(rb"\s*<(\?xml|!--|!DOCTYPE)", text):
        return "graphml"
    if named in _BY_EXTENSION:
        return _BY_EXTENSION[named]
    if re.search(_LIKE_DIMACS, text, _FLAGS) or not re.search(_NOT_A_COMMENT, text, _FLAGS):
        return "dimacs"
    from headrace.formats.graphs.metis import is_metis

    return "metis" if is_metis(text, len(start) < _PEEK, named, file.notes) else "table"


def text_start(file: Input) -> bytes:
    """Return the first lines, with ASCII as itself and plain spaces."""
    return re.sub(rb"\xc2?\xa0", b" ", as_ascii(file.peek(_PEEK)))


def dimacs_problem(file: Input) -> str:
    """Return the word after a DIMACS file's `p`, such as "max"."""
    found = re.search(rb"^[ \t]*p[ \t]+(\w+)", text_start(file), _FLAGS)
    return "" if found is None else found[1].decode().lower()
