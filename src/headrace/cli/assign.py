"""`headrace assign`."""

from json import dumps
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from headrace import InputError, Network
from headrace.cli import arguments
from headrace.cli.reading import read_network, with_read_options
from headrace.cli.watch import watching
from headrace.errors import show, show_some
from headrace.exact.numbers import Array
from headrace.model.matrix import Given
from headrace.model.names import with_label
from headrace.model.network import extras_of, node_names
from headrace.runtime.job import Job, checked_threads
from headrace.views.words import counted, json_number, json_object, number_text, table

if TYPE_CHECKING:
    from headrace import Assignment

_PAIRS_SHOWN = 40


@with_read_options(without=("capacity", "lower", "default_capacity", "no_limit", "undirected"))
def assign(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A matrix or a list of costs, or - for standard input."
        ),
    ],
    maximize: Annotated[
        bool, typer.Option("--maximize", help="Make the sum greatest, not least.")
    ] = False,
    timeout: arguments.Seconds = None,
    threads: arguments.Threads = None,
    json: arguments.Json = False,
    **reading: Any,
) -> None:
    """Pair as many rows with columns as can be, at the least cost."""
    checked_threads(threads)
    with watching(timeout) as watch:
        network = read_costs(file, watch, reading)
        found = checked(costs_of(network), maximize, watch, threads)
        text = json_object(as_fields(found)) if json else as_text(network, found, maximize)
    print(text)


def read_costs(file: str, watch: Any, reading: dict[str, Any]) -> Network:
    """Read a network whose arcs are the allowed pairs."""
    network = read_network(file, watch, reading | {"unit_capacities": True}, "assign")
    if (extras := extras_of(network)).costs is None:
        raise InputError(
            "the file has no costs: name their column with --cost, or use 'headrace matching'"
        )
    if extras.supplies and extras.supplies.amounts.values.any() and not extras.two_sided:
        watch.clear()
        arguments.say("the supplies and capacities are left out; 'headrace solve' uses them")
    return network


def edges_of(network: Network) -> tuple[Array, Array]:
    """Return the left and the right end of each edge."""
    tails, heads = network.tails, network.heads
    if network.directed:
        return tails, heads
    if extras_of(network).first_column is not None:  # a symmetric matrix stores one half
        return np.append(tails, heads), np.append(heads, tails)
    if len(both := np.intersect1d(tails, heads)):
        raise InputError(
            f"the edges are undirected, and node {show(network.nodes[both[0]])} is first in one "
            "and second in another: list each edge from its left node"
        )
    return tails, heads


def costs_of(network: Network) -> Given:
    """Return the tails as rows and the heads as columns. A matrix has those without a pair too."""
    extras, (tails, heads) = extras_of(network), edges_of(network)
    assert extras.costs is not None
    if (count := extras.first_column) is not None:
        names: Any = extras.labels or (*range(count), *range(network.num_nodes - count))
        return Given(extras.costs, (names[:count], names[count:]), (tails, heads - count), "named")
    rows, columns = np.unique(tails), np.unique(heads)
    if extras.two_sided and extras.supplies:
        rows = extras.supplies.nodes[extras.supplies.amounts.values > 0]
    ends = np.searchsorted(rows, tails), np.searchsorted(columns, heads)
    names = tuple(node_names(network, rows)), tuple(node_names(network, columns))
    return Given(extras.costs, names, ends, "named")


def checked(given: Given, maximize: bool, watch: Any, threads: int | None = None) -> "Assignment":
    """Return the best assignment, with its proof checked."""
    from headrace.problems.transport.api import assigned

    with Job(None, watch, threads) as job:
        found = assigned(given, maximize, job)
        watch.stage("checking")
        found.verify()
    return found


def as_fields(found: "Assignment") -> dict[str, str]:
    """Return the keys of the JSON object, with their values as JSON."""
    return {
        "size": str(found.size),
        "cost": json_number(found.cost),
        "pairs": dumps(found.pairs),
        "unplaced": dumps(found.unplaced),
        "shortage": dumps(found.shortage._asdict()),
    }


def as_text(network: Network, found: "Assignment", maximize: bool) -> str:
    """Return the cost, the pairs, why any rows are left, and what was checked."""
    costs, labelled = found.to_table("dict")["cost"], extras_of(network).first_column is None
    rows = [
        (*(with_label(network, n) if labelled else show(n) for n in pair), show(number_text(cost)))
        for pair, cost in zip(found.pairs, costs[:_PAIRS_SHOWN].tolist(), strict=False)
    ]
    listed = table([("row", "column", "score" if maximize else "cost"), *rows], "<<>")
    if found.size > len(rows):
        listed.append(f"... and {found.size - len(rows):,} more; --json lists them all")
    best = "Greatest sum" if maximize else "Least cost"
    lines = [f"{best} of {counted(found.size, 'pair')}: {number_text(found.cost)}", ""]
    lines += [*(f"  {line}" for line in listed), ""] if rows else []
    if found.reason:
        lines += [f"Not placed: {show_some(found.unplaced)}. The cause: {found.reason}.", ""]
    better = "has a greater sum" if maximize else "is cheaper"
    return "\n".join(
        [*lines, f"Proof checked: no assignment is larger, and none as large {better}."]
    )
