"""`assign` beside SciPy and lap, and `transport` beside POT."""

import dataclasses
import itertools
import math
from typing import Any

import numpy as np

from benchmarks.contenders import task
from benchmarks.race import Results, race
from benchmarks.ratios import greatest, slowdown
from benchmarks.report import Report, Table, Target, number_cell, time_cell
from benchmarks.settings import Settings
from benchmarks.standings import FASTEST, each_target, mean_target, times_table
from headrace.study.generators import Instance

ASSIGNED = ((500, 500), (1500, 1500), (3000, 3000), (500, 3000), (3000, 1000))
SHIPPED = ((500, 500), (2000, 2000), (5000, 5000), (500, 5000))
SMALL_CALLS = 1000

_UNUSED = Instance(*np.zeros((3, 0), np.int64), 2, 0, 1)  # type: ignore[call-arg]


def assignment(settings: Settings, report: Report) -> None:
    """Race on large matrices, and on many small ones."""
    rivals, standings, cells = ("headrace", "scipy", "lap"), {}, []
    for kind, size in itertools.product(("random", "geometric", "tied"), ASSIGNED):
        shape = _scaled(size, settings)
        label, row = _race("assignment", kind, shape, rivals, settings, report, calls=1)
        standings[label] = row
        cells.append((row["headrace"].peak_bytes or math.nan) / math.prod(shape))
    report.tables.append(times_table("Milliseconds", standings, "headrace", [FASTEST]))
    small = _race("assignment", "random", [20, 20], rivals, settings, report, calls=SMALL_CALLS)[1]
    times = ", ".join(f"{name} {time_cell(outcome)}" for name, outcome in small.items())
    report.notes.append(f"Microseconds for one call on 20 × 20: {times}")
    report.targets += [
        mean_target(standings, "headrace", FASTEST, 1.2),
        each_target(standings, "headrace", FASTEST, 1 / 1.5),
        Target("headrace / scipy, 20 × 20", slowdown(small["headrace"], small["scipy"]), "<=", 5),
        Target("bytes a cell, most", greatest(cells), "<=", 16),
    ]


def transport(settings: Settings, report: Report) -> None:
    """Race on even masses, and time masses down to 1e-300 beside those."""
    standings, tiny, cells = {}, {}, []
    kinds = ("random", "geometric", "clouds", "vectors", "images", "bins")
    for kind, size in itertools.product(kinds, SHIPPED):
        shape = _scaled(size, settings)
        label, row = _race(
            "transport", kind, shape, ("headrace", "pot"), settings, report, tiny=False
        )
        uneven = _race("transport", kind, shape, ("headrace",), settings, report, tiny=True)[1]
        standings[label], tiny[label] = row, slowdown(uneven["headrace"], row["headrace"])
        cells.append((row["headrace"].peak_bytes or math.nan) / math.prod(shape) - 8)
    table = times_table("Milliseconds", standings, "headrace", ["pot"])
    ratios = [*map(number_cell, tiny.values()), ""]
    rows = [[*row, ratio] for row, ratio in zip(table.rows, ratios, strict=True)]
    report.tables.append(Table(table.title, [*table.columns, "tiny masses / even"], rows))
    report.targets += [
        mean_target(standings, "headrace", "pot", 1.5),
        each_target(standings, "headrace", "pot", 1 / 1.25),
        Target("tiny masses / even, most", greatest(tiny.values()), "<=", 3),
        Target("bytes a cell beyond the plan, most", greatest(cells), "<=", 16),
    ]


def _scaled(size: tuple[int, int], settings: Settings) -> list[int]:
    return [max(round(side * math.sqrt(settings.scale)), 2) for side in size]


def _race(
    problem: str,
    kind: str,
    shape: list[int],
    rivals: tuple[str, ...],
    settings: Settings,
    report: Report,
    **options: Any,
) -> tuple[str, Results]:
    label = f"{kind}, {shape[0]:,} × {shape[1]:,}"
    options |= {"kind": kind, "shape": shape, "seed": settings.seed}
    tasks = {
        who: [task(f"matrices:{problem}", who=who, **options)._replace(compiles=who == "headrace")]
        for who in rivals
    }
    patient = dataclasses.replace(settings, limit=2 * settings.limit)
    return label, race(label, _UNUSED, tasks, patient, report)
