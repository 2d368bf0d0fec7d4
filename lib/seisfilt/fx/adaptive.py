"""F-x and f-x-y prediction that removes only as much as there is noise.

In each window of time and space, and at each frequency:

1. Fit a prediction-error filter A by forward and backward least squares, on the covariances of
   this frequency and its neighbours. With error power s, the data's spectrum is P = s / |A(k)|^2.
2. Take the floor of P as the noise N, averaged over nearby frequencies.
3. Apply the Wiener gain 1 - N / P, which is x - (N / s) A^H A x, a few times over: a short filter
   fitted to few traces blurs P, so one pass leaves too much between the events.
4. Scale by r^2 / (r^2 + doubt^2), where r is the ratio of predicted to unpredicted energy. That
   silences windows and frequencies that hold noise alone.

Without noise N is near zero and nothing changes. In 3-D, A predicts a corner of a square, along
each diagonal in turn. Equations that touch a dead trace are left out.
"""

from __future__ import annotations

import itertools

import numpy as np

from seisfilt.core.checks import Samples
from seisfilt.core.fft import LANES, roots
from seisfilt.core.memory import aligned
from seisfilt.core.threads import for_ranges
from seisfilt.fx import _kernel, _windows
from seisfilt.fx.windows import TimeWindows, space_windows


class Plan:
    """What the kernel needs for windows of `window` (lines, traces) and filters of `lags`."""

    pool = 1
    """Frequencies on each side whose covariances join the fit."""
    floor_pool = 6
    """Frequencies on each side over which the noise floor is averaged."""
    passes = 3
    most_step = 1.25
    """The limit on N / min P, which keeps every gain between -1/4 and 1."""
    doubt = 0.1
    damping = 1e-5

    def __init__(
        self, shape: tuple[int, ...], window: tuple[int, int], lags: tuple[int, int], band: range
    ) -> None:
        (ny, nx), (ly, lx) = window, lags
        self.first, self.stop = band.start, band.stop
        down, across = np.divmod(np.arange((ly + 1) * (lx + 1)), lx + 1)
        self.offsets = down * nx + across
        self.bases = (np.arange(ny - ly)[:, None] * nx + np.arange(nx - lx)).ravel()
        stencil = np.arange(len(down)).reshape(ly + 1, lx + 1)
        self.orders = np.array([stencil, stencil[:, ::-1]][: 1 + (ly > 0)]).reshape(-1, len(down))
        ky, kx = np.meshgrid(*(np.arange(max(4 * n, 1)) / max(4 * n, 1) for n in lags))
        angles = 2 * np.pi * (np.outer(ky, down) + np.outer(kx, across))
        self.phases = np.stack([np.cos(angles), np.sin(angles)], -1, dtype=np.float32)
        lines, traces = space_windows(shape[0], ny), space_windows(shape[1], nx)
        self.corners = np.array(list(itertools.product(lines[0], traces[0])), np.intp)
        self.blend = np.outer(lines[1], traces[1]).astype(np.float32)
        self.coverage = np.outer(lines[2], traces[2]).astype(np.float32)


def predict(
    slices: Samples, plan: Plan, time: TimeWindows, keep_outside: bool, threads: int | None
) -> Samples:
    """Filter (slice, line, trace, time); frequencies outside the plan's are zeroed or kept."""
    nt, inside = slices.shape[-1], slice(time.lead, time.lead + slices.shape[-1])
    # A power of two brings each slice near 1 without rounding, so that squares cannot overflow.
    largest = np.maximum(
        slices.max((1, 2, 3), keepdims=True), -slices.min((1, 2, 3), keepdims=True)
    )
    unit = np.ldexp(np.float32(1), np.clip(np.frexp(largest)[1], -120, 120))
    data = np.zeros((*slices.shape[:-1], time.total), np.float32)
    np.multiply(slices, 1 / unit, out=data[..., inside])
    halves = np.zeros((2, *data.shape), np.float32)
    which, turn = np.divmod(np.arange(len(slices) * len(time.starts)), len(time.starts))
    windows = np.column_stack([which, time.starts[turn], turn % 2])
    table, scale = roots(time.size), 1 / (time.size * plan.coverage)

    def work(start: int, stop: int) -> None:
        bins, predictor = time.size // 2 + 1, _kernel.Predictor(plan, aligned)
        spectra, out = aligned((2, bins, *slices.shape[1:3], 2 * LANES))
        live, scratch = aligned((*slices.shape[1:3], LANES)), aligned((2, bins, 2 * LANES))
        for first in range(start, stop, LANES):
            group = windows[np.minimum(np.arange(first, first + LANES), stop - 1)]
            _windows.analyse(data, group, time.taper, table, spectra, live, scratch)
            out.fill(0)
            predictor.run(spectra, live, out)
            for part in (slice(plan.first), slice(plan.stop, None)) if keep_outside else ():
                np.multiply(spectra[part], plan.coverage[..., None], out=out[part])
            used = min(LANES, stop - first)
            _windows.synthesise(out, scale, group, used, time.taper, table, halves, scratch)

    for_ranges(work, len(windows), threads, LANES)
    result = halves[0, ..., inside] + halves[1, ..., inside]
    result *= unit
    return result.reshape(*slices.shape[:-1], nt)
