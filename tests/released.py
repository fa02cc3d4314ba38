"""What a release promises: its public surface, and what it pickled. It uses only the public API.

To record a release, run this file with that release installed:
`python tests/released.py tests/stored/COMMIT`.
"""

import importlib
import inspect
import io
import json
import math
import pickle
import re
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np

import headrace as hr

STAND_INS = ("networkx", "ortools", "pymaxflow", "scipy")
WRITTEN = (".max", ".csv", ".tsv", ".xlsx", ".parquet", ".graphml", ".mtx")
COSTS = b"p min 3 2\nn 1 2\nn 3 -2\na 1 2 1 3 -0.5\na 2 3 0 4 7\n"
PRICED = b"from,to,capacity,cost\nmill,port,3,-0.5\nport,shop,4,7\n"
PRICED_WRITTEN = (".csv", ".tsv", ".xlsx", ".parquet")
TNTP = b"""<FIRST THRU NODE> 3\n<END OF METADATA>\n1 2 5 ;\n2 4 5 ;\n1 3 2 ;\n3 4 7 ;\n"""
GRAPHML = b"""<graphml><key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y"/>
<graph><node id="a"><data key="x">1</data><data key="y">2</data></node><node id="b"/>
<edge source="a" target="b"/></graph></graphml>"""


def signature(function):
    """Return each parameter as [name, kind, default], or None for what cannot be called."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
    ]


def surface():
    """Return every public name with its signature, the algorithms' options, and the flags."""
    names = {}
    for module in [hr, *(importlib.import_module(f"headrace.interop.{n}") for n in STAND_INS)]:
        for name in module.__all__:
            path, thing = f"{module.__name__}:{name}", getattr(module, name)
            made_by_users = (
                not inspect.isclass(thing) or name in ("Network", "Solver") or module != hr
            )
            names[path] = signature(thing) if made_by_users else None
            for owner in thing.__mro__ if inspect.isclass(thing) else ():
                if owner.__module__.startswith("headrace"):
                    members = [member for member in vars(owner) if not member.startswith("_")]
                    names |= {f"{path}.{m}": signature(getattr(thing, m)) for m in members}
    algorithms = {name: info.options for name, info in hr.algorithms().items()}
    commands = re.findall(r"^  (\w+) ", _help().partition("Commands:")[2], re.MULTILINE)
    flags = {
        command: sorted(set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", _help(command), re.MULTILINE)))
        for command in ["", *commands]
    }
    return {"names": names, "algorithms": algorithms, "flags": flags}


def _help(command=""):
    words = [sys.executable, "-m", "headrace", *command.split(), "--help"]
    return subprocess.check_output(words, text=True)


def networks():
    """Return networks from "s" to "t" on each kind of number."""
    ends = [("s", "a"), ("s", "é b"), ("a", "é b"), ("a", "t"), ("é b", "t")]
    kinds = {
        "int": [5, 2, 1, 3, 4],
        "long": [2**80, 2, 1, 2**79, 4],
        "float": [0.1, 1e-30, 1e20, 0.3, 7.5],
        "fraction": [Fraction(1, 3), 2, 1, Fraction(2, 7), 4],
        "decimal": [Decimal("0.1"), 2, math.inf, Decimal("2.5"), 4],
    }
    return {
        kind: hr.Network.from_edges([(*end, c) for end, c in zip(ends, capacities, strict=True)])
        for kind, capacities in kinds.items()
    }


def _raised(function, *args, **keywords):
    try:
        function(*args, **keywords)
    except hr.HeadraceError as error:
        return error
    raise AssertionError(f"{function} raised nothing")


def samples():
    """Return one or more of each thing that the library returns or raises, by name."""
    made = networks()
    plain, found = made["int"], {}
    both_ways = hr.Network([0, 1, 2, 2], [1, 2, 0, 3], [1.5, 2, 3, 0.25], directed=False)
    zoned = hr.read(io.BytesIO(TNTP))
    for kind, network in made.items():
        found |= {f"{kind} network": network, f"{kind} flow": hr.max_flow(network, "s", "t")}
    solver, progress = hr.Solver(plain), []
    solver.set_capacities([0], [1])
    hr.min_cut(plain, "s", "t", progress=progress.append)
    return found | {
        "placed network": hr.read(io.BytesIO(GRAPHML)),
        "matrix network": hr.read(
            io.BytesIO(b"%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 2\n")
        ),
        "zoned network": zoned,
        "zoned flow": hr.max_flow(zoned, 1, 4),
        "flow in rounds": hr.max_flow(made["float"], "s", "t", algorithm="dinic"),
        "limited flow": hr.max_flow(plain, "s", "t", limit=2),
        "bounded flow": hr.max_flow(plain, "s", "t", node_capacities=3, lower_bounds={2: 1}),
        "supplied flow": hr.feasible_flow(plain, {"s": 2, "t": -2}),
        "cheapest flow": hr.min_cost_flow(plain, [0.1, 2, 3, 4, 5], source="s", sink="t"),
        "network with costs": hr.read(io.BytesIO(b"p min 2 1\nn 1 2\nn 2 -2\na 1 2 1 3 -0.5\n")),
        "labelling": hr.label_grid([[0, 5, 5], [3, 2.5, 5], [9, 9, 0]], 1 - np.eye(3)),
        "parametric cut": hr.parametric_cut(plain, [0, -4, -3, -9], 1),
        "cut": hr.min_cut(plain, "s", "t", smallest="sink"),
        "sparse cut": hr.min_cut(hr.Network([0], [5000], [3]), 0, 5000),
        "global cut": hr.global_min_cut(both_ways),
        "solver": solver,
        "solver's cut": solver.min_cut("s", "t"),
        "batch": hr.solve_many(plain, [("s", "t", {0: 0}), ("s", "nowhere")]),
        "grid cut": hr.grid_cut([[9, 0.5, 0]], [[0, 1, 9]], 2),
        "closure": hr.max_closure([5, -2, -2.5, 1], [0, 0, 3], [1, 2, 0]),
        "connectivity": hr.node_connectivity(both_ways),
        "paths": hr.node_disjoint_paths(plain, "s", "t"),
        "densest": hr.densest_subgraph(both_ways),
        "tree": hr.gomory_hu_tree(both_ways),
        "matching": hr.bipartite_matching(["Ana", "Ana", "Bo"], ["weld", "paint", "weld"]),
        "assignment": hr.assign({"Ana": {"weld": 0.1}, "Bo": {"weld": 2**70}}, maximize=True),
        "transport": hr.transport([[4, 6, 9], [5, 3, 7]], [0.1, 30], [10, 25, 15], partial=True),
        "cover": hr.bipartite_matching([0, 1], [0, 0]).cover,
        "comparison": hr.compare([(plain, "s", "t")], algorithms=["dinic"]),
        "info": hr.algorithms()["king-rao"],
        "progress": progress[0],
        "plain error": _raised(hr.min_cut, plain, "s", "t", limit=1),
        "input error": _raised(hr.Network, [0], [1], [-1]),
        "missing file": _raised(hr.read, "no such file"),
        "file error": _raised(hr.read, "."),
        "unbounded": _raised(hr.min_cut, hr.Network([0], [1], [math.inf]), 0, 1),
        "infeasible": _raised(hr.feasible_flow, plain, {"s": 9, "t": -9}),
        "wrong flows": _raised(hr.verify, plain, "s", "t", [0] * 5),
        "too few flows": _raised(hr.verify, plain, "s", "t", [0]),
        "timeout": _raised(hr.min_cut, plain, "s", "t", timeout=0),
    }


_ASKED = {
    "Network": "nodes tails heads capacities directed source sink",
    "Flow": "value flows cut algorithm stats paths verify arcs_in_some_cut",
    "CostFlow": "cost value flows potentials algorithm stats verify",
    "Labelling": "labels energy optimal method",
    "ParametricCut": "joins breakpoints",
    "Cut": "value mask arcs nodes back_arcs algorithm stats",
    "Solver": "network",
    "Closure": "value mask flows",
    "Connectivity": "value separator direct",
    "DisjointPaths": "paths separator direct",
    "DensestSubgraph": "density nodes mask shares",
    "GomoryHuTree": "edges",
    "Matching": "size edges pairs cover",
    "Assignment": "pairs cost prices unplaced reason verify",
    "Transport": "plan cost prices unshipped verify",
    "Comparison": "rows interrupted __str__",
}


def seen(thing):
    """Return what a user can see of something, as plain JSON."""
    if isinstance(thing, BaseException):
        known = [hr.InputError, hr.UnboundedError, hr.InfeasibleError, hr.VerificationError]
        known += [hr.Timeout, hr.HeadraceError, OSError, FileNotFoundError]
        parts = [seen(getattr(thing, name, None)) for name in ("path", "cut", "errno")]
        return [str(thing), [isinstance(thing, kind) for kind in known], *parts]
    if asked := _ASKED.get(type(thing).__name__):
        assert type(thing) is getattr(hr, type(thing).__name__)
        return {name: _member(thing, name) for name in asked.split()}
    if hasattr(thing, "_asdict") or isinstance(thing, dict):
        items = thing if isinstance(thing, dict) else thing._asdict()
        return {key: seen(value) for key, value in items.items()}
    if isinstance(thing, np.ndarray):
        return seen(np.flatnonzero(thing) if thing.dtype == bool else thing.tolist())
    if isinstance(thing, list | tuple | set):
        return [seen(item) for item in (sorted(thing) if isinstance(thing, set) else thing)]
    return repr(thing)


def _member(thing, name):
    try:
        member = getattr(thing, name)
        return seen(member() if callable(member) else member)
    except hr.HeadraceError as error:
        return type(error).__name__


def record(folder):
    """Each sample is pickled fresh, and again after use, when it holds what it has worked out."""
    folder.mkdir(parents=True, exist_ok=True)
    found, fresh, used = samples(), {}, {}
    for name, thing in found.items():
        fresh[name] = pickle.dumps(thing)
        seen(thing)
        used[name] = pickle.dumps(thing)
        found[name] = seen(pickle.loads(used[name]))
    (folder / "pickles.pickle").write_bytes(pickle.dumps([fresh, used]))
    for name, facts in (("seen", found), ("surface", surface())):
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in facts.items()]
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    for extension in WRITTEN:
        ends = {"source": "s", "sink": "t"} if extension == ".max" else {}
        hr.write(networks()["decimal"], folder / f"network{extension}", **ends)
    hr.write(hr.read(io.BytesIO(COSTS)), folder / "costs.min")
    for extension in PRICED_WRITTEN:
        hr.write(hr.read(io.BytesIO(PRICED), cost="cost"), folder / f"costs{extension}")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
