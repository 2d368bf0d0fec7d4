"""Convert RSF to SEG-Y or SU.

With like=, the output is that file with new samples: the same kind, byte order and sample format,
and every header byte. Traces that sffromsegy by= sorted or padded go back where they came from.
Without it, the output is SEG-Y revision 1 with headers made from the RSF axes.
"""

import math
from collections.abc import Iterator
from contextlib import ExitStack

import numpy as np
from seisfilt.cli import Args, Choice, File, Flag, Program, Reader, Text
from seisfilt.cli.console import Console
from seisfilt.cli.job import shifted
from seisfilt.cli.program import open_input
from seisfilt.core.axes import Axis
from seisfilt.core.checks import Samples, as_samples, sizes
from seisfilt.core.errors import SeisfiltError, collected_warnings, warn
from seisfilt.io.paths import path_of
from seisfilt.io.regions import consecutive, write_all
from seisfilt.io.segy import export, geometry, layout, samples
from seisfilt.io.segy.opening import seekable
from seisfilt.io.segy.source import TraceFile
from seisfilt.io.segy.words import POSITIONS
from seisfilt.io.spool import on_disk
from seisfilt.io.writer import StandardOutput, refuse_overwrite

PARAMS = (
    File("like", "SEG-Y or SU file whose format and headers to keep"),
    Text("by", "the keys that sffromsegy sorted by, if the RSF header has lost them"),
    Text("format", f"samples, in place of like's or of ieee: {samples.NAMES}"),
    Flag("su", "without like=, write SU", False),
    Choice(
        "endian",
        "without like=: big for SEG-Y, this machine's for SU",
        tuple(layout.ORDERS),
        unset=True,
    ),
    Text("datapath", "prefix for temporary files; else .datapath, $DATAPATH, ~/.datapath"),
    Flag("verb", "say what is being done", False),
)


def run(args: Args, console: Console) -> None:
    code = samples.format_code(args["format"]) if args["format"] else None
    with ExitStack() as stack:
        source = stack.enter_context(open_input(args))
        if args["like"]:
            pieces = refill(args, source, stack, code)
        else:
            order = layout.ORDERS.get(args["endian"], layout.NATIVE if args["su"] else ">")
            pieces = export.create(
                source.axes, in_turn(source), args["su"], order, code or samples.IEEE
            )
        refuse_overwrite(path_of(1), args.protected)
        out = StandardOutput()
        stack.callback(out.discard)
        written, total = 0, 4 * math.prod(source.shape)
        for piece in pieces:
            write_all(out.fd, piece)
            written += len(piece)
            console.progress(min(written / total, 1))
        out.commit()
        console.detail(f"wrote {written} bytes")


def in_turn(source: Reader) -> export.Supply:
    def supply(span: slice) -> Samples:
        with shifted((span, slice(0, source.shape[-1]))):
            return as_samples(source.read((span.stop - span.start, source.shape[-1])))

    return supply


def arrangement(like: TraceFile, source: Reader, by: str | None) -> geometry.Grid:
    """Where each trace of `like` is in the input, which must still lie as sffromsegy laid it."""

    def by_keys(keys: list[str]) -> geometry.Grid:
        return geometry.arrange(like.words(keys) if keys else {}, keys, like.layout.traces)

    labels = [axis.label.partition(" ")[0] for axis in reversed(source.axes[1:])]
    grid = by_keys(keys := [key for key in (by or "").split(",") if key])
    if len(labels) < 2:
        return grid
    if keys:
        own, needed = (
            [(axis.n, axis.label.partition(" ")[0]) for axis in axes if axis.n > 1]
            for axes in (source.axes[1:], grid.axes)
        )
        if len(own) != len(needed) or any(
            n != m or (label in keys and label != key)
            for (n, label), (m, key) in zip(own, needed, strict=True)
        ):
            layout = " ".join(f"n{k}={a.n} ({a.label})" for k, a in enumerate(grid.axes, 2))
            raise SeisfiltError(
                f"the input has {sizes(source.shape)}, but by={by} lays {like.name} out as "
                f"{layout}; undo any transpose or window"
            )
    elif by is None and labels[0] in POSITIONS:
        keys = [label for label in labels if label in POSITIONS]
        try:
            with collected_warnings():
                is_sorted = np.array_equal(by_keys(keys).cells, grid.cells)
        except SeisfiltError:
            return grid
        if not is_sorted:
            raise SeisfiltError(
                f"the input's axes are labelled {' and '.join(keys)}, which is not the order of "
                f"{like.name}; give by={','.join(keys)}, or an empty by= for that file's order"
            )
    return grid


def check_time(like: TraceFile, time: Axis) -> None:
    interval, delay = like.reel(layout.INTERVAL) / 1e6, like.first_time()
    if interval and time.d and abs(time.d - interval) > 5e-7:
        warn(f"the input has d1={time.d:g}, but the headers kept from {like.name} say {interval:g}")
    if abs(time.o - delay) > 5e-4:
        warn(f"the input has o1={time.o:g}, but the headers kept from {like.name} say {delay:g}")


def refill(args: Args, source: Reader, stack: ExitStack, code: int | None) -> Iterator[bytes]:
    if args.given("su") or args["endian"]:
        raise SeisfiltError("like= sets the kind of file and its byte order; drop su= and endian=")
    fd = stack.enter_context(seekable(args["like"], args["datapath"]))
    args.protected.append(args["like"])
    label, endian, by = (source.header.keys.get(f"segy_{k}") for k in ("format", "endian", "by"))
    stored = samples.format_code(label) if label else None
    known = endian if endian in layout.ORDERS else None
    like = TraceFile(fd, args["like"], endian=known, code=stored, partial=True)
    grid = arrangement(like, source, args["by"] if args.given("by") else by)
    shape = math.prod(axis.n for axis in grid.axes), like.layout.ns
    if shape != (math.prod(source.shape[:-1]), source.shape[-1]):
        raise SeisfiltError(
            f"the input has {sizes(source.shape)}, but like={like.name} needs {shape[0]} traces "
            f"of {shape[1]} samples; name the file that the input came from"
        )
    check_time(like, source.axis(1))
    if np.array_equal(grid.traces(), np.arange(like.layout.traces)):
        return export.refill(like, in_turn(source), code)
    binary = stack.enter_context(on_disk(source, args["datapath"]))

    def supply(span: slice) -> Samples:
        block = np.empty((span.stop - span.start, shape[1]), np.float32)
        for here, there in consecutive(grid.cells[span]):
            with shifted(region := (there, slice(0, shape[1]))):
                block[here] = as_samples(binary.read(shape, region))
        return block

    return export.refill(like, supply, code)


PROGRAM = Program(
    "sftosegy",
    __doc__,
    PARAMS,
    run,
    usage="[key=value ...] < in.rsf > out.sgy",
    common=(),
    example="sftosegy like=shot.sgy < shot.rsf > copy.sgy",
)
