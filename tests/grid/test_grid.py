import itertools
import math
import random
from fractions import Fraction

import networks
import numpy as np
import oracle
import pytest

import headrace as hr
from headrace.grid.bonds import grid_of
from headrace.grid.explicit import network_of

SHAPES = [(7,), (1, 1), (1, 5), (5, 1), (2, 2), (4, 5), (1, 3, 2), (3, 2, 3)]


def offsets_of(ndim, diagonal):
    steps = itertools.product((-1, 0, 1), repeat=ndim)
    return [o for o in steps if any(o) and (diagonal or sum(map(abs, o)) == 1)]


def assert_matches_oracle(cut, source, sink, weight_of, offsets):
    rows = []
    for cell in np.ndindex(source.shape):
        rows += [("s", cell, source.item(cell)), (cell, "t", sink.item(cell))]
        for offset in offsets:
            other = tuple(a + b for a, b in zip(cell, offset, strict=True))
            if all(0 <= a < n for a, n in zip(other, source.shape, strict=True)):
                rows.append((cell, other, weight_of(cell, other, offset)))
    expected = oracle.solve(rows, ["s"], ["t"])
    assert cut.value == oracle.as_type(expected.value, type(cut.value))
    assert set(map(tuple, np.argwhere(cut.mask).tolist())) == expected.source_side - {"s"}


@pytest.mark.parametrize("kind", [k for k in networks.CAPACITIES if "infinite" not in k])
def test_an_array_for_each_offset(kind, mode):
    for shape, diagonal in itertools.product(SHAPES, (False, True)):
        rng = random.Random(f"{kind} {shape}")

        def draw(rng=rng, shape=shape):
            values = [networks.CAPACITIES[kind](rng) for _ in range(math.prod(shape))]
            return hr.Network([0] * len(values), [0] * len(values), values).capacities.reshape(
                shape
            )

        offsets = offsets_of(len(shape), diagonal)
        source, sink, weights = draw(), draw(), {offset: draw() for offset in offsets}
        cut = hr.grid_cut(source, sink, weights)
        assert_matches_oracle(cut, source, sink, lambda c, _, o, w=weights: w[o].item(c), offsets)


@pytest.mark.parametrize(
    ("shape", "neighbourhood"), [((5, 6), 4), ((5, 6), 8), ((3, 3, 4), 6), ((3, 3, 4), 26)]
)
@pytest.mark.parametrize("weight", [2, 0.3, Fraction(2, 3), 0, math.inf])
def test_one_weight(shape, neighbourhood, weight, mode):
    source, sink = np.random.default_rng(0).integers(0, 12, (2, *shape), dtype=np.uint8)
    cut = hr.grid_cut(source, sink, weight, neighbourhood=neighbourhood)
    assert type(cut.value) is type(weight)
    offsets = offsets_of(len(shape), neighbourhood > 6)
    assert_matches_oracle(cut, source, sink, lambda *_: weight, offsets)


@pytest.mark.parametrize("seed_width", [math.inf, 1e300, 2**62])
def test_hard_seeds(seed_width, mode):
    rng = np.random.default_rng(3)
    source, sink = rng.integers(0, 5, (2, 6, 6)).astype(np.array(seed_width).dtype)
    source[0], sink[-1] = seed_width, seed_width
    assert_matches_oracle(
        hr.grid_cut(source, sink, 3), source, sink, lambda *_: 3, offsets_of(2, 0)
    )


def test_the_forms_of_weights_agree():
    rng = np.random.default_rng(2)
    source, sink, down, right = rng.integers(0, 9, (4, 6, 7))
    forms = [
        {(1, 0): down, (0, 1): right},
        {(-1, 0): down[:-1], (0, -1): np.roll(right, 1, 1)},
        [down[:-1], right[:, :-1].tolist()],
        np.stack([down, right]),
    ]
    for weights in forms:
        cut = hr.grid_cut(source, np.asfortranarray(sink), weights)
        both_ways = lambda a, b, offset: (down if offset[0] else right).item(min(a, b))  # noqa: E731
        assert_matches_oracle(cut, source, sink, both_ways, offsets_of(2, False))


@pytest.mark.parametrize("floats", [False, True])
def test_threads_give_the_cut_of_the_general_solver(floats, compiled):
    rng = np.random.default_rng(0)
    source, sink, *weights = (
        rng.random((4, 400, 350)) * 20 if floats else rng.integers(0, 20, (4, 400, 350))
    )
    expected = hr.min_cut(network_of(grid_of(source, sink, weights, None)), algorithm="pseudoflow")
    for threads in (1, 2, 5):
        cut = hr.grid_cut(source, sink, weights, threads=threads)
        assert cut.value == expected.value
        assert (cut.mask.ravel() == expected.mask[:-2]).all()


def test_long_paths_go_to_another_solver(compiled):
    source, sink = np.zeros((2, 3000, 4), int)
    source[:1500], sink[-1] = 1, 10**6
    cut = hr.grid_cut(source, sink, 1000)
    assert (cut.value, cut.algorithm) == (4000, "pseudoflow")
    assert cut.mask[:1000].all()
    assert not cut.mask[1500:].any()


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        (([[1, 2]], [[1], [2]], 1), {}, r"one shape, not \(1, 2\) and \(2, 1\)"),
        ((1, 1, 1), {}, "one shape"),
        (([[1, -np.inf]], [[1, 2]], 1), {}, r"source_capacities at \(0, 1\) is negative"),
        (([[1, 2]], [[1, math.nan]], 1), {}, r"sink_capacities at \(0, 1\) is NaN"),
        (([[1, 2]], [[1, 2]], -1), {}, r"weight for the offset \(0, 1\).* is negative"),
        (([[1, 2]], [[1, 2]], "1"), {}, "must hold numbers"),
        (([[1, 2]], [[1, 2]], 1), {"neighbourhood": 6}, "4 or 8"),
        (([[1, 2]], [[1, 2]], [1, 1, 1]), {}, "each of the 2 offsets"),
        (([[1, 2]], [[1, 2]], {(0, 2): 1}), {}, "an offset must be"),
        (([[1, 2]], [[1, 2]], {(1, 1): 1}), {"neighbourhood": 4}, "not in a neighbourhood of 4"),
        (([[1, 2]], [[1, 2]], {(0, 1): [1, 2, 3]}), {}, "of shape"),
    ],
)
def test_bad_input(arguments, keywords, message):
    with pytest.raises(hr.InputError, match=message):
        hr.grid_cut(*arguments, **keywords)


def test_unbounded_and_empty_grids():
    with pytest.raises(hr.UnboundedError):
        hr.grid_cut([math.inf, 0], [math.inf, 1], 1)
    with pytest.raises(hr.UnboundedError, match=r"source -> \(1, 0\) -> \(1, 1\) -> sink"):
        hr.grid_cut([[0, 0], [math.inf, 0]], [[0, 0], [0, math.inf]], math.inf)
    assert hr.grid_cut(np.zeros((0, 3), int), np.zeros((0, 3), int), 1).mask.shape == (0, 3)


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.randint(-9, 9),
        lambda rng: np.int8(rng.choice([-128, -1, 0, 127])),
        lambda rng: rng.uniform(-1, 1) * 10.0 ** rng.randint(-20, 3),
        lambda rng: rng.choice([-(2**63), -3, 5, 2**62]),
        lambda rng: Fraction(rng.randint(-9, 9), 7),
    ],
)
def test_terminal_costs_may_be_negative(draw, mode):
    rng = random.Random(0)
    for _ in range(25):
        off, on = (np.array([[draw(rng) for _ in range(3)] for _ in range(2)]) for _ in range(2))
        weight = rng.randrange(3)

        def energy(mask, off=off, on=on, weight=weight):
            jumps = (mask[0] != mask[1]).sum() + (mask[:, 1:] != mask[:, :-1]).sum()
            return sum(map(Fraction, np.where(mask, on, off).ravel().tolist())) + weight * int(
                jumps
            )

        masks = [
            np.array(bits).reshape(2, 3) for bits in itertools.product([False, True], repeat=6)
        ]
        best = min(masks, key=lambda mask: (energy(mask), mask.sum()))
        cut = hr.grid_cut(off, on, weight)
        assert cut.mask.tolist() == best.tolist()
        assert cut.value == type(cut.value)(energy(best))
