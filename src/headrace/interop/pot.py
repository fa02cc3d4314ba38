"""Stand-ins for POT's `emd` and `emd2`, on NumPy arrays and SciPy's sparse matrices."""

from __future__ import annotations

from typing import Any

import numpy as np

from headrace.errors import InputError, show, warn
from headrace.exact.numbers import Array
from headrace.problems.transport.api import transport
from headrace.problems.transport.results import Transport

__all__ = ["emd", "emd2"]

_TOLERANCE = 1.5e-6  # between the two totals, as in POT
_INFEASIBLE, _OPTIMAL = 0, 1


class _Mismatch(InputError, AssertionError):
    """POT raises AssertionError where the histograms do not fit each other or the costs."""


def emd(
    a: Any,
    b: Any,
    M: Any,
    numItermax: int = 100_000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """Return the cheapest plan, and with `log` a dict of its cost and the dual variables too.

    It always runs to the optimum, so `numItermax`, `numThreads` and `potentials_init` do nothing.
    """
    a, b, costs, kind = _arrays(a, b, M)
    if b.ndim != 1:
        raise _Mismatch(f"b must be one histogram, not of shape {b.shape}; emd2 takes several")
    found, report = _solved(a, b, costs, log, center_dual, check_marginals)
    plan = _plan(found, kind)
    return (plan, report) if log else plan


def emd2(
    a: Any,
    b: Any,
    M: Any,
    processes: int = 1,
    numItermax: int = 100_000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """Return the least cost, or a list with one for each column of `b`. See `emd`."""
    a, b, costs, kind = _arrays(a, b, M)

    def loss(target: Array) -> Any:
        found, report = _solved(
            a, target, costs, log or return_matrix, center_dual, check_marginals
        )
        cost = (kind if kind.kind == "f" else np.dtype(float)).type(found.cost)
        if return_matrix:
            report["G"] = _plan(found, kind)
        return [cost, report] if log or return_matrix else cost

    return loss(b) if b.ndim == 1 else [loss(column) for column in b.T]


def _arrays(a: Any, b: Any, costs: Any) -> tuple[Array, Array, Any, np.dtype[Any]]:
    """Return them with equal shares for an empty histogram, and the type of the results."""
    if any(getattr(given, "requires_grad", False) for given in (a, b, costs)):
        raise InputError("the stand-in gives no gradients: detach the tensors, or use POT")
    costs = costs if hasattr(costs, "tocoo") else np.asarray(costs)
    if len(costs.shape) != 2:
        raise _Mismatch(f"M must be a matrix, not of shape {costs.shape}")
    sides = [np.asarray(side, float if isinstance(side, list) else None) for side in (a, b)]
    kind = next(
        (side.dtype for side in sides if side.size), np.result_type(costs.dtype, np.float32)
    )
    a, b = (
        side.astype(float) if side.size else np.full(count, 1 / max(count, 1))
        for side, count in zip(sides, costs.shape, strict=True)
    )
    if (a.ndim, *a.shape, *b.shape[:1]) != (1, *costs.shape) or b.ndim > 2:
        raise _Mismatch(f"a and b have the shapes {a.shape} and {b.shape}, but M has {costs.shape}")
    return a, b, costs, kind


def _solved(
    a: Array, b: Array, costs: Any, log: bool, centred: bool, checked: bool
) -> tuple[Transport, dict[str, Any]]:
    """As in POT, `b` is first scaled to the total of `a`."""
    total, other = float(a.sum()), float(b.sum())
    if checked and abs(total - other) >= _TOLERANCE:
        raise _Mismatch(f"a and b must have the same sum, not {show(total)} and {show(other)}")
    found = transport(costs, a, b * (total / other) if other else b, partial=True)
    fault = None
    if found.value < total * (1 - 1e-9):
        warn(
            fault := f"Problem infeasible: only {show(found.value)} of {show(total)} can be shipped"
        )
    if not log:
        return found, {}
    u, v = (np.array(side, float) for side in found.prices)
    if centred and total:
        shift = (b @ v - a @ u) / (total + other)
        u, v = u + shift, v - shift
    code = _INFEASIBLE if fault else _OPTIMAL
    return found, {"cost": found.cost, "u": u, "v": v, "warning": fault, "result_code": code}


def _plan(found: Transport, kind: np.dtype[Any]) -> Any:
    if kind.kind != "f" and (found.amounts % 1).any():
        warn("the plan is of floats, as the integers of the histogram cannot hold it")
        kind = np.dtype(float)
    plan = found.plan.astype(kind, copy=False)
    return plan.tocoo() if hasattr(plan, "tocoo") else plan
