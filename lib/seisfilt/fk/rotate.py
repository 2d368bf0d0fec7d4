"""A sampled 1-D filter h(x) spun into the 2-D filter h(sqrt(x^2 + y^2)) (Chan and Stewart)."""

from __future__ import annotations

import numpy as np

from seisfilt.core.checks import ArrayLike, Samples, as_samples, one_of, whole_number
from seisfilt.core.errors import SeisfiltError

INTERPOLATIONS = ("linear", "nearest", "cubic")


def fkrotate(taps: ArrayLike, interp: str = "linear", *, centre: int | None = None) -> Samples:
    """Spin each filter (..., n) about its sample `centre`, by default the middle one.

    `centre=0` takes one side of a filter. Where both sides are given, their mean is used. The
    result is a square that holds the longer side, with zeros in the corners beyond its reach.
    """
    samples = as_samples(taps, 1, "the filter")
    n = samples.shape[-1]
    if centre is None and n % 2 == 0:
        raise SeisfiltError(f"a filter of {n} samples has no middle one; say which is its centre")
    centre = n // 2 if centre is None else whole_number(centre, "centre", 0, n - 1)
    reach, shared = max(centre, n - 1 - centre), min(centre, n - 1 - centre) + 1
    right, left = samples[..., centre:], samples[..., centre::-1]
    radial = np.array(right if right.shape[-1] > reach else left, np.float64)
    radial[..., :shared] = 0.5 * right[..., :shared] + 0.5 * left[..., :shared]

    offsets = np.arange(-reach, reach + 1)
    radius = np.hypot(offsets, offsets[:, None])
    below = radius.astype(int)
    u = radius - below
    weights = {
        "nearest": lambda: {0: u < 0.5, 1: u >= 0.5},
        "linear": lambda: {0: 1 - u, 1: u},
        "cubic": lambda: {  # Keys' cubic convolution, which is exact for quadratics
            -1: -0.5 * u * (1 - u) ** 2,
            0: 1 + u**2 * (1.5 * u - 2.5),
            1: u * (0.5 + u * (2 - 1.5 * u)),
            2: -0.5 * u**2 * (1 - u),
        },
    }[one_of(interp, "interp", INTERPOLATIONS)]()
    spun = sum(w * radial[..., np.minimum(np.abs(below + k), reach)] for k, w in weights.items())
    return np.asarray(spun * (radius <= reach), np.float32)
