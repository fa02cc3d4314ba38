"""`headrace matching`."""

from json import dumps
from typing import Any

import numpy as np

from headrace import bipartite_matching
from headrace.cli import arguments
from headrace.cli.assign import as_fields, as_text, checked, costs_of, edges_of, read_costs
from headrace.cli.reading import read_network, with_read_options
from headrace.cli.watch import watching
from headrace.exact.numbers import Numbers
from headrace.model.network import extras_of, node_names
from headrace.views.words import counted, json_object, listing


@with_read_options(
    without=("lower", "no_limit"), retired=("capacity", "default_capacity", "undirected")
)
def matching(
    file: arguments.File,
    timeout: arguments.Seconds = None,
    json: arguments.Json = False,
    **reading: Any,
) -> None:
    """Pair as many tails with heads, or rows with columns, as can be.

    With --cost, it is the cheapest of the largest matchings.
    """
    if reading["cost"] is not None:
        _cheapest(file, timeout, json, reading)
        return
    with watching(timeout) as watch:
        network = read_network(file, watch, reading | {"unit_capacities": True}, "matching")
        found = bipartite_matching(*edges_of(network), progress=watch)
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


def _cheapest(file: str, timeout: float | None, json: bool, reading: dict[str, Any]) -> None:
    """Print what `assign` does. The JSON keeps its cover."""
    with watching(timeout) as watch:
        network = read_costs(file, watch, reading)
        found = checked(given := costs_of(network), False, watch)
        if not json:
            text = as_text(network, found, False)
        else:
            assert given.ends is not None and isinstance(given.values, Numbers)
            closed = given.values.infinite
            ends = given.ends if closed is None else [side[~closed] for side in given.ends]
            cover: Any = bipartite_matching(*ends, progress=watch).cover
            left, right = ([given.names[at][end] for end in sorted(cover[at])] for at in (0, 1))
            text = json_object(as_fields(found) | {"cover": dumps({"left": left, "right": right})})
    print(text)
