"""Prediction on slices with so many dead traces that too few equations are left.

Those traces are filled with their own prediction, a few times over, and count as live meanwhile.
That costs clean data some accuracy, so a slice that proves clean keeps its first result.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisfilt.core.checks import Array, Samples

ENOUGH, SOME = 0.75, 0.2
"""Shares of the equations: enough to need no filling, and enough to tell if there is noise."""
CLEAN = 1e-3
"""The share of its energy that prediction takes from a clean slice."""
ROUNDS = 4


def across_gaps(
    slices: Samples, lags: tuple[int, int], predict: Callable[[Samples], Samples]
) -> Samples:
    """`predict` on (slice, line, trace, time), and again with filled gaps where that is needed."""
    out, lives = predict(slices), slices[..., slices.shape[-1] // 2] != 0
    lives[~lives] = slices[~lives].any(axis=-1)
    for k in np.flatnonzero(lives.any(axis=(1, 2)) & ~lives.all(axis=(1, 2))):
        data, live = slices[k], lives[k]
        holes = _holes(live, lags)
        share = _equations(live, lags) / max(_equations(live | holes, lags), 1)
        if not holes.any() or share >= ENOUGH:
            continue
        unit = np.abs(data).max()
        taken = np.linalg.norm((data - out[k]) / unit) / np.linalg.norm(data / unit)
        if share >= SOME and taken**2 < CLEAN:
            continue
        filled = data.copy()
        for _ in range(ROUNDS):
            filled[holes] = out[k][holes] + 1e-9 * unit
            out[k] = predict(filled[None])[0]
        out[k][~live] = 0
    return out


def _equations(live: Array, lags: tuple[int, int]) -> int:
    """The places where the filter meets no dead trace."""
    return int(sliding_window_view(live, np.add(lags, 1)).all(axis=(2, 3)).sum())


def _holes(live: Array, lags: tuple[int, int]) -> Array:
    """Dead traces with a live one within reach on both sides, along either axis."""
    holes = np.zeros_like(live)
    for axis, reach in enumerate(lags):
        ends = [(reach, reach) if k == axis else (0, 0) for k in range(2)]
        near = sliding_window_view(np.pad(live, ends), 2 * reach + 1, axis)
        holes |= near[..., :reach].any(axis=-1) & near[..., reach + 1 :].any(axis=-1)
    return holes & ~live
