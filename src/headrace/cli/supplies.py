"""The options that give a network its supplies."""

from typing import Any, NamedTuple

import typer

from headrace import InputError, Network
from headrace.cli import arguments
from headrace.cli.reading import read_network
from headrace.exact.numbers import report
from headrace.formats.api import Purpose
from headrace.formats.limits import Limits, checked_limits
from headrace.formats.options import Options
from headrace.model.network import extras_of, remade
from headrace.runtime.job import Job
from headrace.views.words import number_text

_SHARED = ("decimal", "encoding")  # the options for reading that hold for these tables too


class NodeTables(NamedTuple):
    """The files of --supplies, and the columns that --supply and --demand name."""

    files: list[str] | None
    supply: str | None
    demand: str | None


def read_problem(
    file: str, tables: NodeTables, watch: Any, reading: dict[str, Any], purpose: Purpose = "flow"
) -> Network:
    """Read a network. The tables' supplies take the place of any of its own."""
    named = {"supply": tables.supply, "demand": tables.demand}
    if not tables.files:
        for role in [role for role, given in named.items() if given is not None]:
            raise typer.BadParameter("it names a column of --supplies", param_hint=f"--{role}")
        return read_network(file, watch, reading, purpose)
    from headrace.formats.tables.supplies import read_supplies

    if [file, *tables.files].count(arguments.STANDARD) > 1:
        raise typer.BadParameter("only one of the files can be standard input")
    network = read_network(file, watch, reading, purpose, _SHARED)
    if (extras := extras_of(network)).costs is None:
        raise InputError("--supplies needs costs: name their column with --cost")
    limits = checked_limits({name: reading.get(name) for name in Limits._fields})
    options = Options(decimal=reading.get("decimal"), encoding=reading.get("encoding"))
    paths = [*map(arguments.input_file, tables.files)]
    supplies, notes = read_supplies(paths, network, named, options, limits, Job(None, watch))
    if extras.supplies is not None and extras.supplies.amounts.values.any():
        notes.append("the network's own supplies are left out, as --supplies gives others")
    for note in notes:
        watch.clear()
        arguments.say(note)
    return remade(network, extras=extras._replace(supplies=supplies), source=None, sink=None)


def is_partial(network: Network, asked: bool, watch: Any) -> bool:
    """Return whether to ship only what can be, as is done where a tableau does not balance."""
    extras = extras_of(network)
    if asked or not extras.two_sided or not extras.supplies:
        return asked
    if surplus := extras.supplies.amounts.total():
        more, less = ("supplies", "demands")[:: 1 if surplus > 0 else -1]
        gap = number_text(report(abs(surplus), extras.supplies.amounts.kind))
        watch.clear()
        arguments.say(f"the {more} exceed the {less} by {gap}, so it is solved as with --partial")
    return bool(surplus)


def refuse_partial(partial: bool) -> None:
    """Refuse the option for a problem that has no costs."""
    if partial:
        raise InputError("--partial needs supplies and costs: give --supplies and --cost")
