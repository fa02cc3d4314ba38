"""`headrace solve`."""

import inspect
import sys
from collections.abc import Hashable
from typing import Annotated, Any

import numpy as np
import typer

from headrace import Flow, HeadraceError, InputError, Network, max_flow, write
from headrace.algorithms.catalogue import choose, parsed_option
from headrace.algorithms.entries import COST_ENTRIES
from headrace.cli import arguments
from headrace.cli.answer import Answer, as_json, as_text
from headrace.cli.reading import (
    number_option,
    say_if_direction_blocks,
    with_read_options,
)
from headrace.cli.supplies import NodeTables, read_problem, refuse_partial
from headrace.cli.watch import watching
from headrace.exact.numbers import Kind, Numbers, concatenate
from headrace.model.network import assemble, extras_of, numbers_of
from headrace.model.terminals import Terminals, find_terminals, reduce_terminals
from headrace.results.flow import exact_flows, exact_value
from headrace.runtime.job import Job, checked_threads
from headrace.solve.api import proving_cut
from headrace.solve.limit import behind_limit
from headrace.views.words import ends_text


@with_read_options()
def solve(
    file: arguments.File,
    source: arguments.Sources = None,
    sink: arguments.Sinks = None,
    supplies: arguments.Supplies = None,
    supply: arguments.Supply = None,
    demand: arguments.Demand = None,
    partial: arguments.Partial = False,
    algorithm: Annotated[
        str, typer.Option(metavar="NAME", help="One that 'headrace algorithms' lists.")
    ] = "auto",
    option: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="An option of the algorithm. Repeatable."),
    ] = None,
    limit: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="Stop at exactly this much flow.")
    ] = None,
    timeout: arguments.Seconds = None,
    threads: arguments.Threads = None,
    flows: Annotated[
        str | None,
        typer.Option(metavar="OUT", help="Write the flows: a table, or a DIMACS solution."),
    ] = None,
    cut_file: Annotated[
        str | None, typer.Option("--cut", metavar="OUT", help="Write the cut's arcs, as a table.")
    ] = None,
    plot: Annotated[
        str | None, typer.Option(metavar="OUT", help="Draw the flow, as .svg, .png or .pdf.")
    ] = None,
    json: arguments.Json = False,
    **reading: Any,
) -> None:
    """Find the maximum flow and its cut or, given costs, the cheapest flow."""
    options, cap = (
        dict(map(_option, option or [])),
        number_option(limit, "--limit", reading.get("max_digits")),
    )
    checked_threads(threads)
    if algorithm not in COST_ENTRIES:
        choose(algorithm, options)  # so that a slip is found before a long read
    out = None if flows is None else _flows_file(flows, file, json)
    _check_outputs(flows, cut_file, plot, file)
    for name, output in (("--flows", flows), ("--cut", cut_file), ("--plot", plot)):
        for table in supplies or ():
            arguments.keep_input(output, table, name)
    with watching(timeout) as watch, Job(None, watch):
        network = read_problem(file, NodeTables(supplies, supply, demand), watch, reading)
        options |= {"algorithm": algorithm, "limit": cap, "threads": threads}
        if extras_of(network).costs is not None:
            from headrace.cli import costs

            if option:
                raise InputError("--option does not apply to a cheapest flow")
            ends = costs.ends_of(network, source, sink, supplies)
            flow: Flow = (
                cheapest := costs.solved(network, ends, watch, partial=partial, **options)
            )
            title = f"The cheapest {costs.title_of(network, ends, cheapest)}"
            text = (costs.as_json if json else costs.as_text)(network, ends, cheapest)
        else:
            refuse_partial(partial)
            answer = _maximum(network, *arguments.terminals(network, source, sink), watch, options)
            flow, text = answer.flow, as_json(answer) if json else as_text(answer)
            title = "A flow stopped at its limit" if answer.cut is None else "A maximum flow"
            title += f" {ends_text(network, answer.sources, answer.sinks)}"
        cut = None if cut_file is None else flow.cut
        watch.stage("writing")
        if out is not None:
            if flows == arguments.STANDARD:
                watch.clear()
            _write_flows(out, network, flow, title)
        if cut is not None and cut_file is not None:
            write(cut, cut_file)
        if plot is not None:
            flow.plot(plot)
    print(text, file=sys.stderr if flows == arguments.STANDARD else sys.stdout)


def _maximum(
    network: Network,
    sources: list[Hashable],
    sinks: list[Hashable],
    watch: Any,
    options: dict[str, Any],
) -> Answer:
    """Return the maximum flow, with its proof checked."""
    flow = max_flow(network, sources, sinks, progress=watch, **options)
    if not flow.value and options["limit"] != 0:
        say_if_direction_blocks(network, sources, sinks, watch)
    watch.stage("checking")
    try:
        cut = flow.cut
    except HeadraceError:
        _check_stopped(network, sources, sinks, flow)
        return Answer(network, sources, sinks, flow, None)
    flow.verify()
    return Answer(network, sources, sinks, flow, cut)


def _option(text: str) -> tuple[str, Any]:
    try:
        key, value = parsed_option(text)
    except InputError as error:
        raise typer.BadParameter(str(error), param_hint="--option") from None
    if key in inspect.signature(max_flow).parameters:
        raise typer.BadParameter(f"{key} is not an algorithm's option", param_hint="--option")
    return key, value


def _write_flows(out: Any, network: Network, flow: Flow, comment: str) -> None:
    from headrace.formats.contents import contents, fits_solution
    from headrace.formats.dimacs.solution import write_solution
    from headrace.formats.writing import extension, write_file

    if fits_solution(network, extension(out)):
        write_solution(out, network, flow, comment)
    else:
        write_file(out, contents(flow, extension(out), None, None))


def _check_outputs(flows: str | None, cut_file: str | None, plot: str | None, problem: str) -> None:
    """Find a slip before the long work."""
    for table in filter(None, (flows, cut_file)):
        from headrace.formats.contents import check_result_extension
        from headrace.formats.writing import extension

        check_result_extension(extension(table))
    if cut_file == arguments.STANDARD:
        raise typer.BadParameter("it needs a file; --json prints the cut", param_hint="--cut")
    if plot is not None:
        from headrace.views.plot import checked_extension

        checked_extension(plot)
    for option, name in (("--cut", cut_file), ("--plot", plot)):
        if name is not None:
            arguments.keep_input(name, problem, option)
            arguments.output_file(name)


def _flows_file(name: str, problem: str, json: bool) -> Any:
    if name == arguments.STANDARD:
        if json:
            raise typer.BadParameter("--json needs standard output", param_hint="--flows")
    else:
        arguments.keep_input(name, problem, "--flows")
    return arguments.output_file(name)


def _check_stopped(
    network: Network, sources: list[Hashable], sinks: list[Hashable], flow: Flow
) -> None:
    """A flow is feasible if it is a maximum one behind an arc as wide as its value."""
    if flow._bounds is not None:
        from headrace.results.certificate.prices import check_feasible

        check_feasible(network, flow._terminals, flow._bounds, exact_flows(flow))
        return
    top, bottom = exact_value(flow).as_integer_ratio()
    value = Numbers(np.array([top], object if top >> 63 else np.int64), Kind.FRACTION, bottom)
    skeleton = reduce_terminals(network, find_terminals(network, sources, sinks)).skeleton
    skeleton, capacities = behind_limit(skeleton, numbers_of(network), value)
    nodes = range(skeleton.num_nodes)
    limited = assemble(
        skeleton.tails, skeleton.heads, capacities, nodes, directed=skeleton.directed
    )
    ends = Terminals((skeleton.source,), (skeleton.sink,))
    proving_cut(limited, ends, concatenate(exact_flows(flow), value), Job())
