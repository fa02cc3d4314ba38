"""All that runs without `algorithm=`, on machine code, in every type that makes a variant.

CI runs this file against the wheel with no Numba installed, where a kernel that the wheel lacks is
an error. So it needs nothing but NumPy, and shares nothing with the workload that fills the wheel.
"""

import math
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import headrace as hr
from headrace.cli.process import run
from headrace.formats.tables.name_hashes import all_differ
from headrace.interop import ortools, pymaxflow
from headrace.runtime.job import Job
from headrace.study import generators

pytestmark = pytest.mark.usefixtures("compiled")

NUMBERS = {
    "small": lambda c: c,
    "narrow type": lambda c: np.minimum(c, 2**31 - 1).astype(np.int32),
    "wide": lambda c: c * 3**20,
    "past 64 bits": lambda c: c.astype(object) * 3**50 + 1,
    "float": lambda c: c / 7,
    "float32": lambda c: (c / 7).astype(np.float32),
    "spread floats": lambda c: c * 10.0 ** (np.arange(len(c)) % 40 - 20),
    "fraction": lambda c: np.array([Fraction(x, 3) for x in c.ravel().tolist()]).reshape(c.shape),
    "decimal": lambda c: np.array([Decimal(x) / 8 for x in c.ravel().tolist()]).reshape(c.shape),
}
SHAPES = {
    "layers": generators.random_level_graph(30, 8),
    "hubs": generators.scale_free(200),
    "volume": generators.noisy_volume(6),
    "scattered volume": generators.noisy_volume(4),
    "dense": generators.acyclic_dense(30),
    "unit": generators.bipartite_matching(60),
}
numbers = pytest.mark.parametrize("convert", NUMBERS.values(), ids=NUMBERS)
both_ways = pytest.mark.usefixtures("way")


@pytest.fixture(params=["short", "usual"])
def way(request):
    if request.param == "usual":
        request.getfixturevalue("usual_way")


def problem(instance, convert=NUMBERS["small"], **keywords):
    network = hr.Network(*instance[:2], convert(instance.capacities), **keywords)
    return network, instance.source, instance.sink


@both_ways
@numbers
@pytest.mark.parametrize("directed", [True, False])
def test_flows_cuts_and_proofs(convert, directed):
    for instance in SHAPES.values():
        given = problem(instance, convert, directed=directed)
        flow = hr.max_flow(*given)
        flow.verify()
        assert hr.min_cut(*given, smallest="sink").value == flow.value
        assert hr.verify(*given, flow.flows).value == flow.value
        assert set(flow.arcs_in_every_cut()) <= set(flow.arcs_in_some_cut())
        assert next(flow.min_cuts()).value == flow.value
        hr.max_flow(*given, node_capacities=5).verify()
        assert hr.max_flow(*given, limit=0).value == 0


@both_ways
@numbers
def test_infinite_and_parallel_arcs_and_lower_bounds(convert):
    tails, heads, capacities, _, source, sink = SHAPES["layers"]
    twice = hr.Network(np.tile(tails, 2), np.tile(heads, 2), np.tile(convert(capacities), 2))
    hr.max_flow(twice, source, sink).verify()
    wide = np.where((tails == source) | (heads == sink), math.inf, convert(capacities).astype("O"))
    hr.max_flow(hr.Network(tails, heads, wide), source, sink).verify()
    once = problem(SHAPES["layers"], convert)
    hr.max_flow(*once, lower_bounds={0: convert(np.array([1]))[0]}).verify()


@pytest.mark.parametrize("kind", ["small", "wide", "float"])
def test_a_long_chain(kind):
    items = np.arange(9000)
    weights = NUMBERS[kind](np.random.default_rng(5).integers(-9, 10, len(items)))
    found = hr.max_closure(weights, items[1:], items[:-1])
    assert found.value == pytest.approx(max(weights.cumsum().max(), 0))


def test_arcs_without_capacity():
    chain = hr.Network([0, 1, 2, 3, 3, 1], [1, 2, 3, 4, 1, 3], [2, 2, 2, 2, 0, 0])
    assert hr.max_flow(chain, 0, 4).arcs_in_some_cut().tolist() == [0, 1, 2, 3, 5]


@pytest.mark.parametrize("factor", [1, 3**20])
def test_every_solver_that_auto_hands_over_to(factor):
    tails, heads, capacities, size, source, sink = generators.ak(4000)
    twins = np.append([sink, source], np.arange(size, 2 * size - 2))  # reversed, it is hard too
    ends = np.append(tails, twins[heads]), np.append(heads, twins[tails])
    flow = hr.max_flow(hr.Network(*ends, np.tile(capacities * factor, 2)), source, sink)
    assert (flow.value, flow.algorithm) == (16006 * factor, "king-rao-tarjan")


@pytest.mark.parametrize("kind", ["small", "wide", "float"])
def test_threads_and_scattered_ids(kind):
    instance = generators.noisy_volume(50)
    ids = np.random.default_rng(1).permutation(instance.num_nodes)
    network, source, sink = problem(instance, NUMBERS[kind])
    shuffled = hr.Network(ids[instance.tails], ids[instance.heads], network.capacities)
    expected = hr.min_cut(network, source, sink, threads=3).value
    assert hr.max_flow(shuffled, ids[source], ids[sink], threads=2).value == expected
    arcs = np.random.default_rng(1).permutation(network.num_arcs)
    mixed = hr.Network(shuffled.tails[arcs], shuffled.heads[arcs], network.capacities[arcs])
    assert hr.min_cut(mixed, ids[source], ids[sink]).value == expected


@pytest.mark.parametrize("kind", ["small", "narrow type", "wide", "float", "float32", "fraction"])
def test_grids(kind):
    convert, random = NUMBERS[kind], np.random.default_rng(2)
    weight = convert(np.array([11]))[0]
    for shape, neighbourhood in [((9, 9), 8), ((5, 4, 3), 6)]:
        costs = convert(random.integers(0, 50, (2, *shape)))
        cut = hr.grid_cut(*costs, weight, neighbourhood=neighbourhood)
        assert cut.value == hr.grid_cut(*costs[::-1], weight, neighbourhood=neighbourhood).value
    seeds, weights = np.zeros((2, 16, 300), np.int64), convert(random.integers(1, 50, (16, 300)))
    seeds[0, :, 0] = seeds[1, :, -1] = 99
    cuts = [hr.grid_cut(*convert(ends), weights) for ends in (seeds, seeds[::-1])]
    assert cuts[0].value == cuts[1].value
    assert hr.grid_cut(-costs[1], -costs[0], weight).value < 0


@numbers
@pytest.mark.parametrize("method", ["cut", "expansion", "swap"])
def test_labels(convert, method):
    costs = convert(np.random.default_rng(3).integers(0, 50, 120)).reshape(30, 4)
    weights, apart = convert(np.full(29, 11)), abs(np.subtract.outer(range(4), range(4)))
    row = hr.label_grid(costs, apart, [weights], method=method)
    chain = hr.Network(range(29), range(1, 30), weights)
    assert hr.label_nodes(chain, costs, apart, method=method).energy == row.energy


@pytest.mark.parametrize("kind", ["small", "wide", "float"])
def test_grids_on_dask(kind):
    da, random = pytest.importorskip("dask.array"), np.random.default_rng(2)
    costs, seeds = random.integers(0, 50, (2, 30, 30)), np.zeros((2, 30, 30), np.int64)
    seeds[0, 0] = seeds[1, -1] = 99
    weights = NUMBERS[kind](random.integers(1, 20, (30, 30)))
    for source, sink in map(NUMBERS[kind], (costs, seeds)):
        cut = hr.grid_cut(da.from_array(source, 15), sink, weights)
        assert cut.value == hr.grid_cut(source, sink, weights).value


@pytest.mark.parametrize("kind", ["small", "wide", "float"])
@pytest.mark.parametrize("axis", [0, 1])
def test_networks_and_grids_in_a_race(kind, axis):
    convert, random = NUMBERS[kind], np.random.default_rng(4)
    seeds, weights = np.zeros((2, 300, 120), np.int64), convert(random.integers(1, 50, (300, 120)))
    np.moveaxis(seeds[0], axis, 0)[0] = np.moveaxis(seeds[1], axis, 0)[-1] = 99
    cuts = [hr.grid_cut(*convert(ends), weights) for ends in (seeds, seeds[::-1])]
    assert cuts[0].value == cuts[1].value and cuts[0].algorithm == "pseudoflow"
    flow = hr.max_flow(*problem(generators.genrmf(8, 800), convert), threads=2)
    flow.verify()
    assert flow.algorithm == "pseudoflow"


@pytest.mark.parametrize("kind", ["small", "wide", "float"])
def test_a_grid_on_threads(kind):
    costs = NUMBERS[kind](np.random.default_rng(3).integers(0, 50, (2, 300, 300)))
    cuts = [hr.grid_cut(*costs, costs.mean().astype(costs.dtype), threads=n) for n in (1, 2)]
    assert cuts[0].value == cuts[1].value


@numbers
@pytest.mark.parametrize("directed", [True, False])
def test_a_solver_and_a_batch(convert, directed):
    network = problem(SHAPES["layers"], convert, directed=directed)[0]
    solver, pairs = hr.Solver(network), [(3, 200), (200, 3), (9, 100), (9, 100), (9, 100)]
    for arc, pair in enumerate(pairs):
        for smallest in ("source", "sink"):
            expected = hr.min_cut(solver.network, *pair, smallest=smallest)
            assert (solver.min_cut(*pair, smallest=smallest).mask == expected.mask).all()
        solver.max_flow(*pair).verify()
        solver.set_capacities([arc], network.capacities[[arc + 1]])
    expected = [hr.min_cut(network, *pair).value for pair in pairs]
    assert [cut.value for cut in hr.solve_many(network, pairs)] == expected


@numbers
def test_problems_on_capacities(convert):
    instance = generators.genrmf(3, 5)
    both_ways = problem(instance, convert, directed=False)[0]
    tree = hr.gomory_hu_tree(both_ways)
    assert min(value for _, _, value in tree.edges) == hr.global_min_cut(both_ways).value
    assert hr.global_min_cut(problem(instance, convert)[0]).value == 0
    assert len(hr.densest_subgraph(both_ways).shares) == both_ways.num_arcs
    weights = convert(np.arange(45) % 7) - convert(np.arange(45) % 8)
    assert len(hr.max_closure(weights, *instance[:2]).flows) == both_ways.num_arcs
    assert hr.feasible_flow(problem(instance)[0], {0: 1, 44: -1}).value == 1


@both_ways
@numbers
@pytest.mark.parametrize("algorithm", ["auto", *hr.algorithms("min_cost_flow")])
def test_cheapest_flows(convert, algorithm):
    instance = generators.genrmf(4, 6)
    costs = np.random.default_rng(6).integers(-1, 5, len(instance.tails))
    for amounts, fares in ((convert, NUMBERS["small"]), (NUMBERS["small"], convert)):
        network, source, sink = problem(instance, amounts)
        hr.min_cost_flow(
            network, fares(costs), source=source, sink=sink, algorithm=algorithm
        ).verify()


@pytest.mark.parametrize("kind", ["small", "wide"])
@pytest.mark.parametrize("threads", [1, 2])
def test_cheapest_flows_on_a_tree_and_on_a_network_with_no_cycle(kind, threads):
    rng, nodes = np.random.default_rng(7), np.arange(1, 9000)
    tree = hr.Network(nodes // 2, nodes, NUMBERS[kind](np.full(len(nodes), 9000)))
    hr.min_cost_flow(tree, nodes % 5 - 1, np.append(8999, 0 * nodes - 1)).verify()
    network, source, sink = problem(generators.random_level_graph(120, 120), NUMBERS[kind])
    costs = rng.integers(-9, 99, network.num_arcs)
    hr.min_cost_flow(network, costs, source=source, sink=sink, threads=threads).verify()


@numbers
def test_partial_supplies_closed_arcs_and_a_networks_own_lower_bounds(convert):
    tails, heads, capacities, _, source, sink = generators.genrmf(4, 6)
    costs = [math.inf if arc % 50 == 7 else arc % 5 for arc in range(len(tails))]
    widths = convert(capacities)
    lower, amount = 0 * widths, widths.max()
    lower[0] = widths.min()
    table = {"from": tails, "to": heads, "capacity": widths, "lower": lower}
    network = hr.Network.from_table(table)
    flow = hr.min_cost_flow(network, costs, {source: amount, sink: -amount}, partial=True)
    flow.verify()
    assert (
        0 < flow.value <= hr.verify(network, source, sink, hr.max_flow(network, source, sink)).value
    )


@numbers
@pytest.mark.parametrize("directed", [True, False])
def test_parametric_cuts(convert, directed):
    for shape in ("layers", "volume"):
        network = problem(SHAPES[shape], convert, directed=directed)[0]
        nodes = np.arange(network.num_nodes)
        weights, slopes = -convert(nodes * 7919 % 9973 * (nodes % 5 > 0)), nodes % 5
        found = hr.parametric_cut(network, weights, slopes)
        assert found.mask(found.breakpoints[-1]).sum() < found.mask(math.inf).sum()


@pytest.mark.parametrize("directed", [True, False])
def test_connectivity(directed):
    nodes = np.arange(60)
    heads = np.concatenate([np.roll(nodes, step) for step in (1, 2, 3)])
    ring, degree = hr.Network(np.tile(nodes, 3), heads, [1] * 180, directed=directed), 6 >> directed
    assert hr.node_connectivity(ring) == hr.edge_connectivity(ring) == degree
    assert len(hr.node_disjoint_paths(ring, 0, 30)) == degree
    assert len(hr.edge_disjoint_paths(ring, 0, 30)) == degree


@pytest.mark.parametrize("kind", [np.int32, np.int64, np.uint16])
def test_matching(kind):
    left, right = np.divmod(np.arange(400, dtype=kind), 20)
    entries = SimpleNamespace(row=left, col=right)
    first = np.arange(0, 401, 20, kind)
    matrix = SimpleNamespace(
        format="csr", shape=(20, 20), indptr=first, indices=right, tocoo=lambda: entries
    )
    assert hr.bipartite_matching(left, right).size == hr.bipartite_matching(matrix).size == 20


@numbers
def test_assignment_and_transport(convert):
    costs = convert(np.arange(1, 601) ** 2 % 97).reshape(30, 20)
    for limit in (1, 2):
        found = hr.assign(costs, row_limits=limit, column_limits=limit)
        found.verify()
        assert found.size == 20 * limit and found.reason
    listed = {row: dict(enumerate(own)) for row, own in enumerate(costs)}
    for given in (costs, listed):
        hr.transport(given, convert(np.arange(1, 31))).verify()
    assert hr.transport(np.eye(600), threads=2).cost == 0


def test_files_and_commands(tmp_path, capsys):
    network, source, sink = problem(SHAPES["layers"], NUMBERS["decimal"])
    for name in ("a.max", "a.max.gz", "a.csv", "a.mtx", "a.graphml"):
        hr.write(
            network, tmp_path / name, **{"source": source, "sink": sink} if "max" in name else {}
        )
        assert hr.read(tmp_path / name).num_arcs == network.num_arcs
    file, solution = str(tmp_path / "a.max"), str(tmp_path / "a.sol")
    assert run(["solve", file, "--flows", solution]) == run(["verify", file, solution]) == 0
    assert "Proof checked" in capsys.readouterr().out
    (tmp_path / "a.min").write_text("p min 2 2\na 1 2 0 3 -2\na 2 1 1 5 1\n")
    assert hr.min_cost_flow(hr.read(tmp_path / "a.min")).cost == -3


def test_the_names_of_a_large_table():
    text, offsets = np.frombuffer(b"MillmillsMILL.", np.uint8), np.array([0, 4, 9, 14], np.int32)
    assert all_differ(text, offsets[:3], Job()) and not all_differ(text, offsets, Job())


@both_ways
def test_stand_ins():
    tails, heads, capacities, _, source, sink = SHAPES["layers"]
    solver = ortools.SimpleMaxFlow()
    solver.add_arcs_with_capacity(tails, heads, capacities)
    solver.solve(source, sink)
    assert solver.optimal_flow() == hr.min_cut(*problem(SHAPES["layers"])).value
    graph = pymaxflow.Graph[float]()
    cells = graph.add_grid_nodes((9, 9))
    graph.add_grid_edges(cells, 0.3, symmetric=True)
    graph.add_grid_tedges(cells, cells / 7, (80 - cells) / 7)
    assert graph.maxflow() == hr.grid_cut(cells / 7, (80 - cells) / 7, 0.3).value
    graph = pymaxflow.Graph[int]()
    graph.add_grid_tedges(graph.add_nodes(3), 4, [1, 5, 9])
    assert graph.maxflow() == 9
    cheapest = ortools.SimpleMinCostFlow()
    cheapest.add_arcs_with_capacity_and_unit_cost([0, 1], [1, 0], 5, [-2, 1])
    assert (cheapest.solve(), cheapest.optimal_cost()) == (cheapest.OPTIMAL, -5)


def test_sums_past_32_bits_of_numbers_that_each_fit():
    """NumPy 1 on Windows adds such arrays in 32 bits, unless it is told otherwise."""
    each, middle = 2**31 - 1, np.arange(2, 300, dtype=np.int32)
    ends = np.append(0 * middle, middle), np.append(middle, 0 * middle + 1)
    network = hr.Network(*ends, np.full(2 * len(middle), each, np.int32))
    total = each * len(middle)
    assert hr.max_flow(network, 0, 1).value == hr.Solver(network).min_cut(0, 1).value == total
    cheapest = hr.min_cost_flow(
        network, np.full(network.num_arcs, each, np.int32), source=0, sink=1
    )
    assert cheapest.cost == 2 * each * total
    cells = np.full((len(middle), 1), each, np.int32)
    assert hr.grid_cut(cells, cells, 1).value == total
    assert hr.label_grid(np.hstack([cells, cells]), [[0, 1], [1, 0]]).energy == total
    assert hr.max_closure(cells.ravel(), middle[1:] - 2, middle[:-1] - 2).value == total
