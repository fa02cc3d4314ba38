"""`headrace matching`."""

from json import dumps
from typing import Any

import numpy as np

from headrace import InputError, Network, bipartite_matching
from headrace.cli import arguments
from headrace.cli.reading import read_network, with_read_options
from headrace.cli.watch import watching
from headrace.errors import show
from headrace.exact.numbers import Array
from headrace.model.network import extras_of, node_names
from headrace.views.words import counted, listing


@with_read_options(
    without=("lower", "no_limit"), retired=("capacity", "cost", "default_capacity", "undirected")
)
def matching(
    file: arguments.File,
    timeout: arguments.Seconds = None,
    json: arguments.Json = False,
    **reading: Any,
) -> None:
    """Pair as many tails with heads, or rows with columns, as can be."""
    with watching(timeout) as watch:
        network = read_network(file, watch, reading | {"unit_capacities": True}, "matching")
        found = bipartite_matching(*_edges(network), progress=watch)
        offset = extras_of(network).first_column or 0

        def named(left: Any, right: Any) -> list[list[Any]]:
            sides = np.array(left, np.int64), np.array(right, np.int64) - offset
            return [node_names(network, side) for side in sides]

        pairs = list(zip(*named(*np.array(found.pairs).reshape(-1, 2).T), strict=True))
        left, right = named(*map(sorted, found.cover))  # type: ignore[arg-type]
    if json:
        print(dumps({"size": found.size, "pairs": pairs, "cover": {"left": left, "right": right}}))
        return
    cover = f"{counted(len(left), 'node')} on the left and {len(right):,} on the right"
    lines = [
        f"Maximum matching: {counted(found.size, 'pair')}",
        *listing(network, ("left", "right"), pairs),
    ]
    print("\n".join([*lines, f"None is larger, as {cover} touch every edge."]))


def _edges(network: Network) -> tuple[Array, Array]:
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
