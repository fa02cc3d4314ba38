"""Minimum-cost flow beside LEMON and OR-Tools, on float costs, and at ten million arcs."""

import dataclasses
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.contenders import task
from benchmarks.families.shipping import FAMILIES, FOLDS, build
from benchmarks.families.shipping.classic import transport
from benchmarks.families.shipping.parts import Shipping
from benchmarks.race import Results, race
from benchmarks.ratios import geometric_mean, least, slowdown, speedup
from benchmarks.report import Report, Table, Target, number_cell, time_cell
from benchmarks.settings import Settings
from headrace.study.generators import Instance

Rivals = dict[str, tuple[str, dict[str, Any]]]

OWN: Rivals = {"headrace": ("own", {})}
SINGLE: Rivals = {"one thread": ("own", {"threads": 1})}
PEERS: Rivals = {
    "LEMON's simplex": ("lemon", {"method": "lmcf"}),
    "LEMON's cost scaling": ("lemon", {"method": "lmcf_cost_scaling"}),
    "OR-Tools": ("or_tools", {}),
}
ARCS, BYTES_AN_ARC = 10**7, 100


def run(settings: Settings, report: Report) -> None:
    """The floats are the integers, each moved by up to a half."""
    settings = dataclasses.replace(settings, limit=max(settings.limit, 8))
    rows, leads, floats = [], {}, []
    for name in FAMILIES:
        problem = build(name, settings.scale, settings.seed)
        own, single, *peers = _race(name, problem, OWN | SINGLE | PEERS, settings, report).values()
        noise = np.random.default_rng(settings.seed).random(len(problem.costs)) / 2
        rough = problem._replace(costs=problem.costs + noise)
        on_floats = _race(f"{name} on floats", rough, OWN, settings, report)["headrace"]
        leads[name] = least(speedup(own, peer) for peer in peers)
        floats.append(slowdown(on_floats, own))
        ratios = map(number_cell, (leads[name], floats[-1]))
        rows.append([name, *map(time_cell, (own, single, *peers)), *ratios])
    columns = ["kind", *OWN, *SINGLE, *PEERS, "fastest peer / headrace", "floats / integers"]
    report.tables.append(Table("Milliseconds, building included", columns, rows))
    folds = [
        [str(number), *(number_cell(of(map(leads.get, fold))) for of in (geometric_mean, least))]
        for number, fold in enumerate(FOLDS, 1)
    ]
    report.tables.append(Table("By fold", ["fold", columns[-2], "least"], folds))
    large = transport(ARCS / 490_000 * settings.scale, settings.seed)
    once = dataclasses.replace(settings, repeats=1, limit=20 * settings.limit)
    shares = []
    for algorithm in ("auto", "cost-scaling"):
        rivals: Rivals = {algorithm: ("own", {"algorithm": algorithm})}
        outcome = _race("large transport", large, rivals, once, report)[algorithm]
        shares.append(outcome.peak_bytes and outcome.peak_bytes / len(large.costs))
        report.notes.append(f"{algorithm} on {len(large.costs):,} arcs: {time_cell(outcome)} ms")
        report.targets.append(Target(f"bytes an arc, {algorithm}", shares[-1], "<=", BYTES_AN_ARC))
    report.targets += [
        Target(
            "fastest peer / headrace, geometric mean", geometric_mean(leads.values()), ">=", 1.5
        ),
        Target("fastest peer / headrace, least", least(leads.values()), ">=", 1 / 1.25),
        Target("floats / integers, most", max(floats), "<=", 2),
    ]


def _race(
    label: str, problem: Shipping, rivals: Rivals, settings: Settings, report: Report
) -> Results:
    instance = Instance(*problem[:3], len(problem.supplies), 0, 1)
    with tempfile.TemporaryDirectory(prefix="headrace-benchmark-") as folder:
        np.savez(path := Path(folder, "costs.npz"), problem.costs, problem.supplies)
        tasks = {
            name: [task(f"costs:{call}", path=path, **options)._replace(compiles=call == "own")]
            for name, (call, options) in rivals.items()
        }
        return race(label, instance, tasks, settings, report)
