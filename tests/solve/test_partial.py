"""Supplies as upper limits, closed arcs, and floats that miss by a rounding."""

import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import headrace as hr
from headrace.exact.numbers import Kind, Numbers
from headrace.results.cost_flow import check_against

LANES = [("mill", "north", 4), ("mill", "south", 6), ("farm", "north", 5), ("farm", "south", 3)]
STOCK = {"mill": 30, "farm": 30, "north": -10, "south": -40}


def lanes(rows=LANES):
    return hr.Network.from_edges((tail, head, math.inf, cost) for tail, head, cost in rows)


def every_flow(network, costs, lower, supplies):
    """Yield minus the amount shipped, the cost, and the flows, of all that keep the limits."""
    widths = [0 if c == math.inf else w for w, c in zip(network.capacities, costs, strict=True)]
    least = lower if network.directed else [-width for width in widths]
    for flows in itertools.product(*(range(a, b + 1) for a, b in zip(least, widths, strict=True))):
        sent = np.zeros(len(supplies), int)
        np.add.at(sent, network.tails, flows)
        np.subtract.at(sent, network.heads, flows)
        if (sent * supplies >= 0).all() and (abs(sent) <= abs(supplies)).all():
            cost = sum(abs(flow) * cost for flow, cost in zip(flows, costs, strict=True) if flow)
            yield -sent[sent > 0].sum(), cost, flows, supplies - sent


@pytest.mark.parametrize("seed", range(80))
def test_partial_flows_and_their_proof_agree_with_brute_force(seed, interpreted):
    rng, directed = np.random.default_rng(seed), bool(seed % 4)
    arcs = 5 if directed else 4
    widths = rng.integers(0, 3, arcs)
    network = hr.Network(*rng.integers(0, 4, (2, arcs)), widths, num_nodes=4, directed=directed)
    costs = [math.inf if c == 5 else c for c in rng.integers(-2 * directed, 6, arcs).tolist()]
    lower = [
        int(w and c < 5 and directed and rng.random() < 0.15)
        for w, c in zip(widths, costs, strict=True)
    ]
    supplies = rng.integers(-3, 4, 4)
    known = list(every_flow(network, costs, lower, supplies))
    if not known:
        with pytest.raises(hr.InfeasibleError):
            hr.min_cost_flow(network, costs, supplies, partial=True, lower_bounds=lower)
        return
    best = min(found[:2] for found in known)
    flow = hr.min_cost_flow(network, costs, supplies, partial=True, lower_bounds=lower)
    flow = pickle.loads(pickle.dumps(flow))
    flow.verify()
    assert (-flow.value, flow.cost) == best
    for *merit, flows, left in known:
        if list(flows) == flow.flows.tolist():
            assert flow.unshipped.tolist() == left.tolist()
        try:
            check_against(flow, Numbers(np.array(flows), Kind.INT))
        except hr.VerificationError:
            assert tuple(merit) != best
        else:
            assert tuple(merit) == best


def test_more_stock_than_orders(mode):
    with pytest.raises(hr.InfeasibleError, match=r"exceed the demands by 10; partial=True"):
        hr.min_cost_flow(lanes(), supplies=STOCK)
    flow = hr.min_cost_flow(lanes(), supplies=STOCK, partial=True)
    assert (flow.value, flow.cost, flow.unshipped.tolist()) == (50, 190, [10, 0, 0, 0])
    short = hr.min_cost_flow(lanes(), supplies=STOCK | {"mill": 0}, partial=True)
    assert (short.value, short.cost, short.unshipped.tolist()) == (30, 90, [0, -10, -10, 0])
    assert not hr.min_cost_flow(lanes(), supplies=STOCK | {"mill": 20}).unshipped.any()


@pytest.mark.parametrize("keywords", [{}, {"source": "mill", "sink": "north"}])
def test_partial_needs_supplies(keywords):
    with pytest.raises(hr.InputError, match="partial needs supplies"):
        hr.min_cost_flow(lanes(), partial=True, **keywords)


def test_an_infinite_cost_closes_its_arc():
    roads = hr.Network.from_edges([("a", "c", 4, math.inf), ("a", "b", 9, 2), ("b", "c", 5, 2)])
    flow = pickle.loads(pickle.dumps(hr.min_cost_flow(roads, source="a", sink="c")))
    flow.verify()
    assert (flow.value, flow.cost, type(flow.cost)) == (5, 20, int)
    table = flow.to_table("dict")
    assert (table["capacity"][0], table["cost"][0], table["flow"][0]) == (4, math.inf, 0)
    with pytest.raises(hr.InfeasibleError, match="1 more must leave"):
        hr.min_cost_flow(roads, supplies={"a": 6, "c": -6})
    with pytest.raises(hr.InputError, match="its infinite cost closes it"):
        hr.min_cost_flow(roads, lower_bounds={0: 1})
    with pytest.raises(hr.InputError, match="-inf"):
        hr.min_cost_flow(roads, [-math.inf, 1, 1])


def test_with_no_capacities_integers_stay_integers():
    amount = 2**53 + 1
    table = {"from": [0], "to": [1], "cost": [1]}
    for network in (hr.Network([0], [1], [math.inf]), hr.Network.from_table(table, cost="cost")):
        flow = hr.min_cost_flow(network, 1, [amount, -amount])
        found = [
            flow.value,
            flow.cost,
            flow.flows.item(),
            hr.max_flow(network, 0, 1, limit=amount).value,
        ]
        found.append(hr.feasible_flow(network, [amount, -amount]).value)
        assert found == [amount] * 5 and set(map(type, found)) == {int}


def test_a_unit_and_three_thirds():
    star = hr.Network([0, 0, 0], [1, 2, 3], [math.inf] * 3)
    flow = hr.min_cost_flow(star, [1, 2, 3], [1, -1 / 3, -1 / 3, -1 / 3])
    flow.verify()
    assert flow.cost == 2 and flow.unshipped.tolist() == [float(1 - 3 * Fraction(1 / 3)), 0, 0, 0]
    for supplies in ([1, -1 / 3, -1 / 3, -0.33333333333], [1, *[-Fraction(1 / 3)] * 3]):
        with pytest.raises(hr.InfeasibleError, match="supplies exceed the demands"):
            hr.min_cost_flow(star, 1, supplies)
    with pytest.raises(hr.InfeasibleError, match="by 1"):  # whole floats are exact
        hr.min_cost_flow(star, 1, [2.0**52, -(2.0**52) + 1, 0, 0])


def test_rounding_excuses_no_real_shortage():
    star = hr.Network([0, 0], [1, 2], [0.1, 0.1])
    with pytest.raises(hr.InfeasibleError, match=r"0\.3\d* more must leave"):
        hr.min_cost_flow(star, 1, [0.5, -0.1, -0.4])
    narrow = hr.Network([0], [1], [0.3])
    assert hr.min_cost_flow(narrow, 1, [0.1 + 0.2, -0.1 - 0.2]).value == 0.3


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_normalised_histograms(dtype, compiled):
    rng = np.random.default_rng(0)
    for bins in rng.integers(2, 40, 40).tolist():
        one, two = (each / each.sum() for each in rng.random((2, bins)).astype(dtype))
        tails, heads = np.divmod(np.arange(bins * bins), bins)
        pairs = hr.Network(tails, heads + bins, np.full(bins * bins, np.inf))
        flow = hr.min_cost_flow(pairs, abs(tails - heads), np.append(one, -two))
        flow.verify()
        distance = abs(np.cumsum(one.astype(float) - two)).sum()
        assert flow.cost == pytest.approx(distance, abs=200 * float(np.finfo(dtype).eps))
