"""Sections and maps. Their shapes scale with the number of samples, whatever the units."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seisfilt.core.axes import Axis, shape_of
from seisfilt.core.checks import Array
from seisfilt.synth.wavelets import add_arrival, reflectivity, ricker


def _unit_grid(axes: Sequence[Axis]) -> tuple[Array, Array, float]:
    """Time and position from 0 to 1, shaped to broadcast, and the length of a trace in s."""
    t, x = np.linspace(0, 1, axes[0].n), np.linspace(0, 1, axes[1].n)[:, None]
    lines = np.arange(axes[2].n)[:, None, None] / axes[1].n
    return t, x + 0.3 * lines, axes[0].n * (axes[0].d or 1.0)


def _sigmoid_parts(axes: Sequence[Axis]) -> tuple[Array, Array]:
    """The age of each sample in s, and which block it is in."""
    t, x, length = _unit_grid(axes)
    cover = t < 0.16 + 0.14 * x
    thrown = (x > 0.42 + 0.5 * (t - 0.3) ** 2 + 0.2 * (t - 0.3)) & ~cover
    folds = t - (0.035 + 0.035 * t) * np.sin(2 * np.pi * 1.6 * x + 0.5) - 0.045 * thrown
    return np.where(cover, t - 0.14 * x - 0.4, folds) * length, 1 * cover + 2 * thrown


def sigmoid(axes: Sequence[Axis], peak: float, seed: int) -> Array:
    """Folded layers cut by a curved fault, under a plane unconformity."""
    return reflectivity(np.random.default_rng(seed), _sigmoid_parts(axes)[0], peak)


def sigmoid_breaks(axes: Sequence[Axis]) -> Array:
    """1 within a few samples of the sigmoid model's fault and unconformity."""
    block = _sigmoid_parts(axes)[1]
    wide = np.pad(block, ((0, 0), (3, 3), (6, 6)), "edge")
    around = np.lib.stride_tricks.sliding_window_view(wide, (7, 13), (1, 2))
    return 1.0 * (np.ptp(around, axis=(-2, -1)) > 0)


def conflict(axes: Sequence[Axis], peak: float, seed: int) -> Array:
    """Two families of separate linear events that cross."""
    rng, out = np.random.default_rng(seed), np.zeros(shape_of(axes))
    _, x, length = _unit_grid(axes)
    for slope, starts in (0.4, (0.02, 0.2, 0.36, 0.55)), (-0.3, (0.36, 0.58, 0.76, 0.95)):
        for start in starts:
            times = axes[0].o + length * (start + slope * x[..., 0])
            add_arrival(out, axes[0], times, rng.uniform(0.7, 1), ricker(peak))
    return out


def stack(axes: Sequence[Axis], peak: float, seed: int, linear: float) -> tuple[Array, Array]:
    """An unmigrated section with growth faults and their diffractions, and steep noise.

    The noise dips both ways, and grows toward the right.
    """
    rng, time, shape = np.random.default_rng(seed), axes[0], shape_of(axes)
    t, x, length = _unit_grid(axes)
    age = t - 0.07 * t * np.sin(2 * np.pi * 0.9 * x + 1) - 0.05 * t * x
    faults = [(top, rng.uniform(0.1, 0.2), rng.uniform(0.012, 0.03)) for top in (0.18, 0.45, 0.7)]
    for top, lean, throw in faults:
        age = age - throw * t * (x > top + lean * t + 0.08 * t**2)
    strength = 0.55 + 0.45 * np.sin(2 * np.pi * 3.3 * age + 2 * x) ** 2
    signal = strength * reflectivity(rng, age * length, peak)
    trace, dt = x[..., 0] * axes[1].n, time.d or 1.0
    for top, lean, _ in faults:
        for depth in rng.uniform(0.12, 0.95, 9):
            away = trace - (top + lean * depth + 0.08 * depth**2) * axes[1].n
            apex = depth * length
            times = np.hypot(apex, away * dt * (3.2 - 1.2 * depth))
            gain = rng.choice((-0.7, 0.7)) * np.exp(-((away / 55) ** 2))
            add_arrival(signal, time, time.o + times, gain, ricker(peak))
    noise, samples = np.zeros(shape), np.arange(time.n)
    for slope in (-3.6, -2.7, 2.4, 3.3) if linear else ():
        waves = reflectivity(rng, (samples - slope * trace[..., None]) * dt, 0.7 * peak)
        patches = np.sin(2 * np.pi * (rng.uniform(1, 3) * t + rng.uniform(1, 3) * x)) ** 2
        noise += 0.6 * linear * waves * (0.4 + 0.6 * patches) * (0.25 + x**2)
    return signal, noise


def seafloor(axes: Sequence[Axis], seed: int) -> Array:
    """Relief of about 1: a spreading ridge with hills along it, shifted across a fault."""
    rng = np.random.default_rng(seed)
    t, x, _ = _unit_grid(axes)
    across = t - 0.5 - 0.3 * (x - 0.5) + 0.025 * np.sin(7 * x) + 0.05 * np.tanh((x - 0.62) * 40)
    hills = reflectivity(rng, across, 7, 40) + 0.35 * reflectivity(rng, across, 18, 90)
    ridge = np.exp(-((across / 0.09) ** 2)) * (1 - 0.6 * np.exp(-((across / 0.02) ** 2)))
    return ridge + 0.16 * hills * (1 + 0.3 * np.sin(9 * x + 5 * t)) - 0.5 * np.abs(across)


def swaths(axes: Sequence[Axis], seed: int) -> Array:
    """1 where a ship's zigzag of sonar swaths covers a map, with dropped soundings."""
    t, x, _ = _unit_grid(axes)
    legs = ((0.08, 0.25), (0.5, -0.45), (0.42, 0.5), (0.95, -0.22))
    covered = sum(np.abs(x - start - lean * t) < 0.055 for start, lean in legs) > 0
    covered = covered | (np.abs(t - 0.85 + 0.6 * x) < 0.03)
    return 1.0 * (covered & (np.random.default_rng(seed).random(shape_of(axes)) > 0.06))


def live_traces(axes: Sequence[Axis], seed: int, dead: float) -> Array:
    """1 on each trace but a random share `dead` of them."""
    shape = shape_of(axes)
    return np.broadcast_to(np.random.default_rng(seed).random((*shape[:2], 1)) >= dead, shape) * 1.0
