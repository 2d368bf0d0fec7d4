"""What a figure shows, before anything is drawn: layers in panels, and panels in rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from seisfilt.calc.gain import agc_gain
from seisfilt.calc.reshape import cut
from seisfilt.core.axes import Axis, Dataset, padded, step_of
from seisfilt.core.checks import Array, as_samples, sizes
from seisfilt.core.errors import SeisfiltError
from seisfilt.core.units import NUMBERED

KINDS = ("grey", "wiggle", "graph", "contour")


@dataclass(frozen=True)
class Style:
    """The look of a layer. `sfshow --help` describes each field; None is the kind's default."""

    kind: str = "grey"
    title: str | None = None
    label1: str | None = None
    unit1: str | None = None
    label2: str | None = None
    unit2: str | None = None
    min1: float | None = None
    max1: float | None = None
    min2: float | None = None
    max2: float | None = None
    clip: float | None = None
    pclip: float | None = None
    bias: float = 0.0
    allpos: bool | None = None
    color: str | None = None
    scalebar: bool = False
    barlabel: str = ""
    transp: bool | None = None
    yreverse: bool | None = None
    agc: float | None = None
    zplot: float = 1.0
    c: tuple[float, ...] | None = None
    nc: int = 8
    legend: str = ""
    dash: tuple[int, ...] = (0,)
    symbol: str | None = None
    fill: bool = False
    box: tuple[float, ...] | None = None
    width: float | None = None
    height: float | None = None


@dataclass(frozen=True)
class Layer:
    """Samples (trace, time) with their two axes, and the values that the scale runs between."""

    data: Array
    axes: tuple[Axis, Axis]
    style: Style
    low: float
    high: float

    @property
    def down(self) -> bool:
        """Whether axis 1 is the vertical one."""
        return self.style.kind != "graph" if self.style.transp is None else self.style.transp

    def caption(self, k: int) -> str:
        """The text beside axis `k`. A graph's axis 2 is its values."""
        axis = (
            Axis(1, label="Amplitude") if (self.style.kind, k) == ("graph", 2) else self.axes[k - 1]
        )
        label, unit = getattr(self.style, f"label{k}"), getattr(self.style, f"unit{k}")
        label = (axis.label or f"Axis {k}") if label is None else label
        unit = axis.unit if unit is None else unit
        return f"{label} ({unit})" if label and unit else label


Panel: TypeAlias = list[Layer]
"""Layers on one pair of axes, which the first one sets."""
Rows: TypeAlias = list[list[Panel]]


def panels(
    sources: Sequence[Dataset],
    style: Style,
    frames: Sequence[int] = (0,),
    difference: bool = False,
    scale_of: Dataset | None = None,
) -> list[Panel]:
    """A panel for each frame of each dataset, then their difference, all at one clip and gain."""
    slices = [_frame(source, frame, style) for source in sources for frame in frames]
    names = (
        [] if style.title is None else style.title.split("|") if len(slices) > 1 else [style.title]
    )
    if style.title is None and len(frames) > 1:
        names = [_place(source, frame) for source in sources for frame in frames]
    if difference:
        if len(slices) != 2 or slices[0].data.shape != slices[1].data.shape:
            shapes = " and ".join(sizes(each.data.shape) for each in slices)
            raise SeisfiltError(f"a difference needs two panels of one size, not {shapes}")
        slices.append(Dataset(slices[0].data - slices[1].data, slices[0].axes))
        names = names if style.title is not None else ["Input", "Output", "Difference"]
    scaled = [_frame(scale_of, frames[0], style)] if scale_of else slices[: len(frames)]
    gain = _gain(scaled[0], style, slices)
    if style.kind == "graph" and not scale_of:
        scaled = slices
    low, high = _scale(np.concatenate([(each.data * gain).ravel() for each in scaled]), style)
    names += [""] * (len(slices) - len(names))
    return [
        [
            Layer(
                each.data * gain,
                (each.axes[0], each.axes[1]),
                replace(style, title=name),
                low,
                high,
            )
        ]
        for each, name in zip(slices, names, strict=False)
    ]


def _place(source: Dataset, frame: int) -> str:
    """A panel's title: where it is on axis 3, or else its number."""
    axis = source.axes[-1]
    if len(source.axes) != 3 or not axis.label or axis.d is None:
        return f"Panel {frame}"
    return f"{axis.label} {axis.o + frame * axis.d:g} {axis.unit.removeprefix(NUMBERED)}".strip()


def _frame(source: Dataset, frame: int, style: Style) -> Dataset:
    axes = padded(source.axes, 2)[:2]
    stack = source.data.reshape(-1, axes[1].n, axes[0].n)
    if not 0 <= frame < len(stack):
        raise SeisfiltError(f"frame={frame} is not among the {len(stack)} panels, counted from 0")
    data = as_samples(np.abs(stack[frame]) if stack.dtype.kind == "c" else stack[frame])
    names = ("min1", "max1") if style.kind == "graph" else ("min1", "max1", "min2", "max2")
    return cut(Dataset(data, axes), {name: getattr(style, name) for name in names})


def _gain(first: Dataset, style: Style, slices: Sequence[Dataset]) -> Array | float:
    if not style.agc:
        return 1.0
    if any(each.data.shape != first.data.shape for each in slices):
        raise SeisfiltError("agc= gives every panel the first one's gain, so they must be one size")
    return agc_gain(first.data, round(style.agc / step_of(first.axes, 1)))


def _scale(values: Array, style: Style) -> tuple[float, float]:
    if style.kind == "graph":
        low, high = float(values.min()), float(values.max())
        margin = 0.05 * ((high - low) or abs(high) or 1)
        return (
            low - margin if style.min2 is None else style.min2,
            high + margin if style.max2 is None else style.max2,
        )
    size = np.abs(values - style.bias)
    percentile = style.pclip or (100 if style.kind == "contour" else 99)
    clip = style.clip or float(np.percentile(size, percentile) or size.max() or 1)
    one_sided = values.min() >= style.bias and size.any() if style.allpos is None else style.allpos
    return style.bias - clip * (not one_sided), style.bias + clip
