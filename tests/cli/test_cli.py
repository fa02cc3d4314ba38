"""The commands, run in this process."""

import gzip
import json
import os
from decimal import Decimal
from pathlib import Path

import networks
import pytest

import headrace as hr
from headrace.cli import solve as solve_command
from headrace.study.generators import FAMILIES

PIPES = Path(__file__).parents[2] / "examples" / "pipes.max"


def parallel(*capacities):
    return f"p max 2 {len(capacities)}\nn 1 s\nn 2 t\n" + "".join(
        f"a 1 2 {c}\n" for c in capacities
    )


def assert_fails(result, status, message):
    assert (result.status, result.out) == (status, "")
    assert result.err.startswith("headrace: ")
    assert result.err.count("\n") == 1
    assert message in result.err


def test_solve_tells_the_flow_the_cut_and_the_proof(headrace):
    status, out, err = headrace("solve", PIPES)
    assert (status, err) == (0, "")
    assert out.startswith("Maximum flow from node 1 to node 8: 75\n")
    rows = [line.split() for line in out.splitlines() if line.startswith("   ")]
    assert rows == [["2", "5", "20"], ["4", "6", "40"], ["3", "7", "15"]]
    assert "Proof checked" in out
    assert headrace("solve", "--algorithm", "auto", PIPES) == (status, out, err)


def test_solve_really_checks(headrace, monkeypatch):
    def wrong(*args, **options):
        flow = hr.max_flow(*args, **options)
        flow._unrounded.amounts.counts[0] += 1
        return flow

    monkeypatch.setattr(solve_command, "max_flow", wrong)
    for extra in ([], ["--limit", 5]):
        assert_fails(headrace("solve", PIPES, "--flows", "out.sol", *extra), 1, "not conserved")
    assert not os.listdir()


def test_a_long_cut_is_shortened_to_its_widest_arcs(headrace):
    out = headrace("solve", "-", stdin=parallel(*range(1, 101))).out
    assert [line.split()[2] for line in out.splitlines()[4:14]] == [*map(str, range(100, 90, -1))]
    assert "and 90 more" in out


def test_no_path(headrace):
    assert "No path leads" in headrace("solve", PIPES, "--source", 8, "--sink", 1).out


@pytest.mark.parametrize("algorithm", networks.GENERAL)
def test_json(headrace, algorithm):
    answer = json.loads(headrace("solve", PIPES, "--json", "--algorithm", algorithm).out)
    ran = "king-rao-tarjan" if algorithm == "strongly-polynomial" else algorithm
    assert set(answer.pop("stats")) == set(hr.algorithms()[ran].counters)
    arcs = [(2, 5, 20), (4, 6, 40), (3, 7, 15)]
    cut = [{"tail": tail, "head": head, "capacity": capacity} for tail, head, capacity in arcs]
    assert answer == {"value": 75, "algorithm": ran, "source": 1, "sink": 8, "cut": cut}


@pytest.mark.parametrize(
    ("capacities", "value"),
    [
        (["0.1", "0.2"], Decimal("0.3")),
        (["1/3", "1/2"], "5/6"),
        ([10**3999, 1], 10**3999 + 1),
        (["1e4000", "1e-4000"], Decimal(f"1{'0' * 4000}.{'0' * 3999}1")),
        (["1" + "0" * 4500], Decimal("1e4500")),
    ],
    ids=range(5),
)
def test_json_holds_any_number(headrace, capacities, value):
    out = headrace("solve", "-", "--json", "--max-digits", 5000, stdin=parallel(*capacities)).out
    assert json.loads(out, parse_float=Decimal, parse_int=Decimal)["value"] == value


def test_sets_of_terminals_and_compressed_standard_input(headrace):
    ends = ["--source", 2, "--source", 3, "--sink", 4, "--sink", 7]
    out = headrace("solve", "-", *ends, "--json", stdin=gzip.compress(PIPES.read_bytes())).out
    answer = json.loads(out)
    assert (answer["value"], answer["source"], answer["sink"]) == (100, [2, 3], [4, 7])


@pytest.mark.parametrize(
    ("limit", "value"), [(0, 0), (7, 7), ("0.1", 0.1), ("7/3", "7/3"), (75, 75), ("inf", 75)]
)
def test_limit(headrace, limit, value):
    answer = json.loads(headrace("solve", PIPES, "--limit", limit, "--json").out)
    assert (answer["value"], answer["cut"] is None) == (value, value != 75)
    assert ("Proof checked" in headrace("solve", PIPES, "--limit", limit).out) == (value == 75)


def test_a_limit_bounds_an_infinite_path(headrace):
    assert_fails(headrace("solve", "-", stdin=parallel("inf")), 1, "unbounded")
    assert ": 9\n" in headrace("solve", "-", "--limit", 9, stdin=parallel("inf")).out


def test_options_reach_the_solver_as_values(headrace, monkeypatch):
    seen = {}
    monkeypatch.setattr(solve_command, "choose", lambda _, options: seen.update(options))
    options = ["global-relabel=False", "depth=4", "ratio=0.5", "rule=fifo"]
    result = headrace("solve", PIPES, *(f"--option={option}" for option in options))
    assert seen == {"global_relabel": False, "depth": 4, "ratio": 0.5, "rule": "fifo"}
    assert_fails(result, 1, "has no option")


@pytest.mark.parametrize("capacities", [(3, 4), ("0.1", "0.2"), ("1/3", 2), ("1e400", "1e-400")])
def test_written_flows_verify(headrace, capacities):
    Path("net.max").write_text(parallel(*capacities))
    assert headrace("solve", "net.max", "--flows", "net.sol.gz").status == 0
    assert headrace("verify", "net.max", "net.sol.gz").out.startswith("Correct")


def test_flows_on_standard_output(headrace):
    _, out, err = headrace("solve", PIPES, "--flows", "-", "--source", 2)
    assert "Maximum flow" in err
    assert "is 65." in headrace("verify", PIPES, "-", "--source", 2, stdin=out).out


def test_flows_do_not_overwrite_the_problem(headrace):
    Path("net.max").write_text(parallel(1))
    assert_fails(headrace("solve", "net.max", "--flows", "./net.max"), 2, "overwrite")
    assert Path("net.max").read_text() == parallel(1)


@pytest.mark.parametrize(
    ("value", "first", "second", "message"),
    [
        (2, 2, 2, "not maximum: more can go along 1 -> 2 -> 3"),
        (4, 4, 4, "more than its capacity"),
        (3, 4, 3, "not conserved at node 2"),
        (3, "3.00000000000000000001", 3, "not conserved at node 2"),
        (-1, -1, -1, "negative"),
        (4, 3, 3, "value is 4, but its flows carry 3"),
    ],
)
def test_verify_names_the_fault(headrace, value, first, second, message):
    Path("net.max").write_text("p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 3\n")
    claim = f"s {value}\nf 1 2 {first}\nf 2 3 {second}\n"
    assert_fails(headrace("verify", "net.max", "-", stdin=claim), 1, message)


def test_verify_a_value_alone(headrace):
    assert "the problem was solved" in headrace("verify", PIPES, "-", stdin="s 75\n").out
    result = headrace("verify", PIPES, "-", stdin="s 75.00000000000000000001\n")
    assert_fails(result, 1, "value is 75.00000000000000000001, but the maximum flow is 75")


def test_algorithms(headrace):
    listed = headrace("algorithms").out
    for name, info in hr.algorithms().items():
        assert f"\n{name} " in listed
        assert info.summary in headrace("algorithms", name).out
    rows = [line.split("  ") for line in headrace("algorithms", "pseudoflow").out.splitlines()]
    facts = {row[1]: row[-1].strip() for row in rows[1:]}
    assert facts["published time"].startswith("O(n m log n)")
    assert facts["this code's time"].startswith("O(n² m)")


@pytest.mark.parametrize("name", FAMILIES)
def test_generate_writes_the_generators_network(headrace, name):
    made = FAMILIES[name].build(*FAMILIES[name].defaults, seed=3)
    assert headrace("generate", name, "--seed", 3, "-o", "net.max") == (0, "", "")
    network = hr.read("net.max")
    assert (network.source, network.sink) == (made.source + 1, made.sink + 1)
    for column in ("tails", "heads", "capacities"):
        assert getattr(network, column).tolist() == getattr(made, column).tolist()
    assert name in headrace("generate").out


def test_verify_reads_a_problem_as_solve_does(headrace):
    Path("net.max").write_text("p max 2 1\nn 1 s\nn 2 t\na 2 1 4\n")
    Path("net.sol").write_text("s 4\nf 2 1 -4\n")
    assert "is 4." in headrace("verify", "net.max", "net.sol", "--undirected").out
    assert "negative" in headrace("verify", "net.max", "net.sol").err


def test_generate_takes_sizes(headrace):
    assert headrace("generate", "dense", 5).out.startswith("p max 5 10\n")


def test_version_and_help(headrace):
    assert headrace("--version") == (0, f"headrace {hr.__version__}\n", "")
    assert "Commands:" in headrace().out
    assert "--flows" in headrace("solve", "--help").out
    assert "..." not in headrace("--help").out.partition("Commands:")[2]


@pytest.mark.parametrize(
    ("args", "status", "message"),
    [
        (["slove"], 2, "No such command"),
        (["solve"], 2, "Missing argument"),
        (["solve", PIPES, "--colour"], 2, "--colour"),
        (["solve", PIPES, "--threads", "x"], 2, "--threads"),
        (["solve", PIPES, "--option", "x"], 2, "KEY=VALUE"),
        (["solve", PIPES, "--option", "network=1"], 2, "not an algorithm's option"),
        (["solve", PIPES, "--limit", "x"], 2, "not a number"),
        (["solve", PIPES, "--limit", "-1"], 2, "negative"),
        (["solve", PIPES, "--json", "--flows", "-"], 2, "standard output"),
        (["solve", PIPES, "--threads", "0"], 1, "threads must be"),
        (["solve", PIPES, "--timeout", "nan"], 1, "timeout must be"),
        (["solve", PIPES, "--timeout", "0"], 124, "timed out"),
        (["solve", PIPES, "--algorithm", "x"], 1, "no algorithm 'x'"),
        (["solve", PIPES, "--source", "lake"], 1, "(lake) is not in the network"),
        (["solve", PIPES, "--source", "8"], 1, "the same node"),
        (["solve", PIPES, "--flows", "gone/out.sol"], 1, "cannot write gone/out.sol"),
        (["solve", PIPES, "--max-line-length", "9"], 1, "--max-line-length"),
        (["solve", "gone\n.max"], 1, "no such file"),
        (["solve", "."], 1, "cannot read ."),
        (["solve", "-"], 1, "the file is empty"),
        (["verify", "-", "-"], 2, "only one"),
        (["verify", PIPES, PIPES], 1, "looks like a problem"),
        (["algorithms", "x"], 1, "no algorithm 'x'"),
        (["generate", "x"], 2, "is not one of"),
        (["generate", "dense", 3, 4], 2, "takes only NODES"),
        (["generate", "dense", 10**12], 1, "too large"),
    ],
)
def test_an_error_is_one_line(headrace, args, status, message):
    assert_fails(headrace(*args), status, message)


def test_a_file_without_terminals_asks_for_them(headrace):
    assert_fails(headrace("solve", "-", stdin="p max 2 0"), 1, "give --source")


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (MemoryError(), 1, "out of memory"),
        (KeyboardInterrupt(), 130, "interrupted"),
        (RuntimeError("two\nlines"), 1, "internal error: RuntimeError"),
    ],
)
def test_a_failure_inside_is_one_line(headrace, monkeypatch, error, status, message):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(solve_command, "max_flow", fail)
    assert_fails(headrace("solve", PIPES), status, message)
