"""Missing samples as those that leave the least destruction residual (Fomel, "Gap interpolation").

    minimise |C m|^2 + |damping|^2 over the unknown samples of m

C destroys one slope, or two in cascade; in 3-D there is one C along traces and one along lines.
"""

from __future__ import annotations

import numpy as np

from seisfilt.core.checks import (
    Array,
    ArrayLike,
    Samples,
    as_field,
    as_samples,
    whole_number,
)
from seisfilt.core.errors import SeisfiltError
from seisfilt.core.progress import Progress
from seisfilt.core.solver import Solution, check_tolerance, conjugate_gradients
from seisfilt.planewave.grid import Grid, unit_of
from seisfilt.planewave.inversion import Normal
from seisfilt.planewave.operators import ORDER, Destructor, Operator, Stencil, cascade
from seisfilt.planewave.slices import each_slice, known_samples

NITER = 5000
LOOSEST, TIGHTEST = 1e-3, 2e-5
"""The range of the default tolerance. Wide gaps and two slopes converge slowly, and get less."""
DAMPING = 0.03
FLOOR = 0.003
"""Pulls to zero the corners that no known sample leads to: events fade over 1 / FLOOR traces."""


def fill_in(
    data: Samples,
    unknown: Samples,
    normal: Normal,
    tol: float,
    niter: int,
    progress: Progress,
) -> Solution:
    """The samples to add to `data` where `unknown` is 1, in a grid's layout."""

    def restricted(x: Samples, _: object = None) -> Samples:
        image = normal(x)
        return np.multiply(image, unknown, out=image)

    return conjugate_gradients(restricted, -restricted(data), tol, niter, progress=progress)


def _widest_gap(known: Array) -> int:
    """The longest run of unknown traces, at least 1, on every fourth time."""
    index = np.arange(1, known.shape[-2] + 1, dtype=np.int32)[:, None]
    return max(int((index - np.maximum.accumulate(known[..., ::4] * index, axis=-2)).max()), 1)


def pwfill(
    data: ArrayLike,
    dip: ArrayLike,
    mask: ArrayLike | None = None,
    *,
    dip2: ArrayLike | None = None,
    xdip: ArrayLike | None = None,
    order: int = ORDER,
    nj1: int = 1,
    nj2: int = 1,
    niter: int = NITER,
    tol: float | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Samples:
    """Fill the samples where `mask` is zero or, with no mask, where the data is.

    Events follow `dip`, and also `dip2` if it is given. With `xdip`, the cross-line slope, a cube
    is filled as a whole. `nj1` and `nj2` stretch the first and the second filter. Known samples
    come back unchanged.
    """
    if dip2 is not None and xdip is not None:
        raise SeisfiltError("give a second in-line slope or a cross-line slope, not both")
    ndim = 2 if xdip is None else 3
    if mask is not None:  # what lies in a gap does not count, and may be NaN
        mask = known_samples(mask, np.shape(data))
        data = np.where(np.asarray(mask), data, 0)
    samples = as_samples(data, ndim)
    niter = whole_number(niter, "niter", 1)
    # Samples above and below the traces, which are unknown, let the filters reach the ends.
    margin = min(2 * whole_number(order, "order", 1) * max(nj1, nj2, 1), samples.shape[-1])
    ends, inside = [*[(0, 0)] * (ndim - 1), (margin, margin)], slice(margin, -margin)

    def one(report: Progress, part: Samples, known: Array, *dips: Samples) -> Samples:
        grid, unit = Grid((*part.shape[:-1], part.shape[-1] + 2 * margin), threads), unit_of(part)
        slopes = [grid.enter(np.pad(each, ends, "edge")) for each in dips]
        terms: list[Operator] = [cascade(grid, slopes[: 1 + (ndim == 2)], order, (nj1, nj2))]
        if ndim == 3:
            terms.append(Destructor(Stencil(grid, order, nj2, crossline=True), slopes[1]))
        unknown = grid.enter(np.pad(~known, ends, constant_values=True))
        usual = (
            TIGHTEST
            if dip2 is not None
            else min(max(0.1 / _widest_gap(known) ** 2, TIGHTEST), LOOSEST)
        )
        limits = check_tolerance(usual if tol is None else tol), niter
        start = grid.enter(np.pad(part, ends), 1 / unit)
        found = fill_in(
            start,
            unknown,
            Normal(grid, terms, DAMPING, FLOOR / (1 + 4 * (dip2 is not None))),
            *limits,
            report,
        )
        return np.where(
            known, part, grid.leave(found.or_warn("the fill", *limits), unit)[..., inside]
        )

    dips = [as_field(each, "dip", samples.shape) for each in (dip, dip2, xdip) if each is not None]
    return each_slice(
        one, ndim, (samples, samples != 0 if mask is None else np.asarray(mask), *dips), progress
    )
