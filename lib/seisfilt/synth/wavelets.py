"""Zero-phase wavelets with a peak of 1, and arrivals laid down with them at exact times."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from seisfilt.core.axes import Axis
from seisfilt.core.checks import Array, ArrayLike
from seisfilt.core.errors import SeisfiltError


class Wavelet(NamedTuple):
    """A function of time in s that is zero beyond `reach`."""

    at: Callable[[Array], Array]
    reach: float


def ricker(peak: float) -> Wavelet:
    """The Ricker wavelet of this peak frequency."""

    def at(t: Array) -> Array:
        square = (math.pi * peak * t) ** 2
        return (1 - 2 * square) * np.exp(-square)

    return Wavelet(at, 1.5 / peak)


def li_larner() -> Wavelet:
    """(20/t) exp(-2000 t^2) sin(30 pi t) cos(62.5 pi t), over its limit at t = 0, 600 pi."""
    return Wavelet(lambda t: np.exp(-2000 * t**2) * np.sinc(30 * t) * np.cos(62.5 * np.pi * t), 0.1)


def check_corners(corners: Sequence[float]) -> None:
    """Raise unless these are the four corners of a trapezoid."""
    if len(corners) != 4 or not 0 <= corners[0] < corners[1] <= corners[2] < corners[3]:
        raise SeisfiltError("band= must be four rising corner frequencies, as in 5,8,60,80")


def ormsby(corners: Sequence[float], reach: float = 0.1) -> Wavelet:
    """The impulse response of a trapezoid, tapered to zero at `reach`."""
    check_corners(corners)
    f1, f2, f3, f4 = corners

    def ramp(low: float, high: float, t: Array) -> Array:
        return (high + low) * np.sinc((high + low) * t) * np.sinc((high - low) * t)

    def at(t: Array) -> Array:
        taper = np.cos(0.5 * np.pi * np.clip(2 * np.abs(t) / reach - 1, 0, 1)) ** 2
        return taper * (ramp(f3, f4, t) - ramp(f1, f2, t)) / (f4 + f3 - f2 - f1)

    return Wavelet(at, reach)


def spike(dt: float) -> Wavelet:
    """1 at the nearest sample."""
    return Wavelet(lambda t: 1.0 * (np.floor(t / dt + 0.4999) == 0), dt)


def add_arrival(
    out: Array, time: Axis, times: ArrayLike, gain: ArrayLike, wavelet: Wavelet
) -> None:
    """Add to each trace of `out` the wavelet centred on its own time."""
    dt, traces = time.d or 1.0, out.reshape(-1, time.n)
    centre, scale = (np.broadcast_to(a, out.shape[:-1]).reshape(-1, 1) for a in (times, gain))
    width = min(2 * math.ceil(wavelet.reach / dt) + 2, time.n)
    first = np.clip(np.floor((centre - wavelet.reach - time.o) / dt), 0, time.n - width)
    index = first.astype(int) + np.arange(width)
    lag = time.o + dt * index - centre
    rows = np.arange(len(traces))[:, None]
    traces[rows, index] += scale * wavelet.at(lag) * (np.abs(lag) <= wavelet.reach)


def band_noise(
    rng: np.random.Generator, shape: tuple[int, ...], dt: float, band: Sequence[float] | None
) -> Array:
    """Gaussian noise with an RMS of 1, in a trapezoid band if one is given."""
    noise = rng.standard_normal(shape)
    if band is None:
        return noise
    check_corners(band)
    response = np.interp(np.fft.rfftfreq(shape[-1], dt), band, (0, 1, 1, 0))
    noise = np.fft.irfft(np.fft.rfft(noise) * response, shape[-1])
    if not noise.any():
        raise SeisfiltError("band= holds none of the traces' frequencies; widen it")
    return noise / noise.std()


def reflectivity(rng: np.random.Generator, age: Array, peak: float, density: float = 60) -> Array:
    """Random reflectors, `density` a second, under a Ricker wavelet, read at the times `age`."""
    step, margin = 1 / (400 * peak), 2 / peak
    fine = Axis(int((np.ptp(age) + 2 * margin) / step) + 2, float(age.min()) - margin, step)
    if fine.n > 1 << 26:
        raise SeisfiltError("the model spans too many periods; lower its frequency or its slopes")
    series, count = np.zeros(fine.n), max(int(fine.n * step * density), 1)
    np.add.at(series, rng.integers(0, fine.n, count), rng.standard_normal(count))
    frequency = np.fft.rfftfreq(size := 1 << fine.n.bit_length(), step) / peak
    trace = np.fft.irfft(np.fft.rfft(series, size) * frequency**2 * np.exp(-(frequency**2)), size)
    return np.interp(age, fine.coordinates(), trace[: fine.n] / trace[: fine.n].std())
