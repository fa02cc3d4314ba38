"""``auto`` beside the fastest named solvers, on the families and on their bad cases."""

import dataclasses
import itertools
from collections.abc import Iterator

import numpy as np

from benchmarks.contenders import cut_tasks
from benchmarks.families import FAMILIES
from benchmarks.race import instances, race
from benchmarks.ratios import slowdown
from benchmarks.report import Report, Table, Target, number_cell, time_cell
from benchmarks.settings import Settings
from headrace.study.generators import Instance, dinic_bad
from headrace.study.generators.instance import Arcs, assemble, neighbours

SOLVERS = [
    "pseudoflow",
    "partial-augment",
    "boykov-kolmogorov",
    "ibfs",
    "bidirectional-dinic",
    "king-rao-tarjan",
]
HOPELESS = 3  # times auto's; a solver that takes longer is stopped


def run(settings: Settings, report: Report) -> None:
    """Time ``auto``, and then each solver for as long as it could still be near."""
    rows, ratios = [], {}
    for label, instance in itertools.chain(
        instances(settings, report, FAMILIES), _bad_cases(settings)
    ):
        auto = race(label, instance, {"auto": cut_tasks("headrace")}, settings, report)["auto"]
        brief = dataclasses.replace(settings, limit=0.3 + HOPELESS * (auto.least_seconds or 0))
        rivals = {name: cut_tasks(f"headrace:{name}") for name in SOLVERS}
        others = list(race(label, instance, rivals, brief, report).values())
        best = min([auto, *others], key=lambda outcome: outcome.least_seconds or np.inf)
        ratios[label] = slowdown(auto, best)
        rows.append([label, *map(time_cell, [auto, *others]), number_cell(ratios[label])])
    report.tables.append(Table("Milliseconds", ["family", "auto", *SOLVERS, "auto / best"], rows))
    families = [ratio for label, ratio in ratios.items() if label not in ("dinic-bad", "thin grid")]
    report.targets.append(Target("auto / best, most of any family", max(families), "<=", 1.3))


def _bad_cases(settings: Settings) -> Iterator[tuple[str, Instance]]:
    yield "dinic-bad", dinic_bad(max(3, round(200_000 * settings.scale)))
    rng = np.random.default_rng(settings.seed)
    cells = np.arange(5 * max(2, round(50_000 * settings.scale))).reshape(-1, 5)
    source, sink = cells.size, cells.size + 1
    groups: list[Arcs] = [(source, cells[0], 10**6), (cells[-1], sink, 10**6)]
    for near, far in map(neighbours, (0, 1)):
        for tails, heads in ((cells[near], cells[far]), (cells[far], cells[near])):
            groups.append((tails, heads, rng.integers(1, 1000, tails.shape)))
    yield "thin grid", assemble(groups, sink + 1, source, sink)
