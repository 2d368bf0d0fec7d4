"""An open SEG-Y or SU file: its traces, header words and time axis."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence

import numpy as np

from seisfilt.core.axes import Axis
from seisfilt.core.checks import Array, Samples
from seisfilt.core.errors import SeisfiltError, warn
from seisfilt.io.regions import read_into
from seisfilt.io.segy import layout, samples
from seisfilt.io.segy.words import word

CHUNK = 4 << 20
"""Bytes of traces handled at a time."""


class TraceFile:
    """The file open as `fd`. A cut last trace is an error, unless `partial`."""

    def __init__(
        self,
        fd: int,
        name: str,
        *,
        endian: str | None = None,
        code: int | None = None,
        su: bool | None = None,
        partial: bool = False,
    ) -> None:
        self.fd, self.name = fd, name
        self.layout = found = layout.detect(fd, name, endian, code, su)
        counts = (
            f"{name} has {found.traces} whole traces of {found.ns} samples, then "
            f"{found.leftover} of the {found.width} bytes of trace {found.traces + 1}"
        )
        if not found.traces:
            raise SeisfiltError(f"{counts}; there is nothing to read")
        if found.leftover and not partial:
            raise SeisfiltError(f"{counts}; partial=y reads the whole ones, format= mends a label")
        if found.leftover:
            warn(f"{counts}, which is left out")

    def spans(self, count: int | None = None) -> Iterator[slice]:
        """Runs of `count` traces (by default, the file's) that are small enough to hold."""
        count = self.layout.traces if count is None else count
        step = max(CHUNK // self.layout.width, 1)
        return (slice(first, min(first + step, count)) for first in range(0, count, step))

    def raw(self, span: slice) -> Array:
        """The bytes of a run of traces, a row each."""
        rows = np.empty((span.stop - span.start, self.layout.width), np.uint8)
        offset = self.layout.start + span.start * self.layout.width
        if read_into(self.fd, rows.reshape(-1).data, offset) < rows.size:
            raise SeisfiltError(f"{self.name} became shorter while it was being read")
        return rows

    def stored(self, rows: Array) -> Array:
        """A view of the samples in rows of trace bytes."""
        return rows[:, self.layout.head :].view(self.layout.stored)

    def samples(self, span: slice) -> Samples:
        """A run of traces as floats."""
        return samples.decode(self.stored(self.raw(span)), self.layout.code)

    def words(self, keys: Sequence[str]) -> dict[str, Array]:
        """Header words of every trace."""
        table = {key: np.empty(self.layout.traces, np.int64) for key in keys}
        for span in self.spans():
            rows = self.raw(span)
            for key, column in table.items():
                column[span] = word(rows, key, self.layout.order)
        return table

    def reel(self, offset: int) -> int:
        """A two-byte word of the binary header; 0 in SU, which has none."""
        return 0 if self.layout.su else layout.number(self.fd, offset, self.layout.order + "H")

    def outside_traces(self) -> tuple[bytes, bytes]:
        """The bytes before the first trace, and any trailer."""
        after = os.fstat(self.fd).st_size - self.layout.stop
        return os.pread(self.fd, self.layout.start, 0), os.pread(self.fd, after, self.layout.stop)

    def check_label(self) -> None:
        """Warn if samples that are labelled IBM look like IEEE."""
        first = self.stored(self.raw(next(self.spans())))
        if self.layout.code == samples.IBM and samples.looks_like_ieee(first):
            warn(f"{self.name} says IBM floats but may hold IEEE; if so, give format=ieee")

    def time_axis(self, words: dict[str, Array], d1: float | None) -> Axis:
        """The time axis, from the words ns, dt, delrt and sctrh of every trace."""
        lengths = np.unique(words["ns"][words["ns"] > 0])
        if len(lengths) > 1 and self.layout.ns in lengths:
            odd = int(np.argmax((words["ns"] > 0) & (words["ns"] != self.layout.ns)))
            counts = f"trace {odd + 1} of {self.name} says {words['ns'][odd]} samples, not"
            if self.layout.su or self.layout.leftover:
                raise SeisfiltError(f"{counts} {self.layout.ns}; make the traces one length")
            warn(f"{counts} {self.layout.ns}; the file's size bears out {self.layout.ns}")
        delays = self._delays(words["delrt"], words["sctrh"])
        if np.ptp(delays):
            warn(
                f"traces of {self.name} start from {delays.min():g} to {delays.max():g} s; "
                "o1 is the first one's, and none is shifted"
            )
        return Axis(self.layout.ns, float(delays[0]), d1 or self._step(words["dt"]), "Time", "s")

    def first_time(self) -> float:
        """The first trace's delay, in s."""
        first = self.raw(slice(0, 1))
        return self._delays(*(word(first, k, self.layout.order) for k in ("delrt", "sctrh"))).item()

    def _delays(self, delay: Array, scalar: Array) -> Array:
        """In s. Bytes 215-216 scale times only from revision 1; before, they hold anything."""
        defined = not self.layout.su and layout.revision(self.fd, self.layout.order) > 0
        valid = defined & np.isin(np.abs(scalar), (10, 100, 1000, 10000))
        return delay * np.where(valid, np.abs(scalar), 1.0) ** np.sign(scalar) / 1000

    def _step(self, intervals: Array) -> float:
        stated = sorted({self.reel(layout.INTERVAL), *np.unique(intervals).tolist()} - {0})
        if not stated:
            raise SeisfiltError(f"the headers of {self.name} say dt=0; give d1= in seconds")
        if len(stated) > 1:
            raise SeisfiltError(
                f"the headers of {self.name} disagree on dt ({stated[0]} and {stated[-1]} "
                "microseconds); give d1= in seconds"
            )
        return stated[0] / 1e6
