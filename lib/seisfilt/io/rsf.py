"""RSF files in one call."""

from __future__ import annotations

import os
from collections.abc import Sequence

import numpy as np

from seisfilt.core.axes import Axis, Dataset, padded, shape_of
from seisfilt.core.checks import ArrayLike, as_array, sizes
from seisfilt.core.errors import SeisfiltError
from seisfilt.io.reader import Reader
from seisfilt.io.writer import Writer, format_of

STEPS = {"dt": "d1", "dx": "d2", "dy": "d3"}


def read(path: str | os.PathLike[str]) -> Dataset:
    """The samples and axes of an RSF file: `data, axes = read("shot.rsf")`.

    `axes[0]` is axis 1, time, which is the last axis of `data`. Samples keep their stored type.
    """
    with Reader(os.fspath(path)) as reader:
        return Dataset(reader.read_all(), reader.axes)


def write(
    path: str | os.PathLike[str],
    data: ArrayLike | Dataset,
    axes: Sequence[Axis] = (),
    *,
    data_format: str | None = None,
    pack: bool = False,
    datapath: str | None = None,
    **keys: object,
) -> None:
    """Write an RSF file: `write("out.rsf", data, axes)` or `write("out.rsf", data, d1=0.004)`.

    `keys` are further header entries. Floats are stored in single precision unless `data_format`
    says otherwise. `pack=True` makes one file, with the samples after the header.
    """
    if isinstance(data, Dataset):
        axes = axes or data.axes
        data = data.data
    for key in keys.keys() & STEPS:
        raise SeisfiltError(f"RSF has no {key}; write it as {STEPS[key]}=")
    array = np.atleast_1d(as_array(data, "the data"))
    if not array.size:
        raise SeisfiltError(f"there are no samples to write ({sizes(array.shape)})")
    full = (*axes, *(Axis(n) for n in array.shape[::-1][len(axes) :]))
    if shape_of(full) != shape_of(padded([Axis(n) for n in array.shape[::-1]], len(full))):
        raise SeisfiltError(
            f"the data has {sizes(array.shape)} but the axes have {sizes(shape_of(full))}; "
            "list them with time first"
        )
    if clash := [key for key in keys if key in ("in", "esize") or key.rstrip("123456789") == "n"]:
        raise SeisfiltError(f"{clash[0]} follows from the data; leave it out")
    with Writer(
        os.fspath(path),
        full,
        data_format or format_of(array.dtype),
        keys=keys,
        datapath=datapath,
        out="stdout" if pack else None,
    ) as writer:
        if not np.can_cast(array.dtype, writer.dtype, "same_kind") or writer.dtype.kind in "iu":
            _check_fit(array, writer.dtype)
        writer.write(array)


def _check_fit(array: ArrayLike, dtype: np.dtype[np.generic]) -> None:
    with np.errstate(invalid="ignore"):
        if np.iscomplexobj(array) or not np.array_equal(array, np.asarray(array).astype(dtype)):
            raise SeisfiltError(
                f"the data does not fit in {dtype.name}; choose a wider data_format"
            )
