"""Spectra, unscaled, so that a filter's impulse response gives its transfer function.

Frequency is in Hz and wavenumber in cycles per unit of axis 2. An event t = x / v lies on
k = f / v: positive k is later at greater x, and the velocity of any point is f / k.
"""

from __future__ import annotations

import numpy as np

from seisfilt.core.axes import Axis, Dataset, padded, shape_of, step_of
from seisfilt.core.checks import Array


def _transform(source: Dataset, pad: int) -> tuple[Array, Axis]:
    size = pad * source.axes[0].n
    spectrum = np.fft.rfft(source.data, size)
    step = 1 / (size * step_of(source.axes, 1))
    return spectrum, Axis(spectrum.shape[-1], 0.0, step, "Frequency", "Hz")


def _wavenumbers(data: Array, axes: tuple[Axis, ...], k: int, pad: int) -> tuple[Array, Axis]:
    """Transform axis `k` with the kernel exp(+2 pi i k x), and centre k = 0."""
    size, step, unit = pad * axes[k - 1].n, step_of(axes, k), axes[k - 1].unit
    forward = np.fft.ifft(data, size, -k, "forward") if step > 0 else np.fft.fft(data, size, -k)
    dk = 1 / (size * abs(step))
    axis = Axis(size, -(size // 2) * dk, dk, "Wavenumber", f"1/{unit}" if unit else "")
    return np.fft.fftshift(forward, -k), axis


def amplitude(source: Dataset, pad: int = 1) -> Dataset:
    """The amplitude spectrum of each trace."""
    spectrum, frequency = _transform(source, pad)
    return Dataset(np.abs(spectrum), (frequency, *source.axes[1:]))


def phase(source: Dataset, pad: int = 1) -> Dataset:
    """The unwrapped phase of each trace about t = 0, in radians; a delay makes it fall."""
    spectrum, frequency = _transform(source, pad)
    spectrum = spectrum * np.exp(
        -2j * np.pi * frequency.coordinates() * source.axes[0].in_seconds().o
    )
    return Dataset(np.unwrap(np.angle(spectrum)), (frequency, *source.axes[1:]))


def f_k(source: Dataset, pad: int = 1, space: int = 1) -> Dataset:
    """The f-k amplitude of each panel or, with `space` = 2, the f-kx-ky amplitude of each cube."""
    axes = list(padded(source.axes, 1 + space))
    spectrum, frequency = _transform(Dataset(source.data.reshape(shape_of(axes)), source.axes), pad)
    for k in range(2, 2 + space):
        spectrum, axes[k - 1] = _wavenumbers(spectrum, tuple(axes), k, pad)
    return Dataset(np.abs(spectrum), (frequency, *axes[1:]))


def k_k(source: Dataset, pad: int = 1, count: int = 2) -> Dataset:
    """The amplitude spectrum of a map or of a rotated filter, centred on its `count` axes."""
    axes = list(padded(source.axes, count))
    spectrum = source.data.reshape(shape_of(axes))
    for k in range(1, count + 1):
        spectrum, axes[k - 1] = _wavenumbers(spectrum, tuple(axes), k, pad)
    return Dataset(np.abs(spectrum), tuple(axes))


def time_frequency(source: Dataset, window: float, pad: int = 1) -> Dataset:
    """Axes (time, frequency, trace): the amplitude under a Hann window `window` s long.

    A sine of amplitude 1 gives 1. Windows are a sixteenth of their length apart, or one sample.
    """
    time, dt = source.axes[0].in_seconds(), step_of(source.axes, 1)
    half = min(max(round(window / dt / 2), 2), time.n)
    taper, hop, size = np.hanning(2 * half + 1), max(half // 8, 1), 4 * half * pad
    wide = np.pad(source.data, [(0, 0)] * (source.data.ndim - 1) + [(half, half)])
    frames = np.lib.stride_tricks.sliding_window_view(wide, len(taper), -1)[..., ::hop, :]
    spectra = np.abs(np.fft.rfft(frames * (2 * taper / taper.sum()).astype(np.float32), size))
    frequency = Axis(spectra.shape[-1], 0.0, 1 / (size * dt), "Frequency", "Hz")
    centres = time._replace(n=spectra.shape[-2], d=hop * dt)
    return Dataset(spectra.swapaxes(-1, -2), (centres, frequency, *source.axes[1:]))


def mean_power(spectra: Dataset, keep: int) -> Dataset:
    """The RMS over every axis after the first `keep`."""
    axes = spectra.axes[:keep]
    flat = spectra.data.reshape(-1, *shape_of(axes))
    return Dataset(np.sqrt(np.mean(np.square(flat, dtype=np.float64), axis=0)), axes)
