"""Boxes of samples in a raw binary file."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterator

import numpy as np

from seisfilt.core.axes import Region, extent
from seisfilt.core.checks import Array

MAX_TRANSFER = 1 << 30


def whole(shape: tuple[int, ...]) -> Region:
    """The region that covers `shape`."""
    return tuple(slice(0, n) for n in shape)


def runs(shape: tuple[int, ...], region: Region, box: Array) -> Iterator[tuple[int, memoryview]]:
    """(byte offset in the file, bytes of `box`) for each contiguous run of a region."""
    counts = extent(region)
    split = max((k for k in range(len(shape)) if counts[k] != shape[k]), default=0)
    strides = [box.itemsize * math.prod(shape[k + 1 :]) for k in range(split + 1)]
    outer = itertools.product(*(range(part.start, part.stop) for part in region[:split]))
    rows = box.reshape(math.prod(counts[:split]), -1).view("u1")
    for index, row in zip(outer, rows, strict=True):
        corner = (*index, region[split].start)
        yield sum(i * stride for i, stride in zip(corner, strides, strict=True)), row.data


def read_into(fd: int, buffer: memoryview, offset: int | None = None) -> int:
    """Fill `buffer`, from `offset` or from a stream; the count is short only at the end."""
    done = 0
    while done < len(buffer):
        part = [buffer[done : done + MAX_TRANSFER]]
        count = os.readv(fd, part) if offset is None else os.preadv(fd, part, offset + done)
        if not count:
            break
        done += count
    return done


def write_all(fd: int, buffer: memoryview | bytes, offset: int | None = None) -> None:
    """Write all of `buffer`, at `offset` or to a stream."""
    view, done = memoryview(buffer), 0
    while done < len(view):
        part = view[done : done + MAX_TRANSFER]
        done += os.write(fd, part) if offset is None else os.pwrite(fd, part, offset + done)


def consecutive(index: Array) -> Iterator[tuple[slice, slice]]:
    """(places in `index`, the values there) for each run that counts up by one; -1 is skipped."""
    breaks = np.flatnonzero((np.diff(index) != 1) | (index[:-1] < 0)) + 1
    for start, stop in itertools.pairwise([0, *breaks.tolist(), len(index)]):
        if index[start] >= 0:
            yield slice(start, stop), slice(int(index[start]), int(index[start]) + stop - start)
