"""The NetworkX backend and `flow_func`. CI runs this file on the newest NetworkX too."""

import itertools
import math
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from their_suites import calls_served

import headrace as hr
from headrace.interop.networkx import flow_func

OURS = {"backend": "headrace"}
NETWORKX_TESTS = ["networkx.algorithms.flow", "networkx.algorithms.connectivity"]
ONLY_OUR_FLOW_FUNC = """
from headrace.interop.networkx import flow_func
for name in ("flow_funcs", "all_funcs"):
    if hasattr(module, name):
        setattr(module, name, type(getattr(module, name))([flow_func]))
"""


def test_networkx_suite_on_the_backend(tmp_path):
    variables = {"NETWORKX_TEST_BACKEND": "headrace", "NETWORKX_FALLBACK_TO_NX": "True"}
    assert calls_served(tmp_path, "", *NETWORKX_TESTS, **variables) > 1000


def test_networkx_suite_with_flow_func(tmp_path):
    assert calls_served(tmp_path, ONLY_OUR_FLOW_FUNC, *NETWORKX_TESTS) > 1000


@pytest.mark.parametrize("seed", range(30))
def test_networkx_gives_the_same_cut_every_way(seed):
    graph, rng = nx.gnm_random_graph(12, 35, seed, directed=seed % 2), np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {edge: int(rng.integers(5)) for edge in graph.edges}, "capacity")
    expected = nx.minimum_cut(graph, 0, 1)
    assert nx.minimum_cut(graph, 0, 1, backend="headrace") == expected
    assert nx.minimum_cut(graph, 0, 1, flow_func=flow_func) == expected
    flow = hr.max_flow(hr.Network.from_networkx(graph), 0, 1)
    assert nx.maximum_flow_value(flow.to_networkx(), 0, 1, capacity="flow") == expected[0]


@pytest.mark.filterwarnings("error")
def test_the_backend_sees_an_edit_made_in_place():
    graph = nx.DiGraph([(0, 1, {"capacity": 1})])
    assert nx.maximum_flow_value(graph, 0, 1, backend="headrace") == 1
    graph[0][1]["capacity"] = 2
    assert nx.maximum_flow_value(graph, 0, 1, backend="headrace") == 2


def test_importing_networkx_does_not_import_headrace():
    code = "import networkx, sys; print([name for name in sys.modules if 'headrace' in name])"
    assert (
        subprocess.check_output([sys.executable, "-c", code], text=True).strip()
        == "['headrace_networkx']"
    )


def is_parted(graph):
    connected = nx.is_strongly_connected if graph.is_directed() else nx.is_connected
    return len(graph) < 2 or not connected(graph)


@pytest.mark.parametrize("seed", range(40))
def test_whole_connectivity_agrees_with_brute_force(seed):
    graph = nx.gnm_random_graph(6, 8 + seed % 7 + 10 * (seed % 2), seed, directed=seed % 2)
    graph.add_edges_from([(0, 0), (3, 3)])
    subsets = (set(c) for k in range(6) for c in itertools.combinations(graph, k))
    fewest = next(len(s) for s in subsets if is_parted(graph.subgraph(graph.nodes - s)))
    assert nx.node_connectivity(graph, **OURS) == fewest
    pairs = itertools.permutations(graph, 2)
    narrowest = min(nx.edge_connectivity(graph, *pair) for pair in pairs)
    assert nx.edge_connectivity(graph, **OURS) == narrowest
    if fewest:
        nodes, edges = nx.minimum_node_cut(graph, **OURS), nx.minimum_edge_cut(graph, **OURS)
        assert len(nodes) == fewest and is_parted(graph.subgraph(graph.nodes - nodes))
        assert len(edges) == narrowest and is_parted(nx.restricted_view(graph, [], edges))


def test_answers_that_networkx_gets_wrong():
    assert len(nx.minimum_node_cut(nx.cycle_graph(5, nx.DiGraph), **OURS)) == 1
    looped = nx.complete_graph(4)
    looped.add_edges_from((node, node) for node in range(4))
    assert nx.node_connectivity(looped, **OURS) == nx.edge_connectivity(looped, **OURS) == 3


@pytest.mark.parametrize("seed", range(20))
def test_pairs_and_trees_are_as_networkx_has_them(seed):
    graph, rng = nx.gnm_random_graph(10, 24, seed, directed=seed % 2), np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {e: int(rng.integers(1, 9)) for e in graph.edges}, "capacity")
    for ask in (nx.node_connectivity, nx.edge_connectivity, nx.minimum_edge_cut):
        assert ask(graph, 0, 1, **OURS) == ask(graph, 0, 1)
    assert nx.all_pairs_node_connectivity(graph, **OURS) == nx.all_pairs_node_connectivity(graph)
    if not graph.is_directed() and nx.is_connected(graph):
        ours, theirs = nx.gomory_hu_tree(graph, **OURS), nx.gomory_hu_tree(graph)
        assert nx.utils.graphs_equal(ours, theirs)
        value, sides = nx.stoer_wagner(graph, "capacity", **OURS)
        assert value == nx.stoer_wagner(graph, "capacity")[0]
        assert value == nx.cut_size(graph, *sides, weight="capacity")


def test_callable_and_void_capacities():
    widths = {"a": 2, "b": None, "c": math.nan, "d": 3}
    graph = nx.DiGraph([("s", node, {"capacity": width}) for node, width in widths.items()])
    graph.add_edges_from((node, "t") for node in widths)
    assert nx.maximum_flow_value(graph, "s", "t", **OURS) == 5
    assert nx.maximum_flow_value(graph, "s", "t", lambda u, v, _: 1 + (u == "s"), **OURS) == 4


def test_a_cutoff_leaves_a_minimum_cut_whole():
    graph = nx.DiGraph([(0, 1, {"capacity": 9}), (1, 2, {"capacity": 8})])
    found = nx.minimum_cut(graph, 0, 2, flow_func=nx.flow.edmonds_karp, cutoff=5, **OURS)
    assert found == (8, ({0, 1}, {2}))


@pytest.mark.parametrize(
    ("capacity", "weight"), [(1, np.inf), (0, np.inf), (-1, 1), (np.nan, 1), (0, None), (3, -2)]
)
def test_capacity_scaling_leaves_out_the_edges_that_networkx_does(capacity, weight):
    graph = nx.DiGraph([(0, 1, {"capacity": 5, "weight": 1})])
    graph.add_edge(1, 0, capacity=capacity, weight=weight)
    nx.set_node_attributes(graph, {0: -2, 1: 2}, "demand")
    assert nx.capacity_scaling(graph, **OURS) == nx.capacity_scaling(graph)
