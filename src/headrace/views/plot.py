"""Draw a flow: as a map if its nodes have coordinates, and else as a diagram."""

from __future__ import annotations

import io
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from headrace.errors import InputError, show
from headrace.exact.numbers import Array
from headrace.extras import require
from headrace.formats.writing import extension, write_file
from headrace.model.names import node_meant
from headrace.model.network import Network, extras_of
from headrace.model.terminals import is_mostly_isolated
from headrace.results.columns import cut_behind
from headrace.results.cost_flow import CostFlow
from headrace.results.flow import Flow
from headrace.views import diagram, layout, maps, style
from headrace.views.style import Subject, subject_of
from headrace.views.words import counted, short_number

EXTENSIONS = (".svg", ".png", ".pdf")

DPI = 110
_ABOVE, _BELOW = 0.65, 0.55  # inches, for the title and for the key


def checked_extension(path: Any) -> str:
    """Return a picture's extension, if it is one that can be drawn."""
    if (found := extension(path)) not in EXTENSIONS:
        raise InputError(f"a picture's name must end in {', '.join(EXTENSIONS)}")
    require("matplotlib", "plot")
    return found


def plot(flow: Flow, path: Any, positions: Mapping[Any, Any] | None) -> Any:
    """Return the figure, and write it if there is a path."""
    kind = None if path is None else checked_extension(path)
    subject = subject_of(flow)
    known = _coordinates(subject.network, positions)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure, key = _as_diagram(subject) if known is None else _as_map(subject, known)
    if cut_behind(flow) is not None:
        title = "Maximum flow"
        key = f"Red: the minimum cut. Blue nodes: source side; yellow: sink side.\n{key}"
    else:
        title = "Feasible flow" if flow._meets_supplies else "Flow stopped at"
    title = f"{title} {short_number(flow.value, 6)}"
    if isinstance(flow, CostFlow):
        what = "maximum flow" if cut_behind(flow) is not None else "flow"
        what = (
            f"{what} of {short_number(flow.value, 6)}" if flow._terminals.sources else "circulation"
        )
        title = f"Cheapest {what}: cost {short_number(flow.cost, 6)}"
        key = key.replace(
            "flow / capacity", "flow / capacity, at the cost of a unit", known is None
        )
    height = figure.get_figheight()
    figure.suptitle(title, y=1 - 0.2 / height, fontsize=14)
    figure.supxlabel(key, y=0.1 / height, fontsize=9, color=style.INK)
    if kind is not None:
        save_figure(figure, path, kind)
    return figure


def save_figure(figure: Any, path: Any, kind: str) -> None:
    """Write a figure under a checked extension, whole or not at all."""
    out = io.BytesIO()
    with (
        warnings.catch_warnings(),
        require("matplotlib", "plot").rc_context({"svg.fonttype": "none"}),
    ):
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(out, format=kind[1:], dpi=DPI)
    write_file(path, [out.getvalue()])


def _new_axes(size: tuple[float, float]) -> Any:
    """Their place is fixed, so that labels can be fitted as they are drawn."""
    figure = require("matplotlib.figure", "plot").Figure(figsize=size, dpi=DPI)
    axes = figure.add_axes((0.01, _BELOW / size[1], 0.98, 1 - (_ABOVE + _BELOW) / size[1]))
    axes.set_axis_off()
    return axes


def _as_diagram(subject: Subject) -> tuple[Any, str]:
    scene = diagram.scene_of(subject)
    diagram.draw(axes := _new_axes(diagram.size_of(scene)), subject, scene)
    key = "Labels: flow / capacity."
    if len(scene.arcs) < subject.network.num_arcs:
        key += f" Shown: {len(scene.arcs)} of {counted(subject.network.num_arcs, 'arc')}"
        cut = subject.crossing
        key += (
            f", with {cut[scene.arcs].sum()} of the {cut.sum():,} in the cut" * bool(cut.any())
            + "."
        )
    return axes.figure, key


def _as_map(subject: Subject, known: Array) -> tuple[Any, str]:
    places, guessed = layout.filled_in(subject.network, known), ~np.isfinite(known.sum(1))
    maps.draw(axes := _new_axes(maps.size_of(places)), subject, places, guessed)
    key = "Blue lines carry flow, and grey ones none. Labels: flow / capacity."
    return axes.figure, key + " Hollow nodes have no coordinates." * bool(guessed.any())


def _coordinates(network: Network, given: Mapping[Any, Any] | None) -> Array | None:
    """Return x and y by node, or NaN, if there are enough of them for a map."""
    if network.num_arcs > maps.MOST_ARCS or is_mostly_isolated(network):
        return None
    if (known := extras_of(network).positions) is None and given is None:
        return None
    if given is not None:
        known = _given_coordinates(network, given)
    assert known is not None
    distinct = np.unique(known[np.isfinite(known).all(1)], axis=0)
    return known if len(distinct) > max(network.num_nodes // 4, 1) else None


def _given_coordinates(network: Network, given: Mapping[Any, Any]) -> Array:
    known, has = np.full((network.num_nodes, 2), np.nan), np.zeros(network.num_nodes, bool)
    for name, place in given.items():
        if (node := node_meant(network, name)) is not None:
            try:
                x, y = map(float, place)
            except (TypeError, ValueError):
                continue
            known[node], has[node] = (x, y), True
    ends = np.concatenate([network.tails, network.heads])
    if len(missing := ends[~has[ends]]):
        raise InputError(f"positions has no (x, y) for node {show(network.nodes[missing[0]])}")
    return known
