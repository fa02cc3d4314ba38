"""Draw the pictures of docs/parametric.md and docs/recipes.md, by running their recipes."""

import doctest
import io
import re
from pathlib import Path
from typing import Any

import numpy as np

import headrace as hr
from benchmarks.families.parts import CHECKOUT, DEFAULT_DATA, data_file, package
from benchmarks.families.twelve import MINE_FILE

DOCS = CHECKOUT / "docs"


def recipe(title: str, data: Path = DEFAULT_DATA) -> dict[str, Any]:
    """Run the last code under a heading, and return its variables."""
    section = (DOCS / "parametric.md").read_text("utf-8").partition(f"## {title}")[2]
    code = re.findall(r"```python\n(.*?)```", section.partition("\n## ")[0], re.DOTALL)[-1]
    code = "".join(example.source for example in doctest.DocTestParser().get_examples(code)) or code
    if MINE_FILE.name in code:
        code = code.replace(f'"{MINE_FILE.name}"', repr(str(data_file(data, MINE_FILE))))
    names: dict[str, Any] = {"hr": hr, "np": np}
    exec(code, names)
    return names


def _photo(figure: Any) -> None:
    found = recipe("Denoise")
    for axes, name in zip(figure.subplots(1, 2), ("noisy", "smooth"), strict=True):
        axes.imshow(found[name], cmap="gray", vmin=0, vmax=255, interpolation="nearest")
        axes.set(title=name, xticks=[], yticks=[])


def _pits(figure: Any) -> None:
    price = recipe("Nest pits")["price"]
    section, growth = figure.subplots(2, 1)
    row = int((price < 1).sum(axis=(0, 2)).argmax())
    scale = package("matplotlib.colors").LogNorm(0.2, 5)
    shown = section.imshow(price[:, row], origin="lower", norm=scale, cmap="viridis")
    section.contour(price[:, row] < 1, [0.5], colors="white", linewidths=1)
    section.set(title=f"Section y = {row}, with today's pit outlined", xlabel="x", ylabel="z")
    marks = [0.2, 0.5, 1, 2, 5]
    figure.colorbar(
        shown, label="revenue factor", ticks=marks, format="%g", extend="max"
    ).minorticks_off()
    prices, blocks = np.unique(price[np.isfinite(price)], return_counts=True)
    growth.step(np.append(prices[0], prices), np.append(0, blocks.cumsum()), where="post")
    growth.set(xlim=(0, 5), ylim=(0, 125_000), xlabel="revenue factor", ylabel="blocks in the pit")


def _layers(figure: Any) -> None:
    found, nx, axes = recipe("Peel"), package("networkx"), figure.subplots()
    novel, names, density = found["novel"], found["network"].nodes, found["density"].astype(float)
    places = nx.kamada_kawai_layout(novel, weight=None)
    nx.draw_networkx_edges(novel, places, ax=axes, edge_color="0.8", width=0.6)
    dots = axes.scatter(*np.array([places[name] for name in names]).T, c=density, s=60, zorder=2)
    figure.colorbar(dots, label="density of the layer")
    axes.set_axis_off()


def _plans() -> None:
    names: dict[str, Any] = {}
    for example in doctest.DocTestParser().get_examples((DOCS / "recipes.md").read_text("utf-8")):
        exec(example.source, names)
    for result, name in (("placed", "students"), ("shipped", "shipping"), ("moved", "histograms")):
        names[result].plot(DOCS / f"assignment-{name}.png")


def main() -> None:
    """Write them, in few enough colours to keep the files small."""
    _plans()
    for name, draw, height in (
        ("photo", _photo, 3.9),
        ("pits", _pits, 4.6),
        ("layers", _layers, 5),
    ):
        figure = package("matplotlib.figure").Figure((7.2, height), 80, layout="constrained")
        draw(figure)
        figure.savefig(drawn := io.BytesIO())
        image = (
            package("PIL.Image").open(drawn).convert("RGB").quantize(64 if name == "photo" else 256)
        )
        image.save(DOCS / f"parametric-{name}.png", optimize=True)


if __name__ == "__main__":
    main()
