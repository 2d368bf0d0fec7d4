"""Least squares over a list of operators, for filling, textures and separation."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from seisfilt.core import smoothing
from seisfilt.core.checks import Samples
from seisfilt.core.fft import good_size
from seisfilt.core.solver import combine
from seisfilt.planewave.grid import Grid
from seisfilt.planewave.operators import Cascade, Notch, Operator


def normal(terms: Sequence[Operator], x: Samples) -> Samples:
    """The sum of A'A x over the terms."""
    total = terms[0].adjoint(terms[0].forward(x))
    for term in terms[1:]:
        combine(total, 1, term.adjoint(term.forward(x)), 1)
    return total


def nyquist_damping(grid: Grid, weight: float) -> Operator:
    """A fourth difference in time, with the gain `weight` at Nyquist, where the taps have zeros."""
    return Cascade(Notch(grid, 1.0, 0.25 * weight), Notch(grid, 1.0, 0.25))


def whitener(grid: Grid, terms: Sequence[Operator]) -> Callable[[Samples], Samples]:
    """A preconditioner: the inverse of the terms' mean power at each frequency, from noise."""
    probe = grid.enter(np.random.default_rng(0).standard_normal(grid.shape, np.float32))
    size = good_size(grid.nt + grid.nt // 3, even=True)
    taper = np.hanning(grid.nt + 2)[1:-1, None].astype(np.float32)

    def spectrum(x: Samples) -> Samples:
        return np.square(np.abs(np.fft.rfft(x * taper, size, axis=0))).sum(axis=1)

    total = np.sum([spectrum(term.forward(probe)) for term in terms], axis=0)
    power = smoothing.blur(total / spectrum(probe), [2])
    gain = (1 / (power + 0.1 * np.median(power[: len(power) // 4 + 1]) + 1e-30))[:, None]

    def apply(x: Samples) -> Samples:
        spectra = np.fft.rfft(x, size, axis=0) * gain
        return np.ascontiguousarray(np.fft.irfft(spectra, size, axis=0)[: grid.nt])

    return apply
