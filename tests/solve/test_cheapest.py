"""`min_cost_flow` against an exact oracle, its proof, and its errors."""

import itertools
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from cost_oracle import exact, least_cost

import headrace as hr
from benchmarks.families import shipping as families
from headrace.algorithms.cheapest import auto, shortest_paths, simplex
from headrace.algorithms.cheapest import problem as limits
from headrace.exact.numbers import Kind, Numbers
from headrace.results.cost_flow import check_against, exact_cost

NAMES = list(hr.algorithms("min_cost_flow"))
algorithms = pytest.mark.parametrize(
    "algorithm", [*NAMES, "auto", "auto the usual way"], indirect=True
)
NUMBERS = {
    "small": lambda r: r.randint(0, 9),
    "32-bit edge": lambda r: 2**31 - 2 + r.randint(0, 3),
    "64-bit edge": lambda r: r.choice([0, 1, 2**62, 2**63 - 1]),
    "past 64 bits": lambda r: r.randint(0, 9) * 10**30 + r.randint(0, 9),
    "sevenths": lambda r: r.randint(0, 20) / 7,
    "spread floats": lambda r: r.random() * 10.0 ** r.choice([-300, -20, 0, 0, 20, 150]),
    "fractions": lambda r: Fraction(r.randint(0, 20), r.randint(1, 9)),
    "decimals": lambda r: Decimal(r.randint(0, 999)) / 100,
}


@pytest.fixture
def algorithm(request):
    if "usual" in request.param:
        request.getfixturevalue("usual_way")
    return request.param.split()[0]


def random_problem(r, amount, fare, negative=0.3, size=None):
    """Its supplies are those of some flow, but for a few."""
    size, rows = size or r.randint(2, 7), []
    supplies = dict.fromkeys(range(size), 0)
    for _ in range(r.randint(1, 3 * size)):
        tail, head = r.randrange(size), r.randrange(size)
        lower, flow, upper = sorted(amount(r) for _ in range(3))
        cost = fare(r) * (-1 if r.random() < negative else 1)
        rows.append(
            (tail, head, lower * (r.random() < 0.2), upper if r.random() < 0.8 else math.inf, cost)
        )
        supplies[tail] += Fraction(flow)
        supplies[head] -= Fraction(flow)
    if r.random() < 0.2:
        supplies[0], supplies[1] = supplies[0] + 5, supplies[1] - 5
    return rows, {node: int(s) if s == int(s) else s for node, s in supplies.items()}


def network_of(rows, nodes, directed=True):
    network = hr.Network.from_edges(
        [(u, v, c) for u, v, _, c, _ in rows], nodes=nodes, directed=directed
    )
    return network, [row[4] for row in rows], [row[2] for row in rows]


def assert_solves(rows, supplies, **keywords):
    (network, costs, lower), best = network_of(rows, supplies), least_cost(rows, supplies)
    try:
        flow = hr.min_cost_flow(network, costs, supplies, lower_bounds=lower, **keywords)
    except hr.InfeasibleError as error:
        side = error.cut.source_side
        most = sum(exact(c) for u, v, _, c, _ in rows if u in side and v not in side)
        least = sum(exact(low) for u, v, low, _, _ in rows if v in side and u not in side)
        assert best == "infeasible" and sum(supplies[v] for v in side) > most - least
    except hr.UnboundedError as error:
        fares = [
            min(exact(cost) for *ends, _, c, cost in rows if tuple(ends) == step and c == math.inf)
            for step in itertools.pairwise(error.path)
        ]
        assert best == "unbounded" and error.path[0] == error.path[-1] and sum(fares) < 0
    else:
        assert exact_cost(flow) == best and flow.cost == (
            float(best) if type(flow.cost) is float else best
        )
        flow.verify()
    return best if isinstance(best, str) else "solved"


@algorithms
@pytest.mark.parametrize("kind", NUMBERS)
def test_any_costs_and_any_amounts(algorithm, kind, mode):
    r, outcomes = random.Random(kind), set()
    for amount, fare in itertools.product([NUMBERS["small"], NUMBERS[kind]], repeat=2):
        for _ in range(12):
            outcomes.add(assert_solves(*random_problem(r, amount, fare), algorithm=algorithm))
    assert {"solved", "unbounded"} <= outcomes


@algorithms
@pytest.mark.parametrize("kind", ["sevenths", "spread floats", "past 64 bits"])
def test_many_rounds_of_few_bits(algorithm, kind, compiled, monkeypatch):
    monkeypatch.setattr(limits, "_PRICE_BITS", 13)
    r = random.Random(kind)
    for _ in range(15):
        problem = random_problem(r, NUMBERS["small"], NUMBERS[kind], 0.05, 14)
        assert_solves(*problem, algorithm=algorithm)


@algorithms
@pytest.mark.parametrize("directed", [True, False])
def test_cheapest_maximum_flow_and_limit(algorithm, directed, interpreted):
    r = random.Random(0)
    for _ in range(60):
        rows, nodes = random_problem(r, NUMBERS["small"], NUMBERS["sevenths"], 0.1 * directed, 6)
        rows = [(u, v, 0, min(c, 12), cost) for u, v, _, c, cost in rows]
        network, costs, _ = network_of(rows, nodes, directed)
        sources, limit = [0, 2][: r.randint(1, 2)], r.choice([None, 3, 0.5])
        flow = hr.min_cost_flow(
            network, costs, source=sources, sink=1, limit=limit, algorithm=algorithm
        )
        flow.verify()
        assert flow.value == hr.max_flow(network, sources, 1, limit=limit).value
        rows = [(u * (u not in sources), v * (v not in sources), *rest) for u, v, *rest in rows]
        rows += [] if directed else [(v, u, *rest) for u, v, *rest in rows]
        assert exact_cost(flow) == least_cost(rows, {0: flow.value, 1: -flow.value})
        assert (
            sum(amount for nodes, amount in flow.paths() if nodes[-1] == 1 and nodes[0] in sources)
            == flow.value
        )


@pytest.mark.parametrize("family", families.FAMILIES)
def test_larger_networks_and_their_potentials(family, compiled):
    tails, heads, capacities, costs, supplies = families.build(family, 0.03, 1)
    network, found = hr.Network(tails, heads, capacities), set()
    for algorithm in [*NAMES, "auto"]:
        flow = hr.min_cost_flow(network, costs, supplies, algorithm=algorithm)
        reduced = costs + flow.potentials[tails] - flow.potentials[heads]
        assert (flow.flows[reduced > 0] == 0).all() and (flow.flows == capacities)[
            reduced < 0
        ].all()
        sent = np.bincount(tails, flow.flows, len(supplies)) - np.bincount(
            heads, flow.flows, len(supplies)
        )
        assert (sent == supplies).all() and flow.algorithm in (
            NAMES if algorithm == "auto" else [algorithm]
        )
        assert all(
            flow.stats[name] for name in hr.algorithms("min_cost_flow")[flow.algorithm].counters
        )
        on_floats = hr.min_cost_flow(network, costs / 7, supplies, algorithm=algorithm)
        on_floats.verify()
        found.add((flow.cost, on_floats.cost))
    assert len(found) == 1


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("road_flow_01_DC_a", 96_472_800),
        ("netgen_8_13a", 1_184_953_451),
        ("circulation_1000_0_05", -21_815_005),
    ],
)
@pytest.mark.parametrize("algorithm", ["auto", "network-simplex", "cost-scaling"])
def test_known_costs(name, cost, algorithm, shared_data, compiled):
    flow = hr.min_cost_flow(hr.read(shared_data / "costs" / f"{name}.min.gz"), algorithm=algorithm)
    flow.verify()
    assert flow.cost == cost


def one_path(problem, net, job):
    shortest_paths.set_first_prices(problem, net, job)
    shortest_paths.solve_within(net, job, 0)
    return False


@pytest.mark.parametrize("algorithm", ["network-simplex", "auto the usual way"], indirect=True)
def test_the_simplex_tree_stays_strongly_feasible_and_in_preorder(
    algorithm, monkeypatch, interpreted
):
    """`auto` starts it from shortest paths, here after only one of them."""
    monkeypatch.setattr(auto, "_search", one_path)
    real, pivots = simplex.pivot, []

    def checked(arcs, tree, arc, run):
        jumps = real(arcs, tree, arc, run)
        pivots.append(arc)
        order = [root := len(tree.parent) - 1]
        while tree.after[order[-1]] != root:
            order.append(tree.after[order[-1]])
        assert sorted(order) == list(range(root + 1))
        for place, node in enumerate(order[1:], 1):
            below = order[place : place + tree.size[node]]
            assert tree.up[node] > 0 and tree.last[node] == below[-1]
            assert {tree.parent[other] for other in below[1:]} <= set(below)
            assert tree.before[node] == order[place - 1]
        return jumps

    monkeypatch.setattr(simplex, "pivot", checked)
    r = random.Random(0)
    for _ in range(40):
        problem = random_problem(r, lambda r: r.randint(0, 2), NUMBERS["small"], 0.1, 15)
        assert_solves(*problem, algorithm=algorithm)
    assert len(pivots) > 100


@algorithms
def test_no_flow_goes_round_for_nothing(algorithm, interpreted):
    network = hr.Network([0, 1, 2, 1, 3], [1, 2, 0, 3, 1], [math.inf, math.inf, math.inf, 9, 9])
    flow = hr.min_cost_flow(network, [-3, 1, 2, 0, 0], {0: 2, 3: -2}, algorithm=algorithm)
    assert (flow.cost, flow.flows.tolist()) == (-6, [2, 0, 0, 2, 0])


def test_the_checker_refuses_each_kind_of_fault():
    roads = hr.Network([0, 0, 1], [2, 1, 2], [4, 9, 9])
    flow = hr.min_cost_flow(roads, [3, 2, 2], [6, 0, -6], lower_bounds={1: 1})
    for flows, message in [
        ([5, 1, 1], "more than its capacity"),
        ([4, 0, 2], "less than it must"),
        ([4, 2, 1], "node 1 sends out -1, net, and not 0"),
        ([3, 3, 3], r"not cheapest: arc 0 \(0 -> 2\) carries 3.* more"),
    ]:
        with pytest.raises(hr.VerificationError, match=message):
            check_against(flow, Numbers(np.array(flows), Kind.INT))
    flow.cost += 1
    with pytest.raises(hr.VerificationError, match="cost 20, not 21"):
        flow.verify()
    flow.cost -= 1
    flow._potentials.parts[0][0][1] -= 1
    with pytest.raises(hr.VerificationError, match="not cheapest"):
        flow.verify()


def test_the_result_pickles_and_makes_tables_and_pictures(tmp_path):
    roads = hr.Network.from_edges([("mill", "shop", 4), ("mill", "port", 9), ("port", "shop", 9)])
    flow = hr.min_cost_flow(roads, [0.3, 0.2, 0.2], source="mill", sink="shop")
    stored = pickle.dumps(flow)
    assert b"headrace." not in stored
    again = pickle.loads(stored)
    again.verify()
    assert (again.cost, again.cut.value) == (flow.cost, 13)
    assert again.potentials.tolist() == flow.potentials.tolist()
    assert list(flow.to_table()["cost"]) == [0.3, 0.2, 0.2]
    flow.plot(tmp_path / "a.svg")
    assert "Cheapest maximum flow of 13: cost 4.8" in (tmp_path / "a.svg").read_text()


def test_few_arcs_among_very_many_nodes_and_none_at_all():
    flow = hr.min_cost_flow(hr.Network([5], [2**31 - 2], [3]), 7, {5: 2, 2**31 - 2: -2})
    flow.verify()
    assert flow.cost == 14 and hr.min_cost_flow(hr.Network([], [], []), []).cost == 0


def test_zones_stay_closed(tmp_path):
    head = "<NUMBER OF LINKS> 3\n<FIRST THRU NODE> 3\n<END OF METADATA>\n"
    (tmp_path / "a.tntp").write_text(head + "1 2 9 1 ;\n2 3 9 1 ;\n1 3 9 1 ;\n")
    flow = hr.min_cost_flow(hr.read(tmp_path / "a.tntp"), [1, 1, 5], {1: 2, 3: -2})
    flow.verify()
    assert flow.cost == 10


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"costs": None}, "no costs were given"),
        ({"costs": [1]}, "1 costs for 2 arcs"),
        ({"costs": [1, math.nan]}, r"cost of arc 1 \(1 -> 2\) is NaN"),
        ({"costs": [-math.inf, 1]}, r"is negative \(-inf\)"),
        ({"costs": {0: 1}}, "arc 1 .* has no cost"),
        ({"costs": ["1", 1]}, "not a number"),
        ({"supplies": {7: 1}}, "not in the network"),
        ({"supplies": {}, "source": 0, "sink": 2}, "either supplies"),
        ({"limit": 1}, "limit needs"),
        ({"source": 0}, "no sink"),
        ({"algorithm": "dinic"}, "no algorithm 'dinic' for costs"),
        ({"algorithm": "cost_scaling"}, "did you mean 'cost-scaling'"),
        ({"lower_bounds": [9, 0]}, "above its capacity"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(hr.InputError, match=message):
        hr.min_cost_flow(hr.Network([0, 1], [1, 2], [3, 3]), **{"costs": 1} | arguments)


def test_an_undirected_edge_may_not_pay():
    with pytest.raises(hr.InputError, match="needs a directed network"):
        hr.min_cost_flow(hr.Network([0], [1], [3], directed=False), -1)


def test_the_algorithms_are_listed_apart():
    assert not set(NAMES) & set(hr.algorithms())
    with pytest.raises(hr.InputError, match="needs min_cost_flow"):
        hr.max_flow(hr.Network([0], [1], [3]), 0, 1, algorithm="network-simplex")


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("family", "scale", "name"),
    [
        ("unwrap", 0.2, "successive-shortest-paths"),
        ("tracks", 0.2, "successive-shortest-paths"),
        ("transport", 0.1, "network-simplex"),
        ("roads", 0.3, "network-simplex"),
        ("fleet", 0.5, "cost-scaling"),
    ],
)
def test_auto_ends_with_what_suits(family, scale, name, threads, compiled):
    *arcs, costs, supplies = families.build(family, scale, 0)
    flow, again = (
        hr.min_cost_flow(hr.Network(*arcs), costs, supplies, threads=threads) for _ in "12"
    )
    assert (
        flow.algorithm == name and flow.stats == again.stats and (flow.flows == again.flows).all()
    )


def test_auto_sends_one_unit_by_one_search(compiled):
    *arcs, costs, supplies = families.build("torus", 1, 0)
    one = hr.min_cost_flow(hr.Network(*arcs), costs, source=0, sink=len(supplies) - 1, limit=1)
    assert (one.algorithm, one.stats["augmentations"]) == ("successive-shortest-paths", 1)


@pytest.mark.parametrize("kind", ["small", "32-bit edge", "sevenths"])
@pytest.mark.parametrize("threads", [1, 2])
def test_either_racer_may_finish(kind, threads, usual_way, compiled, monkeypatch):
    """On some problems the simplex is held to one pivot a turn, and charged for much more."""

    def held_back(basis, job, budget):
        slow = len(basis.arcs.cost) % 2
        job.run.work[0] += 10**5 * slow
        return pivot_within(basis, job, 0 if slow and threads == 1 else budget)

    pivot_within = simplex.pivot_within
    monkeypatch.setattr(simplex, "pivot_within", held_back)
    monkeypatch.setattr("headrace.runtime.job._WORK_FOR_A_THREAD", 1)
    monkeypatch.setattr(auto, "_search", one_path)
    monkeypatch.setattr(auto, "_HEAD_START", 0)
    recorded, real, r = [], auto.record, random.Random(kind)
    monkeypatch.setattr(
        auto, "record", lambda tried, job: recorded.append(tried) or real(tried, job)
    )
    for _ in range(80):
        problem = random_problem(r, NUMBERS["small"], NUMBERS[kind], 0.1, r.randint(2, 14))
        assert_solves(*problem, threads=threads)
    assert {tried[-1] for tried in recorded} >= {"network-simplex", "cost-scaling"}
    assert threads == 2 or any(tried[0] == "cost-scaling" for tried in recorded)


def test_trees_with_parallel_arcs_that_hang_from_a_cycle(usual_way, mode):
    r, outcomes = random.Random(0), set()
    for _ in range(150):
        size, ring = r.randint(3, 9), r.random() < 0.5
        pairs = [(node, r.randrange(node)) for node in range(1, size)] + [(1, 2), (2, 0)] * ring
        rows = [
            (*r.sample(pair, 2), 0, r.randint(0, 9), r.randint(-3, 6))
            for pair in pairs
            for _ in range(r.randint(1, 5))
        ]
        supplies = {node: r.randint(-2, 2) for node in range(size)}
        supplies[0] -= sum(supplies.values())
        outcomes.add(assert_solves(rows, supplies))
    assert outcomes == {"solved", "infeasible"}


@pytest.mark.parametrize("shape", ["path", "caterpillar", "random"])
def test_a_tree_takes_one_step_for_each_node(shape, compiled):
    rng, nodes = np.random.default_rng(0), np.arange(1, 20_000)
    parents = {"path": nodes - 1, "caterpillar": (nodes - 1) & ~1, "random": rng.integers(nodes)}
    ids, supplies = rng.permutation(20_000), rng.integers(-9, 10, 20_000)
    supplies[0] -= supplies.sum()
    tree = hr.Network(ids[nodes], ids[parents[shape]], np.full(len(nodes), 10**6), directed=False)
    flow = hr.min_cost_flow(tree, rng.integers(99, size=len(nodes)), supplies)
    flow.verify()
    assert flow.stats["augmentations"] == np.count_nonzero(flow.flows)
    assert not flow.stats.get("pivots") and not flow.stats.get("relabels")


def test_negative_costs_with_no_cycle_take_one_path_for_each_unit(compiled):
    *arcs, costs, supplies = families.build("tracks", 0.05, 0)
    flow = hr.min_cost_flow(
        hr.Network(*arcs), costs, supplies, algorithm="successive-shortest-paths"
    )
    assert flow.stats["augmentations"] == flow.value == 20 and flow.cost < 0
