"""Each column of an edge table is used, or named in a note, or refused."""

import json
import math

import pandas as pd
import pytest
from reading import arcs, read, read_warned, spelt, workbook

import headrace as hr

pytestmark = pytest.mark.usefixtures("interpreted")


def every_form(text, tmp_path, **options):
    """Yield the network of one table as text, as a sheet, as Parquet, as JSON and as a frame."""
    (path := tmp_path / "table.csv").write_text(text)
    frame = pd.read_csv(path, keep_default_na=False, na_values=[""])
    rows = [[*frame], *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]
    for data in (text, workbook(a=rows), frame.to_parquet(), frame.to_json(orient="records")):
        yield read_warned(data, **options)[0]
    yield hr.Network.from_table(frame, **options)


def test_the_reference_cases(shared_data, headrace, monkeypatch):
    monkeypatch.chdir(shared_data / "cost-files")
    for case in json.loads((shared_data / "cost-files" / "expected.json").read_text()):
        command = case.get("command", "solve")
        done = headrace(command, case["file"], *case["args"], *["--json"] * (command == "solve"))
        assert done.status == ("refusal" in case), case
        assert case.get("refusal", case.get("says", "")) in done.err, case
        for key in {"value", "cost"} & case.keys():
            assert json.loads(done.out)[key] == case[key], case


@pytest.mark.parametrize("lower", ["lower", "LowerBound", "lb", "min", "lower_bounds"])
@pytest.mark.parametrize("upper", ["UpperBound", "upper_bound", "ub", "max", "capacity"])
def test_bounds_are_read(lower, upper, tmp_path):
    for network in every_form(f"from,to,{lower},{upper}\na,b,2,5\nb,c,,7\n", tmp_path):
        assert (network.lower_bounds.tolist(), network.capacities.tolist()) == ([2, 0], [5, 7])


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("a,b,5,6", {}, r"above its capacity of 5; if they are no lower bounds, set lower"),
        ("a,b,5,-1", {}, "row 2: the lower bound is negative"),
        ("a,b,inf,inf", {}, "the lower bound is infinite"),
        ("a,b,5,1", {"directed": False}, "undirected"),
        ("a,b,5,1", {"lower": "capacity", "capacity": "capacity"}, "own column"),
    ],
)
def test_bad_lower_bounds(rows, options, message):
    with pytest.raises(hr.InputError, match=message):
        read(f"from,to,capacity,min\n{rows}\n", **options)
    assert read(f"from,to,capacity,min\n{rows}\n", lower="").lower_bounds is None


def test_pgroutings_reverse_columns(tmp_path):
    text = "id,source,target,capacity,reverse_capacity,cost,reverse_cost\n"
    text += "1,a,b,5,6,1,2\n2,b,c,7,-1,3,4\n3,c,d,-1,8,5,6\n4,d,e,9,9,-1,7\n5,e,f,2,2,8,-1\n"
    for network in every_form(text, tmp_path, cost="cost"):
        assert spelt(network) == "a>b:5 b>c:7 e>f:2 b>a:6 d>c:8 e>d:9"
        assert network.costs.tolist() == [1, 3, 8, 2, 6, 7]
    network = read("source,target,cost,reverse_cost\na,b,-1,2\nb,c,3,4\n", cost="cost")
    assert (spelt(network), network.costs.tolist()) == ("b>c:inf b>a:inf c>b:inf", [3, 2, 4])
    network, warned = read_warned("u,v,cap,reverse_cap,cost\na,b,1,2,3\n", cost="cost")
    assert network.costs.tolist() == [3, 3] and "there is no reverse cost" in warned
    network, warned = read_warned("u,v,cap,reverse_cap\na,b,1,2\n", directed=False)
    assert spelt(network) == "a-b:1" and "reverse_cap is not used" in warned
    frame = pd.DataFrame({"u": [0, 1], "v": [1, 2], "cap": [-1, 4], "reverse_cap": [5, 6]}, [8, 9])
    flow = hr.min_cost_flow(hr.Network.from_table(frame), pd.Series({9: 10, 8: 1}), {2: 1, 0: -1})
    assert flow.cost == 11


@pytest.mark.parametrize("options", [{}, {"default_capacity": 3}, {"unit_capacities": True}])
def test_columns_that_are_left_are_named(options, tmp_path):
    text = "from,to,capacity,volume,owner\na,b,1,2,x\n"
    forms = (
        [read(text, **options)]
        if "unit_capacities" in options
        else every_form(text, tmp_path, **options)
    )
    for network in forms:
        note = next(note for note in network.notes if "not used" in note)
        assert "volume" in note and "owner" in note
    assert "volume is not used" in read("from,to,volume\na,b,2\n", default_capacity=3).notes[0]
    assert "number 5 is not used" in read("a b 1 2 3\n", capacity=3, cost=4).notes[0]
    assert "max is not used" in read_warned("from,to,capacity,max\na,b,2,1\n")[1]


@pytest.mark.parametrize("mark", ["-1", "none", "-"])
def test_a_mark_for_no_limit(mark, tmp_path):
    text = f"from,to,capacity,lower\na,b,{mark},2\nb,c,9,{mark}\n"
    for network in every_form(text, tmp_path, no_limit=-1 if mark == "-1" else mark):
        assert network.capacities.tolist() == [math.inf, 9]
        assert network.lower_bounds.tolist() == [2, 0]
    for make in (
        read,
        lambda _: hr.Network.from_table(
            {"u": [0], "v": [1], "cap": [-1 if mark == "-1" else mark]}
        ),
    ):
        with pytest.raises(hr.InputError, match=f"--no-limit={mark}"):
            make(text)
    assert arcs(read("a b 9999.0\n", no_limit=9999)) == [("a", "b", math.inf)]
    assert arcs(read(",a,b\na,0,-1\nb,0,0\n", no_limit=-1, format="matrix")) == [
        ("a", "b", math.inf)
    ]
    assert "no capacity is 7" in read("a b 1\n", no_limit=7).notes[0]


def test_large_tables_read_the_same_columns(compiled):
    rows = "".join(f"{i},{i + 1},{i % 2},{i % 7 or -1},{i % 5}\n" for i in range(130_000))
    network = read("from,to,lb,ub,cost\n" + rows, cost="cost", no_limit=-1)
    assert network.capacities[:8].tolist() == [math.inf, 1, 2, 3, 4, 5, 6, math.inf]
    assert (network.lower_bounds.sum(), network.costs.sum()) == (65_000, 260_000)
    with pytest.raises(hr.InputError, match=r"row 2: the capacity is negative"):
        read("from,to,lb,ub,cost\n" + rows, cost="cost")


def test_unknown_titles_for_the_ends():
    network = read("Rates\nWarehouse,Cost,Customer\nmill,3,shop\n", cost="cost")
    assert spelt(network) == "mill>shop:inf" and "from Warehouse to Customer" in network.notes[0]
    assert spelt(read("store,from,capacity\nshop,mill,3\n")) == "mill>shop:3"
    frame = pd.DataFrame({"plant": ["mill"], "store": ["shop"], "cost": [3]})
    assert spelt(hr.Network.from_table(frame, cost="cost")) == "mill>shop:inf"
    for header in ("plant,store,mode,cost", "route,distance,time,cost"):
        with pytest.raises(hr.InputError, match=r"give tail \(--tail\) and head \(--head\)"):
            read(f"{header}\na,b,c,3\n", cost="cost")


def test_a_missing_column_is_the_one_named():
    with pytest.raises(hr.InputError, match="no column price among warehouse, store, cost"):
        read("warehouse,store,cost\na,b,3\n", tail="warehouse", head="store", cost="price")


@pytest.mark.parametrize(
    ("delimiter", "row", "options", "expected"),
    [
        ("\t", "4.000|3,5", {"cost": "cost"}, None),
        ("\t", "4.000|3,5", {}, None),
        ("\t", "4.000|3,5", {"cost": "cost", "decimal": ","}, 4000),
        ("\t", "4.000|3.5", {"cost": "cost"}, 4),
        ("\t", "4,000|3.5", {"cost": "cost"}, 4000),
        ("\t", "4.5|3,5", {"cost": "cost"}, None),
        (";", "4.000|3,5", {"cost": "cost"}, 4000),
        (";", "4.000|3", {"cost": "cost"}, None),
    ],
)
def test_a_table_has_one_decimal_mark(delimiter, row, options, expected):
    text = f"from|to|capacity|cost\na|b|{row}\n".replace("|", delimiter)
    if expected is None:
        with pytest.raises(hr.InputError, match="--decimal"):
            read(text, **options)
    else:
        assert read(text, **options).capacities.tolist() == [expected]


def test_two_sides_with_the_same_numbers():
    warned = read_warned("from,to,cost\n1,1,4\n1,2,6\n2,1,5\n", cost="cost")[1]
    assert "to itself" in warned and "transport" in warned and "assign" in warned


@pytest.mark.parametrize(
    "rows",
    [
        [["from", "to", "cap"], ["a", "b", 1, None, "check"], ["b", "c", 2]],
        [["from", "to", "cap"], ["a", "b", 1, "check"], [None] * 3 + [7], ["b", "c", 2]],
        [["from", "to", "cap", None, "check"], ["a", "b", 1], ["b", "c", 2], [None] * 4 + ["me"]],
        [["a", "b", 1], ["b", "c", 2, None, "check"]],
    ],
)
def test_a_remark_beside_a_sheets_table(rows):
    network = read(workbook(a=rows))
    assert spelt(network) == "a>b:1 b>c:2" and "beside the table" in " ".join(network.notes)


@pytest.mark.parametrize(
    "top",
    [
        "sources: 1 2\nsinks: 3 4\n",
        "sources 1 2\nsinks 3 4\n",
        "Sources\n1 2\nSinks\n3 4\n",
        "4 3\nsources: 1, 2\nsinks: 3, 4\n",
        "sources,1,2\nsinks,3,4\nfrom,to,capacity\n",
    ],
)
def test_lists_of_terminals_are_no_arcs(top, headrace):
    body = "1 3 5\n2 4 6\n1 4 1\n"
    text = top + (body.replace(" ", ",") if "from" in top else body)
    network = read(text)
    assert (network.num_arcs, network.source, network.sink) == (3, {"1", "2"}, {"3", "4"})
    assert json.loads(headrace("solve", "-", "--json", stdin=text).out)["value"] == 12


def test_bare_lists_of_terminals_get_advice_that_removes_them():
    with pytest.raises(hr.InputError, match="if any rows list sources or sinks, delete those"):
        read("6 3\n1 2 3\n4 5 6\n1 4 9\n2 5 9\n3 6 9\n")
    assert spelt(read("sources 1 2\n1 t 3\n")) == "sources>1:2 1>t:3"


def test_a_matrix_of_costs():
    network = read(",a,b,c\na,0,0,-2\nb,,0,inf\nc,-,3,\n", format="costs")
    assert spelt(network) == "a>b:inf a>c:inf b>c:inf c>b:inf"
    assert network.costs.tolist() == [0, -2, math.inf, 3]
    with pytest.raises(hr.InputError, match="supply is no node"):
        read(",n,s,supply\na,1,2,3\nb,1,2,\n", format="costs")


GRAPHS = {
    "gml": "graph [ directed 1 node [ id 1 supply 6 ] node [ id 2 demand 6 size 1 ] "
    "edge [ source 1 target 2 weight 3 lb 1 km 4 capacity 9 ] ]",
    "json": '{"directed": true, "nodes": [{"id": 1, "demand": -6}, {"id": 2, "demand": 6, '
    '"size": 1}], "links": [{"source": 1, "target": 2, "weight": 3, "lb": 1, "km": 4, "cap": 9}]}',
}


@pytest.mark.parametrize("text", GRAPHS.values(), ids=GRAPHS)
def test_demands_on_nodes_are_read_with_costs_and_kept(text, headrace):
    network = read(text, cost="weight")
    assert (network.supplies.tolist(), hr.min_cost_flow(network).cost) == ([6, -6], 18)
    assert "km is not used" in " ".join(network.notes) and "size is not used" in network.notes[-1]
    assert read(text).supplies is None and "demand" in read(text).notes[-1]
    for name, asked in (("a.min", ["--cost", "weight"]), ("a.graphml", [])):
        assert headrace("convert", "-", name, *asked, stdin=text).status == 0
        again = hr.read(name, **{} if asked else {"cost": "cost"})
        assert (hr.min_cost_flow(again).cost, again.lower_bounds.tolist()) == (18, [1])


def test_supplies_and_demands_on_nodes_are_checked_as_in_a_table():
    assert (
        "the difference: 1"
        in read_warned(GRAPHS["gml"].replace("supply 6", "supply 7 demand 1"), cost="weight")[1]
    )
    with pytest.raises(hr.InputError, match="demands are negative"):
        read(GRAPHS["gml"].replace("demand 6", "demand -6"), cost="weight")


ROADS = "from,to,lower,capacity,cost\na,c,0,4,0.3\na,b,0.5,9.1,0.2\nb,c,0,9.3,inf\nb,c,0,7.7,0.2\n"


def test_convert_drops_no_costs_unasked(headrace, tmp_path):
    for name in ("a.csv", "a.xlsx", "a.parquet", "a.graphml"):
        assert headrace("convert", "-", name, stdin=ROADS).status == 0
        again = hr.read(name, cost="cost")
        assert again.costs.tolist() == [0.3, 0.2, math.inf, 0.2] and again.lower_bounds[1] == 0.5
    for name in ("a.min", "a.txt", "a.mtx", "-"):
        assert "give --cost" in headrace("convert", "-", name, stdin=ROADS).err
    done = headrace("convert", "-", "a.max", stdin=ROADS)
    assert done.status == 0 and "cost is not used" in done.err and "no lower bounds" in done.err
    (tmp_path / "tolls.csv").write_text("from,to,capacity,toll\na,b,1,yes\n")
    done = headrace("convert", "tolls.csv", "a.graphml")
    assert done.status == 0 and "toll is not used" in done.err
    (tmp_path / "stock.csv").write_text("node,supply\na,9\nc,-9\n")
    headrace("convert", "-", "a.min", "--cost", "cost", "--supplies", "stock.csv", stdin=ROADS)
    assert hr.min_cost_flow(hr.read("a.min")).cost == 3.2


@pytest.mark.parametrize("ending", [".gml", ".dot", ".ods", ".gexf", ".net.gz"])
def test_a_name_that_promises_another_format_is_refused(ending, tmp_path):
    network = hr.Network([0], [1], [1])
    for thing in (network, hr.max_flow(network, 0, 1)):
        with pytest.raises(hr.InputError, match=ending.removesuffix(".gz")):
            hr.write(thing, tmp_path / f"a{ending}")
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "parquet", "txt", "csv.gz"])
@pytest.mark.parametrize("floats", [False, True])
@pytest.mark.parametrize(
    "asked",
    [
        ["--source", "a", "--sink", "c"],
        ["--source", "a", "--sink", "c", "--lower", ""],
        ["--source", "c", "--sink", "a", "--lower", "", "--undirected"],
        ["--source", "a", "--sink", "c", "--cost", "cost"],
        ["--supplies", "stock.csv", "--cost", "cost", "--partial"],
    ],
    ids=range(5),
)
def test_verify_reads_every_table_of_flows(ending, floats, asked, headrace, tmp_path):
    (tmp_path / "stock.csv").write_text("node,supply\na,99\nc,-9.9\n")
    (problem := tmp_path / "roads").write_text(ROADS)
    if floats:  # binary ones, whose sums are rounded in the table
        pd.read_csv(problem).to_parquet(problem)
    assert headrace("solve", problem, *asked, "--flows", f"flows.{ending}").status == 0
    done = headrace("verify", problem, f"flows.{ending}", *asked)
    assert done.out.startswith("Correct"), done.err
    if ending == "csv":
        flows = pd.read_csv("flows.csv")
        flows.assign(flow=flows["flow"] * 0.999).to_csv("flows.csv")
        assert headrace("verify", problem, "flows.csv", *asked).status == 1
