"""Draw an assignment or a transport plan on its matrix of costs."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from headrace.exact.numbers import Array, Number, Numbers, magnitude
from headrace.extras import require
from headrace.model.matrix import Matrix, Problem
from headrace.views import style
from headrace.views.plot import DPI, checked_extension, save_figure
from headrace.views.words import counted, short_number

_MOST_WRITTEN = 20  # rows or columns, for the numbers to fit in the cells
_MOST_NAMED = 40
_MOST_SHADED = 500  # a larger matrix is sampled
_CELL = 0.62, 0.42  # inches
_PALE = "#f2f2f2", "#a6a6a6"  # for the least cost and the greatest


def plot_plan(
    problem: Problem, cells: Array, flows: Numbers | None, left: Array, cost: Number, path: Any
) -> Any:
    """Return the figure, and write it if there is a path. An assignment has no `flows`."""
    kind, matrix = None if path is None else checked_extension(path), problem.matrix
    count, width = matrix.shape
    written = max(count, width) <= _MOST_WRITTEN
    size = (6.5, 6.5 * min(max(count / max(width, 1), 0.5), 1.3))
    if written:
        size = (max(_CELL[0] * width, 3.6), max(_CELL[1] * count, 1.2) * (1.3 if flows else 1))
    margin = 0.0 if flows is None else 0.9
    figure = require("matplotlib.figure", "plot").Figure(
        (size[0] + 1.6 + margin, size[1] + 1.9 + margin), DPI, layout="constrained"
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        if flows is None:
            axes = figure.subplots()
        else:
            shares = {"width_ratios": (size[0], margin), "height_ratios": (margin, size[1])}
            (top, corner), (axes, side) = figure.subplots(
                2, 2, sharex="col", sharey="row", **shares
            )
            _draw_amounts(side, top, problem, left)
            corner.set_axis_off()
        _shade(axes, matrix)
        (_write if written else _mark)(axes, matrix, cells, flows)
        short = left[:count] > 0 if flows is None else np.zeros(count, bool)
        _name(axes.yaxis, matrix.names[0], short)
        _name(axes.xaxis, matrix.names[1], np.zeros(width, bool))
        axes.set(xlim=(-0.5, max(width, 1) - 0.5), ylim=(max(count, 1) - 0.5, -0.5))
    noun = "sum" if matrix.negated else "cost"
    key = f"Darker grey: a higher {'score' if matrix.negated else 'cost'}."
    key += " White: forbidden." * (len(cells) > 0 and not _all_allowed(matrix))
    if flows is None:
        title = f"{'Best' if matrix.negated else 'Cheapest'} {counted(len(cells), 'pair')}"
        key += "\nBlue: the pairs." + " Red: rows that are not placed." * bool(short.any())
    else:
        title = "Cheapest plan"
        key += f"\nBlue: {'amount, above its cost per unit' if written else 'the amounts shipped'}."
        key += " Bars: supplies and demands"
        key += ", red where left over." if 1000 * magnitude(left) > magnitude(flows.values) else "."
    figure.suptitle(f"{title}: {noun} {short_number(cost, 6)}", fontsize=14)
    figure.supxlabel(key, fontsize=9, color=style.INK)
    if kind is not None:
        save_figure(figure, path, kind)
    return figure


def _all_allowed(matrix: Matrix) -> bool:
    return np.count_nonzero(matrix.allowed()) == matrix.shape[0] * matrix.shape[1]


def _shade(axes: Any, matrix: Matrix) -> None:
    """Shade by rank, so that one huge cost does not make all others look alike."""
    steps = [-(-size // _MOST_SHADED) or 1 for size in matrix.shape]
    if matrix.ends is None:
        down, across = (
            np.arange(0, size, step, dtype=np.int64)
            for size, step in zip(matrix.shape, steps, strict=True)
        )
        cells = (down[:, None] * matrix.shape[1] + across)[
            matrix.allowed()[:: steps[0], :: steps[1]]
        ]
    else:
        cells = np.arange(
            0, len(matrix.ends[0]), len(matrix.ends[0]) // _MOST_SHADED**2 + 1, dtype=np.int64
        )
    ranks = np.unique(matrix.costs_at(cells).values, return_inverse=True)[1]
    shades = np.full(
        [-(-size // step) or 1 for size, step in zip(matrix.shape, steps, strict=True)], np.nan
    )
    rows, columns = matrix.ends_of(cells)
    shades[rows // steps[0], columns // steps[1]] = -ranks if matrix.negated else ranks
    colours = require("matplotlib.colors", "plot").LinearSegmentedColormap.from_list("costs", _PALE)
    box = (-0.5, shades.shape[1] * steps[1] - 0.5, shades.shape[0] * steps[0] - 0.5, -0.5)
    axes.imshow(shades, colours, aspect="auto", interpolation="nearest", extent=box)


def _write(axes: Any, matrix: Matrix, used: Array, flows: Numbers | None) -> None:
    cells, patches = np.flatnonzero(matrix.allowed()), require("matplotlib.patches", "plot")
    amounts = dict(zip(used.tolist(), flows.public().tolist() if flows else used, strict=True))
    costs = matrix.costs_at(cells).public().tolist()
    for cell, row, column, cost in zip(cells.tolist(), *matrix.ends_of(cells), costs, strict=True):
        text, colour = short_number(0 - cost if matrix.negated else cost), style.INK
        if cell in amounts:
            axes.add_patch(
                patches.Rectangle((column - 0.47, row - 0.47), 0.94, 0.94, fc=style.FLOW)
            )
            text, colour = f"{short_number(amounts[cell])}\nat {text}" if flows else text, "white"
        axes.text(column, row, text, ha="center", va="center", color=colour, fontsize=9)


def _mark(axes: Any, matrix: Matrix, cells: Array, flows: Numbers | None) -> None:
    rows, columns = matrix.ends_of(cells)
    shares = np.ones(len(cells)) if flows is None else _shares(flows.values, flows.values)
    side = min(max(400 / max(matrix.shape), 2.0), 11)
    axes.scatter(columns, rows, 2.5 + side**2 * shares, style.FLOW, linewidths=0)


def _shares(integers: Array, among: Array) -> Array:
    return np.array(integers.astype(object) / (magnitude(among) or 1), float)


def _draw_amounts(side: Any, top: Any, problem: Problem, left: Array) -> None:
    amounts, count = problem.amounts.values, problem.matrix.shape[0]
    for axes, part, way in (
        (side, slice(count), "horizontal"),
        (top, slice(count, None), "vertical"),
    ):
        whole, rest = _shares(amounts[part], amounts), _shares(left[part], amounts)
        edges, gap = np.arange(len(whole), dtype=np.int64), 0.12 * (len(whole) <= _MOST_NAMED)
        edges = np.column_stack([edges - 0.5 + gap, edges + 0.5 - gap]).ravel()
        for low, high, colour in (
            (0 * whole, whole - rest, style.FLOW),
            (whole - rest, whole, style.CUT),
        ):
            if len(whole):
                low, high = (np.column_stack([end, 0 * end]).ravel()[:-1] for end in (low, high))
                axes.stairs(
                    high, edges, baseline=low, fill=True, color=colour, orientation=way, lw=0
                )
        axes.set_axis_off()


def _name(axis: Any, names: Sequence[Hashable], short: Array) -> None:
    """Where there are too many names for each to show, red marks still show the short rows."""
    places = np.arange(len(names), dtype=np.int64)
    if len(names) > _MOST_NAMED:
        ticker = require("matplotlib.ticker", "plot")
        places = ticker.MaxNLocator(8, integer=True).tick_values(0, len(names) - 1).astype(int)
        places = places[(places >= 0) & (places < len(names))]
        if short.any():
            axis.axes.plot(
                np.full(short.sum(), -0.5),
                np.flatnonzero(short),
                "_",
                color=style.CUT,
                clip_on=False,
            )
    texts = [style.short_name(names[place]) for place in places.tolist()]
    crowded = axis.axis_name == "x" and max(map(len, texts), default=0) > (
        7 if len(texts) <= _MOST_WRITTEN else 2
    )
    slant = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axis.set_ticks(places, texts, parse_math=False, fontsize=9, **slant)
    for label, place in zip(axis.get_ticklabels(), places, strict=True):
        label.set_color(style.CUT if short[place] and len(names) <= _MOST_NAMED else "black")
