"""Every public function that can run long takes `timeout`, and keeps it to half a second.

A timeout is seen at the next poll, so the test finds the longest stretch between two polls of a
whole call. It counts this thread's processor time, which other work on the machine leaves alone.
"""

import gc
import inspect
import itertools
import pickle
import threading
import time
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import headrace as hr
from headrace.runtime.job import Job
from headrace.study import generators

# These look something up, make a few passes of NumPy, or draw a picture of bounded size.
NEVER_LONG = {
    "algorithms",
    "Assignment.plot",
    "Assignment.to_table",
    "Comparison.exponents",
    "Comparison.plot",
    "Comparison.write",
    "Cut.to_table",
    "Flow.plot",
    "Flow.to_table",
    "GomoryHuTree.value",
    "Network.from_scipy",
    "ParametricCut.mask",
    "ParametricCut.value",
    "Solver.set_capacities",
    "Transport.plot",
    "Transport.to_table",
}
# These give each of their solves the timeout, and report one that runs out among their results.
BY_THE_SOLVE = {"compare", "solve_many"}


def public_functions():
    for name in hr.__all__:
        found = getattr(hr, name)
        if not inspect.isclass(found):
            yield name, found
            continue
        private = [base for base in found.__mro__ if base.__name__.startswith("_")]
        for member in itertools.chain(vars(found), *map(vars, private)):
            if not member.startswith("_") and callable(method := getattr(found, member)):
                yield f"{name}.{member}", method


@cache
def torus(side):
    cells = np.arange(side * side).reshape(side, side)
    heads = np.concatenate([np.roll(cells, 1, axis).ravel() for axis in (0, 1)])
    widths = np.random.default_rng(0).integers(1, 99, len(heads))
    network = hr.Network(np.tile(cells.ravel(), 2), heads, widths, directed=False)
    return network, 0, int(cells[side // 2, side // 2])


@cache
def layers(side):
    instance = generators.random_level_graph(side, side)
    return hr.Network(*instance[:2], instance.capacities / 7), instance.source, instance.sink


def picture(side):
    return np.random.default_rng(0).integers(0, 50, (2, side, side))


def names(side):
    numbers = np.random.default_rng(0).integers(side * side, size=(2, 2 * side * side))
    return [[f"n{number}" for number in row] for row in numbers.tolist()]


def written(side, folder):
    hr.write(layers(side)[0], folder / "arcs.csv")
    return folder / "arcs.csv"


@cache
def solved(side):
    return pickle.dumps(hr.max_flow(*layers(side)))


def flow(side):
    return pickle.loads(solved(side))


def tied(side):
    network = torus(side // 20 + 3)[0]
    return hr.Network(network.tails, network.heads, [np.inf] * network.num_arcs, directed=False)


# By function: its arguments, for a size and a folder.
ARGUMENTS = {
    "max_flow": lambda n, _: layers(n),
    "min_cut": lambda n, _: layers(n),
    "verify": lambda n, _: (*layers(n), flow(n)),
    "grid_cut": lambda n, _: (*picture(n), Fraction(31, 3)),
    "label_grid": lambda n, _: (np.dstack([*picture(n), picture(n)[0].T]) / 7, 1 - np.eye(3)),
    "label_nodes": lambda n, _: (torus(n)[0], picture(n).reshape(-1, 2) * 9, 1 - np.eye(2)),
    "bipartite_matching": lambda n, _: names(n),
    "edge_disjoint_paths": lambda n, _: torus(n),
    "node_disjoint_paths": lambda n, _: torus(n),
    "edge_connectivity": lambda n, _: torus(n),
    "node_connectivity": lambda n, _: torus(n),
    "global_min_cut": lambda n, _: torus(n // 3 + 3)[:1],
    "gomory_hu_tree": lambda n, _: torus(n // 8 + 3)[:1],
    "densest_subgraph": lambda n, _: torus(n // 2 + 3)[:1],
    "max_closure": lambda n, _: (
        (picture(n)[0].ravel() - 25) / 7,
        range(1, n * n),
        range(n * n - 1),
    ),
    "parametric_cut": lambda n, _: (torus(n)[0], picture(n)[0].ravel() * 9.1, 1),
    "feasible_flow": lambda n, _: (torus(n)[0], {0: 3, torus(n)[2]: -3}),
    "min_cost_flow": lambda n, _: (
        torus(n // 2)[0],
        torus(n // 2)[0].capacities / 7,
        {0: 3, torus(n // 2)[2]: -3},
    ),
    "assign": lambda n, _: ((picture(n)[0].astype(object) * Fraction(1, 3)).tolist(),),
    "transport": lambda n, _: (picture(5 * n)[0] / 7,),
    "Assignment.verify": lambda n, _: (hr.assign(np.ones((3 * n, 2 * n)) / 7),),
    "Transport.verify": lambda n, _: (hr.transport(picture(n)[0] / 7),),
    "read": lambda n, folder: (written(n, folder),),
    "write": lambda n, folder: (flow(n), folder / "flows.csv"),
    "Network.from_edges": lambda n, _: (zip(*names(n), itertools.count()),),
    "Network.from_table": lambda n, _: (dict(zip("uv", names(n), strict=True)),),
    "Network.from_matrix": lambda n, _: ([[Fraction(1, 3)] * n] * n,),
    "Network.from_networkx": lambda n, _: (flow(n).to_networkx(),),
    "Network.from_igraph": lambda n, _: (pytest.importorskip("igraph").Graph.Lattice([n, n]), None),
    "Flow.to_networkx": lambda n, _: (flow(n),),
    "Cut.to_networkx": lambda n, _: (flow(n).cut,),
    "Flow.verify": lambda n, _: (flow(n),),
    "Flow.paths": lambda n, _: (flow(n // 3 + 3),),
    "Flow.min_cuts": lambda n, _: (flow(n),),
    "Flow.arcs_in_some_cut": lambda n, _: (flow(n),),
    "Flow.arcs_in_every_cut": lambda n, _: (flow(n),),
    "Flow.arcs_to_widen": lambda n, _: (flow(n // 3 + 3),),
    "GomoryHuTree.cut": lambda n, _: (hr.gomory_hu_tree(tied(n)), 0, 1),
    "Solver.max_flow": lambda n, _: (hr.Solver(layers(n)[0]), *layers(n)[1:]),
    "Solver.min_cut": lambda n, _: (hr.Solver(layers(n)[0]), *layers(n)[1:]),
}
FUNCTIONS = dict(public_functions())


def test_every_public_function_is_accounted_for():
    timed = {name for name, f in FUNCTIONS.items() if "timeout" in inspect.signature(f).parameters}
    assert timed == ARGUMENTS.keys() | BY_THE_SOLVE
    assert FUNCTIONS.keys() - timed <= NEVER_LONG


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_timeout_of_nothing_raises(name, tmp_path, interpreted):
    arguments = ARGUMENTS[name](12, tmp_path)
    with pytest.raises(hr.Timeout):
        FUNCTIONS[name](*arguments, timeout=0)


@pytest.mark.parametrize("name", sorted(ARGUMENTS.keys() - {"GomoryHuTree.cut"}))
def test_no_half_second_passes_without_a_poll(name, tmp_path, compiled, monkeypatch):
    arguments, function = ARGUMENTS[name](400, tmp_path), FUNCTIONS[name]
    threads = {"threads": 1} if "threads" in inspect.signature(function).parameters else {}
    polls, real, caller = [], Job.poll, threading.get_ident()

    def poll(job):
        if job._timeout == 999 and threading.get_ident() == caller:
            polls.append((time.thread_time(), job._stage))
        real(job)

    monkeypatch.setattr(Job, "poll", poll)
    gc.disable()  # its pauses follow all that the process holds
    try:
        polls.append((time.thread_time(), "the start"))
        _held = function(*arguments, timeout=999, **threads)
        polls.append((time.thread_time(), "the end"))
    finally:
        gc.enable()
    longest = max((b[0] - a[0], a[1], b[1]) for a, b in itertools.pairwise(polls))
    assert longest[0] < 0.5, longest


def test_rows_without_end_are_stopped_and_one_list_may_hold_each_row():
    with pytest.raises(hr.Timeout):
        hr.Network.from_edges(itertools.repeat((0, 1, 1)), timeout=0.01)

    def rows(row):
        for row[0] in range(3):
            yield row

    assert hr.Network.from_edges(rows([0, 9, 1]), timeout=99).nodes == (0, 9, 1, 2)


def test_a_batch_and_a_comparison_time_each_solve(interpreted):
    network, source, sink = layers(12)
    assert isinstance(hr.solve_many(network, [(source, sink)], timeout=0)[0], hr.Timeout)
    rows = hr.compare([layers(12)], algorithms=["dinic"], timeout=1e-9).rows
    assert [row.status for row in rows] == ["timeout"]


def test_the_timeout_of_an_answer_holds_for_its_proof(interpreted, monkeypatch):
    closure = hr.max_closure(*ARGUMENTS["max_closure"](12, None), timeout=99)
    clock = itertools.count(0, 100)
    monkeypatch.setattr("headrace.runtime.job.time.perf_counter", lambda: next(clock))
    with pytest.raises(hr.Timeout):
        _ = closure.flows
