"""Slopes by repeated linearisation (Fomel, equations 13-18).

    C'(s) ds d + C(s) d ~ 0                                                      (14, 16)

Each update ds is a smooth field. Shaping asks for that through a triangle smoother S,

    [lambda^2 (1/S - 1) + W^2] ds = -W r,
    W = C'(s) d,    r = C(s) d,    lambda^2 = mean(W^2) (1 + c |r|^2 / |d|^2),

and the paper through eps grad(ds) ~ 0 (15). Both are solved on a `Lattice`. Updates start far
smoother than asked, which finds the trend and carries it across dead zones; they end when the
residual stops falling, which is early on noisy data and late on clean data.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisfilt.core import smoothing
from seisfilt.core.checks import Samples
from seisfilt.core.progress import Progress, part_of
from seisfilt.core.solver import combine, conjugate_gradients, dot, warn_unconverged
from seisfilt.planewave.grid import Lattice
from seisfilt.planewave.operators import Destructor, Stencil

WIDER = (64, 16, 4)
"""The radii of the first updates, as multiples of those that were asked for."""
TOLERANCE = 0.005
SETTLED = 0.01
"""The fall in the residual's energy below which a wider radius has done its work."""
LINEAR_TOLERANCE = 0.03
LONGEST_STEP = 1.0
CAUTION = 8.0
"""c: how much stiffer an update is made by the share of the energy that is left undestroyed."""
EXACT = 1e-10
NEGLIGIBLE = 1e-5
"""A residual below this share of the data's energy is judged as if it were that large."""


class Settings(NamedTuple):
    """`radii` are along (time, line, trace). `eps` above 0 with `gradient` is the paper's."""

    radii: tuple[float, float, float]
    niter: int = 30
    liter: int = 20
    tol: float = TOLERANCE
    gradient: bool = False
    eps: float = 0.0
    wider: Sequence[int] = WIDER
    quiet: bool = False


class Unknown(NamedTuple):
    """One filter of a cascade, and the slope that it starts from, which is changed in place."""

    stencil: Stencil
    slope: Samples
    free: bool = True
    low: float = -np.inf
    high: float = np.inf

    @property
    def is_bounded(self) -> bool:
        """Whether the slope has a limit."""
        return self.low > -np.inf or self.high < np.inf


def _linearise(data: Samples, unknowns: Sequence[Unknown]) -> tuple[Samples, list[Samples]]:
    """The cascade's residual, and its derivative in each free slope."""
    changes: list[Samples] = []
    for stencil, slope, free, _, _ in unknowns:
        stage = Destructor(stencil, slope)
        changes = [stage.forward(change) for change in changes]
        if free:
            data, change = stage.linearised(data)
            changes.append(change)
        else:
            data = stage.forward(data)
    return data, changes


def _update(
    lattice: Lattice, residual: Samples, changes: Sequence[Samples], how: Settings, caution: float
) -> Samples:
    """The nodes of ds for each free slope."""
    count = len(changes)
    pull = np.stack([-lattice.means(change, residual) for change in changes])
    matrix = np.empty((count, *pull.shape), np.float32)
    for i, j in itertools.combinations_with_replacement(range(count), 2):
        matrix[i, j] = matrix[j, i] = lattice.means(changes[i], changes[j])
    level = float(np.trace(matrix).mean(dtype=np.float64)) / count
    if level < 1e-30:
        return np.zeros_like(pull)
    pull /= level * caution
    matrix /= level * caution
    stiffness = [(how.eps / step) ** 2 for step in lattice.steps]
    for k in range(count):
        matrix[k, k] += 1e-4 if how.gradient else 1e-4 + how.eps**2 - 1

    def apply(p: Samples, q: Samples) -> Samples:
        image = matrix[:, 0] * p[0]
        for k in range(1, count):
            image += matrix[:, k] * p[k]
        return combine(image, 1, smoothing.roughen(p, stiffness) if how.gradient else q, 1)

    shape = None if how.gradient else lattice.smooth
    step = conjugate_gradients(apply, pull, LINEAR_TOLERANCE, how.liter, shape).x
    return np.clip(step, -LONGEST_STEP, LONGEST_STEP, out=step)


def _descend(
    data: Samples, unknowns: Sequence[Unknown], lattice: Lattice, how: Settings, progress: Progress
) -> tuple[bool, Samples]:
    """Update until the residual stops falling: whether it did in time, and the updates' sum."""
    free = [unknown for unknown in unknowns if unknown.free]
    residual, changes = _linearise(data, unknowns)
    energy, total = dot(residual, residual), dot(data, data)
    moved = np.zeros((), np.float32)
    for iteration in range(how.niter):
        if energy <= EXACT * total:
            return True, moved
        caution = 1 if how.gradient else 1 + CAUTION * min(energy / total, 1)
        steps = _update(lattice, residual, changes, how, caution)
        before = [each.slope.copy() if each.is_bounded else None for each in free]
        taken = 0.0
        for share in 1, 0.5, 0.25, 0.1, 0:
            del residual, changes
            for each, start, step in zip(free, before, steps, strict=True):
                if start is None:
                    lattice.add((share - taken) * step, each.slope)
                else:
                    each.slope[...] = start
                    np.clip(
                        lattice.add(share * step, each.slope), each.low, each.high, out=each.slope
                    )
            residual, changes = _linearise(data, unknowns)  # noqa: RUF059 - for the next update
            lowered, taken = dot(residual, residual), share
            if lowered < energy:
                break
        moved = moved + taken * steps
        if not energy - lowered > max(how.tol * energy, how.tol * NEGLIGIBLE * total):
            return True, moved
        energy = lowered
        progress((iteration + 1) / how.niter)
    return False, moved


def _round_off(unknown: Unknown, nodes: Samples, coarse: Lattice, fine: Lattice) -> Samples:
    """Trade a change on `coarse` for one on `fine` without its corners, and return that one.

    Later updates would take the corners out only where the data is strong.
    """
    change, weight = (
        fine.smooth(fine.smooth(fine.means(coarse.field(each))))
        for each in (nodes, np.ones_like(nodes))
    )
    change /= np.maximum(weight, 1e-30)
    fine.add(change, coarse.add(-nodes, unknown.slope))
    if unknown.is_bounded:
        np.clip(unknown.slope, unknown.low, unknown.high, out=unknown.slope)
    return change


def refine(
    data: Samples, unknowns: Sequence[Unknown], how: Settings, progress: Progress | None = None
) -> None:
    """Change the free slopes so that their cascade destroys `data`, whose size is near 1."""
    grid, stages = unknowns[0].stencil.grid, (*how.wider, 1)
    lattices = [
        Lattice(grid, [max(radius, 2) * factor if factor > 1 else radius for radius in how.radii])
        for factor in stages
    ]
    free, carried = [each for each in unknowns if each.free], np.zeros((), np.float32)
    for k, factor in enumerate(stages):
        stage = (
            how._replace(tol=SETTLED, eps=how.eps * factor * how.gradient) if factor > 1 else how
        )
        report = part_of(progress, k / len(stages), (k + 1) / len(stages))
        settled, moved = _descend(data, unknowns, lattices[k], stage, report)
        if factor > 1 and (moved.ndim or carried.ndim):
            changes = zip(free, moved + carried, strict=True)
            carried = np.stack([_round_off(*each, *lattices[k : k + 2]) for each in changes])
    if not settled and not how.quiet and how.niter:
        warn_unconverged("the slopes", how.tol, how.niter)
