"""The arguments that several commands share, and their way from text to what the library takes."""

import os
import re
import sys
from collections.abc import Hashable
from typing import IO, Annotated

import typer

from headrace.errors import InputError, show
from headrace.model.names import node_meant, with_label
from headrace.model.network import Network, find_node

STANDARD = "-"  # in place of a file: standard input or output

File = Annotated[str, typer.Argument(metavar="FILE", help="A network, or - for standard input.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Threads = Annotated[int | None, typer.Option(metavar="N", help="The most to use.")]
Sources = Annotated[
    list[str] | None,
    typer.Option("--source", metavar="NODE", help="In place of the file's. Repeat it for a set."),
]
Sinks = Annotated[
    list[str] | None,
    typer.Option("--sink", metavar="NODE", help="In place of the file's. Repeat it for a set."),
]
Supplies = Annotated[
    list[str] | None,
    typer.Option(
        metavar="FILE", help="A table of nodes and their supplies or demands. Repeatable."
    ),
]
Supply = Annotated[str | None, typer.Option(metavar="COLUMN", help="That table's supplies.")]
Demand = Annotated[str | None, typer.Option(metavar="COLUMN", help="That table's demands.")]
Partial = Annotated[
    bool, typer.Option("--partial", help="Ship as much of the supplies as can be shipped.")
]
Seconds = Annotated[
    float | None,
    typer.Option("--timeout", metavar="SECONDS", help="Give up after this long in all."),
]


def input_file(name: str) -> str | IO[bytes]:
    """Return a path, or standard input."""
    if name != STANDARD:
        return name
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return sys.stdin.buffer


def expanded(pattern: str) -> list[str]:
    """Return the files that a name such as *.max stands for. Windows' shells do not expand it."""
    if sys.platform != "win32" or os.path.exists(pattern):
        return [pattern]
    import glob

    return sorted(glob.glob(pattern)) or [pattern]


def output_file(name: str) -> str | IO[bytes]:
    """Return a path that seems writable, or standard output."""
    if name != STANDARD:
        from headrace.formats.writing import check_writable

        check_writable(name)
        return name
    if sys.stdout is None:
        raise InputError("standard output is closed")
    return sys.stdout.buffer


def keep_input(output: str | None, problem: str, option: str) -> None:
    """Refuse an output file that is the input."""
    if output and all(map(os.path.isfile, (output, problem))) and os.path.samefile(output, problem):
        raise typer.BadParameter("it would overwrite the problem", param_hint=option)


def terminals(
    network: Network, sources: list[str] | None, sinks: list[str] | None
) -> tuple[list[Hashable], list[Hashable]]:
    """Return the names of the sources and of the sinks: those asked for, or else the file's."""
    return _nodes(network, sources, "source"), _nodes(network, sinks, "sink")


def names(network: Network, texts: list[str] | None) -> list[Hashable]:
    """Return the nodes that these texts name or label. Any other is left for an error."""
    return list(dict.fromkeys(_name(network, text) for text in texts or ()))


def say(note: str) -> None:
    """Tell the user of an assumption."""
    print(f"headrace: {note}", file=sys.stderr)


def _name(network: Network, text: str) -> Hashable:
    number = int(text) if re.fullmatch(r"-?[0-9]{1,100}", text) else None
    found = (find_node(network, name) for name in (text, number) if name is not None)
    if (index := next((at for at in found if at is not None), None)) is None:
        index = node_meant(network, text)
    elif network.labels and text in network.labels and network.labels[index] != text:
        other = network.nodes[network.labels.index(text)]
        say(
            f"{show(text)} is taken as node {with_label(network, network.nodes[index])}, "
            f"though it is also the label of node {show(other)}"
        )
    if index is not None:
        return network.nodes[index]
    if not isinstance(network.nodes, range):  # a name may be a tuple, or a float
        return next((name for name in network.nodes if str(name) == text), text)
    return text if number is None else number


def _nodes(network: Network, texts: list[str] | None, role: str) -> list[Hashable]:
    if texts:
        return names(network, texts)
    if (default := getattr(network, role)) is None:
        raise InputError(f"the file names no {role}: give --{role}")
    if isinstance(default, frozenset):
        return sorted(default, key=lambda name: find_node(network, name) or 0)
    return [default]
