"""What sections share: build instances, run rivals on them, and hold them to one value."""

import dataclasses
import inspect
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from benchmarks import families
from benchmarks.families.parts import UnavailableError
from benchmarks.families.ranges import drawn
from benchmarks.measure import LOSING_FACTOR, LOSING_SLACK, measure_variants
from benchmarks.report import Report
from benchmarks.settings import Settings
from benchmarks.store import stored
from benchmarks.task import Measurement, Task
from headrace.study.generators import Instance

Results = dict[str, Measurement]  # by contender


def build(family: str, settings: Settings, growth: float = 1) -> Instance:
    """Return a family's instance, at ``growth`` times the scale of the run.

    Seed 0 gives its usual parameters, and any other seed draws them from their ranges.
    """
    make = families.FAMILIES[family]
    data = {"data": settings.data} if "data" in inspect.signature(make).parameters else {}
    return make(settings.scale * growth, settings.seed, **data, **drawn(make, settings.seed))


def instances(
    settings: Settings, report: Report, default: Iterable[str] = tuple(families.TWELVE)
) -> Iterator[tuple[str, Instance]]:
    """Yield the families that were asked for, or else the default; note those that are absent."""
    for family in settings.families or default:
        try:
            instance = build(family, settings)
        except UnavailableError as error:
            report.notes.append(f"{family} is skipped: {error}")
        else:
            yield family, instance


def race(
    label: str,
    instance: Instance,
    rivals: Mapping[str, Sequence[Task]],
    settings: Settings,
    report: Report,
    racing: Collection[str] = (),
) -> Results:
    """Return each rival's fastest variant. A crash or a differing value is a failure.

    Of those `racing` only the fastest matters, so one that is sure to lose is stopped.
    """
    size = {"instance": label, "nodes": instance.num_nodes, "arcs": len(instance.tails)}
    results: Results = {}
    answered: dict[int | float, list[str]] = {}
    with stored(instance) as folder:
        for name, variants in rivals.items():
            _show_progress(f"{label}: {name}")
            times = [t for other in racing if other in results and (t := results[other].seconds)]
            limits = [LOSING_FACTOR * t + LOSING_SLACK for t in times if name in racing]
            limit = min([settings.limit, *limits])
            outcomes = measure_variants(variants, folder, settings.repeats, limit)
            results[name] = best = outcomes[0]
            for outcome in outcomes:
                whose = {"contender": name, "fastest_variant": outcome is best}
                report.records.append(size | whose | dataclasses.asdict(outcome))
                if outcome.status == "failed":
                    report.failures.append(f"{name} on {label}: {outcome.reason}")
            for value in {outcome.value for outcome in outcomes if outcome.value is not None}:
                answered.setdefault(value, []).append(name)
            if best.status == "unfit":
                report.notes.append(f"{name} cannot take {label}: {best.reason}")
            if best.status == "absent" and best.reason not in report.notes:
                report.notes.append(best.reason)
    _show_progress("")
    if len(answered) > 1:
        claims = "; ".join(f"{value} from {', '.join(names)}" for value, names in answered.items())
        report.failures.append(f"values disagree on {label}: {claims}")
    return results


def _show_progress(text: str) -> None:
    """Overwrite one line. An animation would take processor time from the contender."""
    if sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
