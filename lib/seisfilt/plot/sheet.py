"""Rows of panels as PNG, PDF or SVG. The layout is fixed in pixels, and never measures text."""

from __future__ import annotations

import io
import json
import threading
import warnings
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image, PngImagePlugin

from seisfilt.core.errors import SeisfiltError
from seisfilt.plot import record
from seisfilt.plot.draw import colours, draw_panel
from seisfilt.plot.layers import Panel, Rows

DPI = 100
LEFT, RIGHT, TOP, BOTTOM, BAR, LEGEND, FOOT = 86, 14, 34, 54, 82, 150, 22
MAX_PIXELS = 1 << 26
LOOK: dict[Any, Any] = {
    "font.size": 11,
    "axes.titlesize": 12,
    "axes.formatter.useoffset": False,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "text.parse_math": False,
    "svg.hashsalt": "seisfilt",
    "pdf.fonttype": 42,
}
_DRAWING = threading.Lock()  # matplotlib's settings and fonts are shared by all threads


class Box(NamedTuple):
    """A panel's frame, in pixels from the top left."""

    x: int
    y: int
    width: int
    height: int


def _has_legend(panel: Panel) -> bool:
    return any(layer.style.legend or layer.style.kind == "contour" for layer in panel)


def _layout(rows: Rows, footer: str) -> tuple[list[Box], tuple[int, int]]:
    boxes, y, width = [], 0, 0
    for row in rows:
        x = tallest = 0
        for panel in row:
            style = panel[0].style
            usual = (4.6, 3.0) if style.kind == "graph" else (4.6 if len(row) == 1 else 3.2, 4.2)
            size = round(DPI * (style.width or usual[0])), round(DPI * (style.height or usual[1]))
            boxes.append(Box(x + LEFT, y + TOP, *size))
            x += LEFT + size[0] + RIGHT + BAR * style.scalebar + LEGEND * _has_legend(panel)
            tallest = max(tallest, size[1])
        y, width = y + TOP + tallest + BOTTOM, max(width, x)
    if width * y > MAX_PIXELS or max(width, y) >= 1 << 15:
        raise SeisfiltError(
            f"the figure would be {width} by {y} pixels; show fewer or smaller panels"
        )
    return boxes, (width, y + FOOT * bool(footer))


def _figure(panels: list[Panel], boxes: list[Box], size: tuple[int, int], footer: str) -> Figure:
    figure = Figure(((size[0] + 1e-6) / DPI, (size[1] + 1e-6) / DPI), DPI)

    def place(x: int, y: int, width: int, height: int) -> tuple[float, float, float, float]:
        return x / size[0], 1 - (y + height) / size[1], width / size[0], height / size[1]

    for panel, box in zip(panels, boxes, strict=True):
        axes, style = figure.add_axes(place(*box)), panel[0].style
        entries, right = draw_panel(axes, panel), box.x + box.width
        axes.locator_params(axis="x", nbins=max(box.width // 72, 2), steps=[1, 2, 4, 5, 10])
        if style.scalebar:
            bar = figure.add_axes(place(right + 10, box.y, 12, box.height))
            figure.colorbar(colours(panel[0]), bar, label=style.barlabel)
        if entries:
            corner = place(right + 4 + BAR * style.scalebar, box.y, 0, 0)[:2]
            figure.legend(*zip(*entries, strict=True), loc="upper left", bbox_to_anchor=corner)
    if footer:
        figure.text(*place(LEFT, size[1] - 8, 0, 0)[:2], footer, style="italic", color="0.25")
    return figure


def render(rows: Rows, form: str = "png", footer: str = "") -> bytes:
    """The figure's file. A PNG also carries the record that figure checks read."""
    panels = [panel for row in rows for panel in row]
    boxes, size = _layout(rows, footer)
    out = io.BytesIO()
    with _DRAWING, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(LOOK)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = _figure(panels, boxes, size, footer)
        if form != "png":
            undated = {"CreationDate" if form == "pdf" else "Date": None}
            figure.savefig(out, format=form, dpi=3 * DPI, metadata=undated)
            return out.getvalue()
        canvas: Any = FigureCanvasAgg(figure)
        canvas.draw()
        pixels = np.asarray(canvas.buffer_rgba())[..., :3]
    notes = PngImagePlugin.PngInfo()
    notes.add_text(record.KEY, json.dumps(record.describe(panels, boxes, footer)), zip=True)
    is_grey = (pixels == pixels[..., :1]).all()
    Image.fromarray(pixels[..., 0] if is_grey else pixels).save(out, "png", pnginfo=notes)
    return out.getvalue()
