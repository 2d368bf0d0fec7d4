"""The destruction residual for given slopes, as a function and as a SciPy operator."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from seisfilt.core.checks import Array, ArrayLike, Samples, as_field, as_samples
from seisfilt.core.progress import Progress
from seisfilt.planewave.grid import Grid
from seisfilt.planewave.operators import ORDER, Cascade, Destructor, stencils
from seisfilt.planewave.slices import each_slice, known_samples

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator


def pwresid(
    data: ArrayLike,
    dip: ArrayLike,
    dip2: ArrayLike | None = None,
    *,
    crossline: bool = False,
    mask: ArrayLike | None = None,
    order: int = ORDER,
    nj: int = 1,
    nj2: int = 1,
    derivative: bool = False,
    adj: bool = False,
    threads: int | None = None,
) -> Samples:
    """What is left when events of slope `dip`, and then of `dip2`, are destroyed.

    The residual compares each trace with the next or, with `crossline`, each line with the next.
    It is zero where the filter would leave the data or touch a zero of `mask`. `derivative` gives
    its rate of change with `dip`, and `adj` applies the adjoint.
    """
    ndim = 3 if crossline else 2
    samples = as_samples(data, ndim)

    def one(_: Progress, part: Samples, known: Array | None, *slopes: Samples) -> Samples:
        grid = Grid(part.shape, threads)
        inside = None if known is None else grid.enter(known) != 0
        stages = stencils(grid, order, (nj, nj2)[: len(slopes)], crossline, inside)
        operator = Cascade(*map(Destructor, stages, map(grid.enter, slopes), (derivative, False)))
        return grid.leave((operator.adjoint if adj else operator.forward)(grid.enter(part)))

    dips = [as_field(each, "dip", samples.shape) for each in (dip, dip2) if each is not None]
    return each_slice(one, ndim, (samples, known_samples(mask, samples.shape), *dips), None)


def pwoperator(
    shape: Sequence[int],
    dip: ArrayLike,
    dip2: ArrayLike | None = None,
    *,
    crossline: bool = False,
    mask: ArrayLike | None = None,
    order: int = ORDER,
    nj: int = 1,
    nj2: int = 1,
    derivative: bool = False,
    threads: int | None = None,
) -> LinearOperator:
    """`pwresid` as a square SciPy `LinearOperator` on flattened arrays of `shape`."""
    from scipy.sparse.linalg import LinearOperator

    def apply(vector: Array, adj: bool = False) -> Samples:
        return pwresid(
            vector.reshape(shape), dip, dip2, crossline=crossline, mask=mask, order=order, nj=nj,
            nj2=nj2, derivative=derivative, adj=adj, threads=threads,
        ).ravel()  # fmt: skip

    size = apply(np.zeros(shape, np.float32)).size  # bad arguments fail here, not at first use
    return LinearOperator((size, size), apply, lambda vector: apply(vector, True), dtype=np.float32)
