"""Check an assignment or a transport plan, in exact arithmetic.

A plan is largest if no augmenting path leads from a row with supply left to a column with demand
left. It is the cheapest of those if there are prices such that no pair costs less than the prices
of its two ends, each pair in use costs just that, and each row or column with something left has
the highest price of its side. A pair that is full may cost less.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from headrace.errors import VerificationError, show
from headrace.exact.numbers import Array, Numbers, magnitude, sums_by, widened
from headrace.model.matrix import Matrix, Problem
from headrace.model.terminals import Skeleton
from headrace.polling import poll, polled
from headrace.results.certificate.search import open_nodes
from headrace.runtime.job import Job

_BLOCK = 1 << 16


def left_over(problem: Problem, cells: Array, flows: Array) -> Array:
    """Return what each row, and then each column, has left of its amount."""
    amounts, (rows, columns) = problem.amounts.values, problem.matrix.ends_of(cells)
    nodes = np.concatenate([rows, columns + problem.matrix.shape[0]])
    return amounts - sums_by(nodes, np.tile(flows, 2), len(amounts))


def reached_from_rows(problem: Problem, cells: Array, left: Array, job: Job) -> Array:
    """Return which rows and columns an alternating path reaches from the rows with supply left."""
    matrix, nodes, count = problem.matrix, len(left), problem.matrix.shape[0]
    forward = matrix.allowed().ravel()
    pairs = np.flatnonzero(forward)
    backward = np.zeros(len(pairs), bool)
    backward[np.searchsorted(pairs, cells)] = True
    starts, (rows, columns) = np.flatnonzero(left[:count] > 0), matrix.ends_of(pairs)
    tails = np.concatenate([rows, np.full(len(starts), nodes)], dtype=np.int32, casting="unsafe")
    heads = np.concatenate([columns + count, starts], dtype=np.int32, casting="unsafe")
    backward = np.append(backward, np.zeros(len(starts), bool))
    forward = ~backward if problem.once else np.ones(len(backward), bool)
    skeleton = Skeleton(tails, heads, nodes + 2, nodes, nodes + 1, True)
    return open_nodes(skeleton, forward, backward, job)[0][:nodes]


def check_plan(problem: Problem, cells: Array, flows: Array, prices: Numbers, job: Job) -> Array:
    """Raise unless the plan is feasible, largest and cheapest. Return what is left over.

    The prices are those of the rows and then of the columns, as integers.
    """
    matrix, count = problem.matrix, problem.matrix.shape[0]
    if (
        (cells[1:] <= cells[:-1]).any()
        or (flows <= 0).any()
        or (problem.once and (flows > 1).any())
    ):
        raise VerificationError("a pair is taken twice, or with an amount that it cannot have")
    if not (allowed := matrix.allowed().ravel()[cells]).all():
        raise VerificationError(f"{matrix.name_pair(cells[allowed.argmin()])} are a forbidden pair")
    if ((left := left_over(problem, cells, flows)) < 0).any():
        raise VerificationError(f"{_name(matrix, int((left < 0).argmax()))} is over its limit")
    if left[:count].any() and left[count:].any():
        wanting = reached_from_rows(problem, cells, left, job)[count:] & (left[count:] > 0)
        if wanting.any():
            column = _name(matrix, count + int(wanting.argmax()))
            raise VerificationError(f"more could go to {column}")
    for start, side in ((0, prices.values[:count]), (count, prices.values[count:])):
        if len(side) and (low := (side < side.max()) & (left[start : start + len(side)] > 0)).any():
            node = _name(matrix, start + int(low.argmax()))
            raise VerificationError(f"{node} has something left, but not the highest price")
    reduced = _reduced(matrix, cells, prices)
    if (dear := reduced > 0 if problem.once else reduced != 0).any():
        pair = matrix.name_pair(cells[dear.argmax()])
        raise VerificationError(f"{pair} are paired, but their prices do not add up to the cost")
    for near in _in_doubt(matrix, prices):
        if len(cheap := np.setdiff1d(near[_reduced(matrix, near, prices) < 0], cells)):
            raise VerificationError(f"{matrix.name_pair(cheap[0])} cost less than their prices")
    return left


def _name(matrix: Matrix, node: int) -> str:
    side = int(node >= matrix.shape[0])
    return f"{('row', 'column')[side]} {show(matrix.names[side][node - side * matrix.shape[0]])}"


def _reduced(matrix: Matrix, cells: Array, prices: Numbers) -> Array:
    """Return a positive multiple of each cell's cost less the prices of its ends."""
    costs, (rows, columns) = matrix.costs_at(cells).as_integers(), matrix.ends_of(cells)
    denominator = math.lcm(costs.denominator, prices.denominator)
    near, far = (prices.select(end).over(denominator) for end in (rows, columns + matrix.shape[0]))
    return widened(costs.over(denominator), magnitude(near) + magnitude(far)) - near - far


def _in_doubt(matrix: Matrix, prices: Numbers) -> Iterator[Array]:
    """Yield the allowed cells, in blocks, but for those that floats show to be dear enough."""
    costs, (count, width), allowed = matrix.costs.values, matrix.shape, matrix.allowed()
    rough = None
    if costs.dtype != object:
        unit = Fraction(matrix.costs.denominator, prices.denominator)
        rough = np.array([_above(price * unit) for price in polled(prices.values.tolist())])
    step = _BLOCK if matrix.ends else max(_BLOCK // max(width, 1), 1)
    for start in range(0, len(costs), step):
        poll()
        part = slice(start, start + step)
        doubt = allowed[part]
        if rough is not None:
            if matrix.ends:
                near, far = rough[matrix.ends[0][part]], rough[matrix.ends[1][part] + count]
            else:
                near, far = rough[:count][part, None], rough[count:]
            with np.errstate(over="ignore"):
                doubt = doubt & ~(costs[part] > near + far)  # rounding keeps the order
        yield np.flatnonzero(doubt) + start * (1 if matrix.ends else width)


def _above(price: Fraction) -> float:
    """Return a float that is no smaller."""
    try:
        return math.nextafter(price, math.inf)
    except OverflowError:
        return math.inf
