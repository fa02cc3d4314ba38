"""What a network, a flow or a cut becomes in a file with a given extension."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from headrace.errors import InputError, warn
from headrace.exact.numbers import Kind, Numbers, concatenate
from headrace.formats.options import flag
from headrace.formats.tables.writing import EXTENSIONS, Table, table_bytes
from headrace.model.network import Extras, Network, extras_of, numbers_of, own_lower_bounds, remade
from headrace.model.terminals import closed_arcs, find_nodes
from headrace.results.columns import columns_of, network_behind
from headrace.results.cut import Cut
from headrace.results.flow import Flow

# A DIMACS file may have any name, but one of these would promise something else.
_NOT_WRITTEN = (
    ".tntp", ".json", ".jsonl", ".ndjson", ".geojson", ".cyjs", ".gml", ".gexf", ".xgmml", ".gdf",
    ".dot", ".gv", ".lgf", ".tgf", ".sif", ".net", ".paj", ".pajek", ".graph", ".metis", ".hgr",
    ".adjlist", ".edgelist", ".edges", ".g6", ".s6", ".asn", ".gr", ".xls", ".xlsm", ".xlsb",
    ".ods", ".numbers", ".feather", ".arrow", ".orc", ".avro", ".h5", ".hdf5", ".npy", ".npz",
    ".mat", ".pkl", ".pickle", ".db", ".sqlite", ".sql", ".shp", ".gpkg", ".kml", ".osm", ".lp",
    ".mps", ".xml", ".yaml", ".yml", ".toml", ".html", ".htm", ".md", ".tex", ".doc", ".docx",
    ".odt", ".pdf", ".svg", ".png", ".jpg", ".jpeg", ".zip", ".zst", ".7z", ".rar", ".tar",
)  # fmt: skip
_GRAPHS = (".graphml", ".mtx")


def contents(
    thing: Network | Flow | Cut, extension: str, source: Any, sink: Any
) -> Iterable[bytes]:
    """Return the file's bytes, in pieces."""
    ends = source is not None or sink is not None
    if not isinstance(thing, Network):
        if ends:
            warn("a result has its own terminals, so source and sink are not used")
        return _result(thing, extension)
    check_network_extension(extension)
    network = _without_zones(thing, source)
    extras = extras_of(network)
    if not is_dimacs(extension) and (sink is not None or (ends and network is thing)):
        warn(f"a {extension} file names no source or sink, so they are left out")
    if extras.costs is not None and is_dimacs(extension) and extension != ".max" and not ends:
        from headrace.formats.dimacs.write_problem import cost_problem_text

        if network.source is not None or network.sink is not None:
            warn("a DIMACS file with costs names no source or sink, so they are left out")
        return cost_problem_text(network)
    if extension == ".min" and extras.costs is None:
        raise InputError(
            f"a .min file needs costs: name their column with {flag('cost')}, or write .max"
        )
    _refuse_loss(extras, extension)
    if extension in EXTENSIONS:
        return table_bytes(network, _as_table(network), extension)
    if extension == ".graphml":
        from headrace.formats.graphs.graphml import graphml_text

        return graphml_text(network)
    if extension == ".mtx":
        from headrace.formats.matrix_market import matrix_market_text

        return matrix_market_text(network)
    from headrace.formats.dimacs.write_problem import problem_text

    return problem_text(network, source, sink)


def is_dimacs(extension: str) -> bool:
    """Return whether a network is written as DIMACS under this extension."""
    return extension not in (*EXTENSIONS, *_GRAPHS)


def check_network_extension(extension: str) -> None:
    """Refuse an extension that promises a format that is not written."""
    if extension in _NOT_WRITTEN:
        known = ", ".join([".max", ".min", *_GRAPHS, *EXTENSIONS])
        raise InputError(f"cannot write a {extension} file: use one of {known}")


def _refuse_loss(extras: Extras, extension: str) -> None:
    """Asking for .max is asking for the capacities alone."""
    lost = {
        "costs": extras.costs and extension not in EXTENSIONS,
        "supplies": extras.supplies and extras.supplies.amounts.values.any(),
        "lower bounds": extras.lower and extras.lower.values.any() and extension not in EXTENSIONS,
    }
    names = " and ".join(name for name, found in lost.items() if found)
    if names and extension == ".max" and lost["lower bounds"]:
        warn("a .max file has no lower bounds, so they are left out")
    elif names and extension not in (".max", ".graphml"):
        raise InputError(
            f"this file would lose the network's {names}: write .graphml, or .min with no "
            "terminals, or .max for the capacities alone"
        )


def _result(result: Flow | Cut, extension: str) -> Iterable[bytes]:
    network = network_behind(result)
    check_result_extension(extension)
    if isinstance(result, Flow) and fits_solution(network, extension):
        from headrace.formats.dimacs.solution import solution_text

        return solution_text(network, result, "A flow")
    kind = extension if extension in EXTENSIONS else ".csv"
    return table_bytes(network, dict(columns_of(result)), kind)


def check_result_extension(extension: str) -> None:
    """Refuse an extension that promises what a flow or a cut is not written as."""
    if extension in (*_NOT_WRITTEN, *_GRAPHS):
        raise InputError(f"cannot write a result as {extension}: use {', '.join(EXTENSIONS)}")


def fits_solution(network: Network, extension: str) -> bool:
    """Return whether flows go to such a file as a DIMACS solution."""
    return isinstance(network.nodes, range) and network.directed and extension not in EXTENSIONS


def _without_zones(network: Network, source: Any) -> Network:
    """No other format has zones, so the arcs that they close to this source get no capacity."""
    if not extras_of(network).zones:
        return network
    if source is None:
        raise InputError(
            "flow may not pass through this network's zones, which only TNTP can say: "
            "give the source (--source), and the arcs out of other zones are written as closed"
        )
    closed = closed_arcs(network, tuple(find_nodes(network, source, "source")))
    numbers = numbers_of(network)
    values = numbers.values.copy()
    values[closed] = 0
    infinite = (
        None
        if numbers.infinite is None
        else numbers.infinite & ~np.isin(np.arange(len(values), dtype=np.int64), closed)
    )
    return remade(
        network, numbers=numbers._replace(values=values, infinite=infinite), extras=Extras()
    )


def _as_table(network: Network) -> Table:
    """A table has only directed arcs: undirected ones go both ways, lone nodes get empty loops."""
    tails, heads = network.tails, network.heads
    amounts = {"capacity": numbers_of(network)}
    if (costs := extras_of(network).costs) is not None:
        amounts["cost"] = costs
    if lower := own_lower_bounds(network):
        amounts["lower"] = lower
    if not network.directed:
        tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        amounts = {title: concatenate(numbers, numbers) for title, numbers in amounts.items()}
    if not isinstance(network.nodes, range) or network.num_nodes <= 4 * len(tails) + 1024:
        lone = np.setdiff1d(
            np.arange(network.num_nodes, dtype=np.int64), np.concatenate([tails, heads])
        )
        tails, heads = np.concatenate([tails, lone]), np.concatenate([heads, lone])
        for title, numbers in amounts.items():
            zeros = Numbers(np.zeros(len(lone), numbers.values.dtype), Kind.INT)
            amounts[title] = concatenate(numbers, zeros)
    return {"tail": tails, "head": heads, **amounts}
