"""The stand-in for PyMaxflow, against the original and against plain networks."""

import pickle
from fractions import Fraction

import numpy as np
import pytest

import headrace as hr
from headrace.interop import pymaxflow
from headrace.interop.maxflow import solving

original = pytest.importorskip("maxflow")


def py_maxflow_program(module, seed):
    rng, kind = np.random.default_rng(seed), (int, float)[seed % 2]
    graph = module.Graph[kind]()
    ids = graph.add_grid_nodes((4, 5))
    structure = rng.integers(3, size=(3, 3)) if seed % 3 else None
    symmetric, periodic = map(bool, rng.integers(2, size=2))
    graph.add_grid_edges(ids, rng.integers(4, size=ids.shape), structure, symmetric, periodic)
    for _ in range(3):
        graph.add_grid_tedges(ids, *rng.integers(-9, 20, size=(2, *ids.shape)))
        graph.add_edge(*rng.choice(20, 2, replace=False).tolist(), 3, 1)
        graph.add_tedge(3, 4, -2)
        yield graph.maxflow(), graph.get_grid_segments(ids).tolist(), graph.get_segment(3)


@pytest.mark.parametrize("seed", range(60))
def test_py_maxflow_programs(seed):
    assert list(py_maxflow_program(pymaxflow, seed)) == list(py_maxflow_program(original, seed))


def test_every_public_name_is_there():
    names = {name for name in dir(original) if not name.startswith("_")} - {"np", "version"}
    assert names <= set(pymaxflow.__all__)
    for kind in (int, float):
        members = {name for name in dir(original.Graph[kind]) if not name.startswith("_")}
        assert members <= set(dir(pymaxflow.Graph[kind]))


@pytest.mark.parametrize("name", ["vonNeumann_structure", "moore_structure"])
@pytest.mark.parametrize("ndim", [1, 2, 3])
@pytest.mark.parametrize("directed", [False, True])
def test_structures(name, ndim, directed):
    """The original's directed Moore structure raises a TypeError."""
    ours, theirs = getattr(pymaxflow, name)(ndim, directed), getattr(original, name)(ndim)
    if directed:
        theirs.flat[: theirs.size // 2 + 1] = 0
    assert ours.tolist() == theirs.tolist() and ours.dtype == theirs.dtype


def grid_program(module, seed, scale):
    """Terminal costs of changing sizes, on edges that stay."""
    rng, kind = np.random.default_rng(seed), type(scale)
    graph = module.Graph[kind]()
    ids = graph.add_grid_nodes((5, 4, 2)[: 2 + seed % 2])
    structure = pymaxflow.moore_structure(ids.ndim, bool(seed % 3)) if seed % 4 else None
    graph.add_grid_edges(ids, rng.integers(9, size=ids.shape) * scale, structure, bool(seed % 3))
    for step in range(6):
        most = int(rng.choice([3, 40, 10**6]))
        costs = rng.integers(-most, most, (2, *ids.shape)) * (rng.random(ids.shape) < 0.5)
        graph.add_grid_tedges(ids, *costs * kind(scale ** int(rng.integers(2))))
        if step:
            graph.mark_grid_nodes(ids)
        yield graph.maxflow(step > 0), graph.get_grid_segments(ids).tolist()


@pytest.mark.parametrize("scale", [1, 2**20, 0.25, 2.0**-12])
@pytest.mark.parametrize("seed", range(12))
def test_grid_calls_run_on_the_grid_solver_and_can_go_on(seed, scale, monkeypatch, mode, usual_way):
    monkeypatch.setattr(solving, "Solver", None)
    ours, theirs = (list(grid_program(module, seed, scale)) for module in (pymaxflow, original))
    assert [value for value, _ in ours] == [value for value, _ in theirs]
    with monkeypatch.context() as patch:
        afresh = pymaxflow._Graph.maxflow
        patch.setattr(pymaxflow._Graph, "maxflow", lambda graph, _: afresh(graph))
        assert ours == list(grid_program(pymaxflow, seed, scale))


@pytest.mark.parametrize("seed", range(12))
def test_going_on_is_exact_on_any_floats(seed, interpreted, usual_way):
    rng, graph = np.random.default_rng(seed), pymaxflow.Graph[float]()
    ids = graph.add_grid_nodes((4, 4))
    graph.add_grid_edges(ids, rng.random(ids.shape), symmetric=True)
    for _ in range(5):
        graph.add_grid_tedges(ids, *rng.random((2, 4, 4)) * 10.0 ** rng.integers(-9, 9))
        listed = graph.copy()
        listed.add_edge(0, 1, 0, 0)
        assert graph.maxflow(True) == listed.maxflow()
        assert (graph.get_grid_segments(ids) == listed.get_grid_segments(ids)).all()


@pytest.mark.parametrize("listed", [False, True])
def test_reuse_trees_goes_on_from_the_last_flow(listed, compiled, usual_way):
    rng, graph = np.random.default_rng(0), pymaxflow.Graph[int]()
    ids = graph.add_grid_nodes((60, 60))
    graph.add_grid_edges(ids, 9, symmetric=True)
    graph.add_grid_tedges(ids, *rng.integers(50, size=(2, 60, 60)))
    if listed:
        graph.add_edge(0, 99, 1, 1)
    graph.maxflow()
    first = graph._kept.stats["augmentations"]
    graph.add_tedge(70, 0, 30)
    assert graph.maxflow(reuse_trees=True) == graph.copy().maxflow()
    assert graph._kept.stats["augmentations"] < first / 50


def small(module):
    graph = module.Graph[int]()
    graph.add_nodes(3)
    graph.add_edge(0, 1, 5, 1)
    graph.add_edge(1, 2, 2, 0)
    graph.add_tedge(0, 9, 1)
    graph.add_tedge(2, 0, 7)
    return graph


@pytest.mark.parametrize("solved", [False, True])
def test_the_networkx_graph(solved):
    seen = []
    for graph in map(small, (pymaxflow, original)):
        assert not solved or graph.maxflow() == 3
        found = graph.get_nx_graph()
        seen.append((dict(found.nodes(data=True)), set(found.edges(data="weight"))))
    assert seen[0][1] == seen[1][1] and seen[0][0].keys() == seen[1][0].keys()
    assert not solved or seen[0] == seen[1]


def test_copies_are_independent():
    graph = small(pymaxflow)
    for other in (pymaxflow.GraphInt(copy_rhs=graph), pickle.loads(pickle.dumps(graph))):
        other.add_edge(1, 2, 1, 0)
        assert (other.maxflow(), graph.maxflow()) == (4, 3)


def test_errors_use_the_callers_ids():
    graph = pymaxflow.Graph[float]()
    graph.add_nodes(5)
    with pytest.raises(hr.InputError, match="from node 4 to node 3 is negative"):
        graph.add_edge(3, 4, 1, -1)
    with pytest.raises(RuntimeError, match="no node 5"):
        graph.add_tedge(5, 1, 1)
    graph.add_tedge(3, np.inf, 0)
    graph.add_edge(3, 1, np.inf, 0)
    graph.add_tedge(1, 0, np.inf)
    with pytest.raises(hr.UnboundedError) as caught:
        graph.maxflow()
    assert caught.value.path == ["source", 3, 1, "sink"]


def labelling(seed, kind=float):
    """The costs have so many digits that no two labellings tie."""
    rng, count = np.random.default_rng(seed), 3 + seed % 3
    unary = rng.integers(10**6, size=((5, 4), (3, 2, 3), (9,))[seed % 3] + (count,))
    binary = np.minimum(abs(np.subtract.outer(range(count), range(count))), 2) * 150_000
    scale = 1 if kind is int else 1 / 7
    return unary * scale, binary * scale, rng.integers(count, size=unary.shape[:-1])


def test_fastmin_has_every_function():
    ours, theirs = pymaxflow.fastmin, original.fastmin
    assert {name for name in dir(theirs) if "grid" in name} == set(ours.__all__)


@pytest.mark.parametrize("name", ["aexpansion_grid", "abswap_grid"])
@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize("seed", range(6))
def test_fastmin_ends_where_the_original_does(name, kind, seed, interpreted):
    unary, binary, start = labelling(seed, kind)
    ours, theirs = (getattr(module.fastmin, name) for module in (pymaxflow, original))
    for cycles in (0, 1, None):
        found, expected = ours(unary, binary, cycles), theirs(unary, binary, cycles)
        assert found.tolist() == expected.tolist() and found.dtype == expected.dtype
        assert ours(unary, binary, cycles, labels := start.copy()) is labels
        assert labels.tolist() == theirs(unary, binary, cycles, start.copy()).tolist()
    energy = original.fastmin.energy_of_grid_labeling(unary, binary, start)
    assert pymaxflow.fastmin.energy_of_grid_labeling(unary, binary, start) == pytest.approx(energy)


@pytest.mark.parametrize("move", [(1,), (0, 2), (2, 1)])
@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize("seed", range(3))
def test_fastmin_single_steps(move, kind, seed, interpreted):
    (unary, binary, start), seen = labelling(seed, kind), []
    for module in (pymaxflow, original):
        step = getattr(module.fastmin, "abswap_grid_step" if move[1:] else "aexpansion_grid_step")
        value, graph = step(*move, unary, binary, labels := start.copy())
        sides = graph.get_grid_segments(np.arange(np.isin(start, move).sum()))
        seen.append((labels.tolist(), sides.tolist(), type(graph).__name__, value))
    assert seen[0][:3] == seen[1][:3] and seen[0][3] == pytest.approx(seen[1][3])


def test_fastmin_refuses_what_it_would_get_wrong():
    unary, potts = np.zeros((2, 200)), 1 - np.eye(200)
    with pytest.raises(hr.InputError, match="int8 cannot hold 199"):
        pymaxflow.abswap_grid(unary, potts, labels=np.zeros(2, np.int8))
    with pytest.raises(hr.InputError, match="changed in place"):
        pymaxflow.aexpansion_grid(unary, potts, labels=[0, 0])
    with pytest.raises(hr.InputError, match="need a metric: for labels 0, 1 and 2"):
        pymaxflow.aexpansion_grid(unary[:, :3], [[0, 1, 4], [1, 0, 1], [4, 1, 0]])


NUMBERS = {
    "integers": lambda rng, size: rng.integers(4, size=size),
    "wide integers": lambda rng, size: (
        rng.integers(3, size=size) * 2**51 + rng.integers(2, size=size)
    ),
    "tenths": lambda rng, size: rng.integers(4, size=size) / 10,
    "ties but for 2**-75": lambda rng, size: rng.choice([0, 1, 2**-75, 2**-75 / 3, 1 / 3], size),
}


@pytest.mark.parametrize("kind", NUMBERS)
def test_a_first_cut_is_exact(kind, mode):
    rng, draw = np.random.default_rng(0), NUMBERS[kind]
    for _ in range(150):
        graph, size = pymaxflow.Graph[int if "integers" in kind else float](), rng.integers(1, 9)
        graph.add_nodes(size)
        ends, nodes = rng.integers(size, size=(2, 9)), rng.integers(size, size=12)
        widths, amounts = draw(rng, (2, 9)), draw(rng, (2, 12)) * rng.choice([1, 1, -1], (2, 12))
        graph.add_edges(*ends, *widths)
        graph.add_grid_tedges(nodes, *amounts)
        sides = np.arange(2**size)[:, None] >> np.arange(size) & 1
        near, far = sides[:, ends[0]], sides[:, ends[1]]
        paid = np.hstack([near < far, near > far, sides[:, nodes] == 1, sides[:, nodes] == 0])
        terms = np.append(widths, amounts).tolist()
        unit = max(Fraction(term).denominator for term in terms)
        values = paid.astype(object) @ [int(Fraction(term) * unit) for term in terms]
        value, least = graph.maxflow(), Fraction(values.min(), unit)
        assert graph._cut_at and value == type(value)(least)
        smallest = sides[values == values.min()].all(0)
        assert (graph.get_grid_segments(np.arange(size)) == smallest).all()


@pytest.mark.parametrize("wide", [1e-300, 1e300, np.inf])
def test_numbers_too_wide_for_a_first_cut(wide):
    graph = pymaxflow.Graph[float]()
    graph.add_grid_tedges(graph.add_nodes(2), [1, 0], [0, 2])
    graph.add_edge(0, 1, wide, 0)
    assert graph.maxflow() == min(wide, 1) and not graph._cut_at


def test_what_is_added_after_a_first_cut_is_no_part_of_its_flow():
    graphs = pymaxflow.Graph[int](), original.Graph[int]()
    for graph in graphs:
        graph.add_grid_tedges(graph.add_nodes(2), [5, 0], [0, 3])
        graph.add_edge(0, 1, 9, 0)
        graph.maxflow()
        graph.add_edge(0, graph.add_nodes(1)[0], 4, 1)
        graph.add_tedge(2, 0, 7)
    ours, theirs = ({*graph.get_nx_graph().edges(data="weight")} for graph in graphs)
    assert ours == theirs and [graph.maxflow() for graph in graphs] == [5, 5]


@pytest.mark.parametrize("side", [6, 150])
@pytest.mark.parametrize("periodic", [False, True])
def test_the_id_minus_one_is_skipped(side, periodic, compiled):
    found = []
    for module in (pymaxflow, original):
        rng, graph = np.random.default_rng(0), module.Graph[int]()
        ids = np.full((side, side), -1)
        inside = rng.random(ids.shape) < 0.8
        ids[inside] = graph.add_nodes(int(inside.sum()))
        graph.add_grid_edges(ids, rng.integers(9, size=ids.shape), periodic=periodic)
        graph.add_grid_tedges(ids, *rng.integers(20, size=(2, side, side)))
        graph.add_edge(-1, 1, 3, 3)
        graph.add_edges(*np.array([[-1, 0, 2], [1, 1, -1], [3, 3, 3], [3, 3, 3]]))
        found.append((graph.get_edge_count(), graph.maxflow()))
        found.append(graph.get_grid_segments(ids[inside]).tolist())
        if module is pymaxflow:  # the original would write outside its memory
            graph.mark_grid_nodes(ids)
        for refused in (
            lambda g=graph, ids=ids: g.get_grid_segments(ids),
            lambda g=graph, ids=ids: g.add_grid_edges(ids - 1),
        ):
            with pytest.raises(RuntimeError):
                refused()
    assert found[:2] == found[2:] and pymaxflow.__version__ == "1.3.2"
