"""How much of the data a slope field explains, frequency by frequency.

Destruction takes the difference of two neighbours, each shifted halfway to the other. With every
second trace negated it takes their sum. For signal of power S and noise of power N,

    |difference|^2 = 2 N |B|^2,      |sum|^2 = (4 S + 2 N) |B|^2,

so the Wiener gain S / (S + N) needs no knowledge of the taps B. Arrays are in a `Grid`'s layout.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from seisfilt.core.checks import Array, Samples
from seisfilt.core.fft import good_size
from seisfilt.core.solver import dot
from seisfilt.planewave.grid import TILE
from seisfilt.planewave.operators import Destructor

FAINT, STRONG = 1e-5, 0.03
"""The difference's energy over the sum's: what counts as no noise, and as strong noise."""
IN_BAND = 0.3
"""The gain is worth applying to weak noise if it leaves less than this share of the spectrum."""
BANDS = 32
"""The gain is smooth over one of this many parts of the spectrum."""
LEAST_GAIN = 0.02


class Noise(NamedTuple):
    """The Wiener gain for `filter_in_place`, and whether the noise calls for more smoothing too."""

    gain: Array
    is_strong: bool


def noise_in(data: Samples, destructor: Destructor) -> Noise | None:
    """The noise, if it is strong, or lies mostly outside the signal's band."""
    grid = destructor.stencil.grid
    signs = 1 - 2 * (np.arange(grid.pitch) // destructor.stencil.neighbour % 2)
    total = destructor.forward(data * signs.astype(np.float32))
    difference = destructor.forward(data)
    ratio = dot(difference, difference) / (dot(total, total) + 1e-30)
    if not ratio > FAINT:
        return None
    unlike, alike = _power(difference), _power(total)
    gain = np.maximum((alike - unlike) / (alike + unlike + 1e-30), LEAST_GAIN)
    if ratio < STRONG and np.mean(gain**2) > IN_BAND:
        return None
    return Noise(gain.astype(np.float32), ratio >= STRONG)


def filter_in_place(data: Samples, gain: Array) -> None:
    """Apply a zero-phase gain along time."""
    for x in range(0, data.shape[1], TILE):
        spectra = gain[:, None] * _spectra(data[:, x : x + TILE])
        data[:, x : x + TILE] = np.fft.irfft(spectra, axis=0)[: len(data)]


def _spectra(columns: Samples) -> Array:
    return np.fft.rfft(columns, good_size(len(columns) + 2 * BANDS, even=True), axis=0)


def _power(data: Samples) -> Array:
    tiles = (np.abs(_spectra(data[:, x : x + TILE])) for x in range(0, data.shape[1], TILE))
    power = np.sum([np.square(tile, dtype=np.float64).sum(axis=1) for tile in tiles], axis=0)
    reach = max(len(power) // BANDS, 1)
    return np.convolve(np.pad(power, reach, "reflect"), np.hanning(2 * reach + 1), "valid")
