"""`python -m benchmarks.cut_chart RUN.json OUT.svg`: each peer's time over Headrace's."""

import json
import statistics
import sys
from pathlib import Path

from matplotlib import rcParams
from matplotlib.figure import Figure

from benchmarks.contenders import PEERS

MARKERS = "osDP^v"


def main(run: str, path: str) -> None:
    """Draw the `cut` section of a run that was saved with --json."""
    records = json.loads(Path(run).read_text())["sections"]["cut"]["measurements"]
    seconds = {
        (record["instance"], record["contender"]): statistics.median(record["times"])
        for record in records
        if record["fastest_variant"] and record["times"]
    }
    families = list(dict.fromkeys(family for family, _ in seconds))
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "headrace"})
    figure = Figure(figsize=(7.5, 4.8), layout="constrained")
    axes = figure.subplots()
    axes.axvline(1, color="black", label="headrace")
    for peer, marker in zip(PEERS, MARKERS, strict=True):
        rows = [row for row, family in enumerate(families) if (family, peer) in seconds]
        ratios = [seconds[families[row], peer] / seconds[families[row], "headrace"] for row in rows]
        axes.semilogx(ratios, rows, marker, label=peer)
    ticks = (1, 2, 5, 10, 20, 50)
    axes.set_xticks(ticks, [f"{tick}×" for tick in ticks])
    axes.set_yticks(range(len(families)), families)
    axes.invert_yaxis()
    axes.set_xlabel("time over Headrace's; a peer that ran out of time has no mark")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, metadata={"Date": None} if path.endswith(".svg") else None)


if __name__ == "__main__":
    main(*sys.argv[1:])
