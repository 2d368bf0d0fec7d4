"""Random-noise attenuation by prediction across traces, a frequency at a time."""

from __future__ import annotations

import math
from functools import partial

from seisfilt.core.checks import ArrayLike, Samples, as_samples, one_of, time_step, whole_number
from seisfilt.core.errors import SeisfiltError, warn
from seisfilt.fx import adaptive, harrison
from seisfilt.fx.gaps import across_gaps
from seisfilt.fx.windows import TimeWindows

METHODS = ("adaptive", "harrison", "fxy")
LAGS = {"adaptive": 4, "harrison": 7, "fxy": 3}
MAX_LAGS = {"adaptive": 80, "harrison": 200, "fxy": 8}
TRACES = {"adaptive": 40, "fxy": 20}
WINDOW = 0.256
"""The default window in s, held between 32 and 256 samples."""


def fxdecon(
    data: ArrayLike,
    *,
    dt: float | None = None,
    method: str = "adaptive",
    lenf: int | None = None,
    n2w: int | None = None,
    n3w: int | None = None,
    twlen: float | None = None,
    taper: float | None = None,
    fmin: float = 0.0,
    fmax: float | None = None,
    outside: str = "zero",
    threads: int | None = None,
) -> Samples:
    """Attenuate random noise in each panel or, with `method="fxy"`, across both axes of a cube.

    `lenf` is the number of traces that predict the next. Windows are `n2w` traces by `n3w` lines
    by `twlen` seconds, and overlap in time by `taper` seconds. Frequencies outside `fmin` to
    `fmax` are set to zero, or with `outside="keep"` pass unfiltered. `method="harrison"` is the
    paper's filter, which has no windows.
    """
    ndim = 3 if one_of(method, "method", METHODS) == "fxy" else 2
    samples, dt = as_samples(data, ndim), time_step(dt)
    if min(samples.shape[-ndim:-1]) < 2:
        raise SeisfiltError("prediction needs at least 2 traces" + " and 2 lines" * (ndim == 3))
    lags = LAGS[method] if lenf is None else whole_number(lenf, "lenf", 1, MAX_LAGS[method])
    keep = one_of(outside, "outside", ("zero", "keep")) == "keep"
    if n3w is not None and method != "fxy":
        raise SeisfiltError("n3w= is for method=fxy; other methods filter each panel alone")
    slices = samples.reshape(-1, *(1, *samples.shape[-ndim:])[-3:])
    ny, nx, nt = slices.shape[1:]
    if method == "harrison":
        if (n2w, twlen, taper) != (None, None, None):
            raise SeisfiltError(
                "method=harrison takes the whole section; drop n2w, twlen and taper"
            )
        out = harrison.predict(slices[:, 0], lags, _band(fmin, fmax, nt, dt), keep, threads)
        return out.reshape(samples.shape)
    usual = max(TRACES[method], 4 * lags)
    traces = usual if n2w is None else whole_number(n2w, "n2w", 2)
    window = min(ny, traces if n3w is None else whole_number(n3w, "n3w", 2)), min(nx, traces)
    fitted = min(lags, window[0] // 2), min(lags, window[1] // 2)
    if lenf is not None and fitted[1] < lenf:
        warn(f"a window of {window[1]} traces is too short for lenf={lenf}; using {fitted[1]}")
    time = _time_windows(nt, dt, twlen, taper)
    plan = adaptive.Plan((ny, nx), window, fitted, _band(fmin, fmax, time.size, dt))
    predict = partial(adaptive.predict, plan=plan, time=time, keep_outside=keep, threads=threads)
    return across_gaps(slices, fitted, predict).reshape(samples.shape)


def _time_windows(nt: int, dt: float, twlen: float | None, taper: float | None) -> TimeWindows:
    if (twlen is not None and not twlen > 0) or (taper is not None and not taper >= 0):
        raise SeisfiltError("twlen must be above zero, and taper not below it")
    usual = 2 * round(min(max(WINDOW / dt, 32), 256) / 2)
    length = usual if twlen is None else max(round(min(twlen / dt, nt)), 4)
    if length >= nt - 1:  # Madagascar writes the whole trace as (n1 - 1) d1
        length = nt
    return TimeWindows(nt, length, length if taper is None else round(min(taper / dt, nt)))


def _band(fmin: float, fmax: float | None, size: int, dt: float) -> range:
    """The frequencies of a transform of `size` samples that lie from fmin to fmax."""
    nyquist = 0.5 / dt
    top = nyquist if fmax is None else min(fmax, nyquist)
    if not 0 <= fmin < top:
        raise SeisfiltError(
            f"fmin={fmin:g} must be from 0 to below fmax and Nyquist ({nyquist:g} Hz)"
        )
    first, last = (min(math.floor(f * size * dt + 0.5), size // 2) for f in (fmin, top))
    return range(first, last + 1)
