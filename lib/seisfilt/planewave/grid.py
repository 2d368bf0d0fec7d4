"""The layout that plane-wave work is done in: (time, column), a column for each trace of a cube.

With time outermost every loop runs along a row, and in-line and cross-line filters differ only in
how far away the neighbouring column is. Rows end in spare columns, which hold zeros.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from seisfilt.core import smoothing
from seisfilt.core.checks import Array, ArrayLike, Samples
from seisfilt.core.memory import aligned
from seisfilt.core.threads import for_ranges

THREADED = 1 << 21
"""Samples below which starting a thread costs more than it saves."""
TILE = 64


class Grid:
    """For one panel (trace, time) or one cube (line, trace, time)."""

    def __init__(self, shape: Sequence[int], threads: int | None = None) -> None:
        self.shape = tuple(shape)
        self.ny, self.nx, self.nt = (1, *shape)[-3:]
        self.columns = self.ny * self.nx
        self.pitch = 16 * ((self.columns + 30) // 16 | 1)  # odd, so rows spread over the cache
        self.threads = threads if self.nt * self.columns >= THREADED else 1

    def empty(self) -> Samples:
        """An array to be filled."""
        return aligned((self.nt, self.pitch))

    def by_rows(self, work: Callable[[int, int], object]) -> None:
        """Call work(start, stop) on ranges of time, in parallel."""
        for_ranges(work, self.nt, self.threads)

    def enter(self, values: ArrayLike, scale: float = 1.0) -> Samples:
        """`values`, which broadcast to the data, in this layout."""
        traces, out = np.broadcast_to(values, self.shape).reshape(-1, self.nt), self.empty()
        out[:, self.columns :] = 0
        for x in range(0, self.columns, TILE):
            tile = traces[x : x + TILE].T
            np.multiply(tile, scale, out=out[:, x : x + tile.shape[1]], casting="unsafe")
        return out

    def leave(self, array: Samples, scale: float = 1.0) -> Samples:
        """An array of this layout in the data's."""
        out = np.empty((self.columns, self.nt), np.float32)
        for t in range(0, self.nt, TILE):
            np.multiply(array[t : t + TILE, : self.columns].T, scale, out=out[:, t : t + TILE])
        return out.reshape(self.shape)

    def row(self, per_trace: Array) -> Array:
        """A value for each trace as one row of this layout."""
        return np.pad(per_trace.ravel(), (0, self.pitch - self.columns))[None]

    def has_neighbour(self, crossline: bool) -> Array:
        """For each column, whether there is a next trace, or a next line."""
        column = np.arange(self.pitch)
        if crossline:
            return column < self.columns - self.nx
        return (column < self.columns) & (column % self.nx < self.nx - 1)


class Lattice:
    """Nodes (time, line, trace) for fields that are smooth over `radii` along those axes."""

    def __init__(self, grid: Grid, radii: Sequence[float]) -> None:
        self.grid = grid
        self.steps, self.variances = smoothing.lattice_for(radii, (grid.nt, grid.ny, grid.nx))

    def means(self, a: Samples, times: Samples | None = None) -> Samples:
        """Local means of `a`, or of `a * times`, at the nodes."""
        rows = smoothing.restrict(a, 0, self.steps[0], times)[:, : self.grid.columns]
        cube = np.ascontiguousarray(rows).reshape(-1, self.grid.ny, self.grid.nx)
        return smoothing.restrict(smoothing.restrict(cube, 1, self.steps[1]), 2, self.steps[2])

    def smooth(self, nodes: Samples) -> Samples:
        """The rest of the triangle smoother."""
        return smoothing.blur(nodes, self.variances)

    def power(self, a: Samples) -> Samples:
        """The local mean square of `a`, at the nodes."""
        return self.smooth(self.means(a, a))

    def add(self, nodes: Samples, out: Samples) -> Samples:
        """Add the field with these nodes to `out`."""
        grid, count = self.grid, len(nodes)
        for axis, shape in (2, (count, nodes.shape[1], grid.nx)), (1, (count, grid.ny, grid.nx)):
            nodes = smoothing.prolong(nodes, axis, self.steps[axis], np.zeros(shape, np.float32))
        rows = np.zeros((count, grid.pitch), np.float32)
        rows[:, : grid.columns] = nodes.reshape(count, -1)
        return smoothing.prolong(rows, 0, self.steps[0], out)

    def field(self, nodes: Array) -> Samples:
        """The field with these nodes."""
        out = self.grid.empty()
        out.fill(0)
        return self.add(np.ascontiguousarray(nodes, np.float32), out)


def unit_of(samples: Array) -> float:
    """A power of two near the largest sample, by which to divide without rounding."""
    largest = max(samples.max(), -samples.min())
    return 2.0 ** int(np.clip(np.frexp(largest)[1], -120, 120))
