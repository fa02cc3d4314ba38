"""Costs and supplies in files, and at the command line."""

import json
import math
import pickle
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
from reading import read, workbook

import headrace as hr

EXAMPLES = Path(__file__).parents[2] / "examples"
MIN = "c x\np min 3 3\nn 1 6\na 1 3 0 4 -3\nc y\na 1 2 1 9 0.1\nn 3 -6\na 2 3 0 inf -1/3\n"
DEPOTS = ["solve", EXAMPLES / "depots.csv", "--cost", "cost"]


def facts(network):
    columns = (network.capacities, network.costs, network.lower_bounds, network.supplies)
    return [None if column is None else column.tolist() for column in columns]


def test_a_dimacs_problem_reads_pickles_and_writes_back(tmp_path, mode):
    network = read(MIN)
    costs = [-3, Fraction(1, 10), Fraction(-1, 3)]
    assert facts(network) == [[4, 9, math.inf], costs, [0, 1, 0], [6, 0, -6]]
    assert hr.min_cost_flow(network).cost == -12 + 2 * (costs[1] + costs[2])
    hr.write(network, tmp_path / "a.min")
    assert (
        facts(hr.read(tmp_path / "a.min"))
        == facts(pickle.loads(pickle.dumps(network)))
        == facts(network)
    )
    hr.write(network, tmp_path / "a.graphml")
    assert facts(hr.read(tmp_path / "a.graphml", cost="cost")) == facts(network)
    for name, lost in (("a.csv", "supplies:"), ("a.mtx", "costs and supplies and lower bounds")):
        with pytest.raises(hr.InputError, match=f"would lose the network's {lost}"):
            hr.write(network, tmp_path / name)
    assert facts(read("p max 2 1\na 1 2 3\n"))[1:] == [None] * 3


@pytest.mark.parametrize(
    "cost", ["-7", "-2.5", "-1e3", "-" + "9" * 30, "-0", "+4", "12345678901234567890.5"]
)
def test_signed_costs_count_as_written(cost, mode):
    flow = hr.min_cost_flow(read(f"p min 2 2\na 1 2 1 1 {cost}\na 2 1 0 5 0\n"))
    assert flow.cost == (Fraction(cost) if type(flow.cost) is int else float(cost))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 3 0 4 -3", "1 3 4 -3", "line 4.*LOWER CAPACITY COST"),
        ("0 4 -3", "0 -4 3", "capacity is negative"),
        ("0 4 -3", "-1 4 3", "lower bound is negative"),
        ("0 4 -3", "5 4 3", "above its capacity"),
        ("0 4 -3", "0 4 inf", "cost is infinite"),
        ("0 4 -3", "0 4 - 3", "expected"),
        ("n 3 -6", "n 1 -6", "second supply for node 1"),
        ("n 3 -6", "n 3 t", "supply is not a number"),
        ("n 3 -6", "n 4 1", "outside 1..3"),
        ("min 3 3", "min 3 4", "may be cut off"),
    ],
)
def test_bad_dimacs(old, new, message):
    with pytest.raises(hr.InputError, match=message):
        read(MIN.replace(old, new))


@pytest.mark.parametrize(
    ("text", "cost", "capacities"),
    [
        ("from,to,cost,capacity\na,b,-2.5,3\nb,c,4,7\n", "cost", [3, 7]),
        ("From;To;Capacity;Price\na;b;3;-2,5\nb;c;7;4\n", "price", [3, 7]),
        ("from,to,weight\na,b,-2.5\nb,c,4\n", "weight", [math.inf] * 2),
        ("a b 3 -2.5\nb c 7 4\n", 4, [3, 7]),
        ("a b -2.5\nb c 4\n", 3, [math.inf] * 2),
        (
            workbook(a=[["u", "v", "cap", "km"], ["a", "b", 3, -2.5], ["b", "c", 7, 4]]),
            "km",
            [3, 7],
        ),
        (
            "a b {'weight': -2.5, 'capacity': 3}\nb c {'weight': 4, 'capacity': 7}\n",
            "weight",
            [3, 7],
        ),
        (
            '[{"from": "a", "to": "b", "c": -2.5}, {"from": "b", "to": "c", "c": 4}]',
            "c",
            [math.inf] * 2,
        ),
    ],
    ids=range(8),
)
def test_a_column_of_costs(text, cost, capacities):
    assert facts(read(text, cost=cost))[:2] == [capacities, [-2.5, 4]]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "min"])
def test_costs_are_written_and_follow_their_arcs(tmp_path, ending):
    columns = {"from": [1, 2], "to": [2, 3], "capacity": [3, 7], "toll": [-5, 4]}
    table = pd.DataFrame(columns | {"Type": ["Directed", "Undirected"]})
    hr.write(hr.Network.from_table(table, cost="toll"), path := tmp_path / f"a.{ending}")
    again = hr.read(path, **{} if ending == "min" else {"cost": "cost"})
    assert facts(again)[:2] == [[3, 7, 7], [-5, 4, 4]]


def test_a_large_table_of_costs(compiled):
    rows = "".join(f"{i},{i + 1},{(i % 19 - 9) / 4},5\n" for i in range(130_000))
    network = read("from,to,cost,capacity\n" + rows, cost="cost")
    assert network.costs[:20].tolist() == [(i % 19 - 9) / 4 for i in range(20)]
    assert set(network.capacities.tolist()) == {5}


@pytest.mark.parametrize(("cell", "message"), [("", "has no cost"), ("x", "cost is not a number")])
def test_a_bad_cost_names_its_row(cell, message):
    with pytest.raises(hr.InputError, match=f"row 3.*{message}"):
        read(f"from,to,capacity,cost\na,b,1,2\nb,c,1,{cell}\n", cost="cost")


def test_solve_and_verify_a_dimacs_problem(headrace, tmp_path):
    (tmp_path / "a.min").write_text(
        "p min 3 3\nn 1 4\nn 3 -4\na 1 3 0 4 3\na 1 2 0 9 2\na 2 3 0 9 2\n"
    )
    done = headrace("solve", "a.min", "--flows", "a.sol")
    assert done.out.startswith("Least cost of a flow that meets the supplies of 4: 12")
    assert "s 12\n" in (tmp_path / "a.sol").read_text()
    found = json.loads(headrace("solve", "a.min", "--json", "--algorithm", "cost-scaling").out)
    assert (found["value"], found["cost"], found["algorithm"]) == (4, 12, "cost-scaling")
    assert "Correct: the least cost" in headrace("verify", "a.min", "a.sol").out
    for text, message in [
        ("s 12\n", ""),
        ("s 12\nf 1 3 4\n", ""),
        ("s 13\n", "cost is 13, but the least cost is 12"),
        ("s 11\nf 1 3 4\n", "its flows cost 12"),
        ("s 16\nf 2 3 4\nf 1 2 4\n", "not cheapest"),
        ("s 9\nf 1 3 3\n", "sends out 3"),
        ("s 12\nf 3 1 4\n", "the problem's arcs 0"),
        ("s 12\nf 1 3 2\nf 1 3 2\n", "number 2"),
    ]:
        done = headrace("verify", "a.min", "-", stdin=text)
        assert done.status == bool(message) and message in done.err


@pytest.mark.parametrize(
    "text",
    [
        (EXAMPLES / "stock.csv").read_text(),
        "north depot;45\nsouth depot;30\nharbour shop;-35,0\nmarket shop;-25\nhill shop;-15\n",
        "Demand (t)\tSite\n-45\tnorth depot\n-30\tsouth depot\n"
        "35\tharbour shop\n25\tmarket shop\n15\thill shop",
        workbook(a=[r.split(",") for r in (EXAMPLES / "stock.csv").read_text().splitlines()]),
    ],
    ids=range(4),
)
def test_a_table_of_supplies(headrace, text):
    assert json.loads(headrace(*DEPOTS, "--supplies", "-", "--json", stdin=text).out)["cost"] == 395


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("node,amount\nhub,0\n", "headed supply or demand"),
        ("node,supply\n", "no rows"),
        ("node,supply\nhub,1\nhub,-1\n", "two rows"),
        ("node,supply\nhubb,1\n", "did you mean 'hub'"),
        ("node,supply\nhub,x\n", "row 2: the supply is not a number"),
        ("node,supply\nhub,1,5\n", "does not fit"),
        ("node,supply\nhub,1\n", "supplies exceed the demands by 1"),
    ],
)
def test_bad_supplies(headrace, text, message):
    done = headrace(*DEPOTS, "--supplies", "-", stdin=text)
    assert done.status == 1 and message in done.err


def test_a_cost_column_counts_only_when_asked_for(headrace):
    ends = ["--source", "north depot", "--sink", "harbour shop", "--json"]
    assert "cost" not in json.loads(headrace(*DEPOTS[:2], *ends).out)
    found = json.loads(headrace(*DEPOTS, *ends).out)
    assert (found["value"], found["cost"], len(found["cut"])) == (45, 255, 2)
    assert (
        "does not apply" in headrace(*DEPOTS, "--algorithm", "alon", "--option", "trees=false").err
    )
    assert "needs costs" in headrace(*DEPOTS[:2], "--supplies", EXAMPLES / "stock.csv").err
