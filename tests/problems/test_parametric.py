"""Each set of a parametric cut is the one that a fresh minimum cut finds."""

import itertools
import math
import pickle
import pickletools
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import headrace as hr
from benchmarks.contenders import parametric as contenders
from benchmarks.families.twelve import mine
from benchmarks.pictures import recipe
from headrace.algorithms import auto
from headrace.algorithms.stages import race
from headrace.problems.parametric import api, estimate, levels

NUMBERS = {
    "small": lambda c, rng: c,
    "wide": lambda c, rng: c * 2**59 + c * int(rng.integers(2)),
    "huge": lambda c, rng: c * 3**60 + c * int(rng.integers(3)),
    "fraction": lambda c, rng: Fraction(c, int(rng.integers(1, 5))),
    "decimal": lambda c, rng: Decimal(c) / 10,
    "nearly tied floats": lambda c, rng: c * 0.1,
    "floats": lambda c, rng: c * rng.random(),
    "spread floats": lambda c, rng: c * 10.0 ** int(rng.integers(-40, 40)),
    "spread integers": lambda c, rng: c << 500 * int(rng.integers(4)),
}


def random_problem(seed, convert=NUMBERS["small"], most=14):
    """With ties, loops, parallel and infinite arcs, and zeros of every kind."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, most))
    tails, heads = rng.integers(count, size=(2, rng.integers(3 * count)))

    def draw(low, high, size, zeros):
        drawn = rng.integers(low, high, size) * (rng.random(size) >= zeros)
        return [convert(each, rng) for each in drawn.tolist()]

    infinite, flat = rng.choice([0, 0.2, 1], p=[0.45, 0.45, 0.1]), rng.choice([0, 0.3, 0.7])
    widths = [math.inf if rng.random() < infinite else c for c in draw(0, 4, len(tails), 0)]
    network = hr.Network(tails, heads, widths, num_nodes=count, directed=seed % 3 > 0)
    return network, draw(-9, 8, count, flat), draw(1, 4, count, flat)


def fresh(network, weights, slopes, at):
    """Return the set and its value from `min_cut`, in Fractions."""
    gains = [Fraction(w) + Fraction(at) * Fraction(s) for w, s in zip(weights, slopes, strict=True)]
    widths = [c if c == math.inf else Fraction(c) for c in network.capacities.tolist()]
    rows = [*zip(network.tails.tolist(), network.heads.tolist(), widths, strict=True)]
    rows += [("s", v, gain) if gain > 0 else (v, "t", -gain) for v, gain in enumerate(gains)]
    nodes = [*range(len(gains)), "s", "t"]
    cut = hr.min_cut(hr.Network.from_edges(rows, nodes=nodes, directed=network.directed), "s", "t")
    return cut.mask[:-2].tolist(), sum(gain for gain in gains if gain > 0) - cut.value


def assert_matches_fresh_cuts(network, weights, slopes, every=1):
    found = hr.parametric_cut(network, weights, slopes)
    points, floats = found.breakpoints.tolist(), found.joins.dtype == np.float64
    assert points == sorted(set(found.joins.tolist()) - {math.inf, -math.inf})
    if floats:
        tried = [(math.nextafter(p, -math.inf), p, math.nextafter(p, math.inf)) for p in points]
    else:
        assert all(type(point) is Fraction for point in points)
        step = min((b - a for a, b in itertools.pairwise(points)), default=Fraction(1)) / 10**30
        tried = [(p - step, p, p + step) for p in points]
    far = 1e200 if floats else 10**2000
    for at in [-far, far, *itertools.chain(*tried[::every])]:
        mask, value = fresh(network, weights, slopes, at)
        assert found.mask(at).tolist() == (at > found.joins).tolist() == mask
        assert found.value(at) == (float(value) if floats else value)
    return found


def picture(side, convert=NUMBERS["small"], directed=False):
    rng, cells = np.random.default_rng(side), np.arange(side * side).reshape(side, side)
    ends = np.append(cells[:-1], cells[:, :-1]), np.append(cells[1:], cells[:, 1:])
    if directed:
        ends = np.append(*ends), np.append(*ends[::-1])
    grey = rng.integers(30, size=cells.shape) + 40 * (cells % side > side // 3) + cells // side
    network = hr.Network(*ends, [convert(4, rng) for _ in ends[0]], directed=directed)
    return network, [convert(-each, rng) for each in grey.ravel().tolist()], [1] * cells.size


@pytest.mark.parametrize("kind", NUMBERS)
def test_at_below_and_above_every_breakpoint(kind, interpreted):
    seeds = range(100 if kind in ("small", "nearly tied floats") else 20)
    results = [assert_matches_fresh_cuts(*random_problem(seed, NUMBERS[kind])) for seed in seeds]
    joins = np.concatenate([found.joins for found in results]).tolist()
    assert math.inf in joins and -math.inf in joins and len(set(joins)) > 20


def test_the_set_is_the_smallest_of_the_best_of_all(interpreted):
    for seed in range(40):
        network, weights, slopes = random_problem(seed, most=7)
        found = hr.parametric_cut(network, weights, slopes)
        sets = np.array(list(itertools.product([0, 1], repeat=network.num_nodes)))
        steps = sets[:, network.tails] - sets[:, network.heads]
        widths = network.capacities.astype(object)
        paid = [sum(widths[step > 0 if network.directed else step != 0]) for step in steps]
        paid = [each if each == math.inf else int(each) for each in paid]
        for at in [*found.breakpoints, Fraction(1, 7)]:
            values = sets @ weights + at * (sets @ slopes).astype(object) - np.array(paid, object)
            assert found.value(at) == values.max()
            assert found.mask(at).tolist() == sets[values == values.max()].all(axis=0).tolist()


@pytest.mark.parametrize(("kind", "directed"), [("small", True), ("nearly tied floats", False)])
def test_a_picture_in_many_batches(kind, directed, interpreted, monkeypatch):
    monkeypatch.setattr(estimate, "_NODES_A_BATCH", 16)
    found = assert_matches_fresh_cuts(*picture(12, NUMBERS[kind], directed), every=4)
    assert len(found.breakpoints) > 25


def test_the_estimate_leaves_little_to_do_exactly(interpreted, monkeypatch):
    sizes, real = [], levels.cut_of
    monkeypatch.setattr(levels, "cut_of", lambda n, *rest: sizes.append(n) or real(n, *rest))
    found = hr.parametric_cut(*picture(20, NUMBERS["floats"]))
    assert len(found.breakpoints) > 100 and not sizes


@pytest.mark.parametrize("fault", ["none", "shuffled", "noisy"])
def test_a_poor_estimate_changes_nothing(fault, interpreted, monkeypatch):
    problems, rng = [random_problem(seed, most=30) for seed in range(40)], np.random.default_rng(0)
    expected = [hr.parametric_cut(*each).joins.tolist() for each in problems]

    def poor(*given):
        found = estimate.estimate(*given)
        noise = rng.normal(1, 0.3, len(found.joins))
        joins = noise * (2.0**60 if fault == "shuffled" else found.joins)
        return None if fault == "none" else found._replace(joins=joins)

    monkeypatch.setattr(api, "estimate", poor)
    assert [hr.parametric_cut(*each).joins.tolist() for each in problems] == expected


def test_a_race_that_runs_out_of_its_budget_goes_on(interpreted, monkeypatch):
    problems = [random_problem(seed, most=40) for seed in range(20)]
    expected = [hr.parametric_cut(*each).joins.tolist() for each in problems]
    run = race.race
    monkeypatch.setattr(race, "race", lambda *given: given[-1] > 1 << 16 and run(*given))
    monkeypatch.setattr(auto, "_MANY_TERMINALS", 1)
    monkeypatch.setattr(auto, "_link_and_cut", lambda *_: False)
    assert [hr.parametric_cut(*each).joins.tolist() for each in problems] == expected


def test_machine_code_and_threads(compiled, monkeypatch):
    monkeypatch.setattr("headrace.runtime.job._WORK_FOR_A_THREAD", 64)
    monkeypatch.setattr(estimate, "_NODES_A_BATCH", 64)
    given = picture(30)
    found = hr.parametric_cut(*given, threads=3)
    monkeypatch.setenv("HEADRACE_JIT", "never")
    assert found.joins.tolist() == hr.parametric_cut(*given).joins.tolist()


def test_the_recipe_for_nested_pits(shared_data, compiled):
    found = recipe("Nest pits", shared_data)["pits"]
    assert len(found.breakpoints) == 1558
    assert (found.value(1), found.mask(1).sum()) == (28_416_592, 74_412)


def test_the_contenders_agree(shared_data, compiled):
    pytest.importorskip("pymineflow")
    instance = mine(0.1, data=shared_data)
    calls = [
        own(instance, at=[1, 1], mine=True) for own in (contenders.own_all, contenders.own_one)
    ]
    every, one = (call() for call in calls)
    size, numbers = contenders.py_mine_flow(instance, pits=10, threads=1)()
    assert every.value == one.value == size > 0
    for pit in range(1, 11):
        assert np.array_equal(
            (numbers > 0) & (numbers <= pit), every.witness[0] < Fraction(pit, 10)
        )


def test_air_joins_with_the_first_block_that_needs_it():
    network = hr.Network([0, 1, 2, 3, 1], [2, 3, 3, 4, 5], [math.inf, 1, 1, 1, 0], num_nodes=7)
    found = hr.parametric_cut(network, {0: -5, 1: -2}, {0: 1, 1: 1})
    assert found.joins.tolist() == [5, 2, 5, 2, 2, math.inf, math.inf]


def test_names_series_and_one_number():
    network = hr.Network.from_edges([("ore", "rock", math.inf)], nodes=["sand"])
    for weights in ({"rock": -6}, pd.Series({"rock": -6, "sand": 0}), np.array([0, 0, -6], "i1")):
        assert hr.parametric_cut(network, weights, {"ore": 4}).joins.tolist() == [
            math.inf,
            1.5,
            1.5,
        ]
    assert hr.parametric_cut(network, -3, np.uint8(2)).breakpoints.tolist() == [1.5]


def test_the_types_of_results():
    network = hr.Network([0], [1], np.array([np.inf]))
    whole = hr.parametric_cut(network, [0, -1], [10, 0])
    assert whole.breakpoints.tolist() == [Fraction(1, 10)]
    for at in (1, 0.5, Fraction(1, 3), Decimal("0.3")):
        assert type(whole.value(at)) is type(at) and whole.value(at) == 10 * at - 1
    floats = hr.parametric_cut(network, [0, -1.0], [10, 0])
    assert floats.breakpoints.tolist() == [math.nextafter(0.1, 0)]  # 0.1 is above a tenth
    assert floats.mask(0.1).all() and not floats.mask(Fraction(1, 10)).any()


def test_the_ends_of_the_range_and_no_nodes():
    found = hr.parametric_cut(hr.Network([], [], [], num_nodes=3), [1, 0, 0], [0, 1, 0])
    assert found.mask(-math.inf).tolist() == [True, False, False]
    assert found.mask(math.inf).tolist() == [True, True, False]
    empty = hr.parametric_cut(hr.Network([], [], []), [], [])
    assert (len(empty.joins), len(empty.breakpoints), empty.value(3)) == (0, 0, 0)


def test_it_pickles_under_its_public_name():
    found = hr.parametric_cut(*random_problem(4))
    joins, data = found.joins.tolist(), pickle.dumps(found)
    names = {arg for _, arg, _ in pickletools.genops(data) if "headrace" in str(arg)}
    copy = pickle.loads(data)
    assert names == {"headrace"} and copy.joins.tolist() == joins
    assert copy.value(2) == found.value(2) and not copy.joins.flags.writeable


@pytest.mark.parametrize(
    ("weights", "slopes", "message"),
    [
        ([1], 1, "1 weights for 2 nodes"),
        (0, [1, 2, 3], "3 slopes for 2 nodes"),
        (np.zeros((2, 1)), 1, "weights must be one-dimensional"),
        ([0, math.nan], 1, "weight of node b is NaN"),
        ([math.inf, 0], 1, "weight of node a is infinite"),
        (0, [1, math.inf], "slope of node b is infinite"),
        (0, [1, -0.5], r"slope of node b is negative \(-0.5\)"),
        ({"c": 1}, 1, r"node in weights \(c\) is not in the network"),
        (pd.Series([1, 2], ["a", "a"]), 1, "node a twice"),
        (None, 1, "weight is not a number"),
        (-1e300, 1e-300, "beyond the largest float"),
    ],
)
def test_bad_input_is_named(weights, slopes, message):
    with pytest.raises(hr.InputError, match=message):
        hr.parametric_cut(hr.Network.from_edges([("a", "b", 1)]), weights, slopes)


def test_a_bad_network_or_parameter():
    with pytest.raises(hr.InputError, match="must be a headrace"):
        hr.parametric_cut([(0, 1, 1)], 0, 1)
    found = hr.parametric_cut(hr.Network([0], [1], [1]), 0, 1)
    for call, at in [(found.mask, math.nan), (found.mask, [1, 2]), (found.value, math.inf)]:
        with pytest.raises(hr.InputError, match="at is"):
            call(at)
