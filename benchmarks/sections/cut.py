"""From arrays to the minimum cut, beside every peer."""

from benchmarks.contenders import cut_tasks
from benchmarks.race import instances, race
from benchmarks.report import Report, Target
from benchmarks.settings import Settings
from benchmarks.standings import FASTEST, each_target, mean_target, tabulate, threads_target


def run(settings: Settings, report: Report) -> None:
    """Race every contender on every family."""
    rivals = {name: cut_tasks(name) for name in settings.contenders}
    standings = {
        family: race(family, instance, rivals, settings, report)
        for family, instance in instances(settings, report)
    }
    tabulate(report, standings, settings.subject, ["ortools", FASTEST])
    for peer, each, mean in (("ortools", 1, 2), (FASTEST, 1.2, 2.5)):
        report.targets += [
            each_target(standings, settings.subject, peer, each),
            mean_target(standings, settings.subject, peer, mean),
        ]
    peaks = [
        (row[settings.subject].peak_bytes, row["ortools"].peak_bytes)
        for row in standings.values()
        if "ortools" in row
    ]
    shares = [own / peer for own, peer in peaks if own and peer]
    report.targets.append(Target("memory over OR-Tools', most", max(shares, default=None), "<", 1))
    report.targets.append(threads_target(standings, settings.subject))
