"""`headrace verify`."""

from typing import Annotated, Any

import typer

import headrace
from headrace.cli import arguments
from headrace.cli.reading import with_read_options
from headrace.cli.supplies import NodeTables, read_problem, refuse_partial
from headrace.cli.watch import watching
from headrace.errors import VerificationError, show
from headrace.exact.numbers import Kind
from headrace.formats.limits import Limits, checked_limits
from headrace.model.network import extras_of, numbers_of, own_lower_bounds
from headrace.model.terminals import find_terminals
from headrace.results.flow import exact_value
from headrace.runtime.job import Job
from headrace.solve.api import proving_cut
from headrace.views.words import counted, ends_text, in_full


@with_read_options()
def verify(
    problem: arguments.File,
    solution: Annotated[
        str, typer.Argument(metavar="SOLUTION", help="A DIMACS solution or a table of flows, or -.")
    ],
    source: arguments.Sources = None,
    sink: arguments.Sinks = None,
    supplies: arguments.Supplies = None,
    supply: arguments.Supply = None,
    demand: arguments.Demand = None,
    partial: arguments.Partial = False,
    timeout: arguments.Seconds = None,
    **reading: Any,
) -> None:
    """Check that anyone's solution is a maximum flow, or a cheapest one."""
    from headrace.formats.claims import read_solution
    from headrace.formats.dimacs.solution import ROUNDED

    if [problem, solution, *(supplies or ())].count(arguments.STANDARD) > 1:
        raise typer.BadParameter("only one of the files can be standard input")
    limits = checked_limits({name: reading.get(name) for name in Limits._fields})
    with watching(timeout) as watch:
        network = read_problem(problem, NodeTables(supplies, supply, demand), watch, reading)
        if extras_of(network).costs is not None:
            from headrace.cli import costs

            asked = costs.ends_of(network, source, sink, supplies)
            claim = read_solution(arguments.input_file(solution), network, limits, Job(None, watch))
            text = costs.verdict(network, asked, claim, watch, partial)
            watch.clear()
            print(text)
            return
        refuse_partial(partial)
        sources, sinks = arguments.terminals(network, source, sink)
        claim = read_solution(arguments.input_file(solution), network, limits, Job(None, watch))
        lower = own_lower_bounds(network)
        kind = max(numbers_of(network).typed_by_others().kind, lower.kind if lower else Kind.INT)
        if (flows := claim.flows_for(kind)) is None:
            flow = headrace.max_flow(network, sources, sinks, progress=watch)
            watch.stage("checking")
            flow.verify()
            value, found = exact_value(flow), "the maximum flow is"
            how = "The solution has no flows, so the problem was solved, and that proof checked."
        else:
            watch.stage("checking")
            terminals = find_terminals(network, sources, sinks)
            cut = proving_cut(network, terminals, flows, Job(None, watch))
            value, found = numbers_of(network).select(cut.arcs).total(), "its flows carry"
            value -= lower.select(cut.back_arcs).total() if lower else 0
            how = f"The flows are feasible and fill a cut of {counted(len(cut.arcs), 'arc')}."
            how += ROUNDED * (flows is not claim.flows)
    if claim.value is not None and value != claim.value:
        claimed, true = show(in_full(claim.value, kind)), show(in_full(value, kind))
        raise VerificationError(f"the solution's value is {claimed}, but {found} {true}")
    ends = ends_text(network, sources, sinks)
    print(f"Correct: the maximum flow {ends} is {in_full(value, kind)}.\n{how}")
