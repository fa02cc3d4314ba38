"""`headrace generate`."""

from typing import Annotated

import typer

from headrace import Network, write
from headrace.cli import arguments
from headrace.cli.watch import watching
from headrace.errors import show
from headrace.model.network import assemble, numbers_of
from headrace.views.words import table


def generate(
    family: Annotated[
        str | None, typer.Argument(metavar="[FAMILY]", help="Leave it out to list the families.")
    ] = None,
    sizes: Annotated[
        list[int] | None, typer.Argument(metavar="[SIZE]...", help="Those left out are small.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same file.")] = 0,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="OUT", help="A file; - is standard output.")
    ] = arguments.STANDARD,
) -> None:
    """Write a generated network as a DIMACS problem."""
    from headrace.study.generators import FAMILIES

    if family is None:
        if output != arguments.STANDARD or seed:
            raise typer.BadParameter(f"name one of {', '.join(FAMILIES)}", param_hint="FAMILY")
        rows = [(name, " ".join(f.parameters).upper(), f.summary) for name, f in FAMILIES.items()]
        print("\n".join(table([("family", "sizes", ""), *rows], "<<<")))
        return
    if (chosen := FAMILIES.get(family)) is None:
        known = ", ".join(FAMILIES)
        raise typer.BadParameter(f"{show(family)} is not one of {known}", param_hint="FAMILY")
    if len(sizes := sizes or []) > len(chosen.parameters):
        takes = " ".join(chosen.parameters).upper()
        raise typer.BadParameter(f"{family} takes only {takes}", param_hint="SIZE")
    out = arguments.output_file(output)
    with watching() as watch:
        made = chosen.build(*sizes, *chosen.defaults[len(sizes) :], seed=seed)
        network = Network(made.tails, made.heads, made.capacities, num_nodes=made.num_nodes)
        from_one = range(1, made.num_nodes + 1)
        network = assemble(network.tails, network.heads, numbers_of(network), from_one)
        if output != arguments.STANDARD:
            watch.stage("writing")
        write(network, out, source=made.source + 1, sink=made.sink + 1)
