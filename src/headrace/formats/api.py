"""`read` and `write`: open the file, and hand it to the module of its format."""

from __future__ import annotations

import math
import os
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Literal

from headrace.errors import InputError
from headrace.model.hints import File, Terminal
from headrace.model.network import Network, numbers_of, remade, with_unit_capacities
from headrace.results.cut import Cut
from headrace.results.flow import Flow
from headrace.runtime.job import Job, ProgressCallback

if TYPE_CHECKING:
    from headrace.formats.options import Options
    from headrace.formats.reading import Input

Purpose = Literal["flow", "matching", "assign", "pairs", "convert"]

READERS = {
    "table": "tables.delimited:read_delimited",
    "excel": "tables.excel:read_excel",
    "parquet": "tables.parquet:read_parquet",
    "tntp": "tntp:read_tntp",
    "graphml": "graphs.graphml:read_graphml",
    "gml": "graphs.gml:read_gml",
    "json": "graphs.node_link:read_json",
    "pajek": "graphs.pajek:read_pajek",
    "metis": "graphs.metis:read_metis",
    "dicts": "graphs.dicts:read_dicts",
    "dimacs": "dimacs.read_problem:read_dimacs",
    "mtx": "matrix_market:read_matrix_market",
}


def read(
    path: File,
    *,
    progress: ProgressCallback | None = None,
    timeout: float | None = None,
    **options: Any,
) -> Network:
    r"""Read a network from any of the usual kinds of file, plain or compressed.

    The format is told by the content. Nodes keep the file's names, and `network.notes` has what
    was assumed. Raises InputError, naming the file and the line or row.

    Args:
        path: A path, a folder of Parquet parts, or a file opened in binary mode, which is left
            open.
        progress, timeout: As for `max_flow`.
        options: `tail`, `head`, `capacity`, `cost` and `lower` name columns; `default_capacity`
            fills gaps, and a capacity that equals `no_limit` is infinite;
            `unit_capacities=True` makes each 1. `directed` overrules the file. `format`,
            `decimal`, `encoding` and `sheet` settle what a file leaves open. `exact_names=True`
            keeps apart names that look the same.
            `max_line_length`, `max_decompressed` and `max_digits` raise the limits.

    >>> import io
    >>> pipe = read(io.BytesIO(b"p max 2 1\nn 1 s\nn 2 t\na 1 2 0.5\n"))
    >>> pipe.nodes, pipe.source, pipe.sink, pipe.capacities.tolist()
    (range(1, 3), 1, 2, [0.5])
    >>> read(io.BytesIO(b"From;To;Capacity\nlake;007;2,5\n")).nodes
    ('lake', '007')
    """
    with Job(timeout, progress) as job:
        return read_for("flow", path, options, job)


def read_for(
    purpose: Purpose, path: File, options: dict[str, Any], job: Job, shared: tuple[str, ...] = ()
) -> Network:
    """As `read`. What a table is for settles some of what it leaves open.

    The `shared` options are for another file too, so this one need have no use for them.
    """
    from headrace.formats.detect import format_of
    from headrace.formats.options import checked_options
    from headrace.formats.reading import open_input

    chosen, limits = checked_options(options)
    chosen = chosen._replace(
        two_sided=purpose in ("matching", "assign"),
        finds_costs=purpose in ("convert", "assign"),
        shared=shared,
    )
    if isinstance(path, str | bytes | os.PathLike) and os.path.isdir(path):
        from headrace.formats.tables.parquet import read_folder

        return _as_asked(*read_folder(os.fsdecode(path), chosen, limits, job), chosen)
    with open_input(path, limits, job) as file:
        kind = format_of(file, chosen.format)
        chosen = chosen._replace(format="table") if purpose == "pairs" else chosen
        network = resolve_name(f"headrace.formats.{READERS[kind]}")(file, chosen)
    return _as_asked(network, file, chosen)


def _as_asked(network: Network, file: Input, options: Options) -> Network:
    file.check_spread(network.num_arcs, math.log10(numbers_of(network).denominator))
    if options.directed and not network.directed:
        raise file.error("its edges are undirected, so directed=True does not apply")
    if options.directed is False and network.directed:
        from headrace.formats.direction import is_listed_both_ways

        if network.num_arcs > 2 and is_listed_both_ways(network):
            file.notes.doubt(
                "every edge is listed both ways, so as undirected it counts twice; "
                "read as directed, it carries its capacity either way"
            )
        network = remade(network, directed=False)
    return file.notes.put_on(with_unit_capacities(network) if options.unit_capacities else network)


def write(
    network: Network | Flow | Cut,
    path: File,
    *,
    source: Terminal | None = None,
    sink: Terminal | None = None,
    timeout: float | None = None,
) -> None:
    """Write a network, a flow or a cut. The file appears whole or not at all.

    The extension names the format: .csv, .tsv, .xlsx or .parquet for a table; .graphml or .mtx
    for a network; any that names no other format for DIMACS. A further .gz, .bz2 or .xz
    compresses it.

    Args:
        path: A path, or a file opened in binary mode, which gets DIMACS.
        source, sink: For DIMACS: each a node, or a list or set of nodes. Default: the network's.
    """
    from headrace.formats.contents import contents
    from headrace.formats.writing import extension, write_file

    if not isinstance(network, Network | Flow | Cut):
        given = type(network).__name__
        raise InputError(f"what is written must be a headrace.Network, Flow or Cut, not {given}")
    with Job(timeout) as job:
        job.stage("writing")
        write_file(path, contents(network, extension(path), source, sink))
