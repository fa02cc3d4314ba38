"""``grid_cut`` beside PyMaxflow on photos with a few strokes, and floats for weights."""

from benchmarks.contenders import task
from benchmarks.families.images import scribbled_cells
from benchmarks.families.parts import UnavailableError, of_cells
from benchmarks.race import race
from benchmarks.report import Report
from benchmarks.settings import Settings
from benchmarks.standings import each_target, tabulate

PHOTOS = ("astronaut", "chelsea", "coffee", "immunohistochemistry", "rocket")


def run(settings: Settings, report: Report) -> None:
    """Race on each photo, building included."""
    standings = {}
    for name in PHOTOS:
        try:
            cells = scribbled_cells(name, settings.scale, settings.seed)
        except UnavailableError as error:
            report.notes.append(f"{name} is skipped: {error}")
            continue
        shape = list(cells.gains.shape)
        rivals = {
            "headrace": [task("grids:own", shape=shape)._replace(compiles=True)],
            "pymaxflow": [task("grids:py_maxflow", shape=shape)],
        }
        standings[name] = race(name, of_cells(cells), rivals, settings, report)
    tabulate(report, standings, "headrace", ["pymaxflow"])
    report.targets.append(each_target(standings, "headrace", "pymaxflow", 1.5))
