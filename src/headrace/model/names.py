"""Find the node that a user means, and suggest one where none has the name."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from headrace.errors import InputError, nearest, show, show_some
from headrace.model.network import Network, find_node
from headrace.polling import polled

_MOST_SUGGESTED_FROM = 100_000
_UNSEEN = "[\u00ad\u200b\u2060\ufeff]"
_SPACES = "[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]"


def plain_name(name: str) -> str:
    """Return a name in one Unicode normal form, and with one kind of space."""
    if name.isascii():
        return name
    import unicodedata

    return unicodedata.normalize("NFC", re.sub(_SPACES, " ", re.sub(_UNSEEN, "", name))).strip()


def node_meant(network: Network, name: Any) -> int | None:
    """Return the index of the node with this name, or one that looks the same, or this label."""
    if (index := find_node(network, name)) is not None or not isinstance(name, str):
        return index
    texts = () if isinstance(network.nodes, range) else network.nodes
    found = _places(texts, name) or _places(network.labels or (), name)
    if len(found) > 1:
        nodes = show_some([network.nodes[index] for index in found])
        raise InputError(f"{show(name)} could be any of the nodes {nodes}: give one of those")
    return found[0] if found else None


def finder(network: Network) -> Callable[[str], int | None]:
    """Return a quick way from a cell's text to a node's index: by its name, or a unique label."""
    nodes, index = network.nodes, dict[str, int | None]()
    names = [] if isinstance(nodes, range) else [*map(str, polled(nodes))]
    for texts in (network.labels or (), names):
        own: dict[str, int | None] = {}
        for at, text in enumerate(polled(map(plain_name, texts))):
            own[text] = None if text in own else at
        index |= own
    index |= {text: at for at, text in enumerate(names)}

    def find(text: str) -> int | None:
        whole = re.fullmatch(r"-?[0-9]{1,100}", text)
        if whole and isinstance(nodes, range) and int(text) in nodes:
            return nodes.index(int(text))
        found = index.get(text, index.get(plain_name(text)))
        return find_node(network, int(text)) if found is None and whole else found

    return find


def _places(texts: Iterable[Hashable], name: str) -> list[int]:
    plain = plain_name(name)
    return [
        at for at, text in enumerate(texts) if isinstance(text, str) and plain_name(text) == plain
    ]


def suggestion(network: Network, name: Any) -> str:
    """Return the end of the message that there is no such node."""
    nodes = network.nodes
    if isinstance(name, tuple):
        return "; a tuple is one node's name, so give several nodes as a list or a set"
    known = [*(network.labels or ())[:_MOST_SUGGESTED_FROM]]
    if isinstance(nodes, range) and nodes:
        return f", whose nodes are the integers {nodes[0]} to {nodes[-1]}{nearest(name, known)}"
    found = nearest(name, [*known, *nodes[:_MOST_SUGGESTED_FROM]])
    return found or (f", whose nodes are {show_some(nodes)}" if nodes else "")


def with_label(network: Network, name: Hashable) -> str:
    """Return a node as a report shows it."""
    index = None if network.labels is None else find_node(network, name)
    if network.labels is None or index is None or network.labels[index] == str(name):
        return show(name)
    return f"{show(name)} ({show(network.labels[index])})"
