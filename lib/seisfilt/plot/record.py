"""The record inside each PNG: its text, its frames, and a sketch of the data in each layer.

A sketch adds the samples, with signs, into a few buckets; a hash of each sample's index picks its
sign and its bucket. The distance between two sketches estimates the distance between the data,
to about 10%, so a figure can be judged by what it plots without storing all of it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from seisfilt.core.checks import Array
from seisfilt.plot.layers import Layer, Panel

KEY = "seisfilt"
FORMAT = 1
BUCKETS = 64


def sketch(data: Array) -> list[float]:
    """The sketch of an array. The hash is SplitMix64, which no library release can change."""
    mixed = np.arange(1, data.size + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1):
        mixed = (mixed ^ mixed >> np.uint64(shift)) * np.uint64(factor)
    signed = np.where(mixed >> np.uint64(63), -1.0, 1.0) * data.ravel()
    sums = np.bincount((mixed % np.uint64(BUCKETS)).astype(np.intp), signed, BUCKETS)
    return [float(f"{value:.7g}") for value in sums]


def _layer(layer: Layer) -> dict[str, Any]:
    style, span = layer.style, abs(layer.high - layer.low)
    # What is off the scale is not plotted, and must not drown what is.
    shown = np.clip(
        layer.data, min(layer.low, layer.high) - span, max(layer.low, layer.high) + span
    )
    shown = shown - shown.mean(dtype=np.float64) if style.kind == "graph" else shown - style.bias
    norm = math.sqrt(np.square(shown, dtype=np.float64).sum())
    offset = float(layer.data.mean(dtype=np.float64)) if style.kind == "graph" else style.bias
    return {
        "text": [
            style.title or "",
            layer.caption(1),
            layer.caption(2),
            style.barlabel,
            style.legend,
        ],
        "kind": style.kind,
        "shape": list(layer.data.shape),
        "axes": [[axis.o, axis.o + (axis.d or 1.0) * axis.n] for axis in layer.axes],
        "scale": [layer.low, layer.high, offset],
        "norm": max(norm, 0.01 * span * math.sqrt(shown.size)),
        "sketch": sketch(shown),
    }


def describe(
    panels: Sequence[Panel], boxes: Sequence[Sequence[int]], footer: str
) -> dict[str, Any]:
    """The record of a figure."""
    return {
        "format": FORMAT,
        "footer": footer,
        "panels": [
            {"frame": list(box), "layers": [_layer(layer) for layer in panel]}
            for panel, box in zip(panels, boxes, strict=True)
        ],
    }
