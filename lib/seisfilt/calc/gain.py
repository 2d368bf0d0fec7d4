"""Automatic gain control, for looking at raw records."""

from __future__ import annotations

import numpy as np

from seisfilt.core.checks import Array


def agc_gain(data: Array, samples: int) -> Array:
    """The factor that makes the RMS 1 in a sliding window, and 0 where the window is silent."""
    n, half = data.shape[-1], max(samples // 2, 1)
    total = np.cumsum(np.square(data, dtype=np.float64), -1)
    total = np.concatenate([np.zeros_like(total[..., :1]), total], -1)
    start, stop = np.maximum(np.arange(n) - half, 0), np.minimum(np.arange(n) + half + 1, n)
    power = (total[..., stop] - total[..., start]) / (stop - start)
    live = power > 1e-13 * total[..., -1:]
    return np.divide(1, np.sqrt(np.abs(power)), out=np.zeros_like(power), where=live)
