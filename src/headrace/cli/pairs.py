"""`headrace pairs`."""

import contextlib
import itertools
from collections.abc import Hashable
from json import dumps
from typing import Annotated, Any

import typer

from headrace import Cut, HeadraceError, Network, solve_many
from headrace.cli import arguments
from headrace.cli.answer import cut_as_json
from headrace.cli.reading import read_network, say_if_direction_blocks, with_read_options
from headrace.cli.watch import watching
from headrace.errors import show
from headrace.extras import require
from headrace.model.names import with_label
from headrace.model.network import node_names
from headrace.views.words import json_number, json_object, number_text, table

_DRY_PAIRS_TRIED = 10


@with_read_options(without=("lower",), retired=("cost",))
def pairs(
    file: arguments.File,
    queries: Annotated[
        str, typer.Argument(metavar="PAIRS", help="A table with a source and a sink in each row.")
    ],
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")
    ] = None,
    timeout: arguments.Seconds = None,
    threads: arguments.Threads = None,
    json: arguments.Json = False,
    **reading: Any,
) -> None:
    """Find the maximum flow between each of many pairs."""
    if file == queries == arguments.STANDARD:
        raise typer.BadParameter("FILE has standard input already", param_hint="PAIRS")
    if scheduler is not None and threads is not None:
        arguments.say("--threads is ignored: the cluster's workers have their own")
    with watching(timeout) as watch:
        listed = read_network(queries, watch, {"unit_capacities": True, "directed": True}, "pairs")
        network = read_network(file, watch, reading)
        ends = [node_names(listed, column) for column in (listed.tails, listed.heads)]
        asked = [
            tuple(arguments.names(network, [str(name)])[0] for name in pair)
            for pair in zip(*ends, strict=True)
        ]
        with _client(scheduler) as executor:
            cuts = solve_many(network, asked, executor=executor, progress=watch, threads=threads)
        rows = list(zip(asked, cuts, strict=True))
        dry = (pair for pair, cut in rows if isinstance(cut, Cut) and not cut.value)
        for source, sink in itertools.islice(dry, _DRY_PAIRS_TRIED):
            if say_if_direction_blocks(network, [source], [sink], watch):
                break
        if json:
            text = "[" + ",\n ".join(_as_json(network, *row) for row in rows) + "]"
        else:
            cells = [["source", "sink", "flow"]]
            cells += [[*(with_label(network, n) for n in pair), _cell(cut)] for pair, cut in rows]
            text = "\n".join(table(cells, "<<<"))
    print(text, flush=True)
    if failed := [cut for cut in cuts if not isinstance(cut, Cut)]:
        raise HeadraceError(f"{len(failed):,} of {len(cuts):,} pairs failed; first: {failed[0]}")


def _client(address: str | None) -> Any:
    if address is None:
        return contextlib.nullcontext()
    try:
        return require("distributed", "dask").Client(address)
    except (OSError, ValueError) as error:
        raise HeadraceError(f"cannot reach the scheduler at {show(address)}: {error}") from None


def _cell(cut: Cut | HeadraceError) -> str:
    return number_text(cut.value) if isinstance(cut, Cut) else f"error: {cut}"


def _as_json(network: Network, pair: tuple[Hashable, ...], cut: Cut | HeadraceError) -> str:
    fields = {"source": dumps(pair[0]), "sink": dumps(pair[1])}
    if isinstance(cut, Cut):
        return json_object(
            fields | {"value": json_number(cut.value), "cut": cut_as_json(network, cut)}
        )
    return json_object(fields | {"error": dumps(str(cut))})
