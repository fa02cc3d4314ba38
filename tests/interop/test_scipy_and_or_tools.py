"""The stand-ins for SciPy and OR-Tools, against the originals."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from their_suites import calls_served

import headrace as hr
from headrace.interop import ortools
from headrace.interop.scipy import maximum_flow
from headrace.study import generators


def test_scipy_suite(tmp_path):
    patch = "from headrace.interop.scipy import maximum_flow; module.maximum_flow = maximum_flow"
    assert calls_served(tmp_path, patch, "scipy.sparse.csgraph.tests.test_flow") > 10


def test_scipy_capacities_do_not_wrap():
    result = maximum_flow(sparse.csr_array([[0, 2**40], [0, 0]]), 0, 1)
    assert (result.flow_value, result.flow.toarray().tolist()) == (
        2**40,
        [[0, 2**40], [-(2**40), 0]],
    )


def test_from_igraph():
    graph = pytest.importorskip("igraph").Graph([(0, 1), (1, 2)])
    graph.vs["name"], graph.es["capacity"] = list("abc"), [4, 3]
    assert hr.min_cut(hr.Network.from_igraph(graph), "c", "a").source_side == {"c"}


def or_tools_program(solver, seed):
    rng = np.random.default_rng(seed)
    solver.add_arc_with_capacity(0, 9, 1)
    arcs = solver.add_arcs_with_capacity(*rng.integers(10, size=(3, 30)))
    for _ in range(4):
        status = solver.solve(*rng.choice(10, 2, replace=False).tolist())
        yield status.name, solver.optimal_flow(), solver.num_nodes(), solver.num_arcs()
        yield sorted(solver.get_source_side_min_cut()), sorted(solver.get_sink_side_min_cut())
        solver.set_arcs_capacity(arcs[:5], rng.integers(10, size=5))
    yield solver.solve(1, 1).name


@pytest.mark.parametrize("seed", range(40))
def test_or_tools_programs(seed, request):
    if seed % 2:
        request.getfixturevalue("usual_way")
    original = pytest.importorskip("ortools.graph.python.max_flow").SimpleMaxFlow()
    assert list(or_tools_program(ortools.SimpleMaxFlow(), seed)) == list(
        or_tools_program(original, seed)
    )


@pytest.mark.parametrize("name", ["OPTIMAL", "POSSIBLE_OVERFLOW", "BAD_INPUT", "BAD_RESULT"])
@pytest.mark.parametrize("view", [bool, int, str, repr, format])
def test_a_status_looks_like_the_original(name, view):
    original = pytest.importorskip("ortools.graph.python.max_flow").SimpleMaxFlow
    assert view(getattr(ortools.SimpleMaxFlow, name)) == view(getattr(original, name))


def or_tools_cost_program(solver, seed):
    rng = np.random.default_rng(seed)
    solver.add_arc_with_capacity_and_unit_cost(0, 7, 1, 3)
    ends, widths = rng.integers(8, size=(2, 30)), rng.integers(9, size=30)
    arcs = solver.add_arcs_with_capacity_and_unit_cost(*ends, widths, rng.integers(-2, 20, 30))
    solver.set_nodes_supplies([0, 1, 6, 7], [seed % 9, 3, -3, -(seed % 9)])
    for solve in (solver.solve, solver.solve_max_flow_with_min_cost) * 2:
        yield (status := solve()).name, solver.optimal_cost(), solver.maximum_flow()
        if status == solver.OPTIMAL:
            spent = sum(solver.flow(arc) * solver.unit_cost(arc) for arc in range(31))
            yield spent, len(solver.flows(arcs)), solver.num_nodes(), solver.supply(1)
        solver.set_arc_capacities(arcs[:5], rng.integers(9, size=5))
        solver.set_node_supply(2, int(rng.integers(2)))


@pytest.mark.parametrize("seed", range(30))
def test_or_tools_cost_programs(seed, request):
    if seed % 2:
        request.getfixturevalue("usual_way")
    original = pytest.importorskip("ortools.graph.python.min_cost_flow").SimpleMinCostFlow
    ours, theirs = (
        list(or_tools_cost_program(kind(), seed)) for kind in (ortools.SimpleMinCostFlow, original)
    )
    assert ours == theirs
    assert {name for name in dir(original) if name[0] != "_"} <= set(dir(ortools.SimpleMinCostFlow))


@pytest.mark.parametrize(
    ("make", "sides"), [(generators.genrmf, (9, 14)), (generators.random_level_graph, (40, 40))]
)
def test_or_tools_flows_where_pseudoflow_takes_over(make, sides, compiled):
    tails, heads, capacities, _, source, sink = make(*sides)
    solver, network = ortools.SimpleMaxFlow(), hr.Network(tails, heads, capacities)
    arcs = solver.add_arcs_with_capacity(tails, heads, capacities)
    solver.solve(source, sink)
    assert hr.max_flow(network, source, sink).algorithm == "pseudoflow"
    cut = hr.verify(network, source, sink, solver.flows(arcs))
    assert (cut.value, sorted(cut.source_side)) == (
        solver.optimal_flow(),
        solver.get_source_side_min_cut(),
    )


def test_or_tools_numbers_past_the_short_way():
    most, cheapest, widest = 2**63 - 1, ortools.SimpleMinCostFlow(), ortools.SimpleMaxFlow()
    cheapest.add_arcs_with_capacity_and_unit_cost(0, 1, most, [2**40, 2**41])
    for supply in (3, 2**40, most):
        cheapest.set_nodes_supplies([0, 1], [supply, -supply])
        assert (cheapest.solve(), cheapest.optimal_cost()) == (cheapest.OPTIMAL, supply << 40)
    widest.add_arcs_with_capacity(0, 1, [most, most])
    assert (widest.solve(0, 1), widest.optimal_flow()) == (widest.OPTIMAL, 2 * most)
    widest.add_arc_with_capacity(-1, 1, 1)
    assert (widest.solve(0, 1), widest.optimal_flow(), widest.flow(0)) == (widest.BAD_INPUT, 0, 0)


def test_or_tools_counts_follow_each_call_and_a_refused_one_adds_nothing():
    solver = ortools.SimpleMinCostFlow()
    for node in (3, 1, 200):
        solver.add_arc_with_capacity_and_unit_cost(np.int8(0), node, 1, 1)
        assert solver.num_nodes() == max(node, 3) + 1
    solver.add_arcs_with_capacity_and_unit_cost(np.arange(300), 0, 1, np.arange(300))
    for row, error in (((0, 999, 1.5, 1), TypeError), ((0, 999, 1, 2**63), OverflowError)):
        with pytest.raises(error):
            solver.add_arc_with_capacity_and_unit_cost(*row)
    assert (solver.num_nodes(), solver.num_arcs()) == (300, 303)
    assert (solver.tail(np.int8(100)), solver.unit_cost(np.uint8(200))) == (97, 197)
    solver.set_node_supply(400, 0)
    assert solver.num_nodes() == 401 and solver.supply(999) == 0
    with pytest.raises(hr.InputError, match="nodes start at 0"):
        solver.set_node_supply(-1, 1)


def test_stand_ins_that_a_release_pickled():
    stored = Path(__file__).parents[1] / "stored" / "857b84b" / "stand_ins.pickle"
    once = pickle.loads(stored.read_bytes())
    for widest, empty, cheapest, graph in (pickle.loads(pickle.dumps(once)), once):
        for _ in range(2):
            assert (widest.optimal_flow(), widest.flows([0, 1, 2]).tolist()) == (4, [3, 3, 1])
            assert (widest.get_source_side_min_cut(), widest.get_sink_side_min_cut()) == (
                [0, 1],
                [2],
            )
            assert (cheapest.optimal_cost(), cheapest.flow(1), cheapest.supply(2)) == (20, 2, -6)
            assert (cheapest.num_nodes(), empty.num_nodes(), empty.optimal_flow()) == (5, 0, 0)
            assert (graph.get_edge_count(), graph.maxflow()) == (2, 2)
            assert widest.solve(0, 2) == widest.OPTIMAL and cheapest.solve() == cheapest.OPTIMAL


def test_solving_a_copy_leaves_the_originals_flows():
    widest, cheapest = ortools.SimpleMaxFlow(), ortools.SimpleMinCostFlow()
    arcs = widest.add_arcs_with_capacity([0, 1], [1, 2], [5, 4])
    widest.set_arc_capacity([0, 1], 3)
    widest.solve(np.array([0]), np.int8(2))
    copy.copy(widest).solve(1, 2)
    cheapest.add_arcs_with_capacity_and_unit_cost([0, 1], [1, 2], 5, 1)
    cheapest.set_nodes_supplies([0, 2], [3, -3])
    cheapest.solve()
    copy.copy(cheapest).solve_max_flow_with_min_cost()
    assert widest.flows(arcs).tolist() == cheapest.flows(arcs).tolist() == [3, 3]
