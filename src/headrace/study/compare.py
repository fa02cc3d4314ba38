"""`compare`: run algorithms side by side, on given networks and on growing families."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from headrace.algorithms import catalogue
from headrace.errors import InputError, show
from headrace.formats.api import read
from headrace.model.hints import File, Path, Terminal
from headrace.model.network import Network, numbers_of, remade
from headrace.model.terminals import Terminals, checked_network, find_terminals, reduce_terminals
from headrace.runtime.job import Job, ProgressCallback, checked_timeout
from headrace.solve.plain import finite_or_unbounded
from headrace.study.comparison import Comparison, Row, checked_extension

Given = Network | File | tuple[Network | File, Terminal | None, Terminal | None]

SIZES = (2_000, 8_000, 32_000)
SECONDS = 10


class _Problem(NamedTuple):
    name: str
    generated: bool
    network: Network
    terminals: Terminals


def compare(
    networks: Given | Iterable[Given] | Mapping[Any, Given] = (),
    *,
    families: str | Iterable[str] = (),
    algorithms: str | Iterable[str] | None = None,
    sizes: Iterable[int] = SIZES,
    seed: int = 0,
    timeout: float | None = SECONDS,
    output: Path | None = None,
    progress: ProgressCallback | None = None,
) -> Comparison:
    """Time `max_flow` by each algorithm, in a process of its own, and verify each flow.

    Ctrl-C ends it early, and it returns the rows that it has.

    Args:
        networks: A list, or a dict by name, of paths, Networks, or (either, source, sink) tuples.
        families: Names of generated families, each made at these `sizes` in arcs.
        algorithms: Names, with any options as in "goldberg-tarjan:heuristics=false". Default: all
            that take the network.
        timeout: Seconds for each solve. Compiling counts neither here nor in the times.
        output: A .csv or .json file, which is written again after each row.
    """
    from headrace.study.generators.instance import whole
    from headrace.study.series import SERIES

    job, comparison = Job(None, progress), Comparison()
    seconds = checked_timeout(timeout)
    names = [catalogue.AUTO, *catalogue.algorithms()] if algorithms is None else _listed(algorithms)
    chosen = {text: _parsed(text) for text in names}
    families = _listed(families)
    if unknown := [name for name in families if not isinstance(name, str) or name not in SERIES]:
        raise InputError(f"there is no family {show(unknown[0])}; there are {', '.join(SERIES)}")
    sizes, seed = (
        sorted({whole("a size", size, 1) for size in _listed(sizes)}),
        whole("seed", seed, 0),
    )
    if output is not None:
        from headrace.formats.writing import check_writable

        checked_extension(output)
        check_writable(os.fsdecode(output))
    given = list(_given(networks))
    if not (total := len(chosen) * (len(given) + len(set(families)) * len(sizes))):
        raise InputError("there is nothing to compare: give algorithms, and networks or families")

    def problems() -> Iterator[_Problem]:
        yield from given
        for family in dict.fromkeys(families):
            for size in sizes:
                network, *ends = SERIES[family].problem(size, seed)
                yield _Problem(family, True, network, find_terminals(network, *ends))

    try:
        for done, problem in enumerate(problems()):
            for place, (text, parsed) in enumerate(chosen.items(), done * len(chosen)):
                job.stage(f"{text} on {show(problem.name)}", place / total, now=True)
                row = _row(problem, text, *parsed, seconds, comparison.rows)
                if algorithms is not None or row.status != "refused":
                    comparison.rows.append(row)
                if output is not None:
                    comparison.write(output)
    except KeyboardInterrupt:
        comparison.interrupted = True
        if output is not None and comparison.rows:
            comparison.write(output)
    return comparison


def _row(
    problem: _Problem,
    text: str,
    name: str,
    options: dict[str, Any],
    timeout: float,
    earlier: list[Row],
) -> Row:
    from headrace.study.trial import Trial, run_trial

    network = problem.network
    row = Row(*problem[:2], network.num_nodes, network.num_arcs, text, "skipped")
    if any(r[:2] == row[:2] and (r.algorithm, r.status) == (text, "timeout") for r in earlier):
        return row._replace(note="it timed out at a smaller size")
    try:
        catalogue.choose(name, options).accepted(network, None)
    except InputError as error:
        return row._replace(status="refused", note=str(error))
    bare = remade(network, nodes=range(network.num_nodes), source=None, sink=None)
    return row._replace(**run_trial(Trial(bare, problem.terminals, name, options, timeout)))


def _listed(given: Any) -> list[Any]:
    one = isinstance(given, str | bytes | os.PathLike) or not isinstance(given, Iterable)
    return [given] if one else list(given)


def _parsed(text: Any) -> tuple[str, dict[str, Any]]:
    name, *parts = text.split(":") if isinstance(text, str) else [text]
    options = dict(map(catalogue.parsed_option, parts))
    catalogue.choose(name, options)
    return name, options


def _given(networks: Any) -> Iterator[_Problem]:
    items = (
        networks.items()
        if isinstance(networks, Mapping)
        else enumerate([networks] if _has_ends(networks) else _listed(networks), 1)
    )
    for key, item in items:
        first, *ends = item if _has_ends(item) else (item, None, None)
        network = checked_network(first if isinstance(first, Network) else read(first), "compare")
        if isinstance(networks, Mapping):
            name = str(key)
        else:
            name = (
                os.fsdecode(first)
                if isinstance(first, str | bytes | os.PathLike)
                else f"network {key}"
            )
        try:
            terminals = find_terminals(network, *ends)
        except InputError as error:
            raise InputError(f"{show(name)}: {error}") from None
        if (numbers := numbers_of(network)).infinite is not None:
            finite_or_unbounded(
                network, reduce_terminals(network, terminals).skeleton, numbers, Job()
            )
        yield _Problem(name, False, network, terminals)


def _has_ends(item: Any) -> bool:
    return isinstance(item, tuple) and len(item) == 3
