"""Writing SEG-Y and SU: into another file's headers, or with headers made from RSF axes."""

from __future__ import annotations

import math
import re
import struct
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from segyio.tools import create_text_header

from seisfilt.core.axes import Axis, padded, step_of
from seisfilt.core.checks import Array, Samples
from seisfilt.core.errors import SeisfiltError, warn
from seisfilt.core.units import NUMBERED
from seisfilt.io.segy import layout, samples
from seisfilt.io.segy.layout import Layout
from seisfilt.io.segy.source import CHUNK, TraceFile
from seisfilt.io.segy.words import HEADER, word

Supply = Callable[[slice], Samples]
"""Gives the samples for a run of the output's traces."""


def refill(like: TraceFile, supply: Supply, code: int | None) -> Iterator[bytes]:
    """The bytes of `like` with new samples; in another format only if `code` says so."""
    before, after = like.outside_traces()
    target = like.layout._replace(code=code or like.layout.code)
    if target.su and target.code != like.layout.code:
        raise SeisfiltError("an SU file holds IEEE floats only; drop format=")
    if code and not target.su:
        label = struct.pack(target.order + "H", code)
        before = before[: layout.FORMAT] + label + before[layout.FORMAT + 2 :]
    yield before
    for span in like.spans():
        rows, values = like.raw(span), supply(span)
        if target.code != like.layout.code:
            yield _traces(target, rows[:, : target.head], values)
            continue
        # A sample that was not changed keeps its bits, though a float cannot hold them all.
        stored = like.stored(rows)
        changed = samples.decode(stored, target.code) != values
        if changed.any():
            stored[changed] = _encoded(values[changed], target.code)
        yield rows.tobytes()
    yield after


def create(
    axes: Sequence[Axis], supply: Supply, su: bool, order: str, code: int
) -> Iterator[bytes]:
    """A new file, of SEG-Y revision 1 or SU, whose headers say what the axes say."""
    time, traces = axes[0].in_seconds(), math.prod(axis.n for axis in axes[1:])
    interval = step_of(axes, 1) * 1e6
    if (
        time.n > 65535
        or not 1 <= round(interval) <= 65535
        or abs(interval - round(interval)) > 0.01
    ):
        raise SeisfiltError(
            f"n1={time.n} d1={time.d:g} does not fit the headers, which hold up to 65535 samples "
            "at 1 to 65535 whole microseconds"
        )
    if su and code != samples.IEEE:
        raise SeisfiltError("an SU file holds IEEE floats only; drop format=")
    target = Layout(su, order, code, time.n, 0, 0)
    fixed = {"trid": 1, "ns": time.n, "dt": round(interval), **_delay(time.o, su)}
    if not su:
        yield _reel_headers(padded(axes, 3), target, fixed["dt"])
    step = max(CHUNK // target.width, 1)
    for first in range(0, traces, step):
        index = np.arange(first, min(first + step, traces))
        headers = np.zeros((len(index), HEADER), np.uint8)
        for key, value in (fixed | _positions(padded(axes, 3), index, su)).items():
            word(headers, key, order)[:] = value
        yield _traces(target, headers, supply(slice(first, first + len(index))))


def _traces(target: Layout, headers: Array, values: Samples) -> bytes:
    stored = _encoded(values, target.code).astype(target.stored)
    return np.hstack([headers, stored.view(np.uint8)]).tobytes()


def _encoded(values: Samples, code: int) -> Array:
    stored = samples.encode(values, code)
    if code != samples.IBM and stored.dtype.kind != "f":
        rounded = np.any(stored != values)
        if rounded and np.abs(values).max() < 30:
            warn("samples this small lose much when rounded to integers; format=ieee keeps them")
    return stored


def _delay(o1: float, su: bool) -> dict[str, int]:
    """The delay in ms, with the scalar that holds it best; SU has no scalar."""
    scales = {0: 1.0} if su else {0: 1.0, -10: 0.1, -100: 0.01, -1000: 0.001, 10: 10.0, 100: 100.0}
    counts = {scalar: round(o1 * 1000 / scale) for scalar, scale in scales.items()}
    errors = {
        scalar: round(abs(count * scales[scalar] - o1 * 1000), 4)
        for scalar, count in counts.items()
        if abs(count) < 1 << 15
    }
    if not errors:
        raise SeisfiltError(f"o1={o1:g} s is too large for the delay word; shift the time axis")
    scalar = min(errors, key=errors.__getitem__)
    if errors[scalar]:
        warn(f"o1={o1:g} s is stored as {counts[scalar] * scales[scalar] / 1000:g} s")
    return {"delrt": counts[scalar], "sctrh": scalar}


def _metres(axis: Axis) -> Array:
    return axis.coordinates() * (1000 if axis.unit.strip().lower() == "km" else 1)


def _numbering(axis: Axis, index: Array) -> Array:
    """An axis's own values if they are line numbers, else a count from 1."""
    step = axis.d or 0
    if (
        axis.unit not in ("", NUMBERED)
        or not step
        or step % 1
        or axis.o % 1
        or axis.o < 1
        or axis.o + step * axis.n >= 2**31
    ):
        return index + 1
    return axis.o + step * index


def _positions(axes: Sequence[Axis], index: Array, su: bool) -> dict[str, Array | int]:
    """Trace numbers and, as far as whole numbers can hold them, offsets or coordinates."""
    gather, trace = np.divmod(index, axes[1].n)
    x, y = _metres(axes[1]), _metres(axes[2])
    if re.search(r"half.?offset", axes[1].label, re.IGNORECASE):
        x = 2 * x
    reach = max(np.abs(x).max(), np.abs(y).max())
    words: dict[str, Array | int] = {"tracl": index + 1, "tracr": index + 1}
    words |= {"fldr": gather + 1, "tracf": trace + 1, "cdp": index + 1}
    lines = _numbering(axes[2], gather) if len(axes) == 3 else gather + 1
    grid: dict[str, Array | int] = {"iline": lines, "xline": _numbering(axes[1], trace)}
    if "offset" in axes[1].label.lower() and reach < 2e9 and np.diff(np.rint(x)).all():
        words |= {"offset": np.rint(x[trace]), "cdp": gather + 1}
        grid["xline"] = 1
    elif axes[1].d and axes[1].unit != NUMBERED and reach < 2e7 and not su:
        words |= {"scalco": -100, "cdpx": np.rint(100 * x[trace])}
        words["cdpy"] = np.rint(100 * y[gather % axes[2].n])
    return words if su else words | grid  # SU keeps other things in bytes 181-240


def _reel_headers(axes: Sequence[Axis], target: Layout, interval: int) -> bytes:
    lines = {1: "Written by seisfilt sftosegy", 39: "SEG Y REV1", 40: "END TEXTUAL HEADER"}
    for k, axis in enumerate(axes, 1):
        step = "" if axis.d is None else f" d={axis.d:g}"
        line = f"Axis {k}: n={axis.n} o={axis.o:g}{step} {axis.label} {axis.unit}"
        lines[k + 1] = "".join(c if c.isprintable() else " " for c in line)[:76]
    lines[12] = "Line number in bytes 189-192, trace number in bytes 193-196"
    reel = bytearray(create_text_header(lines).encode("cp500", "replace").ljust(layout.REEL, b"\0"))
    units = {"m": 1, "km": 1, "ft": 2}.get(axes[1].unit.strip().lower(), 0)
    entries = {3212: axes[1].n if axes[1].n < 1 << 15 else 0, layout.INTERVAL: interval}
    entries |= {layout.COUNT: target.ns, layout.FORMAT: target.code, layout.UNITS: units}
    for offset, value in (entries | {layout.REVISION: 0x100, 3502: 1}).items():
        struct.pack_into(target.order + "H", reel, offset, value)
    return bytes(reel)
