"""Read a DIMACS minimum-cost or assignment problem."""

from __future__ import annotations

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.numbers import Array, Kind, Numbers
from headrace.formats.column import WHOLE, Column
from headrace.formats.dimacs.read_problem import ProblemReader
from headrace.formats.numerals import Numeral
from headrace.formats.reading import Input
from headrace.model.bounds import checked_bounds
from headrace.model.network import Extras, Network, Supplies, remade
from headrace.model.terminals import Terminals


class CostReader(ProblemReader):
    """An `n` line gives a node's supply."""

    header = "p min NODES ARCS"
    layout = "a TAIL HEAD LOWER CAPACITY COST"
    signed = True

    def __init__(self, file: Input) -> None:
        super().__init__(file)
        self._lines: dict[int, int] = {}  # by node: the line of its supply
        self._supplies: dict[int, Numeral | None] = {}  # in the same order

    def take_node(self, fields: list[str], line: int) -> None:
        if len(fields) != 3:
            raise self.misshapen(fields, "n NODE SUPPLY", line)
        node = self.node(fields[1], line)
        if (first := self._lines.setdefault(node, line)) != line:
            raise self.file.error(f"a second supply for node {node}; one is on line {first}", line)
        self._supplies[len(self._supplies)] = self.finite(fields[2], "the supply", line)

    def arc_number(self, text: str, field: int, line: int) -> Numeral | None:
        if field == 1:
            return super().arc_number(text, field, line)
        numeral = self.finite(text, "the cost" if field else "the lower bound", line)
        if not field and numeral.digits < 0:
            raise self.file.error(f"the lower bound is negative ({show(text)})", line)
        return numeral

    def network(self) -> Network:
        """Return the network with its costs, lower bounds and supplies."""
        network, count, supplies = super().network(), len(self._lines), Column(self.file)
        supplies.extend(np.zeros(count, np.int64), np.full(count, WHOLE), self._supplies)
        nodes: Array = np.array(list(self._lines), np.int64) - 1
        extras = Extras(
            costs=self.columns[2].finish(),
            lower=self.columns[0].finish(),
            supplies=Supplies(nodes, supplies.finish()),
        )
        network = remade(network, extras=extras)
        try:
            checked_bounds(network, Terminals((), ()))
        except InputError as error:
            raise self.file.error(str(error)) from None
        return network


class AssignmentReader(ProblemReader):
    """An `n` line names a left node. Each of those supplies 1, and each head demands 1."""

    header = "p asn NODES ARCS"
    layout = "a LEFT RIGHT COST"
    signed = True

    def __init__(self, file: Input) -> None:
        super().__init__(file)
        self._left: set[int] = set()

    def take_node(self, fields: list[str], line: int) -> None:
        if len(fields) != 2:
            raise self.misshapen(fields, "n NODE", line)
        self._left.add(self.node(fields[1], line) - 1)

    def arc_number(self, text: str, field: int, line: int) -> Numeral | None:
        return self.numeral(text, "the cost", line)

    def capacities(self) -> Numbers:
        return Numbers(np.ones(self.num_arcs, np.int64), Kind.INT)

    def network(self) -> Network:
        """Return the network with its costs and supplies."""
        network, left = super().network(), np.array(sorted(self._left), np.int64)
        if (wrong := ~np.isin(network.tails, left) | np.isin(network.heads, left)).any():
            tail, head = (ends[wrong.argmax()] + 1 for ends in (network.tails, network.heads))
            raise self.file.error(
                f"the arc {tail} -> {head} must lead from a node with an 'n' line to one without"
            )
        nodes = np.append(left, np.unique(network.heads))
        amounts = np.where(np.arange(len(nodes), dtype=np.int64) < len(left), 1, -1).astype(
            np.int64
        )
        supplies = Supplies(nodes, Numbers(amounts, Kind.INT))
        extras = Extras(costs=self.columns[0].finish(), supplies=supplies, two_sided=True)
        return remade(network, extras=extras)
