"""Stand-ins for SciPy's maximum flow, matchings and assignment. None wraps or rounds a number."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError, warn
from headrace.exact.missing import is_missing
from headrace.exact.numbers import EXACT_IN_FLOAT, INT64_MAX, Array, magnitude
from headrace.model.network import Network
from headrace.problems.transport.api import assign

__all__ = [
    "MaximumFlowResult",
    "linear_sum_assignment",
    "maximum_bipartite_matching",
    "maximum_flow",
    "min_weight_full_bipartite_matching",
]


class MaximumFlowResult(NamedTuple):
    """As SciPy's."""

    flow_value: int
    flow: Any  # antisymmetric, with an entry for each arc and for its reverse


def maximum_flow(
    csgraph: Any, source: int, sink: int, *, method: str = "dinic"
) -> MaximumFlowResult:
    """Solve a square CSR matrix of integers. Both of SciPy's methods run the default solver."""
    from headrace.solve.api import max_flow

    if not hasattr(csgraph, "tocoo") or csgraph.format != "csr":
        raise TypeError("graph must be in CSR format")
    if csgraph.dtype.kind not in "iu":
        raise InputError("graph capacities must be integers")
    if method not in ("dinic", "edmonds_karp"):
        raise InputError(f"{method} method is not supported yet.")
    network = Network.from_scipy(csgraph)
    result = max_flow(network, [source], [sink])
    if result.flows.dtype == object or (largest := magnitude(result.flows)) > INT64_MAX:
        raise InputError("a flow does not fit a sparse matrix's 64 bits: use headrace.max_flow")
    ends = (
        np.concatenate([network.tails, network.heads]),
        np.concatenate([network.heads, network.tails]),
    )
    entries = (np.concatenate([result.flows, -result.flows]), ends)
    flow = type(csgraph)(entries, shape=csgraph.shape)
    narrow = largest < 2**31 and magnitude(flow.data) < 2**31
    assert isinstance(result.value, int)
    return MaximumFlowResult(result.value, flow.astype(np.int32) if narrow else flow)


def linear_sum_assignment(cost_matrix: Any, maximize: bool = False) -> tuple[Array, Array]:
    """Return the rows and the columns of the best assignment that fills the smaller side."""
    costs = np.asarray(cost_matrix)
    if costs.ndim != 2:
        raise InputError(f"expected a matrix (2-D array), got a {costs.ndim} array")
    if costs.dtype.kind not in "biufO":
        raise TypeError(f"Cannot cast array data from {costs.dtype!r} to real numbers")
    if costs.dtype.kind == "f" and not hasattr(cost_matrix, "__array__"):
        costs = np.array(cost_matrix, object) if (abs(costs) >= EXACT_IN_FLOAT).any() else costs
    if costs.size and costs.dtype.kind in "fO":
        floats = costs if costs.dtype.kind == "f" else np.array([*map(_unless_finite, costs.flat)])
        if not (floats.max() < np.inf if maximize else floats.min() > -np.inf):
            raise InputError("matrix contains invalid numeric entries")
    found = assign(costs, maximize=bool(maximize))
    if found.size < min(costs.shape):
        raise InputError("cost matrix is infeasible")
    return found.rows.astype(np.intp, copy=False), found.columns.astype(np.intp, copy=False)


def _unless_finite(cost: Any) -> float:
    return np.nan if is_missing(cost) else float(cost) if abs(cost) == np.inf else 0.0


def min_weight_full_bipartite_matching(
    biadjacency: Any, maximize: bool = False
) -> tuple[Array, Array]:
    """As `linear_sum_assignment`, on a sparse matrix. As in SciPy, a stored 0 is no edge."""
    matrix = _sparse(biadjacency).tocsr()
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"expected a matrix containing numerical entries, got {matrix.dtype}")
    if not matrix.data.all():
        warn("explicit zero weights are removed before matching")
        (matrix := matrix.copy()).eliminate_zeros()
    found = assign(matrix, maximize=bool(maximize))
    if found.size < min(matrix.shape):
        raise InputError("no full matching exists")
    return found.rows.astype(np.int32), found.columns.astype(np.int32)


def maximum_bipartite_matching(graph: Any, perm_type: str = "row") -> Array:
    """Return the row that is matched to each column, or for "column" the reverse; -1 is none."""
    from headrace.problems.matching.api import bipartite_matching

    if perm_type not in ("row", "column"):
        raise InputError(f"perm_type must be 'row' or 'column', not {perm_type!r}")
    _, rows, columns, _ = bipartite_matching(_sparse(graph))._matched
    places, partners = (columns, rows) if perm_type == "row" else (rows, columns)
    matched = np.full(graph.shape[perm_type == "row"], -1, np.int32)
    matched[places] = partners
    return matched


def _sparse(graph: Any) -> Any:
    if not hasattr(graph, "tocoo"):
        raise TypeError("graph must be sparse")
    return graph
