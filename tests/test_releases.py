"""Programs written against a release keep working, and what it stored opens whole."""

import inspect
import io
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
import released

import headrace as hr
from headrace.cli.app import command_line

STORED = Path(__file__).parent / "stored"
RELEASES = sorted(folder for folder in STORED.iterdir() if folder.is_dir())
# What is pickled on its own under a private name, which therefore has to stay where it is.
UNNAMED = {"cover", "info", "progress", "missing file", "file error", "too few flows"}

pytestmark = pytest.mark.usefixtures("interpreted")
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@pytest.fixture(scope="module")
def surface():
    return json.loads(json.dumps(released.surface()))


def takes_the_same_calls(old, new):
    """Parameters keep their names, places and defaults, and new ones are optional."""
    placed = [[p for p in each if "POSITIONAL" in p[1]] for each in (old, new)]
    names = [[name for name, _, _ in each] for each in placed]
    now = {name: default for name, _, default in new}
    kept = all(name in now and default in (None, now[name]) for name, _, default in old)
    added = [p for p in new if p[0] not in [name for name, _, _ in old]]
    optional = all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    return names[0] == names[1][: len(names[0])] and kept and optional


@pytest.mark.parametrize(
    "changed", [lambda b, a=1: 0, lambda a, b=2: 0, lambda a, *, b=1: 0, lambda a, b=1, *, c: 0]
)
def test_a_change_of_signature_is_seen(changed):
    old = released.signature(lambda a, b=1: 0)
    assert takes_the_same_calls(old, released.signature(lambda a=0, b=1, c=2, **more: 0))
    assert not takes_the_same_calls(old, released.signature(changed))


@each_release
def test_names_signatures_algorithms_and_flags_stay(release, surface):
    old = json.loads((release / "surface.json").read_text())
    assert old["names"].keys() <= surface["names"].keys()
    for name, parameters in old["names"].items():
        assert parameters is None or takes_the_same_calls(parameters, surface["names"][name]), name
    for name, options in old["algorithms"].items():
        assert options.items() <= surface["algorithms"][name].items(), name
    commands = command_line().commands
    for command, flags in old["flags"].items():
        hidden = [p.opts[0] for p in commands[command].params if p.hidden] if command else []
        assert set(flags) <= {*surface["flags"][command], *hidden}, command


def holds(old, new):
    """Return whether all that could be seen then is seen now. There may be more."""
    if isinstance(old, dict):
        return all(holds(value, new[key]) for key, value in old.items())
    return old == new


@each_release
def test_pickles_open_whole(release):
    expected = json.loads((release / "seen.json").read_text())
    for pickles in pickle.loads((release / "pickles.pickle").read_bytes()):
        for name, data in pickles.items():
            thing = pickle.loads(data)
            for copy in (pickle.loads(pickle.dumps(thing)), thing):
                assert holds(expected[name], released.seen(copy)), name


@each_release
def test_pickles_open_in_a_process_that_has_imported_nothing(release):
    script = "import pickle, sys; [*map(pickle.loads, pickle.load(sys.stdin.buffer)[0].values())]"
    data = (release / "pickles.pickle").read_bytes()
    assert subprocess.run([sys.executable, "-c", script], input=data).returncode == 0


@each_release
@pytest.mark.parametrize("extension", released.WRITTEN)
def test_written_files_open(release, extension):
    network, made = hr.read(release / f"network{extension}"), released.networks()["decimal"]
    names = [*made.nodes] if isinstance(network.nodes[0], str) else [1, 2, 3, 4]
    for ends in ("tails", "heads"):
        found = [network.nodes[node] for node in getattr(network, ends)]
        assert found == [names[node] for node in getattr(made, ends)]
    assert network.capacities.tolist() == list(map(float, made.capacities))


@pytest.mark.parametrize("path", sorted(STORED.glob("*/costs.*")), ids=lambda path: path.name)
def test_written_costs_open(path):
    network = hr.read(path) if path.suffix == ".min" else hr.read(path, cost="cost")
    assert (network.capacities.tolist(), network.costs.tolist()) == ([3, 4], [-0.5, 7])
    if path.suffix == ".min":
        assert (network.lower_bounds.tolist(), hr.min_cost_flow(network).cost) == ([1, 0], 13)


def test_the_samples_cover_every_public_class():
    classes = {thing for name in hr.__all__ if inspect.isclass(thing := getattr(hr, name))}
    assert classes - {hr.HeadraceWarning} <= set(map(type, released.samples().values()))


def test_new_pickles_name_only_public_classes():
    class Strict(pickle.Unpickler):
        def find_class(self, module, name):
            assert not module.startswith("headrace.")
            return super().find_class(module, name)

    for name, thing in released.samples().items():
        expected = released.seen(thing)
        if isinstance(thing, Exception):
            thing.__context__ = None  # which Dask, once imported, has pickled too
        if name not in UNNAMED:
            assert released.seen(Strict(io.BytesIO(pickle.dumps(thing))).load()) == expected


def test_no_public_argument_is_typed_as_anything():
    things = [getattr(hr, name) for name in hr.__all__]
    members = [m for t in things if inspect.isclass(t) for n, m in vars(t).items() if n[0] != "_"]
    functions = [getattr(f, "__func__", f) for f in [*things, *members, hr.Network.__init__]]
    for function in filter(inspect.isfunction, functions):
        for parameter in inspect.signature(function).parameters.values():
            assert parameter.annotation != "Any" or parameter.kind is parameter.VAR_KEYWORD, (
                function
            )
