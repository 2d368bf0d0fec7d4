"""Filters on Dask arrays: by gather, which is exact, or by overlapping blocks of a cube."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import dask.array
import numpy as np

from seisfilt.api.catalogue import Entry
from seisfilt.core.checks import Array, broadcasts, sizes
from seisfilt.core.errors import SeisfiltError

da: Any = dask.array


def apply_lazily(
    function: Callable[..., Array], entry: Entry, first: str, given: dict[str, Any]
) -> Any:
    """A Dask array of the result. `given` has every argument, and `first` names the data."""
    data, whole = given[first], entry.axes(given)
    whole = min(whole, data.ndim) if "velocity" in given else whole  # one trace is a gather
    if data.ndim < whole:
        raise SeisfiltError(f"the input has {sizes(data.shape)}, but needs {whole} axes")
    chunks, depth = list(data.chunks), dict.fromkeys(range(data.ndim), 0)
    for axis in range(data.ndim - whole, data.ndim):
        n = data.shape[axis]
        if (
            whole == 3
            and axis < data.ndim - 1
            and 0 < 2 * entry.halo <= n
            and len(chunks[axis]) > 1
        ):
            chunks[axis] = da.overlap.ensure_minimum_chunksize(entry.halo, chunks[axis])
            depth[axis] = entry.halo * (len(chunks[axis]) > 1)
        else:
            chunks[axis] = (n,)
    names = [first, *(name for name in entry.fields if np.ndim(given[name]))]
    arrays = [_aligned(name, given.pop(name), data.shape, chunks, depth) for name in names]
    given["threads"] = given["threads"] or 1  # Dask has a thread for each core already

    def block(*parts: Array) -> Array:
        named = {
            n: part[..., 0] if n == "offset" else part for n, part in zip(names, parts, strict=True)
        }
        return function(**named, **given)

    layout: dict[str, Any] = {"chunks": arrays[0].chunks}
    if entry.reshape:
        inner = entry.reshape(given, data.shape[-2:])
        layout = {"chunks": (*chunks[:-2], *((n,) for n in inner))}
        layout["new_axis"] = [data.ndim - 2] if len(inner) > 2 else None
    meta = np.empty((0,) * len(layout["chunks"]), np.float32)
    result = da.map_blocks(block, *arrays, dtype=np.float32, meta=meta, **layout)
    return da.overlap.trim_internal(result, depth, "none") if any(depth.values()) else result


def _aligned(
    name: str, value: Any, shape: tuple[int, ...], chunks: Sequence[Any], depth: dict[int, int]
) -> Any:
    """An argument in the data's blocks, with their overlap, but unexpanded where it broadcasts."""
    array = da.asarray(value)
    array = array[..., None] if name == "offset" else array
    own = (1,) * (len(shape) - array.ndim) + array.shape
    if not broadcasts(own, shape):
        raise SeisfiltError(
            f"{name} has {sizes(np.shape(value))} but the data has {sizes(shape)}; each axis must "
            "match or be 1"
        )
    array = array.reshape(own).rechunk(
        tuple(c if n > 1 else 1 for n, c in zip(own, chunks, strict=True))
    )
    needed = {axis: halo * (own[axis] > 1) for axis, halo in depth.items()}
    return da.overlap.overlap(array, needed, "none") if any(needed.values()) else array
