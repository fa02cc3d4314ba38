"""`headrace compare`."""

from typing import Annotated, Any

import typer

from headrace.cli import arguments
from headrace.cli.reading import read_network, with_read_options
from headrace.cli.watch import watching
from headrace.errors import HeadraceError, show
from headrace.study import compare as study


def _several(flag: str, metavar: str, description: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=f"{description} Repeat it, or use commas.")


@with_read_options(without=("lower",), retired=("cost",))
def compare(
    files: Annotated[
        list[str] | None, typer.Argument(metavar="[FILE]...", help="Networks of your own.")
    ] = None,
    family: Annotated[
        list[str] | None, _several("--family", "NAME", "Such as rmf-long, dense, ak or unit.")
    ] = None,
    size: Annotated[list[str] | None, _several("--size", "ARCS", "Of each family.")] = None,
    algorithm: Annotated[
        list[str] | None, _several("--algorithm", "NAME[:KEY=VALUE]", "Default: all.")
    ] = None,
    source: arguments.Sources = None,
    sink: arguments.Sinks = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Of the families.")] = 0,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="For each solve.")
    ] = study.SECONDS,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="OUT", help="Keep the rows, as .csv or .json."),
    ] = None,
    plot: Annotated[
        str | None, typer.Option(metavar="OUT", help="Draw charts, as .svg, .png or .pdf.")
    ] = None,
    count: Annotated[str, typer.Option(metavar="NAME", help="The counter to chart.")] = "work",
    json: arguments.Json = False,
    **reading: Any,
) -> None:
    """Time algorithms side by side, on files or on families at growing sizes."""
    if wrong := [
        text for text in _split(size) if not (text.isascii() and text.isdigit() and len(text) < 12)
    ]:
        raise typer.BadParameter(f"{show(wrong[0])} is not a number of arcs", param_hint="--size")
    files = [path for file in files or () for path in arguments.expanded(file)]
    reads = source or sink or any(value not in (None, False) for value in reading.values())
    for given, used, fault in (
        (size or seed, family, "--size and --seed are ignored without --family"),
        (reads, files, "the terminals and the options for reading are ignored without a file"),
        (count != "work", plot, "--count is ignored without --plot"),
    ):
        if given and not used:
            arguments.say(fault)
    if plot is not None:
        from headrace.study.charts import checked_count
        from headrace.views.plot import checked_extension

        checked_extension(plot)
        checked_count(count)
        arguments.output_file(plot)
    for file in files:
        for option, name in (("--output", output), ("--plot", plot)):
            arguments.keep_input(name, file, option)
    with watching() as watch:
        networks = {}
        for file in files:
            network = read_network(file, watch, reading)
            networks[file] = (network, *arguments.terminals(network, source, sink))
        found = study.compare(
            networks,
            families=_split(family),
            algorithms=_split(algorithm) or None,
            sizes=list(map(int, _split(size))) or study.SIZES,
            seed=seed,
            timeout=timeout,
            output=output,
            progress=watch,
        )
    print(found._as_json().rstrip() if json else found, flush=True)
    if plot is not None and (found.rows or not found.interrupted):
        found.plot(plot, count=count)
    if found.interrupted:
        raise KeyboardInterrupt
    if failed := [row for row in found.rows if row.status == "failed"]:
        raise HeadraceError(f"{len(failed):,} of {len(found.rows):,} runs failed")


def _split(given: list[str] | None) -> list[str]:
    return [part.strip() for text in given or () for part in text.split(",")]
