"""A checked answer, for a person and as JSON."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from headrace import Cut, Flow, Network
from headrace.errors import show
from headrace.exact.numbers import Array, Number, report
from headrace.model.names import with_label
from headrace.model.network import node_names, numbers_of, own_lower_bounds
from headrace.views.words import counted, ends_text, json_number, json_object, number_text, table

_LONGEST_LIST = 20
_ARCS_OF_A_LONGER_LIST = 10


class Answer(NamedTuple):
    """What was asked, and what was found."""

    network: Network
    sources: list[Hashable]
    sinks: list[Hashable]
    flow: Flow
    cut: Cut | None  # None if a limit stopped the flow short


def as_text(answer: Answer) -> str:
    """Return the flow, the arcs that limit it, and what was checked."""
    network, sources, sinks, flow, cut = answer
    result = f"{ends_text(network, sources, sinks)}: {number_text(flow.value)}"
    size = f"{counted(network.num_nodes, 'node')} and {counted(network.num_arcs, 'arc')}"
    if cut is None:
        lines = [f"Flow {result}", "", "It stopped at its limit, short of the maximum: no cut."]
        checked = "Checked: the flow is feasible."
    else:
        lines = [f"Maximum flow {result}", "", *_cut_lines(network, cut.arcs)]
        if (lower := own_lower_bounds(network)) and len(back := cut.back_arcs):
            forced = number_text(report(lower.select(back).total(), lower.kind))
            lines.append(
                f"Less {forced}, which lower bounds force back on {counted(len(back), 'arc')}."
            )
        checked = "Proof checked: the flow is feasible and fills a cut, so none is larger."
    return "\n".join([*lines, "", checked, f"Solved by {flow.algorithm}, on {size}."])


def _cut_lines(network: Network, arcs: Array) -> list[str]:
    if not (count := len(arcs)):
        return ["No path leads from the source to the sink."]
    title, rest = f"Limited by {counted(count, 'full arc')} (the minimum cut):", []
    if count > _LONGEST_LIST:
        widest = np.argsort(-numbers_of(network).values[arcs], kind="stable")
        arcs = arcs[widest[:_ARCS_OF_A_LONGER_LIST]]
        title = f"{title[:-1]}. The widest:"
        rest = [f"... and {count - len(arcs):,} more; --json lists them all"]
    rows = [
        (with_label(network, tail), with_label(network, head), show(number_text(capacity)))
        for tail, head, capacity in _rows(network, arcs)
    ]
    lines = table([("from", "to", "capacity"), *rows], ">>>") + rest
    return [title, *(f"  {line}" for line in lines)]


def as_json(answer: Answer) -> str:
    """Return one object. Numbers are written here, as `json` would round or refuse some."""
    from json import dumps

    network, sources, sinks, flow, cut = answer
    fields = {
        "value": json_number(flow.value),
        "algorithm": dumps(flow.algorithm),
        "source": dumps(sources if len(sources) > 1 else sources[0]),
        "sink": dumps(sinks if len(sinks) > 1 else sinks[0]),
        "cut": "null" if cut is None else cut_as_json(network, cut),
        "stats": dumps(flow.stats),
    }
    return json_object(fields)


def cut_as_json(network: Network, cut: Cut) -> str:
    """Return the list of a cut's arcs."""
    from json import dumps

    arcs = (
        json_object({"tail": dumps(tail), "head": dumps(head), "capacity": json_number(capacity)})
        for tail, head, capacity in _rows(network, cut.arcs)
    )
    return f"[{', '.join(arcs)}]"


def _rows(network: Network, arcs: Array) -> Iterator[tuple[Hashable, Hashable, Number]]:
    tails, heads = (node_names(network, ends[arcs]) for ends in (network.tails, network.heads))
    return zip(tails, heads, numbers_of(network).select(arcs).public().tolist(), strict=True)
