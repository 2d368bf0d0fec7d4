"""Trace interpolation beyond aliasing (Fomel, "Trace interpolation beyond aliasing").

1. Find the dominant slope on the traces as given, with the filter stretched by the factor. It
   starts from a scan of local correlations, so it never begins beside an aliased minimum.
2. Hold it, and find a second slope in the same way in what the first leaves. Where refining both
   together then destroys most of that, the two slopes are real, and are kept as refined.
3. Shrink both filters back, and fill the new traces: minimise |C2 C1 m|^2 + |w C1 m|^2.

w^2 grows with the share of C1 d that C2 leaves. So one slope decides where there is no second
one, and also at frequencies where the two alias onto each other. Where the same two
slopes explain the whole panel, w is 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisfilt.core.blend import blend
from seisfilt.core.checks import Array, ArrayLike, Samples, as_samples, whole_number
from seisfilt.core.errors import SeisfiltError
from seisfilt.core.progress import Progress, part_of
from seisfilt.core.solver import check_tolerance
from seisfilt.planewave import scan
from seisfilt.planewave.estimate import Settings, Unknown, refine
from seisfilt.planewave.fill import TIGHTEST, fill_in
from seisfilt.planewave.grid import Grid, Lattice, unit_of
from seisfilt.planewave.inversion import Normal
from seisfilt.planewave.operators import (
    ORDER,
    Cascade,
    Destructor,
    Stencil,
    Weight,
    stencils,
)
from seisfilt.planewave.slices import each_slice, live_traces

MAX_FACTOR, MAX_ORDER, STEEPEST = 4, 10, 10.0
RECT1, RECT2 = 24, 8
NITER, TOLERANCE = 5000, 1e-3
DAMPING = 0.1
WIDER = (16, 4)
LOCAL, BROAD = 3, 24
"""The widths of the scans, in radii."""
REAL_PAIR = 0.3
"""The share of the first slope's residual below which a second slope counts as real."""
NO_PAIR = 0.8
"""From this share to twice it, the second slope gives way to the first."""
STEADY = 0.04
"""The share below which one pair of slopes, followed through the whole panel, explains it."""
STEEP_SHARE = 0.02
"""The share of the energy whose slopes may be too steep for the default order."""


class Recipe(NamedTuple):
    """The checked arguments of `pwinterp`."""

    factor: int
    order: int | None
    steepest: float
    radii: tuple[int, int, int]
    threads: int | None

    def times(self, factor: int) -> tuple[int, int, int]:
        """The radii, widened."""
        return factor * self.radii[0], 1, factor * self.radii[2]


def _scanned(grid: Grid, data: Samples, how: Recipe, window: int) -> Samples:
    """The slope that a scan `window` radii wide finds."""
    lags = scan.best_lags(grid, data, round(how.factor * how.steepest), how.times(window))
    return lags / np.float32(how.factor)


def _in_turn(
    data: Samples, places: Sequence[Stencil], how: Recipe, window: int, first: Samples | None = None
) -> list[Unknown]:
    """Each slope from what the one before leaves, starting from a scan; `first` is one made."""
    unknowns = []
    for k, stencil in enumerate(places):
        slope = _scanned(stencil.grid, data, how, window) if k or first is None else first
        unknowns.append(Unknown(stencil, slope, True, -how.steepest, how.steepest))
        radii = how.times(max(1 + k, window // 4))
        refine(data, unknowns[-1:], Settings(radii, wider=WIDER, quiet=True))
        data = Destructor(stencil, slope).forward(data)
    return unknowns


def _jointly(data: Samples, pair: Sequence[Unknown], how: Recipe) -> Samples:
    """Refine both slopes together, and return what they leave."""
    refine(data, pair, Settings(how.times(2), wider=WIDER, quiet=True))
    return Cascade(*(Destructor(each.stencil, each.slope) for each in pair)).forward(data)


def _estimate(panel: Samples, how: Recipe) -> tuple[int, list[Array]]:
    """The order to fill with; and both slopes and the weight w, on the output's traces."""
    grid = Grid(panel.shape, how.threads)
    # A stretched filter repeats beyond its own Nyquist, so it must not see those frequencies.
    data = scan.low_passed(grid.enter(panel, 1 / unit_of(panel)), 0.9 / how.factor)
    data = scan.balanced(grid, data, how.times(8))
    first = _scanned(grid, data, how, LOCAL)
    order = how.order or _order_for(panel, grid.leave(first))
    longer = max(min(order + 1, (grid.nt - 1) // (8 * how.factor)), 1)
    places = stencils(grid, longer, [how.factor] * 2, known=grid.row(live_traces(panel)))
    local, lattice = _in_turn(data, places, how, LOCAL, first), Lattice(grid, how.times(2))
    slopes = np.stack([unknown.slope for unknown in local])
    alone = lattice.power(Destructor(places[0], slopes[0]).forward(data)) + 1e-20
    share = np.full_like(alone, np.inf)
    # Local scans change places wherever the dominant event changes; broad ones do not.
    for pair, limit in (local, REAL_PAIR), (_in_turn(data, places, how, BROAD), REAL_PAIR / 6):
        own = lattice.power(_jointly(data, pair, how)) / alone
        is_pair = own < np.minimum(limit, 4 * share)
        slopes += lattice.field(is_pair) * (np.stack([each.slope for each in pair]) - slopes)
        share = np.where(is_pair | np.isinf(share), own, share)
    slopes[1] += lattice.field(np.clip(share / NO_PAIR - 1, 0, 1)) * (slopes[0] - slopes[1])
    weight = lattice.field(np.sqrt(0.003 + 3 * np.minimum(share, 4)))
    if (share * alone).sum() < 2 * STEADY * alone.sum():
        pair = _in_turn(data, places, how, 4 * max(panel.shape))
        if lattice.power(_jointly(data, pair, how)).sum() < STEADY * alone.sum():
            slopes, weight = np.stack([each.slope for each in pair]), 0 * weight
    fields = (slopes[0], 1), (slopes[1], 2), (weight, 2)
    return order, [_spread(grid.leave(field), span, how.factor) for field, span in fields]


def _order_for(panel: Samples, slope: Samples) -> int:
    """The least order, from the usual one up, that serves the slopes of nearly all the energy."""
    steepness, energy = np.abs(slope), np.square(panel / unit_of(panel))
    for order in range(ORDER, MAX_ORDER):
        if energy[steepness > 2 * order + 1.5].sum() <= STEEP_SHARE * energy.sum():
            return order
    return MAX_ORDER


def _spread(field: Array, span: int, factor: int) -> Array:
    """A field on the output's traces. Its value at a trace describes the `span` steps after it."""
    last = len(field) - 1 - span
    place = np.clip(
        (np.arange((len(field) - 1) * factor + 1) + span / 2) / factor - span / 2, 0, last
    )
    return blend(field[: last + 1], place)


def _densify(
    panel: Samples, how: Recipe, tol: float | None, niter: int, progress: Progress
) -> Samples:
    order, fields = _estimate(panel, how)
    tol = tol or (TOLERANCE if fields[2].any() else TIGHTEST)
    # Unknown samples above and below the traces let the filters reach every real one.
    margin = 4 * order
    *dips, weight = (np.pad(field, ((0, 0), (margin, margin)), "edge") for field in fields)
    dense, known = np.zeros_like(weight), np.zeros(weight.shape, bool)
    dense[:: how.factor, margin:-margin], known[:: how.factor, margin:-margin] = (
        panel,
        live_traces(panel),
    )
    grid, unit = Grid(dense.shape, how.threads), unit_of(panel)
    first, second = map(Destructor, stencils(grid, order, (1, 1)), map(grid.enter, dips))
    normal = Normal(
        grid, [Cascade(first, second), Cascade(first, Weight(grid.enter(weight)))], DAMPING
    )
    new = fill_in(
        grid.enter(dense, 1 / unit),
        grid.enter(~known),
        normal,
        tol,
        niter,
        part_of(progress, 0.4, 1),
    )
    out = grid.leave(new.or_warn("the interpolation", tol, niter), unit)[:, margin:-margin].copy()
    out[:: how.factor] = panel
    return out


def pwinterp(
    data: ArrayLike,
    factor: int = 2,
    *,
    order: int | None = None,
    steepest: float = STEEPEST,
    rect1: int = RECT1,
    rect2: int = RECT2,
    slopes: bool = False,
    niter: int = NITER,
    tol: float | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Samples:
    """Put `factor` - 1 new traces between each pair of traces, which come back unchanged.

    Slopes of either sign are found up to `steepest` samples per output trace. `rect1` and `rect2`
    smooth them, in samples and given traces. `slopes=True` returns the two slope fields,
    (..., 2, trace, time), in place of the traces. By default `order` is 2, or what the slopes need.
    """
    samples = as_samples(data, 2)
    if not 0 < steepest <= 1000:
        raise SeisfiltError(f"steepest={steepest:g} must be above 0 and at most 1000")
    how = Recipe(
        whole_number(factor, "factor", 2, MAX_FACTOR),
        None if order is None else whole_number(order, "order", 1, MAX_ORDER),
        steepest,
        (whole_number(rect1, "rect1", 1), 1, whole_number(rect2, "rect2", 1)),
        threads,
    )
    limits = None if tol is None else check_tolerance(tol), whole_number(niter, "niter", 1)
    if samples.shape[-2] < 3 or samples.shape[-1] <= 4 * factor:
        raise SeisfiltError(f"interpolation needs at least 3 traces of {4 * factor + 1} samples")

    def one(report: Progress, panel: Samples) -> Samples:
        if slopes:
            return np.stack(_estimate(panel, how)[1][:2])
        return _densify(panel, how, *limits, report)

    return each_slice(one, 2, [samples], progress)
