"""Read and write DIMACS solutions: a value or a cost, and a flow for each arc of a problem."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import show
from headrace.exact.numbers import Array, Kind, Numbers
from headrace.formats.dimacs.arc_text import arc_text
from headrace.formats.dimacs.lines import LineReader, quoted
from headrace.formats.numerals import Numeral, exact_text
from headrace.formats.reading import Input
from headrace.formats.writing import write_file
from headrace.model.network import Network, extras_of
from headrace.results.cost_flow import CostFlow, cost_kind, exact_cost
from headrace.results.flow import Flow, exact_flows, exact_value

ROUNDED = " Each flow in the table stands for any number that rounds to it as a float."


class Solution(NamedTuple):
    """What a solution file claims."""

    value: Fraction | None  # a table has none
    flows: Numbers | None  # None if the file has the `s` line alone

    def flows_for(self, kind: Kind) -> Numbers | None:
        """Return the flows for a problem of this kind. A table has those of floats rounded."""
        if self.flows is None or self.value is not None or kind is not Kind.FLOAT:
            return self.flows
        return Numbers(self.flows._replace(kind=Kind.FLOAT).public(), Kind.FLOAT)


def read_dimacs_solution(file: Input, network: Network) -> Solution:
    """Read a solution whose arcs must be those of `network`, as read from a DIMACS problem."""
    reader = (_SolutionReader if extras_of(network).costs is None else _SparseReader)(file, network)
    reader.read_lines()
    return reader.solution()


def in_order(
    network: Network, tails: Array, heads: Array, flows: Numbers, file: Input, lines: Any = None
) -> Numbers:
    """Return a flow for each arc, given some by their ends. The others have none.

    Parallel arcs must all be listed, or none, and are then taken in their order.
    """
    own, given = network.tails.astype(np.int64) << 32 | network.heads, tails << 32 | heads
    arcs, order = np.argsort(own, kind="stable"), np.argsort(given, kind="stable")
    own, given = own[arcs], given[order]
    start, first = np.searchsorted(own, given), np.searchsorted(given, given)
    has = np.searchsorted(own, given, "right") - start
    listed = np.searchsorted(given, given, "right") - first
    if (wrong := has != listed).any():
        row = order[at := int(wrong.argmax())]
        names = range(1, network.num_nodes + 1) if lines is not None else network.nodes
        ends = f"{show(names[tails[row]])} -> {show(names[heads[row]])}"
        fault = f"the lines for {ends} number {listed[at]}, and the problem's arcs {has[at]}"
        raise file.error(fault, None if lines is None else int(lines[row]))
    values = np.zeros(network.num_arcs, flows.values.dtype)
    values[arcs[start + np.arange(len(given), dtype=np.int64) - first]] = flows.values[order]
    return flows._replace(values=values)


def write_solution(path: Any, network: Network, flow: Flow, comment: str) -> None:
    """Write the exact flows on a network of numbered nodes."""
    write_file(path, solution_text(network, flow, comment))


def solution_text(network: Network, flow: Flow, comment: str) -> Iterator[bytes]:
    """Yield a solution's lines, with nodes numbered from 1."""
    flows = exact_flows(flow)
    value = exact_text(exact_value(flow), flows.kind)
    if isinstance(flow, CostFlow):
        value = exact_text(exact_cost(flow), cost_kind(flow))
    yield f"c {comment}\ns {value}\n".encode()
    yield from arc_text("f", network.tails, network.heads, flows)


class _SolutionReader(LineReader):
    layout = "f TAIL HEAD FLOW"

    def __init__(self, file: Input, network: Network) -> None:
        super().__init__(file)
        self.num_nodes = network.num_nodes
        self._network = network
        self._value: Fraction | None = None

    def take_other(self, fields: list[str], line: int) -> None:
        letter = fields[0].lower()
        if letter != "s":
            hint = "a DIMACS solution has lines that start with c, s or f"
            if letter == "p":
                hint = "this looks like a problem, not a solution"
            raise self.file.error(f"unknown line {quoted(fields)}: {hint}", line)
        if self._value is not None:
            raise self.file.error("a second 's' line", line)
        if len(fields) != 2:
            raise self.misshapen(fields, "s VALUE", line)
        self._value = self.finite(fields[1], "the value", line).exact()

    def arc_number(self, text: str, field: int, line: int) -> Numeral:
        return self.finite(text, "the flow", line)

    def take_arcs(self, tails: Array, heads: Array, lines: Array) -> None:
        part = slice(self.num_arcs, self.num_arcs + len(lines))
        own_tails, own_heads = self._network.tails[part] + 1, self._network.heads[part] + 1
        room = len(own_tails)
        if (wrong := (tails[:room] != own_tails) | (heads[:room] != own_heads)).any():
            arc = wrong.argmax()
            raise self.file.error(
                f"this flow is on {tails[arc]} -> {heads[arc]}, but the problem's next arc is "
                f"{own_tails[arc]} -> {own_heads[arc]}: each arc needs a line, in the same order",
                int(lines[arc]),
            )
        if room < len(lines):
            raise self.file.error(
                f"more flows than the problem's {self._network.num_arcs:,} arcs", int(lines[room])
            )

    def solution(self) -> Solution:
        """Return what was read, if it is whole."""
        if self._value is None:
            raise self.file.error("there is no 's VALUE' line")
        if 0 < self.num_arcs < self._network.num_arcs:
            raise self.file.error(
                f"the file ends after flows for {self.num_arcs:,} of the problem's "
                f"{self._network.num_arcs:,} arcs; it may be cut off",
                self.last_line,
            )
        return Solution(
            self._value, self.columns[0].finish().as_integers() if self.num_arcs else None
        )


class _SparseReader(_SolutionReader):
    """A minimum-cost solution often lists only the arcs with flow, and in an order of its own."""

    def __init__(self, file: Input, network: Network) -> None:
        super().__init__(file, network)
        self._listed: list[Array] = [np.empty((3, 0), np.int64)]

    def take_arcs(self, tails: Array, heads: Array, lines: Array) -> None:
        self._listed.append(np.array([tails - 1, heads - 1, lines]))

    def solution(self) -> Solution:
        network, (tails, heads, lines) = self._network, np.concatenate(self._listed, axis=1)
        self.num_arcs = network.num_arcs * bool(len(lines))
        value, flows = super().solution()
        return Solution(value, flows and in_order(network, tails, heads, flows, self.file, lines))
