"""The four players, and the parameters that they play with."""

from __future__ import annotations

import math
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from headrace.algorithms.game.state import (
    FIXED_ORDER,
    RANDOM_ORDER,
    STRATEGY_1992,
    STRATEGY_1994,
    Board,
    Player,
)
from headrace.errors import InputError, show
from headrace.runtime.kernels import UNLIMITED, Indices, Longs, Nodes
from headrace.structures.shuffle import MODULUS

_NO_DEGREE = 2**31  # no node has this many edges
_LEAST_EXPANSION = 176  # the 1994 analysis needs r0·l/x to be this or more
_MOST_LEVELS = 255
_MOST_GAIN = 32  # keeps a scaled-down r0·l/x under 176, and so the strategy's work rationed


class Parameters(NamedTuple):
    """Those of the strategies, by their names in the papers."""

    r0: float  # the ratio at which levels begin
    l: int  # noqa: E741  # the degree below which a node is not worth care
    x: float  # each level's ratio is 1 + 1/x times the last's
    t: int  # the top level


def in_order(board: Board, order: Indices | None = None) -> Player:
    """Return the player that takes the first edge left, by default in the board's own order."""
    if order is None:
        order = np.arange(len(board.target), dtype=np.uint32)
    never, random, credit = np.array([math.inf]), np.ones(1, np.int64), np.zeros(1, np.int64)
    return Player(FIXED_ORDER, order, random, _NO_DEGREE, 0, 1.0, never, never, credit)


def at_random(board: Board, seed: int) -> Player:
    """Return Cheriyan and Hagerup's player, which shuffles each u's edges as it comes in."""
    state = np.random.default_rng(_whole("seed", seed, 0, math.inf)).integers(1, MODULUS, 1)
    return in_order(board)._replace(way=RANDOM_ORDER, random=state)


def by_alon(board: Board) -> Player:
    """Return Alon's player: the a-th u wants the v's in the order a, 2a, 3a... modulo a prime."""
    lefts = len(board.first) - 1
    origins = np.repeat(np.arange(lefts, dtype=np.int64), np.diff(board.first))
    positions, prime = alon_positions(origins, board.target, max(lefts, len(board.into_first) - 1))
    return in_order(board, np.argsort(origins * prime + positions).astype(np.uint32))


def alon_positions(owners: Longs, items: Longs | Nodes, size: int) -> tuple[Longs, int]:
    """Return each item's position in its owner's permutation of 0..size-1, and a prime above all.

    The permutations repeat if there are more owners than multipliers.
    """
    prime = size + 1
    while any(prime % factor == 0 for factor in range(2, math.isqrt(prime) + 1)):
        prime += 1
    inverses = np.array([pow(a, -1, prime) for a in range(1, prime)], np.int64)
    return (items + 1) * inverses[owners % (prime - 1)] % prime, prime


def strategy_1992(board: Board, parameters: Parameters) -> Player:
    """Return the 1992 player: level i is the ratios from r0·2^i, and U' has degrees above l."""
    r0, degree, _, t = parameters
    ratios = r0 * 2.0 ** np.arange(t + 1, dtype=np.int64)
    rules = {"least_degree": degree + 1, "l": degree, "ratios": ratios, "floors": ratios[1:]}
    rules["credit"] = _credit(parameters)
    return in_order(board)._replace(way=STRATEGY_1992, **rules)  # type: ignore[arg-type]


def strategy_1994(board: Board, parameters: Parameters) -> Player:
    """Return the 1994 player: level i is the ratios from r0·(1 + 1/x)^(i-1)."""
    r0, degree, x, t = parameters
    ratios = r0 * (1 + 1 / x) ** np.arange(t + 1, dtype=np.int64)
    rules = {"least_degree": degree, "l": degree, "ratios": ratios, "floors": ratios[:-1]}
    rules["credit"] = _credit(parameters)
    return in_order(board)._replace(way=STRATEGY_1994, x=x, **rules)  # type: ignore[arg-type]


def parameters_1992(nodes: int, arcs: int, r0: Any, degree: Any, t: Any) -> Parameters:
    """Fill in what is None. The paper's own values put the top level above a ratio of 1."""
    r0, degree = _ratio_and_degree(r0, degree, *_scaled_down(nodes, arcs))
    return Parameters(r0, degree, 1.0, 4 if t is None else _whole("t", t, 3, _MOST_LEVELS))


def parameters_1994(
    nodes: int, arcs: int, r0: Any, degree: Any, x: Any, t: Any, delta: Any = None
) -> Parameters:
    """Fill in what is None: by Theorem 14, where the network is dense enough for it.

    Its D is that of Corollary 15, or with a delta that of Corollary 16.
    """
    delta = None if delta is None else _delta(delta)
    log_n = math.log2(nodes * (2 * nodes - 1))  # of the game's N
    d = _solve_d_log_d((arcs / nodes) ** (2 * (delta or 0.5)) / log_n)
    if d > _LEAST_EXPANSION:
        usual_x = max(2.0, log_n / math.log2(d))
        usual_r0 = math.sqrt(nodes / arcs * d * usual_x)
        usual = (usual_r0, math.ceil(d * usual_x / usual_r0))
    else:
        usual, usual_x = _scaled_down(nodes, arcs, delta or 0.0), 2.0
    r0, degree = _ratio_and_degree(r0, degree, *usual)
    x = usual_x if x is None else _number("x", x, 1, 10**6)
    if t is not None:
        t = _whole("t", t, 4, _MOST_LEVELS)
    elif r0 * degree / x >= _LEAST_EXPANSION:
        t = 3 * math.ceil(log_n / math.log2(r0 * degree / (88 * x))) + 4
    else:
        t = 7
    return Parameters(r0, degree, x, t)


def _credit(parameters: Parameters) -> Longs:
    """Return the credit to start with: no limit where edge kills are proved to pay for RESET."""
    r0, degree, x, _ = parameters
    return np.array([UNLIMITED if r0 * degree / x >= _LEAST_EXPANSION else 0], np.int64)


def _scaled_down(nodes: int, arcs: int, delta: float = 0.0) -> tuple[float, int]:
    """Return r0 and l. As in the papers r0·m is about l·n, but r0·l is 1/4, so that levels move.

    A delta multiplies both by (m/n)^δ, which gives those of Corollary 16 with 2 for log D.
    """
    degree = max(4, round(math.sqrt(arcs / nodes) / 2))
    gain = min(max(arcs / nodes, 1.0) ** delta, _MOST_GAIN)
    return gain / (4 * degree), round(gain * degree)


def _solve_d_log_d(target: float) -> float:
    d = max(target, 2.0)
    for _ in range(50):
        d = max(target / math.log2(d), 2.0)
    return d


def _ratio_and_degree(
    r0: Any, degree: Any, usual_r0: float, usual_degree: int
) -> tuple[float, int]:
    return (
        usual_r0 if r0 is None else _number("r0", r0, 1e-12, 10**6),
        usual_degree if degree is None else _whole("l", degree, 1, _NO_DEGREE),
    )


def _delta(value: Any) -> float:
    if not isinstance(value, Real) or value <= 0 or not value < 0.5:
        raise InputError(f"delta must be a number above 0 and below 0.5, not {show(repr(value))}")
    return float(value)


def _whole(name: str, value: Any, least: int, most: float) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {show(repr(value))}")
    _check_range(name, value, least, most)
    return int(value)


def _number(name: str, value: Any, least: float, most: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {show(repr(value))}")
    _check_range(name, value, least, most)
    return float(value)


def _check_range(name: str, value: Any, least: float, most: float) -> None:
    if not least <= value <= most:
        span = f"{least} or more" if most == math.inf else f"from {least} to {most}"
        raise InputError(f"{name} must be {span}, not {show(value)}")
