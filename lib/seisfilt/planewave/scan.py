"""Starting slopes found by trial, so that an estimate does not begin beside an aliased minimum."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seisfilt.core import smoothing
from seisfilt.core.checks import Array, Samples
from seisfilt.core.solver import dot
from seisfilt.planewave.grid import Grid, Lattice
from seisfilt.planewave.operators import Destructor, Stencil

PREFERENCE = 0.15
"""Correlation that the steepest trial must have over a flat one in order to win."""
NEIGHBOURHOOD = 0.5
"""Weight of the correlation in a wider window, which decides where a zone is dead or in doubt."""


def best_constant(data: Samples, stencil: Stencil) -> float:
    """The one slope, in quarter steps within the filter's range, that leaves least residual."""
    slope, trials = stencil.grid.empty(), np.arange(-4 * stencil.limit, 4 * stencil.limit + 1) / 4
    trials = trials[np.argsort(np.abs(trials), kind="stable")]

    def energy(trial: float) -> float:
        slope.fill(trial)
        residual = Destructor(stencil, slope).forward(data)
        return dot(residual, residual)

    return float(min(trials, key=energy))


def low_passed(data: Samples, half_point: float) -> Samples:
    """A zero-phase low pass along time, with half amplitude at this share of Nyquist."""
    size = len(data) + min(len(data), int(8 / half_point))
    response = 1 / (1 + (2 * np.fft.rfftfreq(size) / half_point) ** 8)
    spectrum = np.fft.rfft(data, size, axis=0) * response.astype(np.float32)[:, None]
    return np.ascontiguousarray(np.fft.irfft(spectrum, size, axis=0)[: len(data)])


def centroid(data: Samples) -> float:
    """The mean frequency of the power spectrum, as a share of Nyquist."""
    power = np.square(np.abs(np.fft.rfft(data, axis=0))).sum(axis=1, dtype=np.float64)
    return max(float(power @ (2 * np.fft.rfftfreq(len(data))) / (power.sum() or 1)), 2 / len(data))


def balanced(grid: Grid, data: Samples, radii: Sequence[float]) -> Samples:
    """Data with its local RMS brought toward 1, so that weak events have a say."""
    lattice = Lattice(grid, radii)
    power = lattice.power(data)
    return data * lattice.field((power + 1e-3 * power.mean() + 1e-30) ** -0.5)


def best_lags(grid: Grid, data: Samples, most: int, radii: Sequence[float]) -> Samples:
    """The local lag from trace to trace, up to `most` samples, with the highest correlation.

    That of the lower frequencies is added, to tell the true peak from the next cycle.
    """
    bands = data, low_passed(data, 0.7 * centroid(data))
    lattice, most = Lattice(grid, radii), min(most, grid.nt // 2)
    wide, usable = [8.0] * 3, grid.has_neighbour(False)
    padded = [np.pad(band, ((most, most), (0, 1))) for band in bands]
    best: Array | float = -np.inf
    choice: Array | float = 0.0
    for lag in sorted(range(-most, most + 1), key=abs):
        score: Array | float = -PREFERENCE * len(bands) * abs(lag) / max(most, 1)
        for band in padded:
            here = band[most - lag // 2 :][: grid.nt, :-1] * usable
            there = band[most + lag - lag // 2 :][: grid.nt, 1:] * usable
            cross = lattice.smooth(lattice.means(here, there))
            power = lattice.smooth(lattice.means(here, here) + lattice.means(there, there))
            floor = 0.01 * power.mean() + 1e-30
            near = smoothing.blur(cross, wide) / (smoothing.blur(power, wide) + floor)
            score = score + 2 * cross / (power + floor) + 2 * NEIGHBOURHOOD * near
        best, choice = np.maximum(best, score), np.where(score > best, lag, choice)
    return lattice.field(_median(np.asarray(choice)))


def _median(nodes: Array) -> Array:
    """Each node replaced by the median of the nine around it, which drops stray picks."""
    around = np.lib.stride_tricks.sliding_window_view(
        np.pad(nodes, ((1, 1), (0, 0), (1, 1)), "edge"), (3, 3), (0, 2)
    )
    return np.sort(around.reshape(*nodes.shape, 9))[..., 4]
