"""Signal from coherent noise, by slope and by local frequency (Fomel, equations 19-23).

    minimise |S (d - n)|^2 + eps^2 |N n|^2,        signal = d - n

S and N destroy the signal's slope and the noise's and, if asked, their local frequencies too.
Slopes that are not given come from the paper's recipe: a low pass is a first guess at the noise
and gives its slope, and the signal's is the slope of what that leaves. The noise is then also
confined to where the guess is strong.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from seisfilt.core import smoothing
from seisfilt.core.checks import (
    ArrayLike,
    Samples,
    as_field,
    as_samples,
    time_step,
    whole_number,
)
from seisfilt.core.errors import SeisfiltError
from seisfilt.core.progress import Progress, part_of
from seisfilt.core.solver import check_tolerance, conjugate_gradients
from seisfilt.planewave import scan
from seisfilt.planewave.estimate import Settings, Unknown, refine
from seisfilt.planewave.grid import Grid, Lattice, unit_of
from seisfilt.planewave.inversion import Normal, whitener
from seisfilt.planewave.operators import (
    ORDER,
    Cascade,
    Destructor,
    Notch,
    Operator,
    Stencil,
    Weight,
)
from seisfilt.planewave.slices import each_slice, live_traces

NITER, TOLERANCE = 5000, 1e-6
GUESSED_TOLERANCE = 2e-3
"""The default with a guess at the noise, which is not good enough to repay more."""
RECT2 = 6
DAMPING, SHORT = 0.02, 0.1
ALONE = 0.1
"""Weight of a frequency filter on its own, which decides where the two slopes are the same."""
LOUDER = 0.4
"""Guessed noise is taken to be the stronger part, so its terms have this much of the weight."""

Sides: TypeAlias = tuple[list[Operator], list[Operator]]
"""The terms that act on the signal, and those that act on the noise."""


class Recipe(NamedTuple):
    """The checked arguments of `pwsep`. `cut` is a share of Nyquist."""

    eps: float
    frequency: bool
    cut: float | None
    order: int
    njs: tuple[int, int]
    rect1: int | None
    rect2: int
    threads: int | None


def _slope_of(
    grid: Grid, data: Samples, steepest: float, how: Recipe, radii: tuple[int, int, int]
) -> Destructor:
    """The filter for the dominant slope, stretched as far as that needs."""
    data = scan.balanced(grid, data, [3 * radius for radius in radii])
    lags = scan.best_lags(grid, data, math.ceil(steepest), [2 * radius for radius in radii])
    typical = np.percentile(np.abs(lags[:, : grid.columns]), 95)
    nj = max(
        min(
            math.ceil(typical / (2 * how.order)),
            int(0.4 / scan.centroid(data)),
            grid.nt // (8 * how.order),
        ),
        1,
    )
    stencil = Stencil(grid, how.order, nj)
    most = min(steepest / nj, stencil.limit + 0.5)  # beyond, the taps grow without bound
    unknown = Unknown(stencil, np.clip(lags / np.float32(nj), -most, most), True, -most, most)
    refine(data, [unknown], Settings(radii, wider=(4,), quiet=True))
    return Destructor(stencil, unknown.slope)


def _notch(lattice: Lattice, guess: Samples) -> Notch:
    """The three-term filter that best destroys `guess` locally, with a gain of 1 at 0 Hz."""
    change = np.diff(guess, axis=0, append=guess[-1:])
    rate, power = lattice.power(change), lattice.power(guess)
    floor = 1e-3 * power.mean() + 1e-30
    square = (rate + floor * rate.mean() / (power.mean() + 1e-30)) / (power + floor)  # 2 - 2 cos w
    square = np.clip(lattice.field(square), 1e-4, 4)
    return Notch(lattice.grid, 1 - square / 2, 1 / square)


def _by_slope(grid: Grid, filters: Sequence[Destructor]) -> Sides:
    """Each filter with a faint short one, which pins what it leaves free at the traces' ends."""
    short = [
        Cascade(Destructor(Stencil(grid, 1, f.stencil.nj), f.slope), Weight(SHORT)) for f in filters
    ]
    return [filters[0], short[0]], [filters[1], short[1]]


def _by_guess(
    grid: Grid, data: Samples, filters: Sequence[Destructor | None], how: Recipe
) -> Sides:
    """The terms that a low-pass guess at the noise leads to."""
    cut = how.cut or min(
        2 * scan.centroid(data), scan.centroid(scan.balanced(grid, data, (grid.nt / 8, 1, 1)))
    )
    guess, period = scan.low_passed(data, cut), 2 / cut
    rest, radii = data - guess, (how.rect1 or max(round(1.5 * period), 2), 1, how.rect2)
    signal: Operator = filters[0] or _slope_of(
        grid, scan.low_passed(rest, min(4 * cut, 1)), period / 6, how, radii
    )
    noise: Operator = filters[1] or _slope_of(grid, guess, period, how, radii)
    sides: Sides = [signal], [noise]
    if how.frequency:
        wide = Lattice(grid, [4 * radius for radius in radii])
        for side, part in zip(sides, (rest, guess), strict=True):
            notch = _notch(wide, part)
            side[:] = Cascade(notch, side[0]), Cascade(notch, Weight(ALONE))
    lattice = Lattice(grid, radii)
    quiet = lattice.power(rest) / (lattice.power(guess) + 1e-30)
    window = Weight(lattice.field(0.3 * np.sqrt(0.03 + np.minimum(quiet, 100))))
    return sides[0], [*sides[1], window]


def _levelling(panel: Samples) -> Samples:
    """A smooth gain in time, so that a raw record's weak late part counts in the tolerance."""
    nt = panel.shape[1]
    power = np.square(panel).mean(axis=0)
    step = max(nt // 24, 1)
    nodes = smoothing.restrict(power, 0, step)
    level = smoothing.blur(np.log(nodes + 1e-6 * nodes.max() + 1e-30), [1])
    return np.exp(-0.5 * smoothing.prolong(level - level.max(), 0, step, np.zeros(nt, np.float32)))


def _noise(
    panel: Samples,
    dips: Sequence[Samples | None],
    how: Recipe,
    tol: float,
    niter: int,
    progress: Progress,
) -> Samples:
    grid, unit = Grid(panel.shape, how.threads), unit_of(panel)
    filters = [
        None if dip is None else Destructor(Stencil(grid, how.order, nj), grid.enter(dip))
        for dip, nj in zip(dips, how.njs, strict=True)
    ]
    known = [each for each in filters if each]
    exact = len(known) == 2 and not how.frequency
    gain = np.float32(1) if exact else _levelling(panel / unit)
    data = grid.enter(panel / unit * gain)
    of_signal, of_noise = _by_slope(grid, known) if exact else _by_guess(grid, data, filters, how)
    weight = Weight(how.eps if exact else LOUDER * how.eps)
    terms = [*of_signal, *(Cascade(term, weight) for term in of_noise)]
    found = conjugate_gradients(
        Normal(grid, terms, exact * DAMPING * math.hypot(1, how.eps)),
        Normal(grid, of_signal, exact * DAMPING)(data),
        tol,
        niter,
        whitener(grid, terms) if how.frequency else None,
        part_of(progress, 0.1, 1),
    )
    noise = grid.leave(found.or_warn("the separation", tol, niter), unit) / gain
    if exact:
        # A constant has every slope. Share it so that neither part has more of it than the other,
        # under a taper that keeps events cut by the ends of the traces from counting.
        taper = 1 - np.linspace(-1, 1, grid.nt + 2)[1:-1] ** 2
        noise -= np.average((noise - panel / 2).mean(axis=0), weights=taper)
    return noise


def pwsep(
    data: ArrayLike,
    sdip: ArrayLike | None = None,
    ndip: ArrayLike | None = None,
    *,
    eps: float = 1.0,
    frequency: bool | None = None,
    fcut: float | None = None,
    dt: float | None = None,
    order: int = ORDER,
    nj1: int = 1,
    nj2: int = 1,
    rect1: int | None = None,
    rect2: int = RECT2,
    niter: int = NITER,
    tol: float | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Samples:
    """The signal of each panel; the input less it is the noise.

    `sdip` and `ndip` are the slopes of signal and noise, in units of `nj1` and `nj2` samples. One
    that is not given is estimated, taking what lies below `fcut` Hz as a first guess at the noise.
    `frequency` uses local frequency as well as slope; by default it does when `ndip` is estimated.
    A larger `eps` removes less.
    """
    samples = as_samples(data, 2)
    cut = None if fcut is None else 2 * fcut * time_step(dt)
    if cut is not None and not 0 < cut < 1:
        raise SeisfiltError(f"fcut={fcut:g} must be above 0 and below Nyquist")
    if not 1e-6 <= eps <= 1e6:
        raise SeisfiltError(f"eps={eps:g} must be from 1e-6 to 1e6")
    dips = [
        None if dip is None else as_field(dip, name, samples.shape)
        for name, dip in (("sdip", sdip), ("ndip", ndip))
    ]
    by_frequency = ndip is None if frequency is None else frequency
    if (
        dips[0] is not None
        and dips[1] is not None
        and not by_frequency
        and (nj1 * dips[0] == nj2 * dips[1]).all()
    ):
        raise SeisfiltError("sdip and ndip are equal, so slope cannot tell signal from noise")
    rect1 = None if rect1 is None else whole_number(rect1, "rect1", 1)
    how = Recipe(
        eps, by_frequency, cut, order, (nj1, nj2), rect1, whole_number(rect2, "rect2", 1), threads
    )
    usual = GUESSED_TOLERANCE if sdip is None or ndip is None or by_frequency else TOLERANCE
    limits = check_tolerance(usual if tol is None else tol), whole_number(niter, "niter", 1)

    def one(
        report: Progress, panel: Samples, signal: Samples | None, noise: Samples | None
    ) -> Samples:
        return (panel - _noise(panel, (signal, noise), how, *limits, report)) * live_traces(panel)

    return each_slice(one, 2, (samples, *dips), progress)
