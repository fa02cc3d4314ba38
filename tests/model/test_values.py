"""Values by arc and by node mean the same in every call, and pandas' labels are heeded."""

import pickle
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import headrace as hr

pytestmark = [
    pytest.mark.usefixtures("interpreted"),
    pytest.mark.filterwarnings("error::headrace.HeadraceWarning"),
]

ROADS = pd.DataFrame(
    {"from": ["mill", "mill", "port"], "to": ["shop", "port", "shop"], "capacity": [4, 9, 9]}
).assign(toll=[3, 2, 1], least=[0, 5, 0])
STOCK = {"mill": 6, "shop": -6}
INDEXES = {
    "plain": lambda frame: frame,
    "text": lambda frame: frame.set_index(pd.Index([f"row {at}" for at in frame.index])),
    "two levels": lambda frame: frame.set_index([frame.index // 3, frame.index % 3]),
    "dates": lambda frame: frame.set_index(pd.date_range("2020", periods=len(frame))),
}
MAKERS = {
    "table": hr.Network.from_table,
    "pickled": lambda frame: pickle.loads(pickle.dumps(hr.Network.from_table(frame))),
    "columns": lambda frame: hr.Network(frame["from"], frame["to"], frame["capacity"]),
}


def random_frame(seed):
    """A ring of wide, dear arcs makes any supplies feasible."""
    rng, ring = np.random.default_rng(seed), np.arange(5)
    widths = np.append([99] * 5, rng.integers(0, 4, 9))
    return pd.DataFrame(
        {
            "from": np.append(ring, rng.integers(0, 5, 9)),
            "to": np.append(np.roll(ring, 1), rng.integers(0, 5, 9)),
            "capacity": widths,
            "toll": np.append([20] * 5, rng.integers(-3, 9, 9)),
            "least": np.minimum(widths, rng.integers(0, 2, 14)),
        }
    )


@settings(max_examples=60)
@given(
    st.integers(0, 999),
    st.sampled_from([*INDEXES.values()]),
    st.sampled_from([*MAKERS.values()]),
    st.lists(
        st.sampled_from(["as it is", "shuffled", "sorted", "reversed"]), min_size=3, max_size=3
    ),
    st.booleans(),
)
def test_shuffling_or_filtering_rows_never_changes_the_cost(seed, index, make, orders, filtered):
    frame, supplies = index(random_frame(seed)), pd.Series({3: -4, 0: 4})
    columns = [frame[title].to_numpy() for title in frame]
    expected = hr.min_cost_flow(
        hr.Network(*columns[:3]), columns[3], dict(supplies), lower_bounds=columns[4]
    ).cost
    frame = frame[frame["capacity"] > 0] if filtered else frame
    ways = {
        "as it is": frame,
        "shuffled": frame.sample(frac=1, random_state=seed),
        "sorted": frame.sort_values("toll"),
        "reversed": frame[::-1],
    }
    rows, costs, lower = map(ways.get, orders)
    least = lower["least"][lower["least"] > 0] if seed % 2 else lower["least"]
    with warnings.catch_warnings():
        if make is MAKERS["columns"] or seed % 2:  # no whole column shows that the labels are right
            warnings.filterwarnings("ignore", ".*changes its order")
        flow = hr.min_cost_flow(make(rows), costs["toll"], supplies, lower_bounds=least)
    assert flow.cost == expected


def test_a_whole_column_for_a_filtered_frame_is_aligned_with_a_warning():
    network = hr.Network.from_table(ROADS[ROADS["capacity"] > 4][::-1])
    with pytest.warns(hr.HeadraceWarning, match="costs has rows that the network's frame lacks.*0"):
        assert hr.min_cost_flow(network, ROADS["toll"], STOCK).cost == 18
    with pytest.warns(hr.HeadraceWarning, match="by position"):
        assert hr.min_cost_flow(network, pd.Series([10, 1]), STOCK).cost == 66


def test_an_index_that_only_counts_is_not_trusted_in_silence():
    rows = ROADS.sort_values("toll")
    for frame, costs in ((rows, rows.reset_index()["toll"]), (rows.reset_index(), rows["toll"])):
        with pytest.warns(hr.HeadraceWarning, match="by position"):
            assert hr.min_cost_flow(hr.Network.from_table(frame), costs, STOCK).cost == 18
    network = hr.Network.from_table(rows)
    with pytest.warns(hr.HeadraceWarning, match="changes its order"):
        assert hr.min_cost_flow(network, 2 * ROADS["toll"], STOCK).cost == 36
    with pytest.warns(hr.HeadraceWarning, match="by position"):
        assert hr.min_cost_flow(network, rows.set_index(["from", "to"])["toll"], STOCK).cost == 18
    table = hr.max_flow(network, "mill", "shop").to_table().sort_values("flow")
    assert hr.verify(network, "mill", "shop", table["flow"]).value == 13
    alike = ROADS.set_index(pd.Index([0, 0, 0]))
    with pytest.warns(hr.HeadraceWarning, match="repeats a label"):
        hr.min_cost_flow(hr.Network.from_table(alike), alike["toll"].sort_values(), STOCK)


def test_a_series_taken_by_position_warns_where_rows_are_no_arcs():
    frame = ROADS.assign(capacity=[-1, 9, 9], reverse_capacity=-1)
    with pytest.warns(hr.HeadraceWarning, match="by position"):
        assert hr.min_cost_flow(hr.Network.from_table(frame), ROADS["toll"][1:], STOCK).cost == 18


def test_a_series_that_cannot_be_aligned_is_refused():
    network, twice = hr.Network.from_table(ROADS), pd.concat([ROADS, ROADS])
    with pytest.raises(hr.InputError, match="costs has no entry for row 0"):
        hr.min_cost_flow(network, ROADS["toll"][1:], STOCK)
    with pytest.raises(hr.InputError, match="lower_bounds has no entry for row 0"):
        hr.min_cost_flow(network, 1, STOCK, lower_bounds=pd.Series({"x": 1}))
    assert hr.min_cost_flow(hr.Network.from_table(twice), twice["toll"], STOCK).cost == 18
    with pytest.raises(hr.InputError, match="repeats a label"):
        hr.min_cost_flow(hr.Network.from_table(twice), twice["toll"].sort_values(), STOCK)


def test_without_a_frame_a_series_keeps_its_meaning_and_warns():
    rows = ROADS.sort_values("toll")
    network = hr.Network.from_edges(rows[["from", "to", "capacity"]].itertuples(index=False))
    with pytest.warns(hr.HeadraceWarning, match="costs is taken by position"):
        assert hr.min_cost_flow(network, rows["toll"], STOCK).cost == 18
    with pytest.warns(hr.HeadraceWarning, match="lower_bounds is taken by label"):
        flow = hr.max_flow(network, "mill", "shop", limit=5, lower_bounds=rows["least"])
    assert flow.flows.tolist() == [5, 5, 0]


def test_other_calls_align_a_series_too():
    network = hr.Network.from_table(ROADS[::-1])
    assert hr.verify(network, "mill", "shop", ROADS["capacity"]).value == 13
    solver = hr.Solver(network)
    solver.set_capacities(range(3), pd.Series([1, 2, 3]))
    assert solver.network.capacities.tolist() == [3, 2, 1]
    assert hr.solve_many(network, [("mill", "shop", pd.Series({0: 0}))])[0].value == 9


def test_columns_in_different_orders_warn():
    with pytest.warns(hr.HeadraceWarning, match="capacities and tails are paired by position"):
        hr.Network(pd.Series([0, 1]), [1, 2], pd.Series([5, 3]).sort_values())
    with pytest.warns(hr.HeadraceWarning, match="weights is taken by position"):
        hr.max_closure(pd.Series([5, -3]).sort_values(), [0], [1])


@pytest.mark.parametrize(
    ("argument", "call"),
    [
        ("supplies", lambda network, given: hr.min_cost_flow(network, 1, given)),
        ("supplies", hr.feasible_flow),
        ("node_capacities", lambda n, given: hr.max_flow(n, "mill", "shop", node_capacities=given)),
        ("weights", lambda network, given: hr.parametric_cut(network, given, 1)),
        ("initial", lambda n, given: hr.label_nodes(n, np.eye(3), 1 - np.eye(3), initial=given)),
    ],
)
def test_a_node_named_twice_or_unknown_is_refused(argument, call):
    network = hr.Network.from_table(ROADS)
    with pytest.raises(hr.InputError, match=f"{argument} has node port twice"):
        call(network, pd.Series([1, 2, 0, 0], ["port", "port", "mill", "shop"]))
    with pytest.raises(hr.InputError, match=f"{argument}.*did you mean 'port'"):
        call(network, {"prot": 1})


def test_long_negative_integers_among_floats_are_not_rounded():
    low = -(2**53) - 1
    assert hr.label_grid([[low + 1, low], [0.5, 0.5]], [[0, 0], [0, 0]]).labels[0] == 1
    assert hr.grid_cut([low, 0.5], [low + 1, 0.5], 0).mask.tolist() == [False, False]
    assert hr.grid_cut([low + 1, 0.5], [low, 0.5], 0).mask.tolist() == [True, False]


def test_rows_of_four_have_costs():
    rows = ROADS[["from", "to", "capacity", "toll"]]
    network = hr.Network.from_edges(rows.itertuples(index=False))
    assert hr.min_cost_flow(network, supplies=STOCK).cost == 18
    for wrong, message in [
        ([("a", "b", 1, 2), ("b", "c", 1)], r"row 1 is not \(tail, head, capacity, cost\)"),
        ([("a", "b", 1), ("b", "c", 1, 2)], r"row 1 is not \(tail, head, capacity\)"),
        (rows.iloc[:, :3].itertuples(), "index=False"),
        (rows, "from_table"),
        (nx.MultiDiGraph([(0, 1)]).edges(keys=True, data="capacity"), "multigraph's keys"),
    ]:
        with pytest.raises(hr.InputError, match=message):
            hr.Network.from_edges(wrong)


@pytest.fixture
def graph():
    graph = nx.DiGraph()
    graph.add_edge("mill", "shop", capacity=4, weight=3)
    graph.add_edge("mill", "port", capacity=9, weight=2, lb=5)
    graph.add_edge("port", "shop", weight=2)
    nx.set_node_attributes(graph, {"mill": -6, "shop": np.uint8(6)}, "demand")
    return graph


def test_costs_demands_and_lower_bounds_from_networkx(graph):
    assert hr.min_cost_flow(hr.Network.from_networkx(graph, cost="weight")).cost == 23
    free = hr.Network.from_networkx(graph, cost=lambda u, v, data: data["weight"], lower="")
    assert hr.min_cost_flow(free).cost == 20
    plain = hr.Network.from_networkx(graph)
    assert plain.costs is plain.supplies is None
    assert "weight is not used" in " ".join(plain.notes) and "demand is not used" in plain.notes[-1]
    for keywords in ({"cost": "price"}, {"demand": "need"}, {"cost": "weight", "demand": "need"}):
        with pytest.raises(hr.InputError, match=r"price|need"):
            hr.Network.from_networkx(graph, **keywords)


def test_the_backend_takes_rounded_and_unsigned_demands(graph):
    assert nx.min_cost_flow_cost(graph, backend="headrace") == 20
    nx.set_node_attributes(graph, {"mill": -0.5, "port": 0.1, "shop": 0.4}, "demand")
    assert nx.min_cost_flow_cost(graph, backend="headrace") == pytest.approx(1.4)
    graph.nodes["shop"]["demand"] = 0.5
    with pytest.raises(nx.NetworkXUnfeasible, match="total node demand is not zero"):
        nx.min_cost_flow_cost(graph, backend="headrace")


@pytest.mark.parametrize("seed", range(20))
def test_the_backends_cheapest_maximum_flow_keeps_other_demands(seed):
    rng, graph = np.random.default_rng(seed), nx.gnm_random_graph(6, 22, seed, directed=True)
    for _, _, data in graph.edges(data=True):
        data.update(capacity=int(rng.integers(1, 6)), weight=int(rng.integers(9)))
    nx.set_node_attributes(graph, {0: 7, 2: -2, 3: 2 - (seed == 0)}, "demand")

    def cost(**backend):
        try:
            return nx.cost_of_flow(graph, nx.max_flow_min_cost(graph, 0, 1, **backend))
        except nx.NetworkXUnfeasible:
            return None

    assert cost(backend="headrace") == cost()


BOUNDED = {
    "from": [0, 1, 1, 2],
    "to": [1, 2, 0, 1],
    "capacity": [5, 9, 9, 9],
    "lower": [0, 0, 2, 0],
}


def test_a_networks_own_lower_bounds_are_honoured():
    network = hr.Network.from_table(BOUNDED)
    flow = hr.max_flow(network, 0, 2)
    assert (
        flow.value == hr.min_cut(network, 0, 2).value == hr.verify(network, 0, 2, flow).value == 3
    )
    assert hr.feasible_flow(network).flows.tolist() == [2, 0, 2, 0]
    assert hr.max_flow(network, 0, 2, lower_bounds=0).value == 5
    for flows, message in (([5, 5, 0, 0], "less than it must"), ([4, 2, 2, 0], "not maximum")):
        with pytest.raises(hr.VerificationError, match=message):
            hr.verify(network, 0, 2, flows)
    tenths = hr.Network.from_table(BOUNDED | {"capacity": [0.7, 9, 9, 9], "lower": [0, 0, 0.1, 0]})
    assert hr.verify(tenths, 0, 2, hr.max_flow(tenths, 0, 2).flows).value == 0.6


@pytest.mark.parametrize(
    "call",
    [
        lambda network: hr.Solver(network).min_cut(0, 2),
        lambda network: hr.solve_many(network, [(0, 2)]),
        lambda network: hr.parametric_cut(network, -1, 1),
        lambda network: hr.label_nodes(network, np.eye(3), 1 - np.eye(3)),
        lambda network: hr.edge_disjoint_paths(network, 0, 2),
        lambda network: hr.node_disjoint_paths(network, 0, 2),
        hr.global_min_cut,
        hr.densest_subgraph,
        hr.edge_connectivity,
        hr.node_connectivity,
    ],
)
def test_a_call_that_cannot_honour_them_warns_once(call):
    with pytest.warns(hr.HeadraceWarning, match="cannot honour the network's lower") as caught:
        call(hr.Network.from_table(BOUNDED))
    assert len(caught) == 1
