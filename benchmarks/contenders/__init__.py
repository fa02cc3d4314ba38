"""Who races, and the ways to call each. No one way is fastest on every family, so all are timed."""

import ast
from typing import Any

import headrace as hr
from benchmarks.task import Task


def task(function: str, **options: Any) -> Task:
    """Name a function of this package, as "module:function"."""
    return Task(f"{__name__}.{function}", options, compiles=function.startswith("own:"))


# The likeliest winner is first, since its time is what cuts the others short.
PEERS: dict[str, list[Task]] = {
    "ortools": [task("or_tools:min_cut")],
    "thinhpf": [
        task("thin_hpf:min_cut", label_order=labels, root_order=roots)
        for labels in ("hf", "lf")
        for roots in ("fifo", "lifo")
    ],
    "pymaxflow": [task("py_maxflow:min_cut", paired=paired) for paired in (False, True)],
    "pymineflow": [task("py_mine_flow:min_cut")],
    "scipy": [task("sci_py:min_cut")],
    "igraph": [task("i_graph:min_cut")],
}
DEFAULT_CONTENDERS = ("headrace", "headrace:threads=1", *PEERS)


def is_own(name: str) -> bool:
    """Whether a contender is Headrace, as it is or as "headrace@COMMIT" was."""
    return name.partition(":")[0].partition("@")[0] == "headrace"


def keywords(name: str) -> dict[str, Any]:
    """Return the keywords that a name such as "headrace:dinic:threads=1" stands for."""
    found: dict[str, Any] = {}
    for part in name.split(":")[1:]:
        key, equals, text = part.partition("=")
        found |= {key: _literal(text)} if equals else {"algorithm": part}
    algorithm, known = found.get("algorithm", "auto"), ["auto", *hr.algorithms()]
    if algorithm not in known:
        raise ValueError(f"there is no algorithm {algorithm!r}; there are {', '.join(known)}")
    return found


def cut_tasks(name: str) -> list[Task]:
    """Return the ways in which a contender finds a minimum cut."""
    if is_own(name):
        commit = name.partition(":")[0].partition("@")[2]
        return [task("own:min_cut", **keywords(name))._replace(commit=commit)]
    if name not in PEERS:
        raise ValueError(f"there is no contender {name!r}; there are headrace, {', '.join(PEERS)}")
    return PEERS[name]


def _literal(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text
