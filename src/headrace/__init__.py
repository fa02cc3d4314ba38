"""Exact, fast maximum flow and minimum cut. The names here are the whole public API."""

import importlib as _importlib
import typing as _typing

from headrace import pickling as _pickling

if _typing.TYPE_CHECKING:
    from headrace.algorithms.catalogue import algorithms
    from headrace.errors import (
        HeadraceError,
        HeadraceWarning,
        InputError,
        Timeout,
        UnboundedError,
        VerificationError,
    )
    from headrace.formats.api import read, write
    from headrace.grid.cut import GridCut, grid_cut
    from headrace.labelling.api import Labelling, label_grid, label_nodes
    from headrace.model.network import Network
    from headrace.problems.batch import solve_many
    from headrace.problems.closure import Closure, max_closure
    from headrace.problems.connectivity import (
        Connectivity,
        DisjointPaths,
        edge_connectivity,
        edge_disjoint_paths,
        node_connectivity,
        node_disjoint_paths,
    )
    from headrace.problems.densest import DensestSubgraph, densest_subgraph
    from headrace.problems.global_cut import global_min_cut
    from headrace.problems.gomory_hu import GomoryHuTree, gomory_hu_tree
    from headrace.problems.matching.api import Matching, bipartite_matching
    from headrace.problems.parametric.api import ParametricCut, parametric_cut
    from headrace.problems.supplies import feasible_flow
    from headrace.problems.transport.api import assign, transport
    from headrace.problems.transport.results import Assignment, Transport
    from headrace.results.cost_flow import CostFlow
    from headrace.results.cut import Cut
    from headrace.results.flow import Flow
    from headrace.results.infeasible import InfeasibleError
    from headrace.solve.api import max_flow, min_cut, verify
    from headrace.solve.cheapest.api import min_cost_flow
    from headrace.solve.solver import Solver
    from headrace.study.compare import compare
    from headrace.study.comparison import Comparison

# A name's module is imported when it is first used, which keeps a first answer quick.
_LATER = {
    "algorithms.catalogue": ("algorithms",),
    "results.cut": ("Cut",),
    "errors": (
        "HeadraceError",
        "HeadraceWarning",
        "InputError",
        "Timeout",
        "UnboundedError",
        "VerificationError",
    ),
    "results.infeasible": ("InfeasibleError",),
    "results.flow": ("Flow",),
    "formats.api": ("read", "write"),
    "grid.cut": ("GridCut", "grid_cut"),
    "labelling.api": ("Labelling", "label_grid", "label_nodes"),
    "model.network": ("Network",),
    "solve.api": ("max_flow", "min_cut", "verify"),
    "solve.cheapest.api": ("min_cost_flow",),
    "results.cost_flow": ("CostFlow",),
    "solve.solver": ("Solver",),
    "problems.batch": ("solve_many",),
    "problems.closure": ("Closure", "max_closure"),
    "problems.connectivity": (
        "Connectivity",
        "DisjointPaths",
        "edge_connectivity",
        "edge_disjoint_paths",
        "node_connectivity",
        "node_disjoint_paths",
    ),
    "problems.densest": ("DensestSubgraph", "densest_subgraph"),
    "problems.global_cut": ("global_min_cut",),
    "problems.gomory_hu": ("GomoryHuTree", "gomory_hu_tree"),
    "problems.matching.api": ("Matching", "bipartite_matching"),
    "problems.parametric.api": ("ParametricCut", "parametric_cut"),
    "problems.supplies": ("feasible_flow",),
    "problems.transport.api": ("assign", "transport"),
    "problems.transport.results": ("Assignment", "Transport"),
    "study.compare": ("compare",),
    "study.comparison": ("Comparison",),
}

_pickling.serve_old_modules()

__version__ = "0.1.0"

__all__ = [
    "Assignment",
    "Closure",
    "Comparison",
    "Connectivity",
    "CostFlow",
    "Cut",
    "DensestSubgraph",
    "DisjointPaths",
    "Flow",
    "GomoryHuTree",
    "GridCut",
    "HeadraceError",
    "HeadraceWarning",
    "InfeasibleError",
    "InputError",
    "Labelling",
    "Matching",
    "Network",
    "ParametricCut",
    "Solver",
    "Timeout",
    "Transport",
    "UnboundedError",
    "VerificationError",
    "algorithms",
    "assign",
    "bipartite_matching",
    "compare",
    "densest_subgraph",
    "edge_connectivity",
    "edge_disjoint_paths",
    "feasible_flow",
    "global_min_cut",
    "gomory_hu_tree",
    "grid_cut",
    "label_grid",
    "label_nodes",
    "max_closure",
    "max_flow",
    "min_cost_flow",
    "min_cut",
    "node_connectivity",
    "node_disjoint_paths",
    "parametric_cut",
    "read",
    "solve_many",
    "transport",
    "verify",
    "write",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not _typing.TYPE_CHECKING:
    # Importing the folder of this name later would put it in the function's place.
    _importlib.import_module("headrace.algorithms")
    del globals()["algorithms"]

    def __getattr__(name: str) -> object:
        for module, names in _LATER.items():
            if name in names:
                found = getattr(_importlib.import_module(f"headrace.{module}"), name)
                globals()[name] = found
                return found
        raise AttributeError(f"module 'headrace' has no attribute {name!r}")
