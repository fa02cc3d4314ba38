"""What every algorithm in the catalogue must do, compiled and interpreted."""

import json
import random
from decimal import Decimal
from fractions import Fraction

import networks
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import headrace as hr
from headrace.algorithms.stages import small
from headrace.study.generators import FAMILIES

pytestmark = pytest.mark.usefixtures("mode")

NUMBER_TYPES = {"int": int, "float": float, "fraction": Fraction, "decimal": Decimal}
HARD_ERRORS = {
    "inf-unbounded-path": (hr.UnboundedError, "unbounded.* s -> a -> b -> t"),
    "negative-capacity": (hr.InputError, r"\(a -> b\) is negative \(-3\)"),
    "nan-capacity": (hr.InputError, r"\(a -> b\) is NaN"),
    "source-equals-sink": (hr.InputError, r"same node \(s\)"),
    "unknown-sink": (hr.InputError, r"sink \(nowhere\) is not in"),
}
INTEGER_ONLY = [name for name in networks.UNDIRECTED_ONLY if name not in networks.UNIT_ONLY]
WHOLE_CAPACITIES = {
    **{kind: networks.CAPACITIES[kind] for kind in ("small", "64-bit edge", "infinite and whole")},
    "whole floats": lambda r: r.choice([0.0, 3.0, 7.0, 1e22]),
    "whole decimals": lambda r: Decimal(r.randint(0, 9)) * Decimal("1.00"),
}
CHOOSERS = {"strongly-polynomial": ["orlin", "king-rao-tarjan"], "auto": hr.algorithms()}
SMALL_FAMILIES = {
    "rmf": (4, 5),
    "rlg": (8, 12),
    "dense": (20,),
    "ak": (15,),
    "dinic-bad": (30,),
    "matching": (50,),
    "scale-free": (80,),
    "volume": (4,),
}


def together(names):
    """Keep an algorithm's tests in one process, so that it is compiled once."""
    return [pytest.param(name, marks=pytest.mark.xdist_group(name.split()[0])) for name in names]


WAYS = ["auto", "auto in one kernel", "auto in one kernel by pseudoflow", "auto the usual way"]


@pytest.fixture(params=together([*networks.GENERAL, *WAYS]))
def algorithm(request, monkeypatch):
    if " " in request.param:
        monkeypatch.setattr("headrace.solve.tiny.MOST_ARCS", -1)
    if "pseudoflow" in request.param.split()[1:]:
        monkeypatch.setattr(small, "_TREE_PASSES", 0)
    if "usual" in request.param:
        request.getfixturevalue("usual_way")
    return request.param.split()[0]


@pytest.mark.parametrize("kind", networks.CAPACITIES)
def test_random_networks(algorithm, kind):
    for seed in range(12):
        case = networks.random_case(random.Random(f"{kind} {seed}"), networks.CAPACITIES[kind])
        oracle.assert_solves(*case, algorithm=algorithm)


def test_larger_random_networks(algorithm):
    for seed in range(15):
        case = networks.random_case(random.Random(seed), lambda r: r.randint(0, 40), 70)
        oracle.assert_solves(*case, algorithm=algorithm)


@settings(max_examples=30)
@given(
    rows=st.lists(
        st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(0, 2**66) | st.floats(0, 1e30)),
        min_size=4,
        max_size=20,
    ),
    directed=st.booleans(),
)
def test_generated_numbers(algorithm, rows, directed):
    oracle.assert_solves(rows, [0], [1], directed, algorithm=algorithm)


@pytest.mark.parametrize("family", SMALL_FAMILIES)
def test_families(algorithm, family):
    instance = FAMILIES[family].build(*SMALL_FAMILIES[family], seed=1)
    rows = networks.rows_of(instance)
    flow = oracle.assert_solves(rows, [instance.source], [instance.sink], algorithm=algorithm)
    assert flow.algorithm in CHOOSERS.get(algorithm, [algorithm])
    assert set(flow.stats) >= set(hr.algorithms()[flow.algorithm].counters)
    assert all(type(count) is int for count in flow.stats.values())
    assert sum(flow.stats.values()) > flow.stats["rounds"]


def test_each_switch_turned_over(algorithm):
    options = {} if algorithm == "auto" else hr.algorithms()[algorithm].options
    for name in [name for name, default in options.items() if isinstance(default, bool)]:
        for seed in range(15):
            case = networks.random_case(random.Random(seed), lambda r: r.randint(0, 40), 30)
            oracle.assert_solves(*case, algorithm=algorithm, **{name: not options[name]})


def test_limit(algorithm):
    for seed in range(12):
        rng = random.Random(seed)
        rows, sources, sinks, directed = networks.random_case(rng, lambda r: r.randint(0, 9))
        network = hr.Network.from_edges(rows, nodes=sources + sinks, directed=directed)
        most, limit = oracle.solve(rows, sources, sinks, directed).value, rng.randint(0, 12)
        flow = hr.max_flow(network, sources, sinks, limit=limit, algorithm=algorithm)
        oracle.assert_is_flow(flow, rows, sources, sinks, min(most, limit), directed)


@pytest.mark.parametrize("name", together([*hr.algorithms(), "auto"]))
def test_simple_undirected_unit_networks(name):
    for seed in range(60 if name in networks.UNIT_ONLY else 6):
        rng = random.Random(seed)
        one = rng.choice([1, 1, 1.0, Fraction(1), Decimal("1.0")])
        rows, sources, sinks, _ = networks.random_case(rng, lambda _, one=one: one, 40)
        rows = list({frozenset(row[:2]): row for row in rows if row[0] != row[1]}.values())
        most = oracle.assert_solves(rows, sources, sinks, False, algorithm=name).value
        network = hr.Network.from_edges(rows, nodes=sources + sinks, directed=False)
        limit = rng.choice([0, 1, 2, 5, 10**30])
        flow = hr.max_flow(network, sources, sinks, limit=limit, algorithm=name)
        oracle.assert_is_flow(flow, rows, sources, sinks, min(Fraction(most), limit), False)


@pytest.mark.parametrize("name", networks.UNIT_ONLY)
def test_unit_algorithms_refuse_other_networks(name):
    for rows, directed, keywords, message in [
        ([(0, 1, 1)], True, {}, "directed"),
        ([(0, 1, 1), (1, 2, 2)], False, {}, r"arc 1 \(1 -> 2\) has capacity 2"),
        ([(0, 1, float("inf"))], False, {}, "has capacity inf"),
        ([(0, 1, 1), (1, 1, 1)], False, {}, "is a loop"),
        ([(0, 1, 1), (1, 0, 1)], False, {}, "arc 1 .* is parallel to arc 0"),
        ([(0, 1, 1)], False, {"limit": 0.5}, "not a whole number"),
        ([(0, 1, 1)], False, {"node_capacities": 1}, "node capacities"),
    ]:
        network = hr.Network.from_edges(rows, directed=directed)
        with pytest.raises(hr.InputError, match=f"{name} takes only simple .*{message}"):
            hr.max_flow(network, 0, 1, algorithm=name, **keywords)


@pytest.mark.parametrize("name", together(INTEGER_ONLY))
@pytest.mark.parametrize("kind", WHOLE_CAPACITIES)
def test_undirected_integer_networks(name, kind):
    for seed in range(8):
        rng = random.Random(f"{kind} {seed}")
        rows, *ends, _ = networks.random_case(rng, WHOLE_CAPACITIES[kind])
        if (flow := oracle.assert_solves(rows, *ends, False, algorithm=name)) is not None:
            assert flow.stats["rounds"] == 1
            most, limit = oracle.solve(rows, *ends, False).value, rng.choice([0, 1, 5, 10**30])
            network = hr.Network.from_edges(rows, nodes=ends[0] + ends[1], directed=False)
            flow = hr.max_flow(network, *ends, limit=limit, algorithm=name)
            oracle.assert_is_flow(flow, rows, *ends, min(most, limit), False)


@pytest.mark.parametrize("name", INTEGER_ONLY)
def test_undirected_integer_algorithms_refuse_other_networks(name):
    for capacity, directed, keywords, message in [
        (1, True, {}, "directed"),
        (2.5, False, {}, r"arc 1 \(1 -> 2\) has capacity 2.5"),
        (Fraction(1, 3), False, {}, "has capacity 1/3"),
        (Decimal("1e-30"), False, {}, "has capacity 1E-30"),
        (1, False, {"limit": 0.5}, "not a whole number"),
        (1, False, {"node_capacities": 1}, "node capacities"),
    ]:
        network = hr.Network.from_edges([(0, 1, 0), (1, 2, capacity)], directed=directed)
        with pytest.raises(hr.InputError, match=f"{name} takes only undirected .*{message}"):
            hr.max_flow(network, 0, 2, algorithm=name, **keywords)


def test_hard_cases(algorithm, shared_data):
    cases = json.loads((shared_data / "hard-cases.json").read_text())
    for case in cases if isinstance(cases, list) else cases["cases"]:
        if case["name"] in HARD_ERRORS:
            error, message = HARD_ERRORS[case["name"]]
            with pytest.raises(error, match=message):
                _solve_hard_case(case, algorithm)
            continue
        rows, flow, cut = _solve_hard_case(case, algorithm)
        expected = NUMBER_TYPES[case["number_type"]](case["expect"]["value"])
        assert (flow.value, type(flow.value)) == (expected, type(expected)), case["name"]
        assert cut.value == expected, case["name"]
        assert flow.cut.source_side == cut.source_side == set(case["expect"]["source_side"])
        ends = ([case["source"]], [case["sink"]])
        value = oracle.solve(rows, *ends, case["directed"]).value
        oracle.assert_is_flow(flow, rows, *ends, value, case["directed"])


def _solve_hard_case(case, algorithm):
    convert = NUMBER_TYPES[case["number_type"]]
    rows = [(tail, head, convert(text)) for tail, head, text in case["arcs"]]
    network = hr.Network.from_edges(rows, nodes=case.get("nodes", ()), directed=case["directed"])
    ends = (network, case["source"], case["sink"])
    return rows, hr.max_flow(*ends, algorithm=algorithm), hr.min_cut(*ends, algorithm=algorithm)


def test_published_files(algorithm, shared_data, mode):
    for name, value in json.loads((shared_data / "answers.json").read_text()).items():
        network = hr.read(shared_data / name)
        if mode == "interpreted" and network.num_arcs > 2000:
            continue  # minutes for the slowest algorithms; the compiled run covers them
        flow = hr.max_flow(network, algorithm=algorithm)
        names = network.nodes
        columns = (network.tails, network.heads, network.capacities)
        rows = [
            (names[u], names[v], c) for u, v, c in zip(*(a.tolist() for a in columns), strict=True)
        ]
        oracle.assert_is_flow(flow, rows, [network.source], [network.sink], value)
        assert hr.min_cut(network, algorithm=algorithm).value == value
