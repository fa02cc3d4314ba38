"""Tables of supplies and demands, as people save them."""

import json

import pandas as pd
import pytest
from reading import workbook

LANES = "from,to,cost\nmill,north,4\nmill,south,6\nfarm,north,5\nfarm,south,3\n"
PLANTS, STORES = "plant,supply\nmill,20\nfarm,30\n", "store,demand\nnorth,10\nsouth,40\n"
SIGNED = "mill,20\nfarm,30\nnorth,-10\nsouth,-40\n"


def sheet(text):
    return [
        [int(c) if c.lstrip("-").isdigit() else c for c in row.split(",")] for row in text.split()
    ]


@pytest.fixture
def solve(headrace, tmp_path):
    def call(*tables, options=(), lanes=LANES):
        (tmp_path / "lanes.csv").write_text(lanes)
        files = []
        for at, table in enumerate(tables):
            (tmp_path / f"{at}").write_bytes(table.encode() if isinstance(table, str) else table)
            files += ["--supplies", at]
        return headrace("solve", "lanes.csv", "--cost", "cost", *files, *options, "--json")

    return call


TABLES = {
    "two files": ([PLANTS, STORES], ""),
    "side by side": (
        ["plant,supply,store,demand\nmill,20,north,10\nfarm,30,south,40\n"],
        "side by",
    ),
    "amounts first": (
        ["supply,plant,demand,store\n20,mill,10,north\n30,farm,40,south\n"],
        "side by",
    ),
    "uneven lists": (
        [
            "Supply node,Supply,,Demand node,Demand\n"
            "mill,20,,north,10\nfarm,30,,south,40\n,,,east,0\n"
        ],
        "rows for east are left out",
    ),
    "more columns": (
        ["id,name,x,Net supply (t)\n1,mill,1,20\n2,farm,2,30\n3,north,3,-10\n4,south,4,-40\n"],
        "id, x are not used",
    ),
    "dressed": (
        [
            "May\n\nsite;supply;demand\n;t;t\nmill;20;-\nfarm;30,0;\n"
            "north;-;10\nsouth;;40\nSum;50;50\n"
        ],
        "row of units",
    ),
    "a bare total": (["node,supply\n" + SIGNED + ",0\n"], "totals"),
    "a wrong total": ([PLANTS + "Total,51\n", STORES], "51) is not the sum"),
    "no header": ([SIGNED], ""),
    "both at a node": (["node,supply\nmill,25\nfarm,30\n", STORES + "mill,5\n"], "the difference"),
    "any sheet": (
        [workbook(a=sheet(LANES), b=[["x"]], c=sheet("node,supply\n" + SIGNED))],
        "sheet c",
    ),
    "two sheets": ([workbook(a=sheet(PLANTS), b=sheet(STORES))], ""),
    "parquet": (
        [
            pd.DataFrame(sheet(SIGNED), columns=["node", "supply"])
            .astype({"supply": float})
            .to_parquet()
        ],
        "",
    ),
}


@pytest.mark.parametrize(("tables", "note"), TABLES.values(), ids=TABLES)
def test_each_form_gives_the_same_problem(solve, tables, note):
    done = solve(*tables)
    assert json.loads(done.out)["cost"] == 190 and note in done.err


@pytest.mark.parametrize(
    "title", ["supply_demand", "Supply/Demand", "Imbalance", "b_i", "supply cost"]
)
def test_a_column_of_unknown_sign_must_be_named(solve, title):
    done = solve(f"node,{title}\n{SIGNED}")
    assert done.status == 1 and "--supply" in done.err and "--demand" in done.err
    assert (
        json.loads(solve(f"node,{title}\n{SIGNED}", options=["--supply", title]).out)["cost"] == 190
    )
    assert "must leave" in solve(f"node,{title}\n{SIGNED}", options=["--demand", title]).err


def test_numbered_nodes_are_not_confused_with_other_numbers(solve):
    table = ",x,node,supply,y,demand\n0,2,1,5,1,0\n1,1,2,0,2,5\n"
    assert json.loads(solve(table, lanes="from,to,cost\n1,2,3\n2,1,7\n").out)["cost"] == 15


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        ([PLANTS, PLANTS], [], "has a supply in two rows"),
        ([PLANTS, "store,demand\nnorth,-10\nsouth,-40\n"], ["--partial"], "demands are negative"),
        ([PLANTS, STORES], ["--supply", "stock"], "no table of supplies has a column stock"),
        (["node,supply\nmill,inf\n"], [], "row 2: the supply is infinite"),
        (["node,supply\n,3\nmill,2\n"], [], "row 2: the supply has no node"),
        (["node,supply 1,supply 2\nmill,1,2\n"], [], "could each be the supply"),
        (["node\tsupply\tdemand\nmill\t4.000\t3,5\n"], [], "--decimal"),
        ([workbook(a=sheet(PLANTS), b=sheet(PLANTS))], [], "name one 'supplies'"),
        ([PLANTS + ",500\n"], [], "no node, and is not the total"),
        ([PLANTS + "#7,15\n"], [], "may be a comment or a row"),
        ([], ["--supply", "stock"], "names a column of --supplies"),
    ],
)
def test_what_is_in_doubt_is_refused(solve, tables, options, message):
    done = solve(*tables, options=options)
    assert done.status and message in done.err


def test_coordinates_are_not_taken_for_the_names_in_an_index(solve):
    lanes = "from,to,cost\n0,1,3\n0,2,7\n"
    for title, place in (("posx", 2), ("zone", 1)):
        table = f",{title},demand\n0,0,-1\n1,{place},1\n2,1,0\n"
        assert json.loads(solve(table, lanes=lanes).out)["cost"] == 3
    assert "could each name" in solve(",zone,demand\n0,0,-1\n1,2,1\n2,1,0\n", lanes=lanes).err
    assert "second list" in solve("n,supply,zone,demand\n0,1,2,0\n1,0,0,1\n", lanes=lanes).err


def test_a_misspelt_second_list_is_not_given_to_the_first(solve):
    done = solve("plant,supply,store,demand\nmill,20,Nord,10\nfarm,30,Sud,40\n")
    assert done.status == 1 and "Nord is not in the network" in done.err


def test_the_report_lists_what_is_left(solve, headrace):
    found = json.loads(solve(PLANTS, "store,demand\nsouth,40\n", options=["--partial"]).out)
    assert (found["cost"], found["unshipped"]) == (150, [{"node": "mill", "amount": 10}])
    files = ["--supplies", "0", "--supplies", "1"]
    text = headrace("solve", "lanes.csv", "--cost", "cost", *files, "--partial").out
    assert "Supply left over:\n  mill  10" in text and "Demand not met" not in text
