"""Writing RSF so that a failure leaves nothing that looks whole.

Samples go to a temporary file, which takes its name at the end, and the header is written last.
Down a pipe the header must come first, and a failure leaves the stream short of what it says.
"""

from __future__ import annotations

import contextlib
import math
import os
from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np

from seisfilt.core.axes import Axis, Region, shape_of
from seisfilt.core.checks import Array
from seisfilt.core.errors import SeisfiltError
from seisfilt.io.header import END, FORMS, TYPES, Header, escape
from seisfilt.io.paths import binary_for, is_file, path_of, same_file, widen_pipe
from seisfilt.io.regions import runs, write_all


class Draft:
    """A file being made: `fd` is a temporary file until `commit` gives it the name `path`."""

    def __init__(self, path: str) -> None:
        self.path, self._direct = path, os.path.exists(path) and not os.path.isfile(path)
        if os.path.islink(path) and not self._direct:
            self.path = os.path.realpath(path)
        folder, name = os.path.split(self.path)
        hidden = os.path.join(folder, f".{name[:64]}.{os.urandom(4).hex()}.part")
        self.temporary = path if self._direct else hidden
        try:
            self.fd = os.open(self.temporary, os.O_WRONLY | os.O_CREAT, 0o666)
        except OSError as error:
            raise SeisfiltError(f"cannot write {path}: {error.strerror}") from None

    def commit(self) -> None:
        """Put the file in place."""
        fd, self.fd = self.fd, -1
        os.close(fd)
        if not self._direct:
            # Renaming over a file makes ext4 flush the new one first, and wait for it.
            with contextlib.suppress(FileNotFoundError):
                os.unlink(self.path)
            os.rename(self.temporary, self.path)

    def discard(self) -> None:
        """Remove what was not committed."""
        if self.fd >= 0:
            os.close(self.fd)
            self.fd = -1
        if not self._direct:
            with contextlib.suppress(FileNotFoundError):
                os.unlink(self.temporary)


class StandardOutput:
    """Standard output with `Draft`'s methods: a file behind it is emptied again on failure."""

    def __init__(self) -> None:
        if os.isatty(1):
            raise SeisfiltError("the output is a terminal; send it to a file with > or a pipe")
        self.fd, self._kept = 1, False
        self._start = os.fstat(1).st_size if is_file(1) else None
        widen_pipe(1)

    def commit(self) -> None:
        """Keep what was written."""
        self._kept = True

    def discard(self) -> None:
        """Take back what was not committed, where that can be done."""
        if not self._kept and self._start is not None:
            with contextlib.suppress(OSError):
                os.ftruncate(1, self._start)


def refuse_overwrite(path: str | None, protected: Sequence[str]) -> None:
    """Raise if writing to `path` would destroy one of the `protected` files."""
    if path and any(same_file(path, other) for other in protected):
        raise SeisfiltError(
            f"the output would overwrite {path}, which this run also uses; choose another name"
        )


class Writer:
    """An RSF file, or standard output when `path` is None. Use it in a `with` block.

    `out` is "stdout" to pack the samples after the header, or the name of the binary.
    `history` is the header to carry on. `protected` files are never overwritten.
    """

    def __init__(
        self,
        path: str | None,
        axes: Sequence[Axis],
        data_format: str = "native_float",
        *,
        history: Header | None = None,
        program: str = "write",
        keys: Mapping[str, object] | None = None,
        datapath: str | None = None,
        out: str | None = None,
        protected: Sequence[str] = (),
        header_only: bool = False,
    ) -> None:
        self.shape, self._header_only = shape_of(axes), header_only
        self.dtype, self._as_text = Header(f"data_format={data_format}", "the output").encoding()
        location = path_of(1) if path is None else path
        binary = None if header_only else _binary_name(location, datapath, out)
        self.files = [name for name in (location, binary) if name]
        for name in self.files:
            refuse_overwrite(name, protected)
        refuse_overwrite(binary, [location] if location else [])
        storage = {"data_format": data_format, "esize": 0 if self._as_text else self.dtype.itemsize}
        entries = {**(keys or {}), **storage, "in": binary or "stdin"}
        text = (history or Header()).extended(program, axes, entries)
        self._text = text.encode(errors="surrogateescape") + (b"\n" if binary else b"\n" + END)
        self._head = StandardOutput() if path is None else Draft(path)
        self._left = math.prod(self.shape)
        try:
            self._body = Draft(binary) if binary else None
        except BaseException:
            self._head.discard()
            raise

    def write(self, samples: Array) -> None:
        """Append the next samples."""
        if self._header_only:
            return
        flat = np.ascontiguousarray(samples, self.dtype).reshape(-1)
        if not self._body:
            self._write_header()
        payload = _as_text(flat) if self._as_text else flat.view("u1").data
        write_all((self._body or self._head).fd, payload)
        self._left -= flat.size

    def scatter(self) -> Scatter | None:
        """A way to write regions in any order, if the output is a binary of its own."""
        if not self._body or self._as_text or not is_file(self._body.fd):
            return None
        self._left = 0
        return Scatter(self._body.temporary, self.dtype)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        try:
            if failure is None:
                self._finish()
        finally:
            self._head.discard()
            if self._body:
                self._body.discard()

    def _write_header(self) -> None:
        text, self._text = self._text, b""
        write_all(self._head.fd, text)

    def _finish(self) -> None:
        if self._left and not self._header_only:
            raise SeisfiltError(f"the output lacks {self._left} of the samples that its axes need")
        if isinstance(self._head, Draft):  # an old header stays whole if the disk is full
            self._write_header()
        if self._body:
            self._body.commit()
        self._write_header()
        self._head.commit()


class Scatter:
    """A binary that takes regions in any order, from any thread or process."""

    def __init__(self, path: str, dtype: np.dtype[np.generic]) -> None:
        self.path, self.dtype = os.path.abspath(path), dtype

    def write(self, shape: tuple[int, ...], region: Region, samples: Array) -> None:
        """Store a region of an array of `shape`."""
        fd = os.open(self.path, os.O_WRONLY)
        try:
            for offset, buffer in runs(shape, region, np.ascontiguousarray(samples, self.dtype)):
                write_all(fd, buffer, offset)
        finally:
            os.close(fd)


def format_of(dtype: np.dtype[np.generic], form: str = "native") -> str:
    """The `data_format` that holds `dtype`; float64 and complex128 become single precision."""
    kinds = {"f": "float", "c": "complex", "b": "int", "i": "long", "u": "long"}
    exact = {code: name for name, code in reversed(TYPES.items()) if code != "f8"}
    name = exact.get(f"{dtype.kind}{dtype.itemsize}") or kinds.get(dtype.kind)
    if name is None or form not in FORMS:
        raise SeisfiltError(f"RSF cannot hold {form} samples of type {dtype}; convert them")
    return f"{form}_{name}"


def _binary_name(location: str | None, datapath: str | None, out: str | None) -> str | None:
    """Where the samples go, or None if they follow the header."""
    if out:
        return None if out == "stdout" else os.path.abspath(out)
    if location is None or (os.path.exists(location) and not os.path.isfile(location)):
        return None
    binary = binary_for(location, datapath)
    # Madagascar could not read a name that needs escapes, nor we one that is not UTF-8.
    return binary if escape(binary) == binary and binary.isprintable() else None


def _as_text(flat: Array) -> bytes:
    if flat.dtype.kind == "c":
        return "".join(f"{z.real:.9g} {z.imag:.9g}i\n" for z in flat.tolist()).encode()
    spec = {"f4": ".9g", "f8": ".17g"}.get(flat.dtype.str[1:], "d")
    return "".join(f"{value:{spec}}\n" for value in flat.tolist()).encode()
