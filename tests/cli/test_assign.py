"""`assign`, `matching --cost`, and tableaux through `solve`."""

import json

import pytest
from reading import workbook

import headrace as hr

NAMED = [["ann", "sew"], ["bob", "cut"]]
TABLEAU = ",north,south,east,supply\nmill,4,6,9,20\nfarm,5,3,7,30\ndemand,10,25,15,\n"


def answer(headrace, *args, text):
    done = headrace(*args, "-", "--json", stdin=text)
    assert done.status == 0, done.err
    return json.loads(done.out)


def test_the_reference_files(headrace, shared_data):
    folder = shared_data / "cost-files"
    for case in json.loads((folder / "expected-assignment.json").read_text("utf-8")):
        command = case.get("command", "solve")
        found = json.loads(headrace(command, folder / case["file"], *case["args"], "--json").out)
        size = found["value" if command == "solve" else "size"]
        assert (size, found["cost"]) == (case["value"], case["cost"])


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        (",cut,sew,iron\nann,9,0,7\nbob,2,9,\n", NAMED),
        ("Costs\n\nname;cut;sew\nann;9;0,5\nbob;1,5;-\n", NAMED),
        (",cut,sew,iron\nann,NA,1,nan\nbob,1,n/a,7\n", NAMED),
        ("cut sew\nann 9 1\nbob 1 9\n", NAMED),
        ("worker,cut,sew,Total\nann,9,1,10\nbob,1,9,10\nTotal,10,10,20\n", NAMED),
        ("worker,job,cost\nann,cut,9\nann,sew,-1\nbob,cut,3\nbob,sew,inf\n", NAMED),
        ("who,what,rank\nann,cut,9\nann,sew,1\nbob,cut,1\n", NAMED),
        ("worker,job,hours\nann,cut,9\nann,sew,1\nbob,cut,1\n", NAMED),
        ("ann cut 9\nann sew 1\nbob cut 1\n", NAMED),
        (workbook(one=[[None, "cut", "sew"], ["ann", 9, 0.5], ["bob", 1.5, None]]), NAMED),
        ("ann,9,1,7\nbob,1,9,4\n", [["ann", "1"], ["bob", "0"]]),
        ("cut,sew,iron\n9,1,7\n1,9,4\n", [["0", "sew"], ["1", "cut"]]),
        ("who,1,2\nann,9,1\nbob,1,9\n", [["ann", "2"], ["bob", "1"]]),
        (",1,2\n1,2,9\n2,9,0\n", [["1", "1"], ["2", "2"]]),
        ("student,project,cost\n1,1,2\n1,2,9\n2,2,0\n", [["1", "1"], ["2", "2"]]),
        ("1 1 2\n1 2 9\n2 1 9\n2 2 0\n", [["1", "1"], ["2", "2"]]),
        ("9 0 7 7\n2 9 4 7\n", [[0, 1], [1, 0]]),
        ("NA,1,7,7\n1,9,nan,7\n", [[0, 1], [1, 0]]),
        ("9,1,NA,7\n1,9,4,7\n", [[0, 1], [1, 0]]),
        ("nan,1\n1,nan\n", [[0, 1], [1, 0]]),
        ("ann,1,2,3\nbob,3,1,2\n", [["ann", "0"], ["bob", "1"]]),
        (",cut,time\nann,9,1\nbob,1,9\n", [["ann", "time"], ["bob", "cut"]]),
        ("who,cut,sew,time\nann,9,1,7\nbob,1,9,7\n", NAMED),
        ("9,1\n1,9\n", [[0, 1], [1, 0]]),
        (",1\n1,\n", [[0, 1], [1, 0]]),
        ("c two jobs\np asn 4 3\nn 1\nn 2\na 1 3 9\na 1 4 -1.5\na 2 3 3.5\n", [[1, 4], [2, 3]]),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_each_layout_of_costs(headrace, text, pairs):
    found = answer(headrace, "assign", text=text)
    assert (found["size"], found["cost"], found["pairs"]) == (2, 2, pairs)


@pytest.mark.parametrize(
    ("command", "text", "doubt"),
    [
        ("assign", "ann,1,2,3\nbob,5,1,7\n", "is taken as titles; if it has costs"),
        ("assign", "student,101,102\nann,7,5\nbob,2,9\n", "is taken as costs; if it has titles"),
        ("assign", ",a,b\np,1,2\ncapacity,20,10\n", "capacity is taken as a name"),
        ("solve", TABLEAU.replace("9,20", "9,NA"), "is taken as 0: row 2"),
        ("solve", ",a,b,supply,stock\np,4,6,2,1\ndemand,1,1,,\n", "could each be the supply"),
    ],
)
def test_no_guess_is_silent(headrace, command, text, doubt):
    assert doubt in headrace(command, "-", stdin=text).err


def test_a_long_matrix(headrace):
    text = "name,a,b\n" + "".join(f"r{row},{row + 1},{300 - row}\n" for row in range(300))
    assert answer(headrace, "assign", text=text)["pairs"] == [["r0", "a"], ["r299", "b"]]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("4 1 3\n2 0 5\n3 2 2\n", "may be a matrix or a list of pairs"),
        ("worker,job\nann,cut\n", "has no costs"),
        (",cut,sew\nann,9,soon\nbob,1,9\n", "row 2, column sew: the cost"),
        (",cut,cut\nann,9,1\nbob,1,9\n", "two columns named cut"),
        (",cut,sew,supply\nann,9,1,2\nbob,1,9,2\n", "supply is no node"),
        (TABLEAU, "use 'headrace solve'"),
        ("p asn 4 1\nn 1\na 3 4 1\n", "3 -> 4 must lead from a node with an 'n' line"),
        ("p asn 4 2\nn 1\na 1 4 1\n", "may be cut off"),
    ],
)
def test_what_is_refused(headrace, text, fault):
    done = headrace("assign", "-", stdin=text)
    assert done.status == 1 and fault in done.err


def test_the_report_names_the_rows_that_are_left(headrace):
    text = ",cut,sew\nann,2,\nbob,1,\ncy,,\n"
    assert headrace("assign", "-", "--maximize", stdin=text).out.splitlines()[:6] == [
        "Greatest sum of 1 pair: 2",
        "",
        "  row  column  score",
        "  ann  cut         2",
        "",
        "Not placed: bob, cy. The cause: rows ann, bob, cy need 3 places, but can go only to "
        "column cut, with room for 1.",
    ]
    assert answer(headrace, "assign", text="p asn 3 1\nn 1\nn 2\na 1 3 1\n")["unplaced"] == [2]


def test_a_matching_with_costs_keeps_its_cover(headrace):
    text = "worker,job,pay\nann,cut,9\nbob,cut,1\nbob,sew,inf\n"
    found = answer(headrace, "matching", "--cost", "pay", text=text)
    assert (found["pairs"], found["cover"]) == ([["bob", "cut"]], {"left": [], "right": ["cut"]})


@pytest.mark.parametrize(
    "text",
    [
        TABLEAU,
        TABLEAU + "Total,19,34,31,50\n",
        TABLEAU.replace("15,\n", "15,50\n").replace(",north", "From \\ To,north"),
        ",Supply (t),north,south,east\nDemand (t),,10,25,15\nmill,20,4,6,9\nfarm,30,5,3,7\n",
        ",mill,farm,demand\nnorth,4,5,10\nsouth,6,3,25\neast,9,7,15\nsupply,20,30,\n",
        "Plan\n\nplant;1;2;3;Capacity\n1;4;6;9;20,0\n2;5;3;7;30\nRequirement;10;25;15;\n",
        ",mill,b,c,supply\nmill,4,-,9,20\nb,5,3,7,30\ndemand,10,25,15\n",
    ],
)
def test_each_layout_of_a_tableau(headrace, text):
    found = answer(headrace, "solve", text=text)
    assert (found["value"], found["cost"], found["unshipped"]) == (50, 240, [])


def test_a_tableau_that_does_not_balance_is_partial(headrace, tmp_path):
    (tmp_path / "spare.csv").write_text(TABLEAU.replace("7,30", "7,45"))
    done = headrace("solve", "spare.csv", "--flows", "flows.csv")
    assert "supplies exceed the demands by 15" in done.err and "shipped, 50: 220" in done.out
    assert headrace("verify", "spare.csv", "flows.csv").out.startswith("Correct")
    assert hr.read("spare.csv").supplies.tolist() == [20, 45, -10, -25, -15]


def test_a_capacity_matrix_may_call_its_terminals_supply_and_demand(headrace):
    text = ",a,b,demand\nsupply,4,1,0\na,0,9,2\nb,0,0,9\n"
    found = answer(headrace, "solve", "--source", "supply", "--sink", "demand", text=text)
    assert found["value"] == 5 and "cost" not in found
    edges = "from,to,capacity\nsupply,1,4\n1,demand,3\ndemand,2,9\n"
    assert answer(headrace, "solve", "--source", "supply", "--sink", "2", text=edges)["value"] == 3
