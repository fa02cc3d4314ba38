"""The benchmark's contenders agree, and its verdicts can be trusted. Nothing here checks a time."""

import inspect
import json
import math
import pkgutil
import signal
import subprocess
import sys
import zlib

import numpy as np
import pytest
from typer.testing import CliRunner

from benchmarks import contenders, cut_chart, families, ratios, standings
from benchmarks.__main__ import app
from benchmarks.contenders import PEERS, task
from benchmarks.families import shipping
from benchmarks.families.ranges import RANGES, drawn
from benchmarks.measure import measure
from benchmarks.report import Report, Target
from benchmarks.sections import kinds
from benchmarks.store import load, stored
from benchmarks.task import Answer, Measurement, Task, UnfitError
from headrace.study import generators

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmark is for Linux")

TINY = 0.0005
MODULES = {name: "maxflow" if name == "pymaxflow" else name for name in PEERS}


def off_by_one(instance):
    return lambda: Answer(answer(task("own:min_cut"), instance).value + 1)


def crashing(instance):
    return lambda: Answer(1 // 0)


def endless(instance):
    return signal.pause


def answer(task, instance):
    return pkgutil.resolve_name(task.prepare)(instance, **task.options)()


def tiny(family):
    try:
        return families.FAMILIES[family](TINY)
    except families.parts.UnavailableError as error:
        pytest.skip(str(error))


def command(*args):
    small = ["--scale", str(TINY), "--repeats", "1", "--limit", "300"]
    return CliRunner().invoke(app, [*small, *map(str, args)])


def took(seconds):
    return Measurement("ok", 6, {}, [seconds]) if seconds else Measurement("timeout", 6, {})


@pytest.mark.parametrize("family", families.FAMILIES)
@pytest.mark.parametrize("peer", PEERS)
def test_every_variant_of_a_peer_finds_a_minimum_cut(peer, family):
    pytest.importorskip(MODULES[peer])
    pytest.importorskip("scipy")
    original = tiny(family)
    expected = answer(task("own:min_cut"), original).value
    for instance in (original, families.shuffled(original)):
        for variant in PEERS[peer]:
            try:
                value, side = answer(variant, instance)
            except UnfitError:
                assert peer == "pymineflow" and family not in ("mine", "surface", "projects")
                return
            mask = np.zeros(instance.num_nodes, bool)
            mask[side] = True
            assert mask[[instance.source, instance.sink]].tolist() == [True, False]
            crossing = mask[instance.tails] & ~mask[instance.heads]
            assert value == instance.capacities[crossing].sum() == expected


@pytest.mark.parametrize("module", ["own", "or_tools"])
def test_the_flow_section_reads_arc_flows(module):
    if module == "or_tools":
        pytest.importorskip("ortools")
    instance = generators.ak(5)
    value, flows = answer(task(f"{module}:max_flow"), instance)
    assert value == flows[instance.heads == instance.sink].sum() == 13


@pytest.mark.parametrize("peer", ["thinhpf", "scipy"])
def test_a_peer_of_32_bits_declines_a_larger_flow(peer):
    pytest.importorskip(peer)
    instance = generators.acyclic_dense(4)._replace(capacities=np.full(6, 2**30))
    with pytest.raises(UnfitError, match="int32"):
        answer(PEERS[peer][0], instance)


def test_a_name_chooses_the_algorithm_and_keywords():
    assert contenders.keywords("headrace:dinic:threads=1") == {"algorithm": "dinic", "threads": 1}


def test_wide_capacities_survive_the_hand_over():
    instance = generators.wide_capacities(5, 200)
    with stored(instance) as folder:
        copy = load(folder)
    assert all(map(np.array_equal, copy, instance))


def test_a_run_prints_markdown_and_saves_json(tmp_path):
    saved = tmp_path / "run.json"
    choices = ["-s", "cut", "-f", "ak,mine", "-c", "headrace:dinic", "--data", tmp_path]
    result = command(*choices, "--markdown", "--json", saved)
    assert result.exit_code == 0, result.output
    assert "| family | headrace:dinic |" in result.output
    assert "mine is skipped" in result.output
    section = json.loads(saved.read_text())["sections"]["cut"]
    (record,) = section["measurements"]
    k = (record["nodes"] - 6) // 4
    assert (record["value"], len(record["times"])) == (2 * k + 3, 1)
    assert {target["verdict"] for target in section["targets"]} == {"not measured"}


@pytest.mark.parametrize(
    ("rival", "complaint"),
    [("off_by_one", "values disagree on ak"), ("crashing", "ZeroDivisionError")],
)
def test_a_wrong_value_or_a_crash_fails_the_run(monkeypatch, rival, complaint):
    monkeypatch.setitem(PEERS, "rival", [Task(f"tests.test_benchmark:{rival}", {})])
    result = command("-s", "cut", "-f", "ak", "-c", "rival")
    assert result.exit_code == 1
    assert complaint in result.output


@pytest.mark.parametrize(
    ("prepare", "status"),
    [("tests.test_benchmark:endless", "timeout"), ("no_such_peer:min_cut", "absent")],
)
def test_a_contender_that_cannot_answer_is_reported(prepare, status):
    with stored(generators.ak(1)) as folder:
        assert measure(Task(prepare, {}), folder, repeats=1, limit=0.05).status == status


def test_the_alarm_is_off_while_compiling_and_on_again_after():
    script = """
import signal
from benchmarks import alarm
from headrace.runtime.job import Job
def show(): print(signal.getitimer(signal.ITIMER_REAL)[0] > 0)
Job._compile = show
alarm.pause_while_compiling()
with alarm.within(300):
    Job._compile()
    show()
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=families.parts.CHECKOUT)
    assert printed.split() == [b"False", b"True"]


@pytest.mark.parametrize(
    "args", [("-s", "x"), ("-f", "x"), ("-c", "x"), ("-c", "headrace:x"), ("--scale", "0")]
)
def test_a_bad_option_is_refused(args):
    assert command(*args).exit_code == 2


def test_ratios_use_the_fastest_peer_and_count_a_timeout_as_the_limit():
    table = {
        "a": {"headrace": took(1), "headrace:dinic": took(0.5), "x": took(2), "y": took(None)},
        "b": {"headrace": took(0.5), "headrace:dinic": took(9), "x": took(5), "y": took(4)},
    }
    assert standings.speedups(table, "headrace", "y") == [6, 8]
    assert standings.speedups(table, "headrace", standings.FASTEST) == [2, 8]
    target = standings.mean_target(table, "headrace", standings.FASTEST, 3)
    assert (target.measured, target.verdict) == (pytest.approx(4), "met")


@pytest.mark.parametrize("summary", [ratios.least, ratios.geometric_mean])
def test_a_family_that_headrace_does_not_finish_misses_the_target(summary):
    unfinished = ratios.speedup(took(None), took(1))
    assert math.isnan(unfinished)
    assert Target("", summary([100, unfinished]), ">", 1).verdict == "missed"


def test_the_chart_of_a_run_names_every_peer(tmp_path):
    records = [
        {"instance": "mine", "contender": name, "times": [1 + at], "fastest_variant": True}
        for at, name in enumerate(["headrace", *PEERS])
    ]
    (tmp_path / "run.json").write_text(json.dumps({"sections": {"cut": {"measurements": records}}}))
    cut_chart.main(str(tmp_path / "run.json"), str(tmp_path / "cut.svg"))
    assert all(f">{peer}<" in (tmp_path / "cut.svg").read_text() for peer in PEERS)


def test_no_kind_moves_between_folds():
    kinds = [kind for fold in families.FOLDS for kind in fold]
    assert sorted(kinds) == sorted(families.FAMILIES) and [*map(len, families.FOLDS)] == [10] * 5
    assert zlib.crc32(repr([sorted(fold) for fold in families.FOLDS]).encode()) == 3169724103


def test_no_kind_of_shipping_has_changed_its_fold():
    assert sorted(kind for fold in shipping.FOLDS for kind in fold) == sorted(shipping.FAMILIES)
    assert zlib.crc32(repr([sorted(fold) for fold in shipping.FOLDS]).encode()) == 2861941061


@pytest.mark.parametrize("family", shipping.FAMILIES)
def test_each_parameter_of_shipping_matters(family):
    make = shipping.FAMILIES[family]
    for name, (least, most) in RANGES[make].items():
        assert least <= inspect.signature(make).parameters[name].default <= most
        low, high = (make(0.05, 0, **{name: value}) for value in (least, most))
        assert not all(map(np.array_equal, low, high)), name


@pytest.mark.parametrize("family", families.FAMILIES)
def test_each_parameter_matters_and_each_form_is_the_same_network(family):
    make, usual = families.FAMILIES[family], tiny(family)
    for name, (least, most) in RANGES[make].items():
        assert least <= inspect.signature(make).parameters[name].default <= most
        assert least <= drawn(make, 1)[name] <= most
        scale = 0.2 if family == "circuit" else 0.01  # less of it falls into small pieces
        low, high = (make(scale, **{name: value}) for value in (least, most))
        assert not all(map(np.array_equal, low, high)), name
    forms = [form(usual, 0) for form in families.FORMS.values()]
    assert len({answer(task("own:min_cut"), form).value for form in forms}) == 1
    assert all(sorted(form.capacities) == sorted(usual.capacities) for form in forms)


def test_an_earlier_commit_is_compared_with_the_same_keywords():
    times = {"headrace": 3, "headrace:threads=1": 4, "headrace@abc": 2, "headrace@abc:threads=1": 8}
    forms = {form: {name: took(time) for name, time in times.items()} for form in families.FORMS}
    kinds.summarise({"ak": forms}, "headrace", report := Report())
    assert report.tables[-1].rows == [["ak", "1.50", "0.50"]]
    assert [target.verdict for target in report.targets[-4:]] == ["missed", "missed", "met", "met"]
    assert contenders.cut_tasks("headrace@abc:threads=1")[0][1:] == ({"threads": 1}, True, "abc")


def test_the_spread_between_forms_is_judged():
    times = dict(zip(families.FORMS, (1, 2, 4, 1), strict=True))
    forms = {form: {"headrace": took(time), "scipy": took(4)} for form, time in times.items()}
    kinds.summarise({"ak": forms}, "headrace", report := Report())
    assert report.tables[0].rows == [
        ["ak", *(f"{t},000.0" for t in times.values()), "4.00", "2.38", "1.00"]
    ]
    assert [target.verdict for target in report.targets] == [
        "met",
        "missed",
        "met",
        "met",
        "missed",
        "missed",
    ]
