"""Every kind of network in four forms, beside the fastest peer on each."""

import math
import re
from collections.abc import Container

from benchmarks import families, ratios
from benchmarks.contenders import PEERS, cut_tasks
from benchmarks.race import Results, instances, race
from benchmarks.report import Report, Table, Target, number_cell, time_cell
from benchmarks.settings import Settings
from benchmarks.standings import FASTEST, each_target, mean_target, speedups

Forms = dict[str, Results]


def run(settings: Settings, report: Report) -> None:
    """Race every contender on every form. A peer is stopped at twice the time of a faster one."""
    rivals, kinds = {name: cut_tasks(name) for name in settings.contenders}, {}
    for kind, instance in instances(settings, report, families.FAMILIES):
        kinds[kind] = {
            form: race(
                f"{kind}, {form}", make(instance, settings.seed), rivals, settings, report, PEERS
            )
            for form, make in families.FORMS.items()
        }
    summarise(kinds, settings.subject, report)


def summarise(kinds: dict[str, Forms], subject: str, report: Report) -> None:
    """Add a table by kind, one by fold, and the targets."""
    rows = []
    for kind, forms in kinds.items():
        times = [time_cell(row[subject]) for row in forms.values()]
        column = speedups(forms, subject, FASTEST)
        summary = _spread(forms, subject), ratios.geometric_mean(column), ratios.least(column)
        rows.append([kind, *times, *map(number_cell, summary)])
    titles = ["slowest / fastest form", f"{FASTEST} / {subject}", "least"]
    report.tables.append(Table("Milliseconds by form", ["kind", *families.FORMS, *titles], rows))

    def flat(names: Container[str]) -> Forms:
        chosen = (kind for kind in kinds if kind in names)
        return {f"{kind}, {form}": row for kind in chosen for form, row in kinds[kind].items()}

    folds = []
    for number, fold in enumerate(families.FOLDS, 1):
        column = speedups(flat(fold), subject, FASTEST)
        folds.append(
            [str(number), *map(number_cell, (ratios.geometric_mean(column), ratios.least(column)))]
        )
    report.tables.append(Table("By fold", ["fold", *titles[1:]], folds))

    twelve = {kind: forms["as made"] for kind, forms in kinds.items() if kind in families.TWELVE}
    for title, standings, mean, least in (
        ("all forms", flat(kinds), 2, 1),
        ("the twelve", twelve, 2.5, 1.2),
    ):
        targets = (
            mean_target(standings, subject, FASTEST, mean),
            each_target(standings, subject, FASTEST, least),
        )
        report.targets += [each._replace(claim=f"{title}: {each.claim}") for each in targets]
    spreads = [_spread(forms, subject) for forms in kinds.values()]
    report.targets += [
        Target(
            "slowest / fastest form, geometric mean", ratios.geometric_mean(spreads), "<=", 1.75
        ),
        Target("slowest / fastest form, greatest", ratios.greatest(spreads), "<=", 3),
    ]
    if names := list(next(iter(flat(kinds).values()), ())):
        _beside_earlier_commits(kinds, names, report)


def _beside_earlier_commits(kinds: dict[str, Forms], names: list[str], report: Report) -> None:
    """Compare each "headrace@COMMIT" with today's contender that has the same keywords."""
    columns: dict[str, list[ratios.Ratio]] = {}
    for earlier in names:
        if (today := re.sub("@[^:]*", "", earlier)) != earlier and today in names:
            by_form = (speedups(forms, earlier, today) for forms in kinds.values())
            title = f"{today} / {earlier}"
            columns[title] = column = [ratios.geometric_mean(each) for each in by_form]
            report.targets += [
                Target(f"{title}, geometric mean", ratios.geometric_mean(column), "<=", 1),
                Target(f"{title}, greatest of any kind", ratios.greatest(column), "<=", 1.25),
            ]
    if columns:
        cells = zip(kinds, *(map(number_cell, column) for column in columns.values()), strict=True)
        title = "Time over that of an earlier commit, in geometric mean over the forms"
        report.tables.append(Table(title, ["kind", *columns], [*map(list, cells)]))


def _spread(forms: Forms, subject: str) -> float:
    times = [row[subject].seconds for row in forms.values()]
    known = [time for time in times if time is not None]
    return max(known) / min(known) if len(known) == len(times) else math.nan
