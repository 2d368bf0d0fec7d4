"""Telling from its bytes whether a file is SEG-Y or SU, its byte order, and where traces lie."""

from __future__ import annotations

import os
import struct
import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seisfilt.core.errors import SeisfiltError
from seisfilt.io.segy import samples
from seisfilt.io.segy.words import HEADER

TEXT, REEL = 3200, 3600
INTERVAL, COUNT, FORMAT, UNITS, REVISION = 3216, 3220, 3224, 3254, 3500
"""Offsets in the file of words of the binary header."""
ORDERS = {"big": ">", "little": "<"}
NATIVE = ORDERS[sys.byteorder]


class Layout(NamedTuple):
    """Traces of `head` header bytes and `ns` samples lie from byte `start` to byte `stop`."""

    su: bool
    order: str
    code: int
    ns: int
    start: int
    stop: int
    head: int = HEADER

    @property
    def stored(self) -> np.dtype[np.generic]:
        """The type of a sample in the file."""
        return np.dtype(self.order + samples.FORMATS[self.code][1])

    @property
    def width(self) -> int:
        """Bytes in a trace."""
        return self.head + self.ns * self.stored.itemsize

    @property
    def traces(self) -> int:
        """Whole traces."""
        return (self.stop - self.start) // self.width

    @property
    def leftover(self) -> int:
        """Bytes of a last trace that was cut."""
        return (self.stop - self.start) % self.width


def number(fd: int, offset: int, spec: str) -> int:
    """One word of the file, or 0 past its end."""
    raw = os.pread(fd, struct.calcsize(spec), offset)
    return struct.unpack(spec, raw)[0] if len(raw) == struct.calcsize(spec) else 0


def revision(fd: int, order: str) -> int:
    """The major revision. Little-endian writers disagree on which of its two bytes is which."""
    major, minor = os.pread(fd, 2, REVISION).ljust(2, b"\0")
    found = minor if order == "<" and (major == 0 or minor == 2) else major
    return found if found <= 2 else 0


def detect(fd: int, name: str, endian: str | None, code: int | None, su: bool | None) -> Layout:
    """The reading that the file bears out best, among those that the overrides leave."""
    size = os.fstat(fd).st_size
    if not size:
        raise SeisfiltError(f"{name} is empty; see whether what wrote it failed")
    found: list[Layout] = []
    for order in [ORDERS[endian]] if endian else "><":
        if not su:
            found += _as_segy(fd, size, order, code)
        if su is not False and (ns := number(fd, 114, order + "H")):
            found.append(Layout(True, order, code or samples.IEEE, ns, 0, size))
    ranked = sorted(((_evidence(fd, each), each) for each in found), key=lambda pair: -pair[0])
    if not ranked or (ranked[0][0] < 2 and not (su and endian)):
        raise SeisfiltError(
            f"{name} is not SEG-Y or SU that can be made out; if it is, give format=, endian= "
            "and su="
        )
    best = [each for score, each in ranked if score == ranked[0][0]]
    return _by_samples(fd, name, best) if len({each.order for each in best}) > 1 else best[0]


def _as_segy(fd: int, size: int, order: str, code: int | None) -> Iterator[Layout]:
    code = code or number(fd, FORMAT, order + "H")
    if size < REEL or code not in samples.FORMATS:
        return
    start, stop, head = REEL + TEXT * _extended_headers(fd, size, order), size, HEADER
    counts = [number(fd, COUNT, order + "H")]
    if revision(fd, order) == 2:
        extra = number(fd, 3506, order + "I")  # 2.0 has four bytes here, 2.1 the first two
        head *= 1 + (extra if extra < 1 << 16 else number(fd, 3506, order + "H"))
        start = number(fd, 3520, order + "Q") or start
        stop -= TEXT * max(number(fd, 3528, order + "i"), 0)
        counts.insert(0, number(fd, 3268, order + "I"))
    if REEL <= start <= stop:
        counts.append(number(fd, start + 114, order + "H"))
        yield from (Layout(False, order, code, ns, start, stop, head) for ns in counts if ns)


def _extended_headers(fd: int, size: int, order: str) -> int:
    """Their count; if it is -1, up to the one that holds the closing stanza."""
    count = number(fd, 3504, order + "h")
    if count != -1:  # before revision 1 the word was unassigned, and may hold anything
        return count if count > 0 and REEL + count * TEXT <= size else 0
    for k in range(min((size - REEL) // TEXT, 1 << 15)):
        block = os.pread(fd, TEXT, REEL + k * TEXT)
        for encoding in "latin-1", "cp500":
            if "((seg:endtext))" in block.decode(encoding).lower().replace(" ", ""):
                return k + 1
    return 0


def _evidence(fd: int, layout: Layout) -> int:
    """Points for each sign that this reading is right; 2 are needed."""
    points = 2 * (layout.leftover == 0 and layout.traces > 0)
    first, second = (os.pread(fd, 2, layout.start + k * layout.width + 114) for k in (0, 1))
    is_text = _is_text(os.pread(fd, HEADER, 0))
    if layout.su:
        return 0 if is_text else points + 3 * (first == second)
    labelled = number(fd, FORMAT, layout.order + "H") in samples.FORMATS
    return points + 2 * is_text + 2 * labelled + (first == second != b"\0\0")


def _is_text(raw: bytes) -> bool:
    readings = raw.decode("ascii", "ignore"), raw.decode("cp500")
    return any(sum(" " <= c <= "~" for c in text) > 0.9 * HEADER for text in readings)


def _by_samples(fd: int, name: str, tied: list[Layout]) -> Layout:
    """Decide a count such as 1028, which reads the same both ways, by the samples and by dt."""

    def doubt(layout: Layout) -> tuple[float, bool]:
        rows = min(layout.traces, 64)
        raw = np.frombuffer(os.pread(fd, rows * layout.width, layout.start), np.uint8)
        stored = raw.reshape(rows, layout.width)[:, layout.head :].view(layout.stored)
        odd = number(fd, layout.start + 116, layout.order + "H") % 25 != 0
        return round(samples.wildness(samples.decode(stored, layout.code)) / 20), odd

    tied.sort(key=doubt)
    rival = next(each for each in tied if each.order != tied[0].order)
    if doubt(rival) == doubt(tied[0]):
        raise SeisfiltError(f"{name} reads as well in either byte order; give endian=big or little")
    return tied[0]
