"""Frequency filters whose cut-offs vary at every sample (Li and Larner, equations 1-12).

    low pass  H = 1 / (1 + (f / fc)^2n),        high pass  1 - H,
    [theta I + (1 - beta theta) T] q = theta (I - beta T) p                              (12)

H has zero phase and is one half at fc. Frequencies are in Hz; time is the last axis.
"""

from __future__ import annotations

import math

import numpy as np

from seisfilt.core.checks import (
    ArrayLike,
    Samples,
    as_field,
    as_samples,
    expand,
    positive_field,
    time_step,
)
from seisfilt.core.errors import SeisfiltError
from seisfilt.core.threads import for_ranges
from seisfilt.debf import _kernel
from seisfilt.debf.roots import BETA, LANES, terms, workspace


def debf1(
    data: ArrayLike,
    flo: ArrayLike | None = None,
    fhi: ArrayLike | None = None,
    *,
    dt: float | None = None,
    order: int = 2,
    prewarp: bool = True,
    threads: int | None = None,
) -> Samples:
    """Low-, high- or band-pass each trace, with cut-offs that may vary at every sample.

    `flo` and `fhi` are the half-amplitude frequencies in Hz: numbers, or arrays that broadcast
    to `data`. Where `flo` is 0 nothing is cut. Each slope is 12 dB an octave times `order`.
    `prewarp=False` is the paper's equation 11, whose cut-offs fall short near Nyquist.
    """
    samples, dt = as_samples(data), time_step(dt)
    low = None if flo is None else as_field(flo, "flo", samples.shape)
    high = None if fhi is None else positive_field(fhi, "fhi", samples.shape)
    _check_band(low, high, 0.5 / dt)
    table = np.array([(b.real, b.imag, weight) for b, weight in terms(order, 1.0)])
    traces = samples.reshape(-1, samples.shape[-1])

    def add_low_pass(cut: Samples, sign: int, source: Samples, out: Samples) -> Samples:
        theta = expand(_theta(cut, dt, prewarp), samples.shape, 1)

        def work(start: int, stop: int) -> None:
            part = slice(start, stop)
            scratch = workspace(4 + 4 * len(table), source.shape[1])
            _kernel.smooth(source[part], theta[part], table * (1, 1, sign), out[part], scratch)

        for_ranges(work, len(source), threads, LANES)
        return out

    result = traces.copy() if high is None else add_low_pass(high, 1, traces, np.zeros_like(traces))
    if low is not None:
        add_low_pass(low, -1, result, result)
    return result.reshape(samples.shape)


def _check_band(low: Samples | None, high: Samples | None, nyquist: float) -> None:
    if low is None and high is None:
        raise SeisfiltError("no cut-off was given; give flo=, fhi= or both")
    for name, cut in ("flo", low), ("fhi", high):
        if cut is not None and cut.max() >= np.float32(nyquist * (1 - 1e-7)):
            raise SeisfiltError(
                f"{name} reaches {cut.max():g} Hz, at or past Nyquist ({nyquist:g} Hz); lower it"
            )
    if low is not None and low.min() < 0:
        raise SeisfiltError(f"flo must not be negative, but reaches {low.min():g} Hz")
    if low is not None and high is not None and (low >= high).any():
        raise SeisfiltError("flo reaches fhi, so nothing would pass; keep flo below fhi")


def _theta(cut: Samples, dt: float, prewarp: bool) -> Samples:
    """Equation 11, or what equation 8 makes of (omega dt)^2, so that H(fc) is exactly 1/2."""
    half_angle = cut * np.float32(math.pi * dt)
    if not prewarp:
        return 4 * half_angle**2
    sine = np.square(np.sin(half_angle, out=half_angle), out=half_angle)
    return sine / (0.25 - BETA * sine)
