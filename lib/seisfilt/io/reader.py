"""Reading RSF: from a file at any place, or from a pipe in order."""

from __future__ import annotations

import math
import os
from typing import Self

import numpy as np

from seisfilt.core.axes import Axis, Region, extent, shape_of, step_of
from seisfilt.core.checks import Array, sizes
from seisfilt.core.errors import SeisfiltError, warn
from seisfilt.io.ascii import AsciiSamples
from seisfilt.io.header import END, MAX_HEADER, Header
from seisfilt.io.paths import find_binary, is_file, path_of, widen_pipe
from seisfilt.io.regions import read_into, runs, whole
from seisfilt.io.text import decode


class Binary:
    """Samples at a known place in a file. It holds no descriptor, so it can go to a worker."""

    def __init__(self, path: str, start: int, dtype: np.dtype[np.generic]) -> None:
        self.path, self.start, self.dtype = path, start, dtype

    def read(self, shape: tuple[int, ...], region: Region) -> Array:
        """A region of the samples, seen as an array of `shape`."""
        box = np.empty(extent(region), self.dtype)
        with open(self.path, "rb", buffering=0) as file:
            for offset, buffer in runs(shape, region, box):
                if read_into(file.fileno(), buffer, self.start + offset) < len(buffer):
                    raise SeisfiltError(f"{self.path} became shorter while it was being read")
        return _native(box)


class Reader:
    """An RSF file, or standard input when `path` is None.

    `binary` is set where samples can be read in any order; otherwise `read` gives them in turn.
    `begun` is a descriptor that is open on `path` already, and the bytes taken from it so far.
    """

    def __init__(
        self,
        path: str | None = None,
        *,
        header_only: bool = False,
        begun: tuple[int, bytes] | None = None,
    ) -> None:
        fd, start = begun or (0, b"")
        self._fd = os.dup(fd) if begun or path is None else os.open(path, os.O_RDONLY)
        self.binary: Binary | None = None
        self._ascii: AsciiSamples | None = None
        self._done = 0
        try:
            self.name = "the input" if path is None else path
            self.path = path_of(self._fd)
            self.files = [self.path] if self.path else []
            """The files that writing to would destroy this input."""
            text, self._ahead, packed = _read_header(self._fd, self.name, start)
            self.header = Header(decode(text), self.name)
            self.axes = self.header.axes()
            self.shape = shape_of(self.axes)
            self.dtype, as_text = self.header.encoding()
            if not header_only:
                self._open_samples(packed, as_text)
        except BaseException:
            self.close()
            raise

    def axis(self, k: int) -> Axis:
        """Axis `k`, counted from 1, with time in seconds."""
        return self.header.axis(1).in_seconds() if k == 1 else self.header.axis(k)

    def step(self, k: int) -> float:
        """The step of axis `k`, or an error if the header has none."""
        return step_of([self.header.axis(i) for i in range(1, k + 1)], k)

    def read(self, shape: tuple[int, ...]) -> Array:
        """The next samples in the file, as an array of `shape`."""
        count, total = math.prod(shape), math.prod(self.shape)
        if self.binary:
            flat = self.binary.read((total,), (slice(self._done, self._done + count),))
        elif self._ascii:
            flat = self._ascii.read(count)
        else:
            flat = self._from_stream(count)
        self._done += flat.size
        if flat.size < count:
            raise SeisfiltError(
                f"{self.name} is short: it ends after {self._done} of the {total} samples that "
                f"{sizes(self.shape)} needs; see whether what wrote it failed"
            )
        return flat.reshape(shape)

    def read_all(self) -> Array:
        """Every sample. From a stream, memory is taken only as samples arrive."""
        if self.binary:
            return self.binary.read(self.shape, whole(self.shape))
        total, chunk = math.prod(self.shape), 1 << 22
        parts = [self.read((min(chunk, total - done),)) for done in range(0, total, chunk)]
        return np.concatenate(parts).reshape(self.shape)

    def close(self) -> None:
        """Release the file."""
        if self._fd >= 0:
            os.close(self._fd)
            self._fd = -1

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def _open_samples(self, packed: bool, as_text: bool) -> None:
        named, path = self.header.keys.get("in"), self.path
        if not packed or named not in (None, "", "stdin", "stdout"):
            if not named or named in ("stdin", "stdout"):
                raise SeisfiltError(
                    f"{self.name} is a header with no samples after it and no in= naming a binary"
                )
            path = find_binary(named, self.path, self.name)
            if os.path.isdir(path):
                raise SeisfiltError(f"{self.name} has in={named}, which is a folder; mend it")
            self.files.append(path)
            self.close()
            self._fd, self._ahead = os.open(path, os.O_RDONLY), b""
        if as_text:
            self._ascii = AsciiSamples(self._fd, self._ahead, self.dtype, self.name)
        elif is_file(self._fd):
            start = os.lseek(self._fd, 0, os.SEEK_CUR) - len(self._ahead)
            self._check_size(os.fstat(self._fd).st_size - start)
            if path:
                self.binary = Binary(path, start, self.dtype)

    def _check_size(self, found: int) -> None:
        needed = math.prod(self.shape) * self.dtype.itemsize
        counts = f"it has {found} bytes of samples, and {sizes(self.shape)} needs {needed}"
        if found < needed:
            raise SeisfiltError(f"{self.name} is short: {counts}; restore it or mend the header")
        if found > needed:
            warn(f"{self.name} is longer than its header says: {counts}; the rest is not read")

    def _from_stream(self, count: int) -> Array:
        flat = np.empty(count, self.dtype)
        buffer = flat.view("u1").data
        early, self._ahead = self._ahead[: len(buffer)], self._ahead[len(buffer) :]
        buffer[: len(early)] = early
        found = len(early) + read_into(self._fd, buffer[len(early) :])
        return _native(flat[: found // flat.itemsize])


def _native(array: Array) -> Array:
    if array.dtype.isnative:
        return array
    return array.byteswap(inplace=True).view(array.dtype.newbyteorder("="))


def _read_header(fd: int, name: str, start: bytes) -> tuple[bytes, bytes, bool]:
    """The header's bytes, the samples read past it, and whether samples follow it at all."""
    widen_pipe(fd)
    raw = bytearray()
    while len(raw) <= MAX_HEADER:
        try:
            chunk = start if start and not raw else os.read(fd, 1 << 16)
        except IsADirectoryError:
            raise SeisfiltError(f"{name} is a folder; name an RSF file") from None
        raw += chunk
        end = raw.find(END, max(len(raw) - len(chunk) - len(END), 0))
        if end >= 0:
            return bytes(raw[:end]), bytes(raw[end + len(END) :]), True
        if not raw:
            raise SeisfiltError(
                f"{name} is empty; see whether what wrote it failed, or the output was sent to it"
            )
        if not chunk:
            return bytes(raw), b"", False
    raise SeisfiltError(
        f"{name} is not an RSF file: its header runs past {MAX_HEADER >> 20} MB; "
        "sffromsegy converts SEG-Y and SU"
    )
