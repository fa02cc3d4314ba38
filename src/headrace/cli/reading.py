"""The options that say how to read a network, which several commands share."""

import functools
import inspect
import math
import warnings
from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
import typer

from headrace import HeadraceWarning, InputError, Network, max_flow
from headrace.cli import arguments
from headrace.exact.numbers import Kind, Number, Numbers, report
from headrace.formats.api import Purpose, read_for
from headrace.formats.limits import MAX_DIGITS
from headrace.formats.numerals import parse_numeral
from headrace.formats.options import FORMATS
from headrace.model.network import extras_of, numbers_of, remade
from headrace.runtime.job import Job
from headrace.views.words import ends_text


def _option(metavar: str, description: str, kind: Any = str) -> Any:
    return Annotated[kind | None, typer.Option(metavar=metavar, help=description)]


_OPTIONS = {
    "tail": _option("COLUMN", "The column of tails: its name, or its number from 1."),
    "head": _option("COLUMN", "The column of heads."),
    "capacity": _option("COLUMN", "The column, or attribute, of capacities."),
    "cost": _option("COLUMN", "The column of costs, which asks for the cheapest answer."),
    "lower": _option("COLUMN", "The column of lower bounds, or '' for none."),
    "default_capacity": _option("NUMBER", "For edges that have none."),
    "no_limit": _option("VALUE", "What stands for an infinite capacity, such as -1."),
    "undirected": Annotated[
        bool, typer.Option("--undirected", help="Edges carry flow either way.")
    ],
    "directed": Annotated[
        bool, typer.Option("--directed", help="Each edge is one arc, whatever the file says.")
    ],
    "exact_names": Annotated[
        bool, typer.Option("--exact-names", help="Keep apart names that only look the same.")
    ],
    "format": _option("NAME", f"{', '.join(FORMATS)}."),
    "decimal": _option("MARK", "The decimal mark, . or ,"),
    "encoding": _option("NAME", "Of a text table that is not Unicode or Windows-1252."),
    "sheet": _option("NAME", "The sheet of a workbook."),
    "max_line_length": _option("BYTES", "Raise the limit on a line's length.", int),
    "max_decompressed": _option("BYTES", "Let a compressed file grow to this size.", int),
    "max_digits": _option("N", "Raise the limit on digits and exponents.", int),
}
_SWITCHES = ("undirected", "directed", "exact_names")


Command = Callable[..., None]


def with_read_options(
    *, without: tuple[str, ...] = (), retired: tuple[str, ...] = ()
) -> Callable[[Command], Command]:
    """Show Typer these options in place of a command's `**reading`.

    The `retired` ones do not change this command's answer. Scripts may still give them, so they are
    taken, with a note, but the help does not offer them.
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def noting(*args: Any, **keywords: Any) -> None:
            for name in filter(keywords.get, retired):
                option = f"--{name.replace('_', '-')}"
                arguments.say(f"{option} is ignored: '{command.__name__}' has no use for it")
            command(*args, **keywords)

        signature = inspect.signature(command)
        own = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
        shared = [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=False if name in _SWITCHES else None,
                annotation=_hidden(name) if name in retired else kind,
            )
            for name, kind in _OPTIONS.items()
            if name not in without
        ]
        noting.__signature__ = signature.replace(parameters=own + shared)  # type: ignore[attr-defined]
        noting.__annotations__ = {p.name: p.annotation for p in own + shared}
        return noting

    return decorate


def _hidden(name: str) -> Any:
    option = typer.Option(f"--{name.replace('_', '-')}", hidden=True)
    return Annotated[bool, option] if name in _SWITCHES else Annotated[str | None, option]


def read_network(
    file: str,
    watch: Any,
    reading: dict[str, Any],
    purpose: Purpose = "flow",
    shared: tuple[str, ...] = (),
) -> Network:
    """Read a network, and say what had to be assumed. `shared` is as for `read_for`."""
    options = dict(reading)
    directed, undirected = options.pop("directed", False), options.pop("undirected", False)
    if directed and undirected:
        raise typer.BadParameter("it contradicts --undirected", param_hint="--directed")
    options["directed"] = directed if directed or undirected else None
    default = options.get("default_capacity")
    options["default_capacity"] = number_option(
        default, "--default-capacity", options.get("max_digits")
    )
    with warnings.catch_warnings(), Job(None, watch) as job:
        warnings.simplefilter("ignore", HeadraceWarning)
        network = read_for(purpose, arguments.input_file(file), options, job, shared)
    for note in network.notes:
        watch.clear()
        arguments.say(note)
    return network


def say_if_direction_blocks(network: Network, sources: Any, sinks: Any, watch: Any) -> bool:
    """Given that no flow passes, say so if some would were the edges undirected."""
    numbers = numbers_of(network)
    if not network.directed:
        return False
    has_room = (numbers.values != 0) | (False if numbers.infinite is None else numbers.infinite)
    either_way = remade(
        network,
        numbers=Numbers(has_room.astype(np.int64), Kind.INT),
        directed=False,
        extras=extras_of(network)._replace(lower=None),
    )
    if blocks := bool(max_flow(either_way, sources, sinks, limit=1, progress=watch).value):
        watch.clear()
        arguments.say(
            f"nothing flows {ends_text(network, sources, sinks)} "
            "only because each edge is taken to run one way; "
            "if they run both ways, give --undirected"
        )
    return blocks


def number_option(text: str | None, option: str, max_digits: int | None) -> Number | None:
    """Return an option's number. A decimal counts as written, as it does in a file."""
    if text is None:
        return None
    what = f"the {option[2:].replace('-', ' ')}"
    try:
        numeral = parse_numeral(text, max_digits or MAX_DIGITS)
    except InputError as error:
        raise typer.BadParameter(f"{what} {error}", param_hint=option) from None
    if numeral is None:
        return math.inf
    if numeral.digits < 0:
        raise typer.BadParameter(f"{what} is negative", param_hint=option)
    return report(numeral.exact(), Kind.DECIMAL if numeral.kind is Kind.FLOAT else numeral.kind)
