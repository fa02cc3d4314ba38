"""A flow or a cut as columns with an entry an arc."""

from __future__ import annotations

import numpy as np

from headrace.exact.numbers import Array
from headrace.model.network import Network, numbers_of
from headrace.results.cost_flow import CostFlow, capacities_of, costs_of
from headrace.results.cut import Cut
from headrace.results.flow import Flow


def network_behind(result: Flow | Cut) -> Network:
    """Return the network that was solved."""
    return result._solved if isinstance(result, Cut) else result._network


def cut_behind(result: Flow | Cut) -> Cut | None:
    """Return the cut, or None for a flow that a limit stopped."""
    return result._cut if isinstance(result, Flow) else result


def columns_of(result: Flow | Cut) -> dict[str, Array]:
    """Return all a flow's arcs, or those of a cut. Tails and heads are node indices."""
    network = network_behind(result)
    if isinstance(result, Cut):
        arcs = result.arcs
        ends = {"tail": network.tails[arcs], "head": network.heads[arcs]}
        return ends | {"capacity": numbers_of(network).select(arcs).public()}
    in_cut = np.zeros(network.num_arcs, bool)
    if (cut := cut_behind(result)) is not None:
        in_cut[cut.arcs] = True
    ends = {"tail": network.tails, "head": network.heads}
    ends |= {"capacity": numbers_of(network).public(), "flow": result.flows, "in_cut": in_cut}
    if isinstance(result, CostFlow):
        ends |= {"capacity": capacities_of(result).public(), "cost": costs_of(result).public()}
    return ends
