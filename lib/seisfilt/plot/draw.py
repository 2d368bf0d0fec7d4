"""One panel on matplotlib axes. No text falls inside the frame, so fonts cannot change it."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Colormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from seisfilt.core.axes import Axis
from seisfilt.core.checks import Array
from seisfilt.core.errors import SeisfiltError
from seisfilt.plot.layers import Layer, Panel

MAPS = {"i": "gray", "I": "gray_r", "j": "turbo", "e": "RdBu_r", "g": "RdGy_r", "h": "hot"}
"""Madagascar's letters; any matplotlib name works too."""
INKS = ("#0b5394", "#d55e00", "#009e73", "#7b3294", "#222222", "#c49a00", "#56b4e9", "#cc79a7")
DASHES = ("-", "--", ":", "-.")
MAX_WIGGLES = 300


def colours(layer: Layer) -> ScalarMappable:
    """The map from a layer's values to colours."""
    name = layer.style.color or "i"
    table: Colormap | None = colormaps.get(MAPS.get(name, name))
    if table is None:
        raise SeisfiltError(f"color={name} is not one of {', '.join(MAPS)} or a matplotlib name")
    return ScalarMappable(Normalize(layer.low, layer.high), table)


def draw_panel(axes: Axes, panel: Panel) -> list[tuple[Line2D, str]]:
    """Draw the layers, and return the entries of their legend."""
    entries: list[tuple[Line2D, str]] = []
    used = 0
    for layer in panel:
        lines = _PAINTERS[layer.style.kind](axes, layer, used)
        used += len(lines)
        names = layer.style.legend.split("|") if layer.style.legend else []
        named = zip(lines, names or [str(line.get_label()) for line in lines], strict=False)
        entries += [(line, name) for line, name in named if name]
    _frame(axes, panel[0])
    return entries


def _xy(layer: Layer, first: Any, second: Any) -> tuple[Any, Any]:
    """What belongs to axes 1 and 2, as (horizontal, vertical)."""
    return (second, first) if layer.down else (first, second)


def _edges(axis: Axis, margin: float = 0.5) -> tuple[float, float]:
    step = axis.d or 1.0
    margin = margin if axis.n > 1 else 1
    return axis.o - margin * step, axis.o + (axis.n - 1 + margin) * step


def _frame(axes: Axes, layer: Layer) -> None:
    style = layer.style
    margin = 0.5 if style.kind == "grey" else 0
    first = _edges(layer.axes[0], margin)
    second = _edges(layer.axes[1], 1.5 if style.kind == "wiggle" else margin)
    across, upward = _xy(layer, first, (layer.low, layer.high) if style.kind == "graph" else second)
    flipped = (
        layer.down and layer.axes[0].unit != "Hz" if style.yreverse is None else style.yreverse
    )
    axes.set_xlim(*across)
    axes.set_ylim(*(upward[::-1] if flipped else upward))
    bottom, left = _xy(layer, layer.caption(1), layer.caption(2))
    axes.set_xlabel(bottom)
    axes.set_ylabel(left)
    axes.set_title(style.title or "")
    if style.kind in ("graph", "contour"):
        axes.grid(color="0.88", linewidth=0.6)
        axes.set_axisbelow(True)
    if style.box:
        t1, t2, x1, x2 = style.box
        corner, size = _xy(layer, t1, x1), _xy(layer, t2 - t1, x2 - x1)
        axes.add_patch(Rectangle(corner, *size, fill=False, color=INKS[1], linewidth=1.6, zorder=9))


def _grey(axes: Axes, layer: Layer, _: int) -> list[Line2D]:
    across, upward = _xy(layer, _edges(layer.axes[0]), _edges(layer.axes[1]))
    axes.imshow(
        layer.data.T if layer.down else layer.data,
        colours(layer).get_cmap(),
        Normalize(layer.low, layer.high),
        aspect="auto",
        interpolation="hanning",
        interpolation_stage="data",
        origin="lower",
        extent=(*across, *upward),
    )
    return []


def _wiggle(axes: Axes, layer: Layer, _: int) -> list[Line2D]:
    skip = math.ceil(len(layer.data) / MAX_WIGGLES)
    fine = np.linspace(0, layer.axes[0].n - 1, min(4 * layer.axes[0].n, max(layer.axes[0].n, 2000)))
    t = layer.axes[0].o + (layer.axes[0].d or 1.0) * fine
    swing = layer.style.zplot * skip * (layer.axes[1].d or 1.0)
    curves, lobes = [], []
    for x, trace in zip(layer.axes[1].coordinates()[::skip], layer.data[::skip], strict=True):
        unit = (trace - layer.style.bias) / (layer.high - layer.style.bias)
        height = np.interp(fine, np.arange(len(unit)), np.clip(unit, -1.5, 1.5))
        curves.append(np.column_stack(_xy(layer, t, x + swing * height)))
        outline = x + swing * np.pad(np.maximum(height, 0), 1)
        lobes.append(np.column_stack(_xy(layer, np.pad(t, 1, "edge"), outline)))
    axes.add_collection(PolyCollection(lobes, facecolors="black", linewidths=0))
    axes.add_collection(LineCollection(curves, colors="black", linewidths=0.45))
    return []


def _ink(layer: Layer, k: int, count: int, used: int) -> dict[str, Any]:
    dash = DASHES[layer.style.dash[k % len(layer.style.dash)] % len(DASHES)]
    shade = (
        colormaps["viridis"](0.9 * k / count) if count > len(INKS) else INKS[(used + k) % len(INKS)]
    )
    return {"color": shade, "linestyle": dash, "linewidth": 1.4}


def _graph(axes: Axes, layer: Layer, used: int) -> list[Line2D]:
    t, lines = layer.axes[0].coordinates(), []
    for k, trace in enumerate(layer.data):
        look, marker = _ink(layer, k, len(layer.data), used), layer.style.symbol
        lines += axes.plot(*_xy(layer, t, trace), marker=marker, markersize=4, **look)
        lines[-1].set_label("")
    if layer.style.fill:
        floor: Array = layer.data[1] if len(layer.data) > 1 else np.zeros_like(t)
        between = axes.fill_betweenx if layer.down else axes.fill_between
        between(t, layer.data[0], floor, color="0.8", linewidth=0)
    return lines


def _contour(axes: Axes, layer: Layer, used: int) -> list[Line2D]:
    if min(layer.data.shape) < 2:
        raise SeisfiltError("contours need at least two samples along each axis; use kind=graph")
    levels = layer.style.c or np.linspace(layer.low, layer.high, layer.style.nc + 2)[1:-1]
    across, upward = _xy(layer, *(axis.coordinates() for axis in layer.axes))
    lines = []
    for k, level in enumerate(levels):
        look = _ink(layer, k, len(levels), used)
        if layer.data.min() < level < layer.data.max():
            axes.contour(
                across, upward, layer.data.T if layer.down else layer.data, [level],
                colors=[look["color"]], linestyles=look["linestyle"], linewidths=look["linewidth"],
            )  # fmt: skip
        lines.append(Line2D([], [], label=f"{level:.3g}", **look))
    return lines


_PAINTERS = {"grey": _grey, "wiggle": _wiggle, "graph": _graph, "contour": _contour}
