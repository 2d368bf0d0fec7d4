"""Nonstationary filtering in three domains (Alvarez, equations 1-7).

                 convolution                          combination
    time         g(t) = sum a(t - u, u) h(u)    (1)   g(t) = sum a(t - u, t) h(u)          (2)
    frequency    G(f) = sum A(f, f - F) H(F)    (3)   G(f) = sum A(F, f - F) H(F)          (4)
    mixed        G(f) = sum alpha(f, u) h(u) e  (5)   g(t) = sum alpha(F, t) H(F) e        (6)

alpha is a transformed over lag (7), and A is alpha transformed over time. Transforms are padded
by the responses' reach, so nothing wraps. Each function returns one `Banded` operator.
"""

from __future__ import annotations

import numpy as np

from seisfilt.core.checks import Array, Samples
from seisfilt.core.fft import good_size
from seisfilt.nonstationary.banded import ROWS, Banded


class Responses:
    """a(lag, time): row index[time] of `rows`, whose middle column is lag 0."""

    def __init__(self, rows: Samples, index: Array, by_input: bool) -> None:
        self.rows, self.index, self.by_input = rows, index, by_input
        self.nt, self.reach = len(index), rows.shape[1] // 2
        self.size = good_size(self.nt + max(self.reach, self.nt // 8), even=True)

    def transposed(self) -> Responses:
        """The adjoint: convolution and combination change places, and lags change sign."""
        return Responses(self.rows[:, ::-1], self.index, not self.by_input)

    def alpha(self, bins: Array | None = None) -> Array:
        """Equation 7 for the distinct responses, (row, frequency), at all frequencies or a few."""
        if bins is not None:
            turns = np.outer(np.arange(-self.reach, self.reach + 1), bins) / self.size
            return (self.rows @ np.exp(-2j * np.pi * turns).astype("c8").view("f4")).view("c8")
        shift = np.exp(2j * np.pi * self.reach / self.size * np.arange(self.size // 2 + 1))
        return np.fft.rfft(self.rows, self.size) * shift.astype(np.complex64)

    def connections(self, bins: Array | None = None) -> Array:
        """A(frequency, difference). Over the padding, the last filter eases back into the first."""
        alpha, pad = self.alpha(bins).T, self.size - self.nt
        if len(self.rows) == 1:  # stationary: only the diagonal
            return alpha
        ease = np.sin(0.5 * np.pi * (np.arange(pad, dtype=np.float32) + 0.5) / max(pad, 1)) ** 2
        first, last = alpha[:, self.index[:1]], alpha[:, self.index[-1:]]
        periodic = np.hstack([alpha[:, self.index], last + (first - last) * ease])
        return np.fft.fft(periodic, norm="forward", out=periodic)

    def off_diagonal(self, connections: Array) -> Array:
        """For 0, 1, ... diagonals each side: the relative RMS error of dropping the rest."""
        power = np.square(np.abs(connections)).sum(axis=0, dtype=np.float64)
        distance = np.minimum(np.arange(len(power)), len(power) - np.arange(len(power)))
        beyond = np.append(np.cumsum(np.bincount(distance, power)[:0:-1])[::-1], 0)
        return np.sqrt(
            beyond / max(power.sum(), 1e-300) * self.size / self.nt
        )  # if all falls on the trace


def in_time(a: Responses) -> Banded:
    """Equations 1 and 2: responses are the matrix's columns, or its rows."""
    table = np.pad(a.rows, ((0, 0), (2 * ROWS, 2 * ROWS)))
    middles = (table.shape[1] * a.index + table.shape[1] // 2).astype(np.intp)

    def entries(t: Array, u: Array) -> Array:
        places = (middles[u] - u) + t if a.by_input else (middles[t] + t) - u
        return table.take(places, mode="clip")  # what lies past a strip's span is never used

    return Banded(entries, (a.nt, a.nt), a.reach)


def in_frequency(a: Responses, connections: Array, reach: int) -> Banded:
    """Equations 3 and 4, keeping `reach` diagonals each side. H(-F) is folded onto H(F)."""
    size = a.size

    def kept(f: Array, other: Array) -> Array:
        """The entry that takes frequency `other`, which may be negative, to f."""
        step, own = (f - other) % size, f if a.by_input else other
        value = connections[np.abs(own), np.where(own < 0, -step, step) % connections.shape[1]]
        return np.where(own < 0, value.conj(), value) * (np.minimum(step, size - step) <= reach)

    def entries(row: Array, column: Array) -> Array:
        f, other = row // 2, column // 2
        direct, mirrored = kept(f, other), kept(f, -other) * (other > 0) * (2 * other < size)
        value = np.where(column % 2, 1j * (direct - mirrored), direct + mirrored) / size
        return np.where(row % 2, value.imag, value.real)

    return Banded(entries, (size + 2, size + 2), 2 * reach + 1, size, before=True, after=True)


def in_mixed(a: Responses) -> Banded:
    """Equations 5 and 6: a slow Fourier transform with the filter inside it."""
    alpha, size = a.alpha(), a.size
    turns = np.exp(2j * np.pi / size * np.arange(size)).astype(np.complex64) / size

    def to_spectrum(row: Array, u: Array) -> Array:
        value = alpha[a.index[u], row // 2] * turns[-(row // 2) * u % size]
        return np.where(row % 2, value.imag, value.real)

    def from_spectrum(t: Array, column: Array) -> Array:
        f = column // 2
        value = alpha[a.index[t], f] * turns[f * t % size] * (1 + (f > 0) * (2 * f < size))
        return np.where(column % 2, -value.imag, value.real)

    if a.by_input:
        return Banded(to_spectrum, (size + 2, a.nt), size + 2, size, after=True)
    return Banded(from_spectrum, (a.nt, size + 2), size + 2, size, before=True)
