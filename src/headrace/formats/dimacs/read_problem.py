"""Read a DIMACS maximum-flow problem."""

from __future__ import annotations

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.ids import check_count
from headrace.exact.numbers import Array, Numbers
from headrace.formats.detect import dimacs_problem
from headrace.formats.dimacs.lines import LineReader, quoted
from headrace.formats.numerals import Numeral
from headrace.formats.options import Options
from headrace.formats.reading import Input
from headrace.model.network import Network, assemble

_ROLES = {"s": "source", "t": "sink"}


def read_dimacs(file: Input, options: Options) -> Network:
    """Return the network in a file, with nodes 1..N."""
    if (kind := dimacs_problem(file)) in ("edge", "edges", "col", "cut"):
        from headrace.formats.dimacs.read_graph import read_graph

        return read_graph(file, options)
    options.allow("a DIMACS file")
    reader = ProblemReader(file)
    if kind in ("min", "asn"):
        from headrace.formats.dimacs.read_costs import AssignmentReader, CostReader

        reader = CostReader(file) if kind == "min" else AssignmentReader(file)
    reader.read_lines()
    return reader.network()


class ProblemReader(LineReader):
    """An `n` line names a terminal."""

    header = "p max NODES ARCS"
    layout = "a TAIL HEAD CAPACITY"

    def __init__(self, file: Input) -> None:
        super().__init__(file)
        self._header_line = 0
        self._promised = 0
        self._terminals: dict[str, tuple[int, int]] = {}  # by role: the node, and its line
        self._tails: list[Array] = []
        self._heads: list[Array] = []

    def take_other(self, fields: list[str], line: int) -> None:
        letter = fields[0].lower()
        if letter == "p":
            self._take_header(fields, line)
        elif letter == "n":
            self.take_node(fields, line)
        else:
            hint = "a DIMACS problem has lines that start with c, p, n or a"
            if letter in ("s", "f") and not self._header_line:
                hint = "this looks like a solution, not a problem"
            raise self.file.error(f"unknown line {quoted(fields)}: {hint}", line)

    def _take_header(self, fields: list[str], line: int) -> None:
        if self._header_line:
            raise self.file.error(f"a second 'p' line; the first is line {self._header_line}", line)
        if len(fields) != 4 or fields[1].lower() != self.header.split()[1]:
            raise self.misshapen(fields, self.header, line)
        self.num_nodes = self._count(fields[2], "nodes", line)
        self._promised = self._count(fields[3], "arcs", line)
        self._header_line = line

    def _count(self, text: str, what: str, line: int) -> int:
        count = self.whole(text, f"the number of {what}", line)
        try:
            return check_count(count, what)
        except InputError as error:
            raise self.file.error(str(error), line) from None

    def take_node(self, fields: list[str], line: int) -> None:
        """Read an `n` line."""
        if len(fields) != 3 or (role := _ROLES.get(fields[2].lower())) is None:
            raise self.misshapen(fields, "n NODE s' or 'n NODE t", line)
        node = self.node(fields[1], line)
        if role in self._terminals:
            first = self._terminals[role][1]
            raise self.file.error(f"a second {role}; the first is on line {first}", line)
        if any(node == other for other, _ in self._terminals.values()):
            raise self.file.error(f"source and sink are the same node ({node})", line)
        self._terminals[role] = (node, line)

    def arc_number(self, text: str, field: int, line: int) -> Numeral | None:
        numeral = self.numeral(text, "the capacity", line)
        if numeral is not None and numeral.digits < 0:
            raise self.file.error(f"the capacity is negative ({show(text)})", line)
        return numeral

    def take_arcs(self, tails: Array, heads: Array, lines: Array) -> None:
        if not 0 < self._header_line < lines[0]:
            raise self._before_header(int(lines[0]))
        if max(tails.max(), heads.max()) > self.num_nodes:
            larger = np.maximum(tails, heads)
            arc = (larger > self.num_nodes).argmax()
            raise self.outside(int(larger[arc]), int(lines[arc]))
        if len(lines) > (room := self._promised - self.num_arcs):
            raise self.file.error(
                f"more arcs than the {self._promised:,} that line {self._header_line} promises",
                int(lines[room]),
            )
        tails -= 1
        heads -= 1
        self._tails.append(tails)
        self._heads.append(heads)

    def outside(self, node: int, line: int) -> InputError:
        return super().outside(node, line) if self._header_line else self._before_header(line)

    def _before_header(self, line: int) -> InputError:
        return self.file.error(f"a '{self.header}' line must come before this one", line)

    def capacities(self) -> Numbers:
        """Return those of all arcs."""
        return self.columns[self.layout.split()[3:].index("CAPACITY")].finish()

    def network(self) -> Network:
        """Return what was read, if it is all that the header promised."""
        if not self._header_line:
            empty = "the file is empty: " if not self.last_line else ""
            raise self.file.error(f"{empty}there is no '{self.header}' line")
        if self.num_arcs < self._promised:
            raise self.file.error(
                f"the file ends after {self.num_arcs:,} of the {self._promised:,} arcs that line "
                f"{self._header_line} promises; it may be cut off",
                self.last_line,
            )
        ends = {role: node for role, (node, _) in self._terminals.items()}
        return assemble(
            _drain(self._tails),
            _drain(self._heads),
            self.capacities(),
            range(1, self.num_nodes + 1),
            source=ends.get("source"),
            sink=ends.get("sink"),
        )


def _drain(parts: list[Array]) -> Array:
    """Join the parts and free them, so that only one column at a time is held twice."""
    joined = np.concatenate([np.empty(0, np.int32), *parts])
    parts.clear()
    return joined
