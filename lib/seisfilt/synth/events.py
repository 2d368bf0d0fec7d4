"""Events placed by hand, and plane waves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from seisfilt.core.axes import Axis, shape_of
from seisfilt.core.checks import Array
from seisfilt.core.errors import SeisfiltError
from seisfilt.synth.wavelets import Wavelet, add_arrival, reflectivity

DEFAULTS = {"t0": 0, "p": 0, "q": 0, "v": 0, "x0": 0, "amp": 1, "xmin": -np.inf, "xmax": np.inf}


def columns(lists: Mapping[str, Sequence[float] | None]) -> list[dict[str, float]]:
    """One dict an event, from lists that each have one value, or one an event."""
    given = {name: values for name, values in lists.items() if values}
    count = max(map(len, given.values()), default=1)
    if odd := [name for name, values in given.items() if len(values) not in (1, count)]:
        raise SeisfiltError(f"{odd[0]}= has {len(given[odd[0]])} values; give 1 or {count}")
    return [
        DEFAULTS | {name: values[k % len(values)] for name, values in given.items()}
        for k in range(count)
    ]


def events(axes: Sequence[Axis], table: Sequence[Mapping[str, float]], wavelet: Wavelet) -> Array:
    """Arrivals at sqrt(t0^2 + ((x - x0)^2 + y^2) / v^2) + p x + q y, from xmin to xmax.

    v = 0 means no curvature. On a cube, xmin and xmax bound x alone.
    """
    out = np.zeros(shape_of(axes))
    x, y = axes[1].coordinates(), axes[2].coordinates()[:, None]
    for e in table:
        time = np.hypot(e["t0"], np.hypot(x - e["x0"], y) / e["v"]) if e["v"] else e["t0"]
        gain = e["amp"] * ((e["xmin"] <= x) & (x <= e["xmax"]))
        add_arrival(out, axes[0], time + e["p"] * x + e["q"] * y, gain, wavelet)
    return out


def planes(
    axes: Sequence[Axis], table: Sequence[Mapping[str, float]], peak: float, seed: int
) -> Array:
    """Plane waves with random waveforms, and slopes p and q in samples per trace and per line.

    Wave k draws from seed + k, so each can be made alone.
    """
    y, x, t = np.ogrid[tuple(slice(n) for n in shape_of(axes))]
    out = np.zeros(shape_of(axes))
    for k, e in enumerate(table):
        age = (t - e["p"] * x - e["q"] * y) * (axes[0].d or 1.0)
        out += e["amp"] * reflectivity(np.random.default_rng(seed + k), age, peak)
    return out
