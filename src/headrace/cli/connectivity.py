"""`headrace connectivity`."""

from json import dumps
from typing import Annotated, Any

import typer

import headrace as hr
from headrace.cli import arguments
from headrace.cli.reading import read_network, say_if_direction_blocks, with_read_options
from headrace.cli.watch import watching
from headrace.model.network import find_node
from headrace.views.words import ends_text, listing


@with_read_options(without=("lower", "no_limit"), retired=("capacity", "cost", "default_capacity"))
def connectivity(
    file: arguments.File,
    source: arguments.Sources = None,
    sink: arguments.Sinks = None,
    nodes: Annotated[bool, typer.Option("--nodes", help="Remove nodes, not arcs.")] = False,
    timeout: arguments.Seconds = None,
    json: arguments.Json = False,
    **reading: Any,
) -> None:
    """Find the fewest arcs, or nodes, that disconnect the network or a pair."""
    with watching(timeout) as watch:
        network = read_network(file, watch, reading | {"unit_capacities": True})
        ends = arguments.terminals(network, source, sink) if source or sink else ()
        measure = hr.node_connectivity if nodes else hr.edge_connectivity
        found = measure(network, *ends, progress=watch)
        if ends and not found.value:
            say_if_direction_blocks(network, *ends, watch)
    names, separator = network.nodes, found.separator
    if nodes:
        header = ["node"]
        rows = [[name] for name in sorted(separator, key=lambda v: find_node(network, v) or 0)]
    else:
        header = ["tail", "head"]
        rows = [[names[network.tails[a]], names[network.heads[a]]] for a in sorted(separator)]
    if json:
        listed = [row[0] if nodes else dict(zip(header, row, strict=True)) for row in rows]
        print(dumps({"value": found.value, "separator": listed, "direct": found.direct}))
        return
    scope = ends_text(network, ends[0], ends[1]) if ends else "of the network"
    lines = [f"{'Node' if nodes else 'Edge'} connectivity {scope}: {found}"]
    lines += [f"No node blocks the direct arcs, which count for {found.direct}."] * bool(
        found.direct
    )
    lines += ["Removing these disconnects it:"] * bool(rows)
    print("\n".join(lines + listing(network, header, rows)))
