"""An assignment in which rows and columns both take several pairs, but no pair twice.

That needs a capacity on each pair, which the kernels for a matrix do not have.
"""

from __future__ import annotations

import numpy as np

from headrace.algorithms.cheapest import catalogue
from headrace.exact.digits import digits_of
from headrace.exact.numbers import Kind, Numbers
from headrace.model.bounds import checked_bounds, supply_terminals
from headrace.model.matrix import Plan, Problem, settle_minus_infinity
from headrace.model.network import Supplies, assemble
from headrace.model.terminals import Terminals
from headrace.results.cost_flow import added_up
from headrace.runtime.job import Job
from headrace.solve.cheapest.shipment import Shipment, cheapest, with_limits
from headrace.solve.feasible_first import most_shipped


def solve_by_flow(problem: Problem, job: Job) -> Plan:
    """Return the cheapest of the largest plans, as a flow on a list of arcs."""
    matrix, limits = problem.matrix, problem.amounts.values
    job.stage("building")
    settle_minus_infinity(matrix)
    cells, rows = np.flatnonzero(matrix.allowed()).astype(np.int64), matrix.shape[0]
    near, far = matrix.ends_of(cells)
    job.poll()
    tails, heads = near.astype(np.int32), (far + rows).astype(np.int32)
    nodes, ones = np.arange(len(limits), dtype=np.int64), np.ones(len(cells), np.int64)
    network = assemble(tails, heads, Numbers(ones, Kind.INT), range(len(nodes)))
    job.poll()
    supplies = Supplies(nodes, Numbers(np.where(nodes < rows, limits, -limits), Kind.INT))
    bounds = checked_bounds(network, Terminals((), ()), supplies=supplies)
    bounds = bounds._replace(partial=True, rounding=None)
    job.poll()
    value = most_shipped(network, supply_terminals(bounds), bounds, job)[0]
    shipment = Shipment(tails, heads, ones, matrix.costs_at(cells).values, 0 * nodes, None)
    job.poll()
    shipment = with_limits(shipment, nodes, supplies.amounts.values, value)
    flows, parts = cheapest(shipment, catalogue.module_of("auto").solve, job)
    prices, unit = added_up(parts)
    # A row or column that is in no pair may lie beyond the price of the source or the sink.
    prices = np.append(
        np.maximum(prices[:rows], prices[-2]), np.minimum(prices[rows:-2], prices[-1])
    )
    used = cells[flows[: len(cells)] > 0]
    return Plan(used, None, digits_of(prices), unit)
