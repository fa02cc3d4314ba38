"""What `solve` and `verify` do with a network that has costs."""

from collections.abc import Hashable
from json import dumps
from typing import Any

import numpy as np

from headrace import CostFlow, InputError, Network, VerificationError, min_cost_flow
from headrace.cli import arguments
from headrace.cli.answer import cut_as_json
from headrace.cli.supplies import is_partial
from headrace.errors import show
from headrace.exact.numbers import Numbers
from headrace.formats.dimacs.solution import ROUNDED, Solution
from headrace.model.names import with_label
from headrace.model.network import extras_of, node_names, numbers_of, remade
from headrace.results.columns import cut_behind
from headrace.results.cost_flow import check_against, cost_kind, costs_of, exact_cost, unshipped_of
from headrace.results.flow import exact_flows
from headrace.views.words import (
    counted,
    ends_text,
    in_full,
    json_number,
    json_object,
    number_text,
    table,
)

_LONGEST_LIST, _ARCS_OF_A_LONGER_LIST = 20, 10

Ends = tuple[list[Hashable], list[Hashable]] | tuple[None, None]


def ends_of(
    network: Network, sources: list[str] | None, sinks: list[str] | None, supplies: list[str] | None
) -> Ends:
    """Return the terminals, if the flow is to be between any."""
    if not (sources or sinks) and (extras_of(network).supplies or network.source is None):
        return None, None
    if supplies:
        raise InputError("give either --supplies, or --source and --sink")
    return arguments.terminals(network, sources, sinks)


def solved(network: Network, ends: Ends, watch: Any, **keywords: Any) -> CostFlow:
    """Return the cheapest flow, with its proof checked."""
    if ends[0] is None:
        network = remade(network, source=None, sink=None)
        keywords["partial"] = is_partial(network, keywords["partial"], watch)
    flow = min_cost_flow(network, source=ends[0], sink=ends[1], progress=watch, **keywords)
    if ends[0] is None and extras_of(network).supplies is None:
        watch.clear()
        arguments.say("with no --supplies, --source or --sink, flow only goes round in cycles")
    watch.stage("checking")
    flow.verify()
    return flow


def title_of(network: Network, ends: Ends, flow: CostFlow) -> str:
    """Return what the flow is the cheapest of."""
    value = number_text(flow.value)
    if ends[0] is None and _may_leave_some(flow) and len(unshipped_of(flow).nodes):
        return f"flow that ships as much as can be shipped, {value}"
    if ends[0] is None:
        return f"flow that meets the supplies of {value}" if flow.value else "circulation"
    most = "maximum " * (cut_behind(flow) is not None)
    return f"{most}flow of {value} {ends_text(network, *ends)}"


def _may_leave_some(flow: CostFlow) -> bool:
    """Return whether more than rounding may be left unshipped."""
    return flow._bounds is not None and flow._bounds.rounding is None


def _unshipped_lines(network: Network, flow: CostFlow) -> list[str]:
    nodes, amounts = unshipped_of(flow)
    if not len(nodes):
        return []
    if not _may_leave_some(flow):
        most = number_text(max(map(abs, amounts.public().tolist())))
        return [
            f"The supplies are met but for rounding, which leaves at most {most} at a node.",
            "",
        ]
    lines = []
    for sign, title in ((1, "Supply left over"), (-1, "Demand not met")):
        own = np.flatnonzero(sign * amounts.values > 0)
        names = node_names(network, nodes[own[:_LONGEST_LIST]])
        left = amounts.select(own[:_LONGEST_LIST]).public().tolist()
        rows = [
            (with_label(network, n), number_text(abs(a))) for n, a in zip(names, left, strict=True)
        ]
        rest = [f"... and {len(own) - len(rows):,} more; --json lists them all"] * (
            len(own) > len(rows)
        )
        lines += (
            [f"{title}:", *(f"  {line}" for line in table(rows, ">>") + rest), ""] if rows else []
        )
    return lines


def verdict(network: Network, ends: Ends, claim: Solution, watch: Any, partial: bool) -> str:
    """Return what shows that a solution is cheapest, or raise VerificationError."""
    best = solved(network, ends, watch, partial=partial)
    cost, kind, found = exact_cost(best), cost_kind(best), "the least cost is"
    how = "The solution has no flows, so the problem was solved, and that proof checked."
    if (flows := claim.flows_for(exact_flows(best).kind)) is not None:
        own, found = check_against(best, flows)[1], "its flows cost"
        cost = cost if claim.value is None else own
        how = "The flows are feasible, and the nodes' prices show that none is cheaper."
        how += ROUNDED * (flows is not claim.flows)
    if claim.value is not None and cost != claim.value:
        claimed, true = show(in_full(claim.value, kind)), show(in_full(cost, kind))
        raise VerificationError(f"the solution's cost is {claimed}, but {found} {true}")
    title = title_of(network, ends, best)
    return f"Correct: the least cost of a {title} is {in_full(cost, kind)}.\n{how}"


def as_text(network: Network, ends: Ends, flow: CostFlow) -> str:
    """Return the cost, the arcs with flow, and what was checked."""
    flows, rest = exact_flows(flow), []
    count = len(arcs := np.flatnonzero(flows.values))
    title = f"Carried by {counted(count, 'arc')}{':' if count else '.'}"
    if count > _LONGEST_LIST:
        arcs = arcs[np.argsort(-abs(flows.values[arcs]), kind="stable")[:_ARCS_OF_A_LONGER_LIST]]
        title = f"{title[:-1]}. The most:"
        rest = [f"... and {count - len(arcs):,} more; --flows writes them all"]
    back, tails, heads = flows.values[arcs] < 0, network.tails[arcs], network.heads[arcs]
    columns = [
        [with_label(network, name) for name in node_names(network, np.where(back, *pair))]
        for pair in ((heads, tails), (tails, heads))
    ]
    carried = Numbers(abs(flows.values[arcs]), *flows[1:])
    for numbers in (carried, numbers_of(network).select(arcs), costs_of(flow).select(arcs)):
        columns.append([show(number_text(number)) for number in numbers.public().tolist()])
    rows = [("from", "to", "flow", "capacity", "cost a unit"), *zip(*columns, strict=True)]
    size = f"{counted(network.num_nodes, 'node')} and {counted(network.num_arcs, 'arc')}"
    return "\n".join(
        [
            f"Least cost of a {title_of(network, ends, flow)}: {number_text(flow.cost)}",
            "",
            title,
            *(f"  {line}" for line in table(rows, ">>>>>") + rest if count),
            "",
            *_unshipped_lines(network, flow),
            "Proof checked: the flow is feasible, and the nodes' prices show that none is cheaper.",
            f"Solved by {flow.algorithm}, on {size}.",
        ]
    )


def as_json(network: Network, ends: Ends, flow: CostFlow) -> str:
    """Return the object of a maximum flow, with the cost too."""
    source, sink = (dumps(nodes[0] if nodes and len(nodes) == 1 else nodes) for nodes in ends)
    cut = cut_behind(flow)
    fields = {
        "value": json_number(flow.value),
        "cost": json_number(flow.cost),
        "algorithm": dumps(flow.algorithm),
        "source": source,
        "sink": sink,
        "cut": "null" if cut is None else cut_as_json(network, cut),
        "stats": dumps(flow.stats),
    }
    if ends[0] is None:
        nodes, amounts = unshipped_of(flow)
        pairs = zip(node_names(network, nodes), amounts.public().tolist(), strict=True)
        left = (json_object({"node": dumps(n), "amount": json_number(a)}) for n, a in pairs)
        fields["unshipped"] = f"[{', '.join(left)}]"
    return json_object(fields)
