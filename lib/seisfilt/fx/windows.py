"""Overlapping windows in time and in space that blend back with no seam."""

from __future__ import annotations

import numpy as np

from seisfilt.core.checks import Array
from seisfilt.core.fft import good_size

WRAP = 64
"""Zeros after a window with no taper, so that dipping events do not wrap around."""


class TimeWindows:
    """Windows of `length` samples that overlap by `overlap`, on a trace padded by `lead` in front.

    The taper is applied before filtering and again after, and its squares sum to 1.
    """

    def __init__(self, nt: int, length: int, overlap: int) -> None:
        if length >= nt:
            length, overlap = nt, 0
        self.lead = overlap = min(overlap, length // 2)
        hop = length - overlap
        self.starts = np.arange(0, nt + overlap, hop)
        self.total = int(self.starts[-1]) + length
        ramp = np.sin(0.5 * np.pi * (np.arange(overlap) + 0.5) / max(overlap, 1))
        self.taper = np.concatenate([ramp, np.ones(hop - overlap), ramp[::-1]], dtype=np.float32)
        self.size = good_size(length + min(hop - overlap, WRAP), even=True)


def space_windows(n: int, length: int) -> tuple[Array, Array, Array]:
    """Starts of windows that overlap by at least half, their weights, and the weights' sum."""
    starts = np.linspace(0, n - length, -(-2 * (n - length) // length) + 1).round().astype(np.intp)
    weights, total = np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2, np.zeros(n)
    for start in starts:
        total[start : start + length] += weights
    return starts, weights, total
