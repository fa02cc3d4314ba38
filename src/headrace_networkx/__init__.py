"""What NetworkX is told of Headrace's backend.

Every `import networkx` loads this, so it stands outside `headrace`, which would import NumPy.
"""

from typing import Any

FLOWS = (
    "maximum_flow",
    "maximum_flow_value",
    "minimum_cut",
    "minimum_cut_value",
    "gomory_hu_tree",
    "stoer_wagner",
)
COSTS = (
    "max_flow_min_cost",
    "min_cost_flow",
    "min_cost_flow_cost",
    "network_simplex",
    "capacity_scaling",
)
CONNECTIVITY = (
    "all_pairs_node_connectivity",
    "average_node_connectivity",
    "edge_connectivity",
    "edge_disjoint_paths",
    "local_edge_connectivity",
    "local_node_connectivity",
    "minimum_edge_cut",
    "minimum_node_cut",
    "minimum_st_edge_cut",
    "minimum_st_node_cut",
    "node_connectivity",
    "node_disjoint_paths",
)


def backend_info() -> dict[str, Any]:
    """Return the backend's description."""
    return {
        "backend_name": "headrace",
        "project": "headrace",
        "package": "headrace",
        "short_summary": "Exact, fast maximum flow and minimum cut.",
        "functions": {name: {} for name in FLOWS + COSTS + CONNECTIVITY},
    }
