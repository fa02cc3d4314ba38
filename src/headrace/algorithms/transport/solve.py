"""Lay a problem out for the kernels, run them, and collect the plan."""

from __future__ import annotations

import math
from typing import Literal, NamedTuple, NoReturn

import numpy as np

from headrace.algorithms.cheapest.spanning_tree import Tree
from headrace.algorithms.transport.basis import Basis, Costs
from headrace.algorithms.transport.prices import LARGEST_BITS
from headrace.algorithms.transport.shortlist import LENGTH, Shortlist
from headrace.algorithms.transport.simplex import simplex
from headrace.exact.digits import DIGIT_BITS, digits_of
from headrace.exact.numbers import EXACT_IN_FLOAT, LOWEST_FLOAT_BIT, Array, Kind, Numbers, magnitude
from headrace.model.matrix import Plan, Problem, settle_minus_infinity
from headrace.polling import polled
from headrace.runtime.job import Job, shares

_FLOAT_PLACES = np.ldexp(1.0, np.arange(LOWEST_FLOAT_BIT, 1024, DIGIT_BITS, dtype=np.int32))
_NO_LONGS, _NO_NODES = np.empty(0, np.int64), np.empty(0, np.int32)
_FIRST_SCALE = np.array([math.inf, math.inf, 0, 0, 0, 0])
_SPARE_BITS = 1024 - LARGEST_BITS
_SHARES_A_THREAD = 4


class _TooLarge(Exception):
    """A cost that matters is too near the largest float, or is minus infinity."""


class _Exact(NamedTuple):
    """The numbers of `Costs`, and the exponent of their lowest place in the matrix's units."""

    values: Array
    digits: Array = _NO_LONGS
    places: Array = _FLOAT_PLACES
    depth: int = 0
    unit: int = LOWEST_FLOAT_BIT


def solve(problem: Problem, turned: bool, job: Job) -> Plan:
    """Return the cheapest plan of those that ship the most. Dense costs lie as `turned` needs."""
    matrix, amounts = problem.matrix, problem.amounts.values
    (rows, width), costs, order = matrix.shape, matrix.costs, None
    if not rows or not width:
        return Plan(_NO_LONGS, _NO_LONGS.reshape(0, 1), np.zeros((rows + width, 1), np.int64), 0)
    if turned:
        rows, width, amounts = width, rows, np.roll(amounts, width)
    first, columns = _NO_LONGS, _NO_NODES
    if matrix.ends is not None:
        near, far = matrix.ends
        if turned:
            order = np.argsort(far, kind="stable")
            near, far, costs = far[order], near[order], costs.select(order)
        first = np.searchsorted(near, np.arange(rows + 1, dtype=np.int64)).astype(
            np.int64, copy=False
        )
        columns = far.astype(np.int32)
    layout: Literal["C", "F"] = "F" if turned else "C"
    forbidden = None if costs.infinite is None else costs.infinite.ravel(layout)
    values = costs.values.ravel(layout)
    exact = _Exact(values) if values.dtype == np.float64 else _of_integers(values, forbidden)
    while True:
        laid = Costs(exact.values, first, columns, *exact[1:4], rows, width)
        try:
            cells, flows, prices, lowest = _run(laid, amounts, job)
            break
        except _TooLarge:
            settle_minus_infinity(matrix)
            exact = _scaled_down(costs.values.ravel(layout))
    if turned:
        cells = cells % width * rows + cells // width if order is None else order[cells]
        rising, prices = cells.argsort(), -np.roll(prices, width, axis=0)
        cells, flows = cells[rising], flows[rising]
    return Plan(cells, flows, prices, exact.unit + lowest * DIGIT_BITS)


def _run(costs: Costs, amounts: Array, job: Job) -> tuple[Array, Array, Array, int]:
    """Return the cells in use, their flows, the prices, and the place of their lowest digit."""
    nodes, rows = len(amounts), costs.rows
    given = digits_of(amounts)
    flows = np.zeros((nodes + 1, given.shape[1]), np.int64)
    flows[:nodes] = given
    idle, *links = np.empty((7, nodes + 1), np.int32)
    tree = Tree(idle, idle, *links, np.zeros(nodes + 1))  # type: ignore[call-arg]
    cells, window = np.empty(nodes, np.int64), np.zeros(2, np.int64)
    digits = np.empty((nodes + 2) * len(costs.places), np.int64)  # most of it is never touched
    scale = _FIRST_SCALE.copy()
    basis = Basis(tree, cells, flows.ravel(), digits, scale, window, given.shape[1], _overflow)
    size = rows * LENGTH
    entries = np.empty(size), np.empty(size, np.int32), np.empty(size, np.int64)
    lists, start = Shortlist(*entries, np.empty(rows), np.empty(LENGTH)), 0
    job.stage("solving")
    if (threads := job.threads_for(len(costs.values))) > 1 and rows > 1:

        def list_rows(job: Job, share: tuple[int, int]) -> None:
            own = lists._replace(gaps=np.empty(4 * LENGTH)[LENGTH:])
            job.call(simplex, costs, basis, own, *share, job.run)

        job.each(list_rows, shares(rows, min(threads * _SHARES_A_THREAD, rows)), threads)
        start = rows
    used = job.call(simplex, costs, basis, lists, start, rows, job.run)
    slots, (lowest, depth) = cells.argsort()[nodes - used :], window.tolist()
    return cells[slots], flows[slots], digits[: nodes * depth].reshape(nodes, depth).copy(), lowest


def _overflow() -> NoReturn:
    raise _TooLarge


def _of_integers(integers: Array, forbidden: Array | None, unit: int = 0) -> _Exact:
    """Return them as floats, with their digits if that rounds them."""
    if (size := magnitude(integers)) <= EXACT_IN_FLOAT:
        exact = _Exact(integers.astype(np.float64), unit=LOWEST_FLOAT_BIT + unit)
    else:
        shift = max(size.bit_length() + 1 - LARGEST_BITS, 0)
        if shift:
            scaled = (integer / (1 << shift) for integer in polled(integers))
            values = np.fromiter(scaled, np.float64, len(integers))
        else:
            values = integers.astype(np.float64)
        digits = digits_of(integers)
        exponents = np.arange(digits.shape[1] + 2, dtype=np.int32) * DIGIT_BITS - shift
        with np.errstate(under="ignore", over="ignore"):
            places = np.ldexp(1.0, exponents)
        exact = _Exact(values, digits.ravel(), places, digits.shape[1], unit)
    if forbidden is not None:
        exact.values[forbidden] = math.inf
    return exact


def _scaled_down(floats: Array) -> _Exact:
    """Return floats that are all within the limit, or integers if the smallest would lose bits."""
    allowed = floats < math.inf
    sizes = np.abs(floats)
    if sizes.max(initial=0, where=allowed) <= 2.0**LARGEST_BITS:
        return _Exact(floats)
    if sizes.min(initial=1, where=sizes > 0) > 2.0 ** (_SPARE_BITS - 1021):
        return _Exact(
            np.ldexp(floats, -_SPARE_BITS, out=sizes), unit=LOWEST_FLOAT_BIT + _SPARE_BITS
        )
    whole = Numbers(np.where(allowed, floats, 0), Kind.FLOAT).as_integers()
    return _of_integers(whole.values, ~allowed, 1 - whole.denominator.bit_length())
