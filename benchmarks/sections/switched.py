"""Small problems through the stand-ins for OR-Tools and PyMaxflow, beside their originals."""

import dataclasses
import math
from typing import Any

from benchmarks.contenders import task
from benchmarks.race import race
from benchmarks.ratios import speedup
from benchmarks.report import Report, Table, Target, number_cell
from benchmarks.settings import Settings
from headrace.study.generators import random_level_graph

ARCS, AHEAD_FROM, ARCS_A_RUN = (200, 5000, 50_000, 500_000), 5000, 200_000
OR_TOOLS = "ortools.graph.python"
PROGRAMS: dict[str, tuple[str, str, str, dict[str, Any]]] = {
    "SimpleMinCostFlow": ("cheapest", "ortools", f"{OR_TOOLS}.min_cost_flow", {"singly": False}),
    "its calls for one arc": ("cheapest", "ortools", f"{OR_TOOLS}.min_cost_flow", {"singly": True}),
    "SimpleMaxFlow": ("largest", "ortools", f"{OR_TOOLS}.max_flow", {}),
    "PyMaxflow's grid calls": ("segments", "pymaxflow", "maxflow", {}),
}


def run(settings: Settings, report: Report) -> None:
    """A run repeats a small program, so that it is long enough to time."""
    settings, rows = dataclasses.replace(settings, limit=max(settings.limit, 20)), []
    for label, (program, own, original, options) in PROGRAMS.items():
        rows.append([label])
        for arcs in ARCS:
            side = max(round(math.sqrt(arcs * settings.scale / 3)), 3)
            times = math.ceil(ARCS_A_RUN * settings.scale / arcs)
            ours, theirs = (
                task(f"switched:{program}", module=module, times=times, **options)
                for module in (f"headrace.interop.{own}", original)
            )
            rivals = {"headrace": [ours._replace(compiles=True)], "original": [theirs]}
            levels = random_level_graph(side, side, seed=settings.seed)
            claim = f"{label}, {arcs:,} arcs"
            lead = speedup(*race(claim, levels, rivals, settings, report).values())
            rows[-1].append(number_cell(lead))
            if (ahead := arcs >= AHEAD_FROM) or own == "ortools":
                goal = 1 if ahead else 0.5
                report.targets.append(Target(f"original / ours, {claim}", lead, ">=", goal))
    columns = ["program", *(f"{arcs:,} arcs" for arcs in ARCS)]
    report.tables.append(Table("The original's time over the stand-in's", columns, rows))
