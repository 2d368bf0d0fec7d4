"""Placing traces in gathers or in a cube by their header words."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from seisfilt.core.axes import Axis
from seisfilt.core.checks import Array
from seisfilt.core.errors import SeisfiltError, warn
from seisfilt.core.units import NUMBERED

MAX_PADDING = 100
"""Cells for each real trace, beyond which the keys cannot be the right ones."""


class Grid(NamedTuple):
    """The axes after time, and the cell of each trace of the file, counted through them."""

    axes: tuple[Axis, ...]
    cells: Array

    def traces(self) -> Array:
        """The trace of the file in each cell, or -1 for padding."""
        traces = np.full(math.prod(axis.n for axis in self.axes), -1)
        traces[self.cells] = np.arange(len(self.cells))
        return traces

    def spread(self, values: Array) -> Array:
        """A value for each cell, (gathers, traces); padding follows its gather's real traces."""
        traces = self.traces().reshape(-1, self.axes[0].n)
        table = values[traces].astype(np.float64)
        for row, live in zip(table, traces >= 0, strict=True):
            if not live.all():
                known = np.flatnonzero(live)
                row[:] = np.interp(np.arange(len(row)), known, row[known]) if known.size else 0
        return table


def arrange(words: Mapping[str, Array], by: Sequence[str], count: int) -> Grid:
    """No key: file order. One: gathers, each in file order. More: a cube, slowest key first."""
    if not by:
        return Grid((Axis(count, label="Trace"),), np.arange(count))
    ranked = [_rank(words[key], key, regular=len(by) > 1) for key in by]
    if len(by) == 1:
        order = np.argsort(ranked[0][1], kind="stable")
        sorted_gathers, turn = ranked[0][1][order], np.empty(count, np.int64)
        turn[order] = np.arange(count) - np.searchsorted(sorted_gathers, sorted_gathers)
        ranked.append((Axis(int(turn.max()) + 1, label="Trace"), turn))
    shape = [axis.n for axis, _ in ranked]
    if math.prod(shape) > MAX_PADDING * count:
        raise SeisfiltError(
            f"by={','.join(by)} would spread {count} traces over {math.prod(shape)} cells; "
            "choose other keys"
        )
    cells = np.ravel_multi_index(tuple(index for _, index in ranked), shape)
    if len(np.unique(cells)) < count:
        raise SeisfiltError(
            f"by={','.join(by)} puts several traces in one cell; add a key, or use one for gathers"
        )
    return Grid(tuple(axis for axis, _ in reversed(ranked)), cells)


def _rank(values: Array, key: str, regular: bool) -> tuple[Axis, Array]:
    """An axis for a key's values. In a cube, a line that is missing keeps its place."""
    distinct, index = np.unique(values, return_inverse=True)
    step = int(np.gcd.reduce(np.diff(distinct))) or 1
    full = int(distinct[-1] - distinct[0]) // step + 1
    if full == len(distinct) or (regular and full <= 2 * len(distinct)):
        axis = Axis(full, float(distinct[0]), float(step), key, "" if key == "offset" else NUMBERED)
        return axis, (values - distinct[0]) // step
    if regular:
        warn(f"{key} is not evenly spaced; its axis only counts its {len(distinct)} values")
    return Axis(len(distinct), label=f"{key} rank"), index


def offset_axis(table: Array, unit: str) -> Axis | None:
    """The axis of offsets (gathers, traces) that are the same in each gather and evenly spaced.

    Headers hold whole numbers, so a spacing such as 12.5 may be off by a half either way.
    """
    count = table.shape[1]
    step = (table[0, -1] - table[0, 0]) / max(count - 1, 1)
    error = np.abs(table - (table[0, 0] + step * np.arange(count))).max()
    if not step or error > (1 if abs(step) >= 4 else 0):
        return None
    rounded = (round(step * parts) / parts for parts in (2, 4, 8))
    step = next((d for d in rounded if d and np.ptp(table - d * np.arange(count)) <= 1), step)
    return Axis(count, float(table[0, 0]), float(step), "Offset", unit)
