"""`assign` and `transport`, against brute force on fractions and against `min_cost_flow`."""

import itertools
import math
import pickle
import random
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import headrace as hr
from headrace.algorithms.assignment.solve import by_paths
from headrace.exact.digits import digits_of, integers_of
from headrace.runtime.job import Job

INF = math.inf
# Each makes one cost. The floats differ by far more than their 53 bits.
COSTS = {
    "small": lambda r: r.randint(-3, 3),
    "64 bits": lambda r: r.choice([0, 2**53, 2**62, -(2**63) + 3]) + r.randint(-3, 3),
    "huge": lambda r: r.choice([0, 1, -1]) * 10 ** r.choice([20, 400]) + r.randint(0, 3),
    "tenths": lambda r: 0.1 * r.randint(-9, 9),
    "wide": lambda r: r.choice([-1, 1, 1]) * r.choice([1, 1, 3, 0.7]) * 10.0 ** r.randint(-40, 40),
    "marked": lambda r: r.choice([1e32, r.random()]),
    "largest": lambda r: r.choice([1e307, -1e306, r.random(), 0.0]),
    "extreme": lambda r: r.choice([1e307, -1e300, 5e-324, 1e-310, -1e-320, 0.0, 1.0]),
    "tiny": lambda r: r.randint(-5, 5) * 5e-324,
    "fractions": lambda r: Fraction(r.randint(-9, 9), r.choice([1, 3, 7, 10**30 + 1])),
    "decimals": lambda r: Decimal(r.randint(-99, 99)).scaleb(-r.choice([1, 25])),
}
MASSES = {
    "whole": lambda r: r.randint(0, 4),
    "huge": lambda r: r.choice([0, 2**61, 2**64, 10**40]) + r.randint(0, 2),
    "floats": lambda r: r.random() * 10.0 ** r.choice([0, 0, -8, -150, -300]),
    "fractions": lambda r: Fraction(r.randint(0, 5), r.randint(1, 7)),
}


def random_costs(rng, kind, most):
    rows, width, gaps = rng.randint(1, most), rng.randint(1, most), rng.choice([0, 0, 0.3, 0.7])
    return [
        [INF if rng.random() < gaps else COSTS[kind](rng) for _ in range(width)]
        for _ in range(rows)
    ]


def best_by_brute_force(costs, row_limits, column_limits, sign):
    """Return the size and the exact sum of the best of all sets of pairs."""

    def choices(row):
        allowed = [column for column, cost in enumerate(costs[row]) if cost != INF]
        sizes = range(row_limits[row] + 1)
        return [chosen for size in sizes for chosen in itertools.combinations(allowed, size)]

    exact = [[None if cost == INF else Fraction(cost) for cost in row] for row in costs]
    size, cost = min(
        (-len(taken), sign * sum(exact[r][c] for r, own in enumerate(chosen) for c in own))
        for chosen in itertools.product(*map(choices, range(len(costs))))
        for taken in [sum(chosen, ())]
        if all(taken.count(column) <= limit for column, limit in enumerate(column_limits))
    )
    return -size, sign * cost


def shipped_by_paths(costs, supplies, demands):
    """Return the most that can be shipped and its least cost, by Bellman-Ford on fractions."""
    supplies, demands = [[*map(Fraction, side)] for side in (supplies, demands)]
    cost = {
        (r, ~c): Fraction(x) for r, row in enumerate(costs) for c, x in enumerate(row) if x != INF
    }
    flow = dict.fromkeys(cost, Fraction(0))
    while True:
        arcs = [(r, c, x) for (r, c), x in cost.items()]
        arcs += [(c, r, -x) for (r, c), x in cost.items() if flow[r, c]]
        ways = {row: (0, (row,)) for row, left in enumerate(supplies) if left}
        for _, (tail, head, x) in itertools.product(supplies + demands, arcs):
            if tail in ways and (head not in ways or ways[tail][0] + x < ways[head][0]):
                ways[head] = ways[tail][0] + x, (*ways[tail][1], head)
        if not (ends := [way for end, way in ways.items() if end < 0 and demands[~end]]):
            return sum(flow.values()), sum(flow[pair] * cost[pair] for pair in cost)
        path = min(ends)[1]
        back = [*zip(path[2::2], path[1::2], strict=False)]
        amount = min(supplies[path[0]], demands[~path[-1]], *(flow[pair] for pair in back))
        supplies[path[0]] -= amount
        demands[~path[-1]] -= amount
        for pair in zip(path[::2], path[1::2], strict=True):
            flow[pair] += amount
        for pair in back:
            flow[pair] -= amount


def in_some_form(rng, costs):
    form = rng.choice(["lists", "columns first", "dicts"])
    if form == "dicts":
        return {r: dict(enumerate(row)) for r, row in enumerate(costs)}
    return np.array(costs, object, order="C" if form == "lists" else "F")


@pytest.mark.parametrize("kind", COSTS)
def test_assignments_against_brute_force(kind, mode):
    for seed in range(40):
        rng = random.Random(f"{kind} {seed}")
        several = rng.choice([(1, 1), (1, 1), (1, 2), (2, 1), (2, 2)])
        costs, maximize = random_costs(rng, kind, 4 if several[0] == 1 else 3), rng.random() < 0.3
        limits = [
            [1 if most == 1 else rng.randint(0, most) for _ in side]
            for most, side in zip(several, (costs, costs[0]), strict=True)
        ]
        found = hr.assign(
            in_some_form(rng, costs),
            maximize=maximize,
            row_limits=limits[0],
            column_limits=limits[1],
        )
        size, cost = best_by_brute_force(costs, *limits, -1 if maximize else 1)
        assert (found.size, sum(Fraction(costs[r][c]) for r, c in found.pairs)) == (size, cost)
        assert found.cost == (float(cost) if isinstance(found.cost, float) else cost)
        found.verify()


@pytest.mark.parametrize("masses", MASSES)
@pytest.mark.parametrize("kind", COSTS)
def test_transport_against_shortest_paths(kind, masses, mode):
    for seed in range(8):
        rng = random.Random(f"{kind} {masses} {seed}")
        costs = random_costs(rng, kind, 4)
        supplies, demands = ([MASSES[masses](rng) for _ in side] for side in (costs, costs[0]))
        found = hr.transport(in_some_form(rng, costs), supplies, demands, partial=True)
        exact = found._flows().total(), found._exact_cost()
        assert exact == shipped_by_paths(costs, supplies, demands)


@pytest.mark.parametrize("kind", COSTS)
def test_matrices_wider_than_a_shortlist_are_proven(kind, compiled):
    for seed in range(12):
        rng = random.Random(f"{kind} {seed}")
        costs, mass = random_costs(rng, kind, 70), MASSES[rng.choice([*MASSES])]
        supplies, demands = ([mass(rng) for _ in side] for side in (costs, costs[0]))
        hr.assign(in_some_form(rng, costs)).verify()
        hr.assign(in_some_form(rng, costs), column_limits=3, maximize=True).verify()
        hr.transport(in_some_form(rng, costs), supplies, demands, partial=True).verify()


@pytest.mark.parametrize("shape", [(300, 300), (120, 700), (700, 120), (600, 600)])
@pytest.mark.parametrize("kind", ["random", "distances", "tied", "products", "equal"])
def test_large_assignments_equal_scipy_on_any_threads(kind, shape, compiled):
    rng = np.random.default_rng(0)
    near, far = (rng.integers(1000, size=(count, 2)) for count in shape)
    costs = {
        "random": rng.integers(10**9, size=shape),
        "distances": ((near[:, None] - far) ** 2).sum(2),
        "tied": rng.integers(4, size=shape),
        "products": near[:, :1] * far[:, 0],
        "equal": np.ones(shape, int),
    }[kind]
    one, two = (hr.assign(costs, threads=threads) for threads in (1, 2))
    assert one.cost == costs[linear_sum_assignment(costs)].sum()
    assert one.pairs == two.pairs and (np.diff(one.rows) > 0).all()
    hr.assign(costs / 7).verify()


def test_paths_in_floats_are_proven_or_left_to_the_simplex(mode):
    """Sums of tenths tie but for their last bits, so rounding often picks a dearer assignment."""
    proven = []
    for seed in range(60):
        rng = np.random.default_rng(seed)
        near, far = rng.integers(9, size=(2, 7))
        costs = (near[: 5 + seed % 3, None] + far + rng.integers(2, size=7)) / 10
        costs = rng.random(costs.shape) ** 3 if seed % 2 else costs
        proven.append(by_paths(costs, False, Job()) is not None)
        hr.assign(costs).verify()
    assert sum(proven[1::2]) > 25 and 0 < sum(proven[::2]) < 30


@pytest.mark.parametrize("order", [*itertools.permutations(range(3))])
@pytest.mark.parametrize("tiny", [2.0**-70, -(2.0**-70)])
def test_a_difference_that_floats_lose_decides_which_column_stays_free(order, tiny, mode):
    costs = np.array([[0, 1, INF], [tiny, INF, 1]])[:, order]
    assert [order[column] for column in hr.assign(costs).columns] == (
        [0, 2] if tiny > 0 else [1, 0]
    )


def test_a_few_huge_costs_do_not_hide_the_small_ones(compiled):
    rng = np.random.default_rng(1)
    costs = rng.random((60, 60))
    costs[rng.random(costs.shape) < 0.5], costs[7] = 1e32, 1e32
    found = hr.assign(costs)
    rest = np.delete(np.where(costs == 1e32, INF, costs), 7, axis=0)
    small = math.fsum(costs[pair] for pair in found.pairs if pair[0] != 7)
    assert small == math.fsum(rest[linear_sum_assignment(rest)])


def test_a_path_far_dearer_than_any_shortlist_is_still_taken(mode):
    costs = np.full((12, 12), INF)
    costs[:, :11], costs[0, 11] = 1, 1e15
    assert (hr.assign(costs).size, hr.assign(costs).cost) == (12, 1e15 + 11)


def test_sparse_transport_equals_a_cheapest_flow(compiled):
    rng = np.random.default_rng(2)
    costs = sparse.random_array((300, 900), density=0.03, rng=rng, format="csr")
    costs.data = np.round(costs.data * 100)
    supplies, demands = rng.integers(60, size=300), rng.integers(20, size=900)
    found, listed = hr.transport(costs, supplies, demands, partial=True), costs.tocoo()
    network = hr.Network(listed.row, listed.col + 300, np.full(costs.nnz, 99), num_nodes=1200)
    flow = hr.min_cost_flow(network, listed.data, np.append(supplies, -demands), partial=True)
    assert (found.value, found.cost) == (flow.value, flow.cost)
    assert type(found.plan) is type(costs) and (found.plan * costs).sum() == found.cost
    assert (found.plan.sum(1) + found.unshipped.rows == supplies).all()
    found.verify()


def test_digits_hold_any_integer():
    integers = np.array([0, -1, 2**61, -(2**63), 3**200, -(7**99)], object)
    assert integers_of(digits_of(integers)).tolist() == integers.tolist()


def forms():
    import pandas as pd
    import polars as pl

    names = {"index": [1, 2], "columns": [1, 2, 3]}
    rows = [(1, 1, 9), (1, 2, 1), (1, 3, 7), (2, 1, 1), (2, 2, 9)]
    yield rows
    yield iter(rows)
    yield {1: {1: 9, 2: 1, 3: 7}, 2: {1: 1, 2: 9, 3: None}}
    yield {row[:2]: row[2] for row in rows}
    yield pd.DataFrame([[9, 1, 7], [1, 9, None]], **names)
    yield pd.DataFrame([[9, 1, 7], [1, 9, pd.NA]], **names, dtype="Int64")
    yield (listed := pd.DataFrame(rows, columns=["student", "project", "rank"]))
    yield listed.set_index(["student", "project"])["rank"]
    yield listed.set_index(["student", "project"])
    yield listed[["rank", "student", "project"]]
    yield listed.set_axis(["worker", "job", "hours"], axis=1)
    yield pd.DataFrame({"student_id": [1, 2], 1: [9, 1], 2: [1, 9], 3: [7, 7]})
    yield listed.pivot(index="student", columns="project", values="rank")
    yield pl.DataFrame(rows, ["student", "project", "cost"], orient="row")


@pytest.mark.filterwarnings("error")
def test_rows_and_columns_are_two_sets_in_every_form():
    for costs in forms():
        found = hr.assign(costs)
        assert (found.pairs, found.cost, found.columns.tolist()) == ([(1, 2), (2, 1)], 2, [1, 0])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "make",
    [
        list,
        np.array,
        lambda m: [*np.array(m)],
        lambda m: np.array(m, np.float32),
        lambda m: np.array(m, ">u8"),
        lambda m: np.array(m, np.longdouble),
        lambda m: np.array(m).repeat(2, axis=1)[:, ::2],
        lambda m: np.ma.masked_equal(m, 9),
        sparse.csr_matrix,
        sparse.coo_array,
        sparse.lil_array,
    ],
)
def test_a_matrix_without_names(make):
    found = hr.assign(make([[4, 1, 3], [2, 9, 5], [3, 2, 1]]))
    assert (found.pairs, found.cost) == ([(0, 1), (1, 0), (2, 2)], 4)


def test_a_masked_cell_is_forbidden_and_a_stored_zero_is_free():
    assert hr.assign(np.ma.masked_equal([[0, 5], [5, 0]], 0)).cost == 10
    assert hr.assign(sparse.coo_array(([0, 4], ([0, 1], [1, 0])))).pairs == [(0, 1), (1, 0)]


def test_the_costs_are_neither_changed_nor_kept():
    costs = np.array([[1.0, INF], [-INF, 5.0]])
    found = hr.assign(costs, maximize=True, max_cost=7)
    assert costs.tolist() == [[1, INF], [-INF, 5]]
    costs[:] = 0
    found.verify()
    assert found.cost == 6


def test_a_frame_of_text_and_numbers():
    import pandas as pd

    wide = pd.DataFrame({"who": ["ann", "bob"], "cut": [9, 1], "sew": [1, 2**60 + 1]})
    assert hr.assign(wide, maximize=True).cost == 2**60 + 10
    assert hr.assign(wide).pairs == [("ann", "sew"), ("bob", "cut")]
    with pytest.raises(hr.InputError, match="column supply of the frame holds no costs"):
        hr.transport(wide.assign(supply=[1, 2]))
    with pytest.raises(hr.InputError, match="two rows named ann"):
        hr.assign(pd.concat([wide, wide]))


def test_frames_and_lists_that_could_be_misread():
    import pandas as pd

    cells = [[1, 2, 3], [4, 5, 9], [7, 9, 9]]
    assert hr.assign(pd.DataFrame(cells, [*"abc"], ["cut", "fold", "score"])).cost == 15
    assert hr.assign([[1, pd.NA, 2], [3, 4, 9], [5, 5, 5]]).cost == 10
    for spoilt in ([[1, "-", 2], [3, 4, 9], [5, 5, 5]], [["-", 1, 2, 3], [3, 4, 9, 5]]):
        for form in (list, pd.DataFrame):
            with pytest.raises(hr.InputError, match="is not a number"):
                hr.assign(form(spoilt))
    for titles, doubt in (
        (["cut", "fold", "score"], "is taken as a pair"),
        (["cut", "fold", "capacity"], "capacity is taken as costs"),
        (["worker", "job", "cost", "id"], "a matrix with a column cost"),
    ):
        with pytest.warns(hr.HeadraceWarning, match=doubt):
            hr.assign(pd.DataFrame([[*row, 0][: len(titles)] for row in cells], columns=titles))
    with pytest.warns(hr.HeadraceWarning, match="supplies is taken in the order 1, 2"):
        hr.transport([(2, "x", 1), (1, "x", 5)], [1, 9], [10])
    assert "need at least 6 places" in hr.assign([[1, 2], [3, 4]], row_limits=5).reason
    assert "past the largest float" in repr(hr.assign([[1e308] * 2] * 2))
    assert hr.assign({1: {"x": 1}, "a": {2: 3}}).to_table("polars")["row"].to_list() == ["1", "a"]


def test_three_integers_in_doubt_get_a_warning():
    with pytest.warns(hr.HeadraceWarning, match="give a matrix as lists"):
        assert hr.assign([(4, 1, 3), (2, 0, 5), (3, 2, 2)]).cost == 10
    with pytest.warns(hr.HeadraceWarning, match="as tuples"):
        assert hr.assign([[1, 1, 9], [1, 2, 1], [2, 1, 1], [2, 2, 9]]).size == 3
    with pytest.warns(hr.HeadraceWarning, match="row a and column x have more than one cost"):
        assert hr.assign([("a", "x", 2), ("a", "x", 5)], maximize=True).cost == 5


@pytest.mark.parametrize("costs", [[[0.1, 0.3]], [[Fraction(1, 10), Fraction(3, 10)]]])
def test_max_cost_is_compared_exactly(costs):
    low, high = costs[0]
    assert hr.assign(costs, max_cost=low).size == 1
    assert hr.assign(costs, max_cost=Fraction(low) - Fraction(1, 10**40)).size == 0
    assert (
        hr.assign(costs, max_cost=Fraction(high) - Fraction(1, 10**40), maximize=True).cost == low
    )


def test_the_result_says_who_is_left_and_why():
    wishes = {"Ana": {"clay": 1, "film": 2}, "Bo": {"clay": 1}, "Cy": {"clay": 3}, "Dee": {}}
    found = hr.assign(wishes)
    assert (found.unplaced, found.shortage) == (["Cy", "Dee"], (["Bo", "Cy", "Dee"], ["clay"]))
    assert found.reason == (
        "rows Bo, Cy, Dee need 3 places, but can go only to column clay, with room for 1"
    )
    assert hr.assign(wishes, column_limits={"clay": INF}).reason == "row Dee has no allowed pair"
    assert hr.assign([[1]]).reason is None and hr.assign([[1]]).shortage == ([], [])


def test_amounts_by_name_in_any_order():
    import pandas as pd

    costs = pd.DataFrame([[4, 6, 9], [5, 3, 7]], ["mill", "farm"], ["n", "s", "e"])
    found = hr.transport(costs, pd.Series({"farm": 30, "mill": 20}), {"e": 15, "s": 25, "n": 10})
    assert found.to_table().values.tolist()[:2] == [["mill", "n", 10, 4], ["mill", "e", 10, 9]]
    u, v = found.prices
    assert found.cost == u @ [20, 30] + v @ [10, 25, 15] == 240
    assert (costs.values >= u[:, None] + v).all()
    assert hr.transport(costs.T.to_dict(), [20, 30], [10, 25, 15]).plan["farm"] == {"s": 25, "e": 5}
    with (
        pytest.warns(hr.HeadraceWarning, match="in no pair: west"),
        pytest.raises(hr.InfeasibleError, match="can go only to column n, with room for 1"),
    ):
        hr.transport({"mill": {"n": 1}}, 2, {"n": 1, "west": 1})


def test_equal_shares_and_rounded_masses():
    assert hr.transport([[0, 1, 2], [2, 1, 0]]).plan.tolist() == [
        [1 / 3, 1 / 6, 0],
        [0, 1 / 6, 1 / 3],
    ]
    assert hr.transport([[1, 2]], [8]).plan.tolist() == [[4, 4]]
    rng = np.random.default_rng(0)
    for kind in (np.float32, np.float64):
        a, b = (side / side.sum() for side in rng.random((2, 30), kind))
        found = hr.transport(rng.random((30, 30)), a, b)
        found.verify()
        assert 0 < np.concatenate(found.unshipped).sum() < 10 * np.finfo(kind).eps


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (2, 0)])
def test_nothing_to_pair(shape):
    for found in (hr.assign(np.empty(shape)), hr.transport(np.empty(shape), 0, 0)):
        assert (found.pairs, found.cost) == ([], 0)
        found.verify()


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda: hr.assign([1, 2]), "item 0 is 1"),
        (lambda: hr.assign(np.zeros(3)), r"shape \(3,\)"),
        (lambda: hr.assign([[1, 2], [3]]), "row 1 of the costs has 1 items"),
        (lambda: hr.assign([[1, "2"]]), "row 0 and column 1 is not a number"),
        (lambda: hr.assign(np.array([[1, -INF]])), "row 0 and column 1 is -inf"),
        (lambda: hr.assign({"a": [1]}), "row a must have a dict"),
        (lambda: hr.assign([("a", None, 1)]), "a pair has no column"),
        (lambda: hr.assign([[1]], maximize="no"), "True or False"),
        (lambda: hr.assign([[1]], max_cost=math.nan), "max_cost is NaN"),
        (lambda: hr.assign([[1]], row_limits=1.5), "limit of each row must be a whole number"),
        (lambda: hr.assign([[1]], column_limits=[-1]), "limit of column 0 is negative"),
        (lambda: hr.assign([[1]], column_limits={5: 1}), "column 5 of column_limits is not in"),
        (lambda: hr.transport([[1]], [1, 2]), "2 supplies for 1 rows"),
        (lambda: hr.transport([[1]], [INF]), "supply of row 0 is infinite"),
    ],
)
def test_bad_input_is_named(call, fault):
    with pytest.raises(hr.InputError, match=fault):
        call()


def test_totals_that_differ_are_refused():
    with pytest.raises(hr.InfeasibleError, match=r"add up to 1\.0, and the demands to 1\.000001"):
        hr.transport([[1]], [1.0], [1.000001])


def plans():
    """Yield a result with one part of its plan changed, and what the checker must say."""
    found = hr.assign([[1, 5, 9], [4, 2, INF]])
    plan, cells = found._plan, lambda *cells: {"cells": np.array(cells)}
    prices = lambda *values: {"prices": np.array(values)[:, None], "unit": 0}  # noqa: E731
    for changes, fault in (
        (cells(0, 5), "forbidden"),
        (cells(0, 3), "column 0 is over its limit"),
        (cells(0, 0), "taken twice"),
        (cells(0), "more could go to column 1"),
        (cells(1, 3) | prices(-1, -2, 0, 0, 0), "do not add up"),
        (cells(1, 3) | prices(-5, -4, 0, 0, 0), "row 0 and column 0 cost less"),
        (prices(-1, -2, 0, 0, -1), "column 2 has something left"),
    ):
        yield type(found)(found._problem, plan._replace(flows=None, **changes)), fault


def test_the_checker_refuses_each_fault():
    for found, fault in plans():
        with pytest.raises(hr.VerificationError, match=fault):
            found.verify()


def test_the_checker_sees_the_last_bit():
    close = hr.assign([[1.0, 1e-30], [1.0, 1e-30]])
    for row in (0, 1):
        costs = close._problem.matrix.costs.values
        column = 1 - close.columns[row]
        costs[row, column], old = math.nextafter(costs[row, column], 0), costs[row, column]
        with pytest.raises(hr.VerificationError, match="cost less than their prices"):
            close.verify()
        costs[row, column] = old


def test_results_pickle_with_public_classes_alone():
    for found in (hr.assign({"a": {"x": 0.1}, "b": {}}), hr.transport(sparse.eye_array(2))):
        data = pickle.dumps(found)
        copy = pickle.loads(data)
        assert b"headrace." not in data and repr(copy) == repr(found) and copy.pairs == found.pairs
        copy.verify()


def test_timeout_and_progress(compiled):
    near = np.arange(900.0)
    costs, stages = near[:, None] * near, []
    hr.assign(costs[:9, :9], progress=lambda step: stages.append(step.stage))
    assert stages

    def stop(step):
        if step.stats.get("pivots"):
            raise KeyboardInterrupt

    with pytest.raises(hr.Timeout):
        hr.transport(costs, timeout=0)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("headrace.runtime.job._SECONDS_BETWEEN_REPORTS", 0)
        hr.assign(costs, progress=stop)


@pytest.mark.parametrize("kind", [float, int])
def test_a_cell_takes_less_than_sixteen_bytes(kind, compiled):
    costs = (np.random.default_rng(0).random((400, 900)) * 1000).astype(kind)
    hr.assign(costs[:3])
    tracemalloc.start()
    hr.transport(costs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 16 * costs.size


def test_pictures(tmp_path):
    costs = np.random.default_rng(0).random((70, 50))
    wishes = hr.assign({"$x$": {"<b>": 1}, "Bo": {"<b>": 2}})
    for found in (hr.assign(costs), hr.transport(costs), hr.transport(costs[:2, :3]), wishes):
        found.plot(tmp_path / "plan.svg")
    text = (tmp_path / "plan.svg").read_text("utf-8")
    assert all(word in text for word in (">$x$<", "&lt;b&gt;", "Cheapest 1 pair: cost 1", "Red:"))
    hr.assign(np.empty((0, 2))).plot()
