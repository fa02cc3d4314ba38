"""What all pictures of a flow share: their colours, their widths and their words."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from headrace.errors import show
from headrace.exact.numbers import Array, Numbers
from headrace.model.network import Network
from headrace.model.terminals import Terminals
from headrace.results.columns import cut_behind, network_behind
from headrace.results.cost_flow import CostFlow, costs_of
from headrace.results.flow import Flow

CUT, FLOW, IDLE = "#c0392b", "#2c6fad", "#b4b4b4"
SOURCE_SIDE, SINK_SIDE = "#d6e8f7", "#fdebc8"
INK = "#444444"

_LONGEST_NAME = 22


def short_name(name: object) -> str:
    """Return a name without the end of a long one."""
    text = show(name)
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"


class Subject(NamedTuple):
    """A flow, ready to be drawn."""

    network: Network
    terminals: Terminals
    flows: Array
    sizes: Array  # by arc: its flow as a share of the largest
    crossing: Array  # by arc: whether it is in the cut
    side: Array  # by node: True on the source side
    costs: Numbers | None
    roles: tuple[str, str]  # of the two sets of terminals

    def name(self, node: int) -> str:
        """Return a node's label or name, and its role below that."""
        text = short_name((self.network.labels or self.network.nodes)[node])
        sources, sinks = self.terminals
        return text + f"\n{self.roles[node in sinks]}" * (node in sources or node in sinks)

    def colour(self, arc: int) -> str:
        """Return an arc's colour."""
        return CUT if self.crossing[arc] else FLOW if self.sizes[arc] else IDLE

    def widths(self, arcs: Array) -> Array:
        """Return widths in points. Where all flows are equal, width says nothing, and is slight."""
        sizes = self.sizes[arcs]
        least, most = sizes[sizes > 0].min(initial=1), sizes.max(initial=0) or 1
        return np.where(sizes > 0, 1.1 + min(most / least - 1, 4.4) * sizes / most, 0.7)


def subject_of(flow: Flow) -> Subject:
    """Return what is drawn of a flow."""
    network, cut = network_behind(flow), cut_behind(flow)
    sizes = np.array(abs(flow.flows) / (abs(flow.flows).max(initial=0) or 1), float)
    crossing = np.zeros(network.num_arcs, bool)
    if cut is not None:
        crossing[cut.arcs] = True
    side = np.ones(network.num_nodes, bool) if cut is None else cut.mask
    costs = costs_of(flow) if isinstance(flow, CostFlow) else None
    roles = ("supply", "demand") if flow._meets_supplies else ("source", "sink")
    return Subject(network, flow._terminals, flow.flows, sizes, crossing, side, costs, roles)
