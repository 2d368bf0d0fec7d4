"""Local slopes: one in 2-D and 3-D, or two in 2-D. Axes are (..., [line,] trace, time)."""

from __future__ import annotations

import math

import numpy as np

from seisfilt.core.checks import (
    Array,
    ArrayLike,
    Samples,
    as_field,
    as_samples,
    one_of,
    whole_number,
)
from seisfilt.core.errors import SeisfiltError, warn
from seisfilt.core.progress import Progress, part_of
from seisfilt.core.solver import check_tolerance
from seisfilt.planewave import scan
from seisfilt.planewave.coherence import filter_in_place, noise_in
from seisfilt.planewave.estimate import TOLERANCE, Settings, Unknown, refine
from seisfilt.planewave.grid import Grid, unit_of
from seisfilt.planewave.operators import ORDER, Destructor, Stencil, stencils
from seisfilt.planewave.slices import each_slice, known_samples, live_traces

RECT1, RECT2 = 15, 5
NITER = 200
LITER = {"shaping": 20, "gradient": 100}
EPS = {"shaping": 0.0, "gradient": 10.0}


def _settings(
    radii: tuple[int, int, int],
    reg: str,
    eps: float | None,
    niter: int,
    liter: int | None,
    tol: float,
) -> Settings:
    gradient = one_of(reg, "reg", LITER) == "gradient"
    eps = EPS[reg] if eps is None else eps
    if not (0 < eps < 1e6 or (eps == 0 and not gradient)):
        raise SeisfiltError(f"eps={eps:g} must be above zero, and below a million")
    time, line, trace = (whole_number(radius, "rect", 1) for radius in radii)
    return Settings(
        (eps, eps, eps) if gradient else (time, line, trace),
        whole_number(niter, "niter", 0),
        whole_number(LITER[reg] if liter is None else liter, "liter", 1),
        check_tolerance(tol),
        gradient,
        eps,
    )


def _known(grid: Grid, samples: Samples, mask: Array | None) -> Array:
    """The mask in the grid's layout; with none, dead traces count as unknown."""
    if mask is not None:
        return grid.enter(mask) != 0
    return grid.row(live_traces(samples))


def _check_equations(
    stencil: Stencil, samples: Samples, mask: Array | None, count: str = "two"
) -> None:
    if stencil.equations().any():
        return
    if mask is not None and mask.any():
        raise SeisfiltError(
            f"the mask leaves no {count} known neighbours to measure slope across; for traces "
            "missing at regular steps, drop them and use sfpwinterp"
        )
    if samples.any():
        warn(
            f"no {count} neighbouring traces are live, so the slopes stay at their starting values"
        )


def pwdip(
    data: ArrayLike,
    *,
    crossline: bool = False,
    start: ArrayLike = 0.0,
    mask: ArrayLike | None = None,
    order: int = ORDER,
    nj: int = 1,
    rect1: int | None = None,
    rect2: int | None = None,
    rect3: int = 1,
    low: float = -math.inf,
    high: float = math.inf,
    reg: str = "shaping",
    eps: float | None = None,
    niter: int = NITER,
    liter: int | None = None,
    tol: float = TOLERANCE,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Samples:
    """The local slope toward the next trace or, with `crossline`, the next line.

    `rect1`, `rect2` and `rect3` are smoothing radii in samples, traces and lines; at `rect3=1`
    each panel's in-line slope is found alone. With `reg="gradient"`, `eps` takes their place. The
    slope goes from `start`, stays between `low` and `high`, and is in units of `nj` samples. `mask`
    is non-zero on known samples; without it, dead traces are left out. Iterations stop when one
    lowers the residual's energy by less than the share `tol`.

    The radii are 15 and 5 by default. If neither is given and the data turns out noisy, the slope
    is found again from the frequencies at which neighbours are alike; under strong noise, with
    twice those radii.
    """
    ndim = 3 if crossline or rect3 > 1 else 2
    samples = as_samples(data, ndim)
    radii = RECT1 if rect1 is None else rect1, rect3, RECT2 if rect2 is None else rect2
    how = _settings(radii, reg, eps, niter, liter, tol)
    adapts = rect1 is None and rect2 is None and not how.gradient
    if not low <= high:
        raise SeisfiltError(f"the least slope allowed, {low:g}, is above the greatest, {high:g}")

    def one(report: Progress, part: Samples, first: Samples, known: Array | None) -> Samples:
        grid = Grid(part.shape, threads)
        usable = _known(grid, part, known)
        stencil = Stencil(grid, order, nj, crossline, usable)
        _check_equations(stencil, part, known)
        scaled = grid.enter(part, 1 / unit_of(part))

        def estimate(how: Settings, report: Progress) -> Samples:
            slope = grid.enter(first)
            np.clip(slope, low, high, out=slope)
            refine(scaled, [Unknown(stencil, slope, True, low, high)], how, report)
            return slope

        slope = estimate(how, part_of(report, 0, 0.7 if adapts else 1))
        if adapts and (noise := noise_in(scaled, Destructor(stencil, slope))):
            del slope
            scaled *= usable
            filter_in_place(scaled, noise.gain)
            wider = how._replace(radii=(2 * RECT1, rect3, 2 * RECT2))
            slope = estimate(wider if noise.is_strong else how, part_of(report, 0.7, 1))
        report(1)
        return grid.leave(slope)

    fields = (
        as_field(start, "the starting slope", samples.shape),
        known_samples(mask, samples.shape),
    )
    return each_slice(one, ndim, (samples, *fields), progress)


def pwdip2(
    data: ArrayLike,
    *,
    p0: ArrayLike | None = None,
    q0: ArrayLike | None = None,
    fixed: int | None = None,
    mask: ArrayLike | None = None,
    order: int = ORDER,
    nj1: int = 1,
    nj2: int = 1,
    rect1: int = 2 * RECT1,
    rect2: int = 2 * RECT2,
    reg: str = "shaping",
    eps: float | None = None,
    niter: int = NITER,
    liter: int | None = None,
    tol: float = TOLERANCE,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Samples:
    """Two local slopes for each panel, as (..., 2, trace, time).

    They go from `p0` and `q0`; a start that is not given is found by trial, and if both are found
    the greater comes first. `fixed=1` or `2` holds that slope at its start. The rest is as in
    `pwdip`.
    """
    samples = as_samples(data, 2)
    how = _settings((rect1, 1, rect2), reg, eps, niter, liter, tol)
    starts = [
        None if s is None else as_field(s, "a starting slope", samples.shape) for s in (p0, q0)
    ]
    if fixed is not None and starts[whole_number(fixed, "fixed", 1, 2) - 1] is None:
        raise SeisfiltError(f"slope {fixed} is to be held fixed, but no value was given for it")
    first, second = starts
    if (
        fixed is None
        and first is not None
        and second is not None
        and (nj1 * first == nj2 * second).all()
    ):
        raise SeisfiltError(
            "the two starting slopes are equal, so they could never part; change one"
        )

    def one(
        report: Progress, part: Samples, known: Array | None, *given: Samples | None
    ) -> Samples:
        grid = Grid(part.shape, threads)
        scaled, turn = (
            grid.enter(part, 1 / unit_of(part)),
            (1, 0) if given[0] is None and given[1] is not None else (0, 1),
        )
        both = stencils(grid, order, [(nj1, nj2)[k] for k in turn], known=_known(grid, part, known))
        _check_equations(both[1], part, known, "three")
        unknowns: list[Unknown] = []
        rest = scaled
        for k, stencil in zip(turn, both, strict=True):
            start = given[k]
            slope = grid.enter(scan.best_constant(rest, stencil) if start is None else start)
            if (
                start is None
                and unknowns
                and (slope * stencil.nj == unknowns[0].slope * both[0].nj).all()
            ):
                slope -= 0.25
            unknowns.append(Unknown(stencil, slope, fixed != k + 1))
            rest = Destructor(stencil, slope).forward(rest)
        refine(scaled, unknowns, how, report)
        pair = np.stack([grid.leave(unknowns[k].slope) for k in turn])
        swap = p0 is None and q0 is None and nj1 == nj2 and pair[0].mean() < pair[1].mean()
        return pair[::-1].copy() if swap else pair

    return each_slice(one, 2, (samples, known_samples(mask, samples.shape), *starts), progress)
