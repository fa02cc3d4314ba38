"""Draw a whole network at its nodes' coordinates, with the cut marked."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

import numpy as np

from headrace.exact.numbers import Array
from headrace.extras import require
from headrace.model.network import numbers_of
from headrace.views import style
from headrace.views.labels import Labels
from headrace.views.style import Subject
from headrace.views.words import short_number

MOST_ARCS = 100_000
_MOST_NAMED = 100  # nodes, or arcs with flow, of which all are labelled as room allows
_MOST_CUT_LABELS = 16
_MOST_TERMINALS = 4  # of each kind, that are named
_MOST_ARROWS = 150
_MOST_VECTORS = 5000  # beyond which idle arcs are a bitmap, even in SVG and PDF
_DOTS = {True: "#5b9bd5", False: "#f0b44c"}  # by side
_WHITE = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.85}


def stretch_of(places: Array) -> float:
    """Return how much longer a unit is up than across: degrees of longitude are the shorter."""
    degrees = (abs(places) <= (180, 90)).all() and (places % 1).any()
    return 1 / math.cos(math.radians(min(abs(places[:, 1].mean()), 70))) if degrees else 1.0


def size_of(places: Array) -> tuple[float, float]:
    """Return the inches that a map needs."""
    width, height = np.ptp(places, axis=0) * (1, stretch_of(places))
    shape = min(max(height / width if width else math.inf, 0.45), 1.3)
    longer = 8 if len(places) < 12 else 12
    return longer / max(shape, 1), longer * min(shape, 1) + 1


def draw(axes: Any, subject: Subject, places: Array, guessed: Array) -> None:
    """Draw the arcs and nodes, and label the most important. `guessed` places are hollow."""
    low, high = places.min(0), places.max(0)
    _frame(axes, low, high, stretch_of(places))
    labels, network = Labels(axes), subject.network
    fine = min(1.0, max(0.3, (300 / max(network.num_arcs, 1)) ** 0.3))
    _draw_arcs(axes, subject, places, fine)
    colours = np.array([_DOTS[False], _DOTS[True]])[subject.side.astype(int)]
    axes.scatter(
        *places.T,
        s=min(36, max(1.0, 4000 / len(places))),
        c=np.where(guessed, "white", colours),
        edgecolors=colours,
        linewidths=1.2 * (len(places) < 2000),
        zorder=2.75 if len(places) < 2000 else 1.5,
        rasterized=len(places) > _MOST_VECTORS,
    )
    ends = [node for side in subject.terminals for node in side[:_MOST_TERMINALS]]
    for side, marker in zip(subject.terminals, "^s", strict=True):
        own = list(side)
        axes.scatter(*places[own].T, s=110, c=colours[own], ec="black", marker=marker, zorder=5)
    pixels = labels.pixels(places)
    labels.reserve(pixels[ends], 9)
    if len(places) <= _MOST_NAMED:
        labels.reserve(pixels, 4)
    _label(subject, places, ends, labels)


def _frame(axes: Any, low: Array, high: Array, stretch: float) -> None:
    """Set limits that fill the axes, keep shapes, and leave a margin for labels."""
    room = axes.bbox.size / (1, stretch)
    half = (float(((high - low) / room).max()) or 1 / room[0]) * room * 0.58
    (left, bottom), (right, top) = (low + high) / 2 - half, (low + high) / 2 + half
    axes.set(xlim=(left, right), ylim=(bottom, top))


def _draw_arcs(axes: Any, subject: Subject, places: Array, fine: float) -> None:
    lines = require("matplotlib.collections", "plot").LineCollection
    network, used = subject.network, subject.sizes > 0
    segments = np.stack([places[network.tails], places[network.heads]], 1)
    widths = subject.widths(np.arange(network.num_arcs, dtype=np.int64))
    layers = (
        (~used & ~subject.crossing, style.IDLE, widths * fine, 1),
        (used & ~subject.crossing, style.FLOW, widths * max(fine, 0.6), 2),
        (subject.crossing, style.CUT, np.maximum(widths, 2.2), 2.7),
    )
    for chosen, colour, width, order in layers:
        many = np.count_nonzero(chosen) > _MOST_VECTORS
        drawn = lines(segments[chosen], colors=colour, linewidths=width[chosen], zorder=order)
        drawn.set(capstyle="round", rasterized=many)
        axes.add_collection(drawn, autolim=False)
    if network.num_arcs > _MOST_NAMED and np.count_nonzero(subject.crossing) <= _MOST_ARROWS:
        middles = segments[subject.crossing].mean(1)  # a short arc would be lost without a ring
        axes.scatter(*middles.T, s=150, fc="none", ec=style.CUT, linewidths=1, zorder=2.8)
    if np.count_nonzero(used) <= _MOST_ARROWS:
        for arc in np.flatnonzero(used).tolist():
            start, end = segments[arc][:: 1 if subject.flows[arc] > 0 else -1]
            if np.hypot(*np.subtract(*axes.transData.transform([start, end]))) > 30:
                head = {"arrowstyle": "-|>", "color": subject.colour(arc), "lw": 0, "shrinkB": 0}
                head |= {"mutation_scale": 11 + 2.5 * widths[arc], "shrinkA": 0}
                tip = start + 0.8 * (end - start)
                axes.annotate("", tip, start, arrowprops=head, zorder=2.9)


def _label(subject: Subject, places: Array, ends: list[int], labels: Labels) -> None:
    """What matters most takes its room first: terminals, the cut, and then the flow."""
    named: set[int] = set()

    def name(nodes: Any, gaps: tuple[int, ...], needed: bool = False, **more: Any) -> None:
        for node in (node for node in dict.fromkeys(nodes) if node not in named):
            named.add(node)
            text = labels.write(
                subject.name(node), places[node], zorder=6, **{"bbox": _WHITE} | more
            )
            near = labels.pixels(places[_flow_neighbours(subject, node)])
            _beside(labels, text, labels.pixels(places[node]), gaps, needed, style.INK, near)

    box = {"boxstyle": "round", "fc": "white", "ec": "black"}
    name(ends, (16, 30, 50), True, fontsize=10, fontweight="bold", bbox=box)
    cut, used = _links(subject, subject.crossing), _links(subject, subject.sizes > 0)
    for pair in list(cut)[:_MOST_CUT_LABELS]:
        _label_link(subject, cut[pair], places[list(pair)], labels)
    name((n for pair in list(cut)[:_MOST_CUT_LABELS] for n in pair), (6, 14, 28), fontsize=8.5)
    if len(places) <= _MOST_NAMED:
        name([*(n for pair in used for n in pair), *range(len(places))], (5, 12), fontsize=8)
        for pair in [pair for pair in used if pair not in cut][:_MOST_NAMED]:
            _label_link(subject, used[pair], places[list(pair)], labels)


def _flow_neighbours(subject: Subject, node: int) -> Array:
    tails, heads, used = subject.network.tails, subject.network.heads, subject.sizes > 0
    return np.concatenate([heads[used & (tails == node)], tails[used & (heads == node)]])


def _links(subject: Subject, chosen: Array) -> dict[tuple[int, int], list[int]]:
    """Return the largest of these arcs by their pair of nodes, as parallel ones share a line."""
    arcs, network, links = np.flatnonzero(chosen), subject.network, defaultdict(list)
    for arc in arcs[np.argsort(-subject.sizes[arcs], kind="stable")].tolist():
        ends = network.tails.item(arc), network.heads.item(arc)
        if ends[0] != ends[1]:
            links[min(ends), max(ends)].append(arc)
    return links


def _label_link(subject: Subject, arcs: list[int], ends: Array, labels: Labels) -> None:
    capacities = numbers_of(subject.network).select(np.array(arcs)).public().tolist()
    words = short_number(sum(map(abs, subject.flows[arcs].tolist())))
    words, in_cut = f"{words} / {short_number(sum(capacities))}", subject.crossing[arcs[0]]
    look = {"color": subject.colour(arcs[0]), "fontweight": "bold" if in_cut else "normal"}
    text = labels.write(
        words, ends[0], fontsize=9 if in_cut else 7.5, bbox=_WHITE, zorder=6, **look
    )
    first, last = labels.pixels(ends)
    if np.hypot(*(last - first)) > 4 * labels.half_size(text)[0]:
        on_it = [first + share * (last - first) for share in (0.5, 0.4, 0.6, 0.3)]
        beside = labels.around(text, on_it[0], (6,)) * bool(in_cut)
        labels.settle(text, on_it + beside)
    else:
        _beside(
            labels,
            text,
            (first + last) / 2,
            (10, 24, 44)[: 3 if in_cut else 1],
            False,
            look["color"],
        )


def _beside(
    labels: Labels,
    text: Any,
    point: Array,
    gaps: tuple[int, ...],
    needed: bool,
    colour: Any,
    shunned: Any = (),
) -> None:
    """Put a text beside a point, and if it can be, off the lines to the `shunned` points."""
    ways = [(other - point) / (np.hypot(*(other - point)) or 1) for other in shunned]

    def closeness(centre: Array) -> float:
        own = (centre - point) / np.hypot(*(centre - point))
        return max([0.5, *(float(own @ way) for way in ways)])

    tried = [c for gap in gaps for c in sorted(labels.around(text, point, [gap]), key=closeness)]
    centre = labels.settle(text, tried, needed)
    if centre is not None and (abs(centre - point) - labels.half_size(text)).max() > 8:
        labels.lead(point, centre, colour)
