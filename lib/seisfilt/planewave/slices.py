"""Applying a method for one panel or cube to each of many."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from seisfilt.core.checks import Array, ArrayLike, Samples, as_samples, broadcasts, sizes
from seisfilt.core.errors import SeisfiltError
from seisfilt.core.progress import Progress, part_of


def each_slice(
    method: Callable[..., Samples],
    ndim: int,
    arrays: Sequence[Array | None],
    progress: Progress | None,
) -> Samples:
    """method(progress, *slices) over the leading axes of the first array; the others broadcast."""
    shape = np.shape(arrays[0]) if arrays[0] is not None else ()
    outer, results = shape[: len(shape) - ndim], []
    for k, index in enumerate(np.ndindex(outer)):
        report = part_of(progress, k / math.prod(outer), (k + 1) / math.prod(outer))
        parts = (None if a is None else np.broadcast_to(a, shape)[index] for a in arrays)
        results.append(method(report, *parts))
    whole = results[0] if len(results) == 1 else np.stack(results)
    return whole.reshape(*outer, *results[0].shape)


def known_samples(mask: ArrayLike | None, shape: tuple[int, ...]) -> Array | None:
    """A mask as booleans, which broadcast to `shape`; at least one is true."""
    if mask is None:
        return None
    known = as_samples(mask, 0, "mask") != 0
    if not broadcasts(known.shape, shape):
        raise SeisfiltError(
            f"mask has {sizes(known.shape)} but the data has {sizes(shape)}; they must match"
        )
    if not known.any():
        raise SeisfiltError("the mask is empty: no sample is marked as known; non-zero means known")
    return known


def live_traces(samples: Samples) -> Array:
    """False on traces that are all zero, shaped to broadcast."""
    return np.asarray(samples.any(axis=-1, keepdims=True))
