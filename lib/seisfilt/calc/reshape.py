"""Cutting, joining and transposing, with the axes kept true."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from seisfilt.core.axes import Axis, Dataset, padded, shape_of
from seisfilt.core.checks import sizes
from seisfilt.core.errors import SeisfiltError


def window(axis: Axis, k: int, keys: Mapping[str, float | None]) -> tuple[slice, Axis]:
    """The samples of axis `k` that f#, n#, j#, min# and max# select, and their axis."""
    first, count, jump, low, high = (keys.get(f"{key}{k}") for key in ("f", "n", "j", "min", "max"))
    step, start, stop, stride = axis.d or 1.0, int(first or 0), axis.n, int(jump or 1)
    if low is not None and high is not None and low > high:
        raise SeisfiltError(f"min{k}={low:g} is above max{k}={high:g}; exchange them")
    if step < 0:
        low, high = high, low
    if low is not None:
        if first is not None:
            raise SeisfiltError(f"f{k}= and a coordinate both say where axis {k} starts; drop one")
        start = max(start, math.ceil((low - axis.o) / step - 1e-4))
    if high is not None:
        stop = min(stop, math.floor((high - axis.o) / step + 1e-4) + 1)
    available = len(range(start, stop, stride))
    if not available or (count or 0) > available:
        raise SeisfiltError(
            f"the window on axis {k} reaches outside the data, which has n{k}={axis.n} from "
            f"{axis.o:g} to {axis.o + step * (axis.n - 1):g}"
        )
    n = int(count or available)
    d = None if axis.d is None else axis.d * stride
    return slice(start, start + n * stride, stride), axis._replace(
        n=n, o=axis.o + start * step, d=d
    )


def cut(source: Dataset, keys: Mapping[str, float | None]) -> Dataset:
    """A window of the data."""
    axes = padded(source.axes, 4)
    parts, new = zip(*(window(axis, k, keys) for k, axis in enumerate(axes, 1)), strict=True)
    kept = new[: len(source.axes)]
    return Dataset(source.data.reshape(shape_of(axes))[parts[::-1]].reshape(shape_of(kept)), kept)


def join(sources: Sequence[Dataset], k: int) -> Dataset:
    """Datasets one after another along axis `k`."""
    ndim = max(k, *(len(source.axes) for source in sources))
    arrays = [source.data.reshape(shape_of(padded(source.axes, ndim))) for source in sources]
    for array in arrays[1:]:
        if np.delete(array.shape, -k).tolist() != np.delete(arrays[0].shape, -k).tolist():
            raise SeisfiltError(
                f"cannot join {sizes(arrays[0].shape)} and {sizes(array.shape)} along axis {k}"
            )
    data, axes = np.concatenate(arrays, -k), list(padded(sources[0].axes, ndim))
    axes[k - 1] = axes[k - 1]._replace(n=data.shape[-k])
    return Dataset(data, tuple(axes))


def transpose(source: Dataset, first: int, second: int) -> Dataset:
    """The data with two axes exchanged."""
    axes = list(padded(source.axes, max(first, second)))
    data = source.data.reshape(shape_of(axes)).swapaxes(-first, -second)
    axes[first - 1], axes[second - 1] = axes[second - 1], axes[first - 1]
    return Dataset(data, tuple(axes))


def ring(source: Dataset, radius: float) -> Dataset:
    """Each map's values on a circle about zero, at every degree from axis 1 toward axis 2."""
    axes, degrees = padded(source.axes, 2), np.arange(361)
    reach = radius * np.cos(np.radians(degrees)), radius * np.sin(np.radians(degrees))
    places = [(along - axis.o) / (axis.d or 1.0) for along, axis in zip(reach, axes, strict=False)]
    if any(p.min() < 0 or p.max() >= axis.n - 1 for p, axis in zip(places, axes, strict=False)):
        raise SeisfiltError(f"a circle of radius={radius:g} about zero leaves the data")
    (i, j), (u, v) = np.floor(places).astype(int), np.mod(places, 1)
    rows = [(1 - u) * source.data[..., k, i] + u * source.data[..., k, i + 1] for k in (j, j + 1)]
    azimuth = Axis(len(degrees), 0.0, 1.0, "Azimuth", "degrees")
    return Dataset((1 - v) * rows[0] + v * rows[1], (azimuth, *axes[2:]))
