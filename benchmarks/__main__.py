"""The command: ``python -m benchmarks``."""

import math
from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from benchmarks import render
from benchmarks.contenders import DEFAULT_CONTENDERS, PEERS, cut_tasks, is_own
from benchmarks.families import FAMILIES
from benchmarks.families.parts import DEFAULT_DATA
from benchmarks.report import Report
from benchmarks.sections import HEAVY, SECTIONS
from benchmarks.settings import Settings, default_limit

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)

CONTENDERS_HELP = (
    f"{', '.join(PEERS)}, headrace, or headrace with an algorithm and keywords, as in "
    "headrace:dinic or headrace:threads=1; headrace@COMMIT is an earlier one. "
    "Ratios are about the first headrace."
)


@app.command()
def main(
    section: Annotated[
        list[str] | None, typer.Option("--section", "-s", help=f"{', '.join(SECTIONS)}.")
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help=f"Add the heavy sections: {', '.join(HEAVY)}.")
    ] = False,
    family: Annotated[
        list[str] | None, typer.Option("--family", "-f", help=f"{', '.join(FAMILIES)}.")
    ] = None,
    contender: Annotated[
        list[str] | None, typer.Option("--contender", "-c", help=CONTENDERS_HELP)
    ] = None,
    scale: Annotated[float, typer.Option(help="Multiplies the number of arcs.")] = 1.0,
    seed: Annotated[
        int, typer.Option(min=0, help="Of the instances. Any but 0 also draws their parameters.")
    ] = 0,
    repeats: Annotated[int, typer.Option(min=1, help="Timed calls; fewer if they are slow.")] = 5,
    limit: Annotated[
        float | None, typer.Option(help="Seconds a call. Default: 6 times the scale, at least 2.")
    ] = None,
    data: Annotated[
        Path, typer.Option(help="The folder with mines/ and real/.", show_default=False)
    ] = DEFAULT_DATA,
    wheel: Annotated[
        Path | None, typer.Option(exists=True, help="For 'process'. Default: one is built.")
    ] = None,
    json: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Save every measurement in this file.")
    ] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print Markdown tables.")] = False,
) -> None:
    """Time Headrace beside its peers. Repeat an option, or use commas, to name several.

    The exit status is 1 if values disagree or a contender crashes, but not for a missed target.
    """
    light = [name for name in SECTIONS if name not in HEAVY]
    sections = [*(_known("--section", section, SECTIONS) or light), *(HEAVY if everything else ())]
    settings = Settings(
        families=_known("--family", family, FAMILIES),
        contenders=_contenders(contender),
        scale=_positive("--scale", scale),
        seed=seed,
        repeats=repeats,
        limit=default_limit(scale) if limit is None else _positive("--limit", limit),
        data=data,
        wheel=wheel,
    )
    if json is not None and not json.parent.is_dir():
        raise typer.BadParameter(f"there is no folder {json.parent}", param_hint="--json")

    print(render.heading(settings), flush=True)
    reports: dict[str, Report] = {}
    for name in dict.fromkeys(sections):
        report = reports[name] = Report()
        SECTIONS[name](settings, report)
        render.show(name, report, markdown=markdown)
        if json is not None:
            json.write_text(render.as_json(settings, reports) + "\n")
    if failed := [name for name, report in reports.items() if report.failures]:
        typer.echo(f"\nThe run failed in: {', '.join(failed)}", err=True)
        raise typer.Exit(1)


def _split(given: list[str] | None) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for text in given or () for name in text.split(",")))


def _known(option: str, given: list[str] | None, known: Collection[str]) -> tuple[str, ...]:
    for name in (names := _split(given)):
        if name not in known:
            raise typer.BadParameter(f"{name!r} is not in {', '.join(known)}", param_hint=option)
    return names


def _contenders(given: list[str] | None) -> tuple[str, ...]:
    names = _split(given) or DEFAULT_CONTENDERS
    try:
        for name in names:
            cut_tasks(name)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--contender") from None
    return names if any(map(is_own, names)) else ("headrace", *names)


def _positive(option: str, number: float) -> float:
    if not 0 < number < math.inf:
        raise typer.BadParameter(f"{number} is not a positive number", param_hint=option)
    return number


if __name__ == "__main__":
    app(prog_name="python -m benchmarks")
