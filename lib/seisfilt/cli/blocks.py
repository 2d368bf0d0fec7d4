"""Cutting a file into the blocks that a filter takes."""

from __future__ import annotations

import math

import numpy as np

from seisfilt.core.axes import Region
from seisfilt.io.regions import whole

TARGET = 1 << 19
"""Samples in a block: small enough to stay in cache from the read to the write."""
ROOMY = 1 << 22
"""Samples up to which a block grows to suit its kernel."""


class Blocks:
    """Runs of whole `ndim`-axis slices, in file order, each a box of at most `slices` of them."""

    def __init__(self, shape: tuple[int, ...], ndim: int, slices: int) -> None:
        outer = shape[: len(shape) - ndim]
        self._shape, self._axis = shape, 0
        while math.prod(outer[self._axis + 1 :]) > slices:
            self._axis += 1
        self._step = slices // math.prod(outer[self._axis + 1 :]) if outer else shape[0]
        self._counts = (*outer[: self._axis], -(-shape[self._axis] // self._step))

    def __len__(self) -> int:
        return math.prod(self._counts)

    def __getitem__(self, index: int) -> Region:
        *before, k = (int(i) for i in np.unravel_index(index, self._counts))
        run = slice(k * self._step, min((k + 1) * self._step, self._shape[self._axis]))
        return (*(slice(i, i + 1) for i in before), run, *whole(self._shape[self._axis + 1 :]))


def slices_per_block(samples: int, grain: int) -> int:
    """How many slices of this many samples make a good block."""
    count = max(TARGET // samples, 1)
    return max(min(-(-count // grain) * grain, ROOMY // samples), 1)
