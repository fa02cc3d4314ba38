"""The list of commands."""

import contextlib
import importlib
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from headrace import __version__
from headrace.cli.solve import solve

# Each is a function in the module of its name.
_COMMANDS = (
    "solve",
    "pairs",
    "matching",
    "assign",
    "connectivity",
    "verify",
    "convert",
    "algorithms",
    "compare",
    "generate",
)


def invoke(args: list[str]) -> None:
    """Run a command. Every error, and Ctrl-C, is left to the caller."""
    if len(args) == 2 and args[0] == "solve" and _is_plain_file(args[1]):
        # There is nothing to parse, and building the parser takes longer than a small solve:
        # recent releases of Typer import Pydantic for it.
        solve(args[1])
        return
    command = command_line(args[:1] if args and args[0] in _COMMANDS else _COMMANDS)
    if args and args[0] in _COMMANDS:
        _refuse_repeats(command.commands[args[0]], args[1:])
    with (
        contextlib.suppress(typer.Exit),  # after --help or --version
        command.make_context(
            "headrace", [*args] or ["--help"], help_option_names=["-h", "--help"]
        ) as context,
    ):
        command.invoke(context)


def command_line(names: Sequence[str] = _COMMANDS) -> Any:
    """Return the parser for these commands."""
    app = typer.Typer(add_completion=False, rich_markup_mode=None, callback=_headrace)
    for name in names:
        function = getattr(importlib.import_module(f"headrace.cli.{name}"), name)
        app.command(short_help=function.__doc__.partition("\n")[0])(function)
    return typer.main.get_command(app)


def _refuse_repeats(command: Any, args: list[str]) -> None:
    """The parser would drop all but the last value of an option that takes one."""
    valued = [p for p in command.params if p.param_type_name == "option" and not p.is_flag]
    options, seen = {flag: option for option in valued for flag in option.opts}, dict[str, str]()
    words = iter(args)
    for word in iter(lambda: next(words, "--"), "--"):
        flag, equals, value = word.partition("=")
        if (option := options.get(flag)) is not None:
            value = value if equals else next(words, "")
            if not option.multiple and seen.setdefault(option.name, value) != value:
                raise typer.BadParameter("it is given twice, but takes one value", param_hint=flag)


def _is_plain_file(arg: str) -> bool:
    return arg == "-" or not arg.startswith("-")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"headrace {__version__}")
        raise typer.Exit


def _headrace(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Exact maximum flow and minimum cut, with a proof that is checked."""
