"""Work space for kernels."""

from __future__ import annotations

import math

import numpy as np

from seisfilt.core.checks import Array

CACHE_LINE = 64


def aligned(
    shape: tuple[int, ...], dtype: type[np.generic] | np.dtype[np.generic] = np.float32
) -> Array:
    """An uninitialised array that starts on a cache line, so no SIMD load straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.empty(size + CACHE_LINE, np.uint8)
    start = -raw.__array_interface__["data"][0] % CACHE_LINE
    return raw[start : start + size].view(dtype).reshape(shape)
