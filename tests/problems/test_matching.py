"""Matchings, closures and densest subgraphs."""

import gzip
import io
import math
import random
from fractions import Fraction

import brute
import networks
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import headrace as hr
from benchmarks.families.twelve import MINE_OFFSETS
from headrace.algorithms import auto
from headrace.problems.matching import by_rows
from headrace.study import generators


def assert_proved(found, edges):
    assert set(found.pairs) <= set(edges)
    assert found.pairs == [edges[edge] for edge in found.edges]
    assert len({u for u, _ in found.pairs}) == len({v for _, v in found.pairs}) == found.size
    left, right = found.cover
    assert len(left) + len(right) == len(found.pairs) == found.size
    assert all(u in left or v in right for u, v in edges)


def largest_matching(edges):
    if not edges:
        return 0
    (u, v), *rest = edges
    others = [edge for edge in rest if edge[0] != u and edge[1] != v]
    return max(largest_matching(rest), 1 + largest_matching(others))


@pytest.mark.parametrize("name", [int, str, lambda v: v * 10**12 - 5, lambda v: (v, 2**70)])
def test_matching_agrees_with_brute_force(mode, name):
    for seed in range(60):
        r = random.Random(seed)
        edges = [(name(r.randrange(6)), name(r.randrange(6))) for _ in range(r.randint(0, 14))]
        found = hr.bipartite_matching([u for u, _ in edges], [v for _, v in edges])
        assert found.size == largest_matching(edges)
        assert_proved(found, edges)


@pytest.mark.parametrize("budget", [0, 12])
def test_matching_is_proved_whichever_solver_finishes(compiled, monkeypatch, budget):
    monkeypatch.setattr(auto, "_LIKE_A_TREE", 2)
    monkeypatch.setattr(auto, "_MANY_TERMINALS", 0)
    monkeypatch.setattr(auto, "TREE_PASSES", budget)
    for seed in range(20):
        left, right = np.random.default_rng(seed).integers(0, 500, (2, 1200 + 60 * seed))
        edges = list(zip(left.tolist(), right.tolist(), strict=True))
        assert_proved(hr.bipartite_matching(left, right), edges)


@pytest.mark.parametrize("budget", [0, 100])
def test_matrices_with_many_entries_a_row(mode, monkeypatch, budget):
    monkeypatch.setattr(by_rows, "_BUDGET", budget)
    for seed in range(40):
        rng = np.random.default_rng(seed)
        dense = rng.random(rng.integers(30, 50, 2)) < 0.6
        dense[: rng.integers(25), rng.integers(15) :] = False  # rows that share too few columns
        matrix = scipy.sparse.csr_array(rng.permutation(dense))
        assert_proved(hr.bipartite_matching(matrix), list(zip(*matrix.nonzero(), strict=True)))
    matrix.indices[3] = 50
    with pytest.raises(hr.InputError, match="damaged"):
        hr.bipartite_matching(matrix)


@pytest.mark.parametrize(
    ("name", "size"), [("lp_afiro.mtx", 27), ("west0067.mtx", 67), ("bcsstk13.mtx.gz", 2003)]
)
def test_known_matchings(shared_data, name, size):
    matrix = scipy.sparse.coo_array(scipy.io.mmread(shared_data / "matrices" / name))
    found = hr.bipartite_matching(matrix.tocsr())
    assert found.size == size
    assert_proved(found, sorted(zip(matrix.row.tolist(), matrix.col.tolist(), strict=True)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2], [1]), "same length"),
        (([1, 2],), "sparse matrix"),
        (([[1]], [2]), "hashable"),
        ((["a", None], [1, 2]), r"left\[1\] is missing"),
        (([1, 2], np.array([1.0, math.nan])), r"right\[1\] is missing"),
        (("ab", "cd"), "sequence"),
    ],
)
def test_bad_matching_input(arguments, message):
    with pytest.raises(hr.InputError, match=message):
        hr.bipartite_matching(*arguments)


@pytest.mark.parametrize("kind", [*brute.KINDS, "decimals"])
def test_closure_agrees_with_brute_force(kind):
    for r, network, rows in brute.cases(kind):
        weights = [r.choice([1, -1]) * networks.CAPACITIES[kind](r) for _ in network.nodes]
        closed = [s for s in brute.subsets(network.nodes) if not brute.crossing(rows, s, True)]
        best = max(closed, key=lambda s: (brute.total(weights[v] for v in s), -len(s)))
        found = hr.max_closure(weights, network.tails, network.heads)
        assert set(np.flatnonzero(found.mask)) == best
        assert brute.same(found.value, brute.total(weights[v] for v in best))
        assert type(found.value) is type(weights[0])
        if not isinstance(found.value, float):
            moved = list(map(Fraction, weights))
            for (tail, head, _), amount in zip(rows, found.flows.tolist(), strict=True):
                assert amount >= 0
                moved[tail] -= Fraction(amount)
                moved[head] += Fraction(amount)
            assert sum(max(weight, 0) for weight in moved) == found.value


def test_closure_at_the_edges():
    assert hr.max_closure([], [], []).value == 0
    assert hr.max_closure(np.array([2**63 - 1, -(2**63), 5]), [0], [1]).mask.tolist() == [0, 0, 1]
    with pytest.raises(hr.InputError, match="there are 2 weights"):
        hr.max_closure([1, -1], [0], [2])
    with pytest.raises(hr.InputError, match="weight of item 1 is NaN"):
        hr.max_closure([1, math.nan], [0], [1])


@pytest.mark.parametrize(
    ("name", "shape", "offsets", "value", "blocks"),
    [
        ("sim2d76.dat", (75, 1, 40), [(-1, 0, 1), (0, 0, 1), (1, 0, 1)], 295_932, 945),
        ("bauxitemed.dat.gz", (120, 120, 26), MINE_OFFSETS, 28_416_592, 74_412),
    ],
)
def test_known_pits(shared_data, compiled, name, shape, offsets, value, blocks):
    data = (shared_data / "mines" / name).read_bytes()
    weights = np.loadtxt(io.BytesIO(gzip.decompress(data) if "gz" in name else data), np.int64)
    tails, heads, *_ = generators.closure(weights, shape, offsets)
    inner = np.maximum(tails, heads) < len(weights)
    pit = hr.max_closure(weights, tails[inner], heads[inner])
    assert (pit.value, pit.mask.sum()) == (value, blocks)


@pytest.mark.parametrize("kind", [*brute.KINDS, "decimals"])
def test_densest_subgraph_agrees_with_brute_force(kind):
    for _, network, rows in brute.cases(kind):
        density, _, best = max(
            (brute.total(c for u, v, c in rows if {u, v} <= s) / len(s), len(s), s)
            for s in brute.subsets(network.nodes)
            if s
        )
        found = hr.densest_subgraph(network)
        assert brute.same(found.density, density)
        assert found.nodes == best == set(np.flatnonzero(found.mask))
        if not isinstance(found.density, float):
            borne = [0] * network.num_nodes
            for (tail, head, weight), share in zip(rows, found.shares, strict=True):
                assert 0 <= share <= weight
                borne[tail] += share
                borne[head] += Fraction(weight) - share
            assert max(borne) == density


def test_densest_subgraph_at_the_edges():
    assert hr.densest_subgraph(hr.Network([5], [2**31 - 2], [3])).nodes == {5, 2**31 - 2}
    with pytest.raises(hr.InputError, match=r"arc 0 .* is infinite"):
        hr.densest_subgraph(hr.Network([0], [1], [math.inf]))
    with pytest.raises(hr.InputError, match="no nodes"):
        hr.densest_subgraph(hr.Network([], [], []))
