"""Read the flows that someone claims for a network: a DIMACS solution, or a table."""

from __future__ import annotations

import re
from pkgutil import resolve_name
from typing import Any

import numpy as np

from headrace.errors import show
from headrace.formats.api import READERS
from headrace.formats.detect import format_of, text_start
from headrace.formats.dimacs.solution import Solution, in_order, read_dimacs_solution
from headrace.formats.limits import Limits
from headrace.formats.options import Options
from headrace.formats.reading import Input, open_input
from headrace.model.names import finder
from headrace.model.network import Network, extras_of
from headrace.runtime.job import Job

# A flow adds capacities over their common denominator, so it can span their whole range of
# exponents, their digits and their divisor.
_DIGITS_PER_CAPACITY_DIGIT = 5
_HEADER = rb"(?![cs]\s)[^\n]*[,;\t ]\"?flow\b"  # in the first line
# The flows are read as costs are: they may be negative.
_AS_FLOWS = Options(cost="flow", lower="", unit_capacities=True, directed=True, exact_names=True)


def read_solution(path: Any, network: Network, limits: Limits, job: Job) -> Solution:
    """Read a solution for the arcs of `network`."""
    limits = limits._replace(max_digits=_DIGITS_PER_CAPACITY_DIGIT * limits.max_digits)
    with open_input(path, limits, job) as file:
        if file.peek(4) in (b"PK\x03\x04", b"PAR1") or re.match(_HEADER, text_start(file), re.I):
            return _read_table(file, network)
        return read_dimacs_solution(file, network)


def _read_table(file: Input, network: Network) -> Solution:
    """Rows may be in any order, and those without flow left out."""
    reader = resolve_name(f"headrace.formats.{READERS[format_of(file, 'table')]}")
    table, find = reader(file, _AS_FLOWS._replace(format="table")), finder(network)
    if lost := [name for name in table.nodes if find(str(name)) is None]:
        raise file.error(f"{show(lost[0])} is no node of the problem")
    flows = extras_of(table).costs
    assert flows is not None
    if flows.infinite is not None:
        raise file.error("a flow is infinite")
    ids = np.array([find(str(name)) for name in table.nodes], np.int64)
    return Solution(None, in_order(network, ids[table.tails], ids[table.heads], flows, file))
