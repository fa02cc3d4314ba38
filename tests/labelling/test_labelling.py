"""Labellings against brute force: of all labellings, or of all moves."""

import itertools
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import headrace as hr
from headrace.labelling import expansion, methods

APART = abs(np.subtract.outer(range(4), range(4)))
POTTS = np.minimum(APART, 1)
ONE_WAY = np.maximum(np.subtract.outer(range(4), range(4)), 0)
PENALTIES = {
    "two labels": ("cut", np.array([[1, 4], [2, -1]])),
    "linear": ("cut", APART),
    "quadratic": ("cut", APART**2),
    "one way": ("cut", ONE_WAY**2 + APART),
    "potts": ("expansion", 2 * POTTS - 1),
    "truncated linear": ("expansion", np.minimum(APART, 2)),
    "uneven metric": ("expansion", 2 * POTTS + (ONE_WAY > 0) + np.diag([0, 1, 0, 0])),
    "truncated quadratic": ("swap", np.minimum(APART**2, 4)),
}


def nudged(integers, rng):
    return integers.astype(object) * 10**30 + rng.integers(3, size=integers.shape).astype(object)


# What becomes of the costs and the weights. Rounding to 64 bits would leave the last three tied.
NUMBERS = {
    "small": lambda c, _: c,
    "wide": lambda c, _: c * 3**20,
    "fraction": lambda c, _: c * Fraction(1, 3),
    "tenths": lambda c, _: c / 10,
    "huge": nudged,
    "last bits": lambda c, rng: c * (1 + rng.integers(3, size=c.shape) * 2.0**-52) * 1e-300,
}


def exact(array):
    array = np.asarray(array)
    entries = [x if x == math.inf else Fraction(x) for x in array.ravel().tolist()]
    return np.array(entries, object).reshape(array.shape)


def judge(found, costs, penalties, edges):
    """Check the energy, and that no labelling that the method could reach next is cheaper."""
    costs, (tails, heads, weights) = exact(costs).reshape(-1, len(penalties)), edges
    barred, weights = costs == math.inf, exact(weights)
    costs[barred] = 0
    below = math.lcm(*(Fraction(x).denominator for x in [*costs.flat, *weights]))
    costs, weights = (np.frompyfunc(int, 1, 1)(x * below) for x in (costs, weights))
    nodes, labels, now = np.arange(len(costs)), range(len(penalties)), found.labels.ravel().tolist()

    def least(choices):
        rows = np.array(list(itertools.product(*choices)))
        rows = rows[~barred[nodes, rows].any(1)]
        between = penalties.astype(object)[rows[:, tails], rows[:, heads]] @ weights
        return Fraction((costs[nodes, rows].sum(1) + between).min(), below)

    energy = least([[label] for label in now])
    assert found.energy == (float(energy) if isinstance(found.energy, float) else energy)
    moves = {
        "cut": [[labels] * len(now)],
        "expansion": [[{own, new} for own in now] for new in labels],
        "swap": [
            [pair if own in pair else [own] for own in now]
            for pair in itertools.combinations(labels, 2)
        ],
    }
    assert min(map(least, moves[found.method])) == energy
    assert found.optimal == (found.method == "cut")


def grid_case(seed, penalties, convert, **keywords):
    rng, (shape, offsets) = np.random.default_rng(seed), GRIDS[seed % len(GRIDS)]
    costs = convert(rng.integers(-3, 6, (*shape, len(penalties))), rng)
    weights = {offset: convert(rng.integers(3, size=shape), rng) for offset in offsets}
    edges = [
        (np.ravel_multi_index(cell, shape), np.ravel_multi_index(far, shape), given[cell])
        for offset, given in weights.items()
        for cell in np.ndindex(shape)
        if ((far := np.add(cell, offset)) >= 0).all() and (far < shape).all()
    ]
    found = hr.label_grid(costs, penalties, weights, **keywords)
    assert found.labels.shape == shape
    tails, heads, widths = zip(*edges, strict=True)
    judge(found, costs, penalties, (list(tails), list(heads), np.array(widths)))
    return found


GRIDS = [
    ((2, 3), [(1, 0), (0, 1)]),
    ((3, 2), [(1, 0), (0, 1), (1, 1), (1, -1)]),
    ((2, 1, 2), [(1, 0, 0), (0, 1, 0), (0, 0, 1)]),
    ((5,), [(1,)]),
]


@pytest.mark.parametrize("numbers", NUMBERS)
@pytest.mark.parametrize("name", PENALTIES)
def test_grids(name, numbers, interpreted):
    method, penalties = PENALTIES[name]
    for seed in range(4):
        assert grid_case(seed, penalties, NUMBERS[numbers]).method == method


@pytest.mark.parametrize("numbers", NUMBERS)
@pytest.mark.parametrize("name", PENALTIES)
def test_networks_with_parallel_arcs_forbidden_labels_and_any_start(name, numbers, interpreted):
    (method, penalties), convert = PENALTIES[name], NUMBERS[numbers]
    for seed in range(4):
        rng, count = np.random.default_rng(seed), len(penalties)
        tails = rng.integers(5, size=8)
        heads = (tails + rng.integers(1, 5, 8)) % 5
        weights, costs = convert(rng.integers(3, size=8), rng), rng.integers(9, size=(5, count))
        costs = convert(costs, rng).astype(object)
        costs[range(seed), rng.integers(count, size=seed)] = math.inf
        network, start = hr.Network(tails, heads, weights, num_nodes=5), rng.integers(count, size=5)
        given = costs.astype(float) if weights.dtype == float else costs
        found = hr.label_nodes(network, given, penalties, initial=start)
        assert found.method == method
        judge(found, costs, penalties, (tails, heads, weights))


@pytest.mark.parametrize("method", ["cut", "expansion", "swap"])
def test_the_keyword_chooses(method, interpreted):
    assert grid_case(0, APART, NUMBERS["small"], method=method).method == method


def test_without_memory_moves_replace_the_cut_and_keep_one_flow(monkeypatch, interpreted):
    monkeypatch.setattr(methods, "_MOST_BYTES", 0)
    for penalties, method in [(APART, "expansion"), (APART**2, "swap"), (POTTS[:2, :2], "cut")]:
        assert grid_case(1, penalties, NUMBERS["small"]).method == method


def picture(scale=1):
    rng = np.random.default_rng(0)
    return rng.integers(30, size=(24, 20, 4)) * scale, rng.integers(9, size=(24, 20)) * scale


@pytest.mark.parametrize("name", ["linear", "potts", "truncated quadratic"])
def test_machine_code_agrees_with_the_interpreter(name, monkeypatch):
    (costs, weights), found = picture(), []
    for setting in ("always", "never"):
        monkeypatch.setenv("HEADRACE_JIT", setting)
        found.append(hr.label_grid(costs, PENALTIES[name][1], weights).labels.tolist())
    assert found[0] == found[1]


def test_auto_takes_over_a_move_that_the_trees_do_not_finish(monkeypatch, interpreted):
    costs, weights = picture()
    cells = np.arange(weights.size).reshape(weights.shape)
    rows = hr.Network(cells[:, :-1].ravel(), cells[:, 1:].ravel(), weights[:, :-1].ravel())
    expected = hr.label_grid(costs, POTTS, {(0, 1): weights}).labels
    monkeypatch.setattr(expansion, "_TREE_PASSES", 0)
    assert (hr.label_grid(costs, POTTS, {(0, 1): weights}).labels == expected).all()
    assert (hr.label_nodes(rows, costs.reshape(-1, 4), POTTS).labels == expected.ravel()).all()


def test_two_labels_are_a_grid_cut(interpreted):
    costs, weights = picture(1 / 7)
    found = hr.label_grid(costs[..., :2], 1 - np.eye(2), weights, neighbourhood=8)
    cut = hr.grid_cut(costs[..., 0], costs[..., 1], weights, neighbourhood=8)
    assert found.energy == cut.value and (found.labels == cut.mask).all()


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_floats_that_only_rounding_spoils_keep_their_method(kind, interpreted):
    apart = abs(np.subtract.outer(range(12), range(12)))
    costs = np.random.default_rng(0).integers(99, size=(3, 3, 12))
    for table, method in [(apart, "cut"), (np.minimum(apart, 9), "expansion")]:
        found = hr.label_grid(costs / 10, (table * 0.1).astype(kind), 3)
        assert (found.method, found.optimal) == (method, False)
        assert found.energy == pytest.approx(hr.label_grid(costs, table, 3).energy / 10)
    far = np.minimum(apart**2, 4).astype(kind)
    far[0, 1:] = far[1:, 0] = 1e30
    assert hr.label_grid(costs[0], far).method == "swap"


@pytest.mark.parametrize(
    ("costs", "weight", "labels", "energy"),
    [
        (np.array([[200, 255], [255, 250]], np.uint8), np.uint8(200), [0, 0], 455),
        (np.array([[-(2**63), 2**63 - 1], [2**63 - 1, 0]]), 1, [0, 1], 1 - 2**63),
        ([[-1e308, 1e308], [0.5, 0.25]], 0.125, [0, 1], -1e308),
        ([[Decimal("0.1"), 1], [1, Decimal("0.2")]], Decimal("0.3"), [0, 1], Decimal("0.6")),
        ([[3, 2], [1, 2]], 0, [1, 0], 3),
        ([[3, 2]], 5, [1], 2),
        (np.zeros((0, 2), int), 1, [], 0),
    ],
)
@pytest.mark.parametrize("method", ["cut", "expansion", "swap"])
def test_numbers_at_their_limits(costs, weight, labels, energy, method, interpreted):
    found = hr.label_grid(costs, [[0, 1], [1, 0]], weight, method=method)
    assert (found.labels.tolist(), found.energy) == (labels, energy)
    assert type(found.energy) is type(energy)


def test_names_loops_and_pickles(interpreted):
    pandas = pytest.importorskip("pandas")
    network = hr.Network.from_edges([("a", "b", 1), ("b", "b", 5)], directed=False)
    costs = pandas.DataFrame([[9, 9, 0], [0, 9, 9]], index=["b", "a"])
    found = hr.label_nodes(network, costs, POTTS[:3, :3] + 1, initial={"b": 1, "a": 1})
    assert b"labelling" not in (stored := pickle.dumps(found))
    assert (pickle.loads(stored).labels.tolist(), found.energy) == ([0, 2], 7)
    assert hr.label_nodes(network, [[2], [3]], [[1]]).energy == 11


COSTS = np.zeros((2, 2, 4))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"penalties": POTTS + np.diag([0, 1, 0, 2])},
            r"no method .* labels 1 and 3, .*\(1 \+ 2\)",
        ),
        ({"penalties": APART[:3] ** 2}, r"of shape \(4, 4\), not \(3, 4\)"),
        ({"penalties": np.where(APART == 3, np.inf, 1)}, "labels 0 and 3 is infinite"),
        ({"penalties": np.minimum(APART**2, 4), "method": "expansion"}, "labels 0, 1 and 2"),
        ({"method": "cut"}, "convex penalties: for labels 0, 1 and 2"),
        ({"method": "best"}, "method must be"),
        ({"costs": COSTS + np.array([0, 0, np.nan, 0])}, r"label 2 at cell \(0, 0\) is NaN"),
        ({"costs": COSTS + np.array([[0], [np.inf]])}, r"cost at cell \(0, 1\) is infinite"),
        ({"costs": [1, 2, 3, 4]}, "the grid's axes and one for labels"),
        ({"weights": -1}, "negative"),
        ({"weights": np.inf}, "must be finite"),
        ({"weights": {(0, 1): 1, (0, -1): 2}}, "one weight"),
        ({"initial": np.full((2, 2), 4)}, "holds 4, but labels are 0 to 3"),
        ({"initial": np.zeros((2, 2))}, "must hold integers"),
        ({"initial": [0, 0, 0, 0]}, r"of shape \(2, 2\)"),
    ],
)
def test_refusals_on_grids(changes, message):
    with pytest.raises(hr.InputError, match=message):
        hr.label_grid(**{"costs": COSTS, "penalties": POTTS} | changes)


@pytest.mark.parametrize(
    ("edge", "costs", "penalties", "message"),
    [
        (("a", "b", 1), COSTS[0], ONE_WAY, "labels 0 and 1 depends on their order"),
        (("a", "b", math.inf), COSTS[0], POTTS, "from node 'a' to node 'b' is infinite"),
        (("a", "b", 1), COSTS[0, :1], POTTS, "a row for each of 2 nodes"),
        (("a", "b", 1), {"a": [0]}, [[0]], "no entry for node 'b'"),
        (
            ("a", "b", 1),
            {"a": [0], "b": [0], "c": [0]},
            [[0]],
            r"costs \(c\) is not in the network",
        ),
        (("a", "a", 1), [[0, 0]], [[0, 2], [2, 1]], "node 'a' has a loop"),
    ],
)
def test_refusals_on_networks(edge, costs, penalties, message):
    with pytest.raises(hr.InputError, match=message):
        hr.label_nodes(hr.Network.from_edges([edge], directed=False), costs, penalties)
