"""`headrace convert`."""

import os
from typing import Annotated, Any

import typer

from headrace import InputError, write
from headrace.cli import arguments
from headrace.cli.reading import with_read_options
from headrace.cli.supplies import NodeTables, read_problem
from headrace.cli.watch import watching
from headrace.model.network import extras_of


@with_read_options()
def convert(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A network, or - for standard input.")
    ],
    output: Annotated[
        str, typer.Argument(metavar="OUT", help="Its extension names the format; - is DIMACS.")
    ],
    source: arguments.Sources = None,
    sink: arguments.Sinks = None,
    supplies: arguments.Supplies = None,
    supply: arguments.Supply = None,
    demand: arguments.Demand = None,
    **reading: Any,
) -> None:
    """Write a network in another format."""
    from headrace.formats.contents import check_network_extension, is_dimacs
    from headrace.formats.writing import extension

    out = arguments.output_file(output)
    check_network_extension(ending := extension(out))
    for table in supplies or ():
        arguments.keep_input(output, table, "OUT")
    # A column of costs is kept, unless what is asked for is a problem of maximum flow.
    alone = ending == ".max" or (is_dimacs(ending) and ending != ".min" and bool(source or sink))
    if alone and supplies:
        raise InputError("--supplies has no place in a problem of maximum flow: write .min")
    with watching() as watch:
        tables = NodeTables(supplies, supply, demand)
        try:
            network = read_problem(file, tables, watch, reading, "flow" if alone else "convert")
        except InputError:
            if alone or supplies or not os.path.isfile(file):
                raise
            # A column with the title of costs may hold something else.
            network = read_problem(file, tables, watch, reading)
        priced = extras_of(network).costs is not None
        # Only DIMACS, whose nodes are a range, has costs that need not be asked for.
        asked = reading["cost"] or reading["format"] == "costs" or isinstance(network.nodes, range)
        if priced and alone:
            arguments.say("the costs are left out, as this is a problem of maximum flow")
        elif priced and not asked and (is_dimacs(ending) or ending == ".mtx"):
            raise InputError(
                "the file has costs: give --cost to keep them, or write .max to leave them out"
            )
        sources, sinks = (arguments.names(network, texts) or None for texts in (source, sink))
        watch.clear() if output == arguments.STANDARD else watch.stage("writing")
        write(network, out, source=sources, sink=sinks)
