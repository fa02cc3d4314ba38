"""Which method takes which penalties."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.numbers import Array, magnitude, widened
from headrace.labelling.problem import Problem
from headrace.polling import poll
from headrace.runtime.system import physical_memory

CUT, EXPANSION, SWAP = METHODS = ("cut", "expansion", "swap")

_MOST_BYTES = 4 << 30  # for one cut, or for the flows that expansion keeps
_BYTES_AN_ARC, _BYTES_A_NODE = 16, 96
_ROUNDINGS = 4  # how far, in units of their last place, floats may be from convex or a metric
_SLIGHT_BITS = 12


class Plan(NamedTuple):
    """A method, and penalties that it takes."""

    method: str
    table: Array
    mended: bool = False  # they differ from the problem's, by the rounding of floats


class Fault(NamedTuple):
    """The penalties of the pairs of labels `more` exceed those of `less`, by `amount`."""

    amount: int
    more: tuple[tuple[int, int], ...]
    less: tuple[tuple[int, int], ...]


def memory_allowed() -> int:
    """Return the bytes that a method may take when there is one that takes less."""
    memory = physical_memory()
    return min(_MOST_BYTES, memory // 2) if memory else _MOST_BYTES


def plan_for(problem: Problem, method: Any) -> Plan:
    """Return the best method that takes the penalties, or the one asked for."""
    if not isinstance(method, str) or method not in ("auto", *METHODS):
        raise InputError(f"method must be auto, cut, expansion or swap, not {show(repr(method))}")
    table = widened(problem.table, 7 * magnitude(problem.table))
    noise = _noise(table, problem.rounding)
    if method in ("auto", CUT):
        fault = _not_convex(table)
        if fault.amount <= noise:
            plan = Plan(CUT, table)
            if fault.amount > 0:
                plan = Plan(CUT, with_bends(table, bends(table) * (bends(table) > noise)), True)
            if method == CUT or len(table) <= 2 or _bytes(problem, plan) <= memory_allowed():
                return plan
        elif method == CUT:
            raise _refusal(problem, "one cut needs convex penalties", fault)
    if method in ("auto", EXPANSION):
        fault = _not_metric(table)
        if fault.amount <= noise:
            return Plan(EXPANSION, further_apart(table, fault.amount), fault.amount > 0)
        if method == EXPANSION:
            raise _refusal(problem, "expansion moves need a metric", fault)
    if (fault := _not_semimetric(table)).amount > 0:
        raise _refusal(problem, "no method takes penalties that favour unequal labels", fault)
    return Plan(SWAP, table)


def bends(table: Array) -> Array:
    """Return the second differences, which are the capacities of one cut: none may be negative."""
    return -np.diff(np.diff(table, axis=0), axis=1)


def with_bends(table: Array, wanted: Array) -> Array:
    """Return the table with the same first row and column, and these second differences."""
    bent = table[:, :1] + table[:1] - table[0, 0]
    bent[1:, 1:] -= wanted.cumsum(0).cumsum(1)
    return bent


def further_apart(table: Array, amount: int) -> Array:
    """Add to the penalties of unequal labels, which gives each triangle that much slack."""
    return table + (1 - np.eye(len(table), dtype=table.dtype)) * amount


def _noise(table: Array, rounding: float) -> int:
    """Return the largest fault that is put down to rounding. It is slight beside every penalty."""
    above = table[table > table.min()] - table.min()
    least = int(above.min()) if len(above) else 0
    return min(int(_ROUNDINGS * Fraction(rounding) * magnitude(table)), least >> _SLIGHT_BITS)


def _bytes(problem: Problem, plan: Plan) -> int:
    nodes = problem.size * (problem.num_labels - 1)
    arcs = 2 * (nodes + len(problem.tails) * int(np.count_nonzero(bends(plan.table))))
    return nodes * _BYTES_A_NODE + arcs * _BYTES_AN_ARC


def _worst(amounts: Array) -> tuple[int, int, int]:
    a, b = divmod(int(amounts.argmax()), len(amounts))
    return int(amounts[a, b]), a, b


def _not_convex(table: Array) -> Fault:
    amount, a, b = _worst(-bends(table)) if len(table) > 1 else (0, 0, 0)
    return Fault(amount, ((a, b), (a + 1, b + 1)), ((a, b + 1), (a + 1, b)))


def _not_metric(table: Array) -> Fault:
    faults = []
    for via in range(len(table)):
        poll()
        amount, a, b = _worst(table + table[via, via] - table[:, via, None] - table[via])
        faults.append(Fault(amount, ((a, b), (via, via)), ((a, via), (via, b))))
    return max(faults, key=lambda fault: fault.amount)


def _not_semimetric(table: Array) -> Fault:
    amount, a, b = _worst(table.diagonal() + table.diagonal()[:, None] - table - table.T)
    return Fault(amount, ((a, a), (b, b)), ((a, b), (b, a)))


def _refusal(problem: Problem, need: str, fault: Fault) -> InputError:
    def written(pairs: tuple[tuple[int, int], ...]) -> str:
        values = (show(problem.penalties.entry(a * problem.num_labels + b)) for a, b in pairs)
        return f"{' + '.join(f'penalties[{a}, {b}]' for a, b in pairs)} ({' + '.join(values)})"

    *labels, last = sorted({label for pair in fault.more for label in pair})
    return InputError(
        f"{need}: for labels {', '.join(map(str, labels))} and {last}, "
        f"{written(fault.more)} is more than {written(fault.less)}"
    )
