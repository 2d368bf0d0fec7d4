"""Convert SEG-Y or SU to RSF.

The kind of file, its byte order and its sample format are detected. With no FILE it reads
standard input. Axis 2 is offset where the headers' offsets are evenly spaced; otherwise it has no
spacing until you give d2=. Keep the file: sftosegy like=FILE takes the headers back from it.
"""

import numpy as np
from seisfilt.cli import Args, Choice, File, Flag, Float, Program, Text
from seisfilt.cli.console import Console
from seisfilt.cli.output import open_output
from seisfilt.core.axes import Axis
from seisfilt.core.checks import Array
from seisfilt.core.errors import SeisfiltError, warn
from seisfilt.io.paths import path_of
from seisfilt.io.regions import consecutive
from seisfilt.io.segy import geometry, layout, samples
from seisfilt.io.segy.opening import seekable
from seisfilt.io.segy.source import TraceFile

PARAMS = (
    Float("d1", "time step, in place of the headers'", unit="s", above=0),
    Float("d2", "trace spacing"),
    Float("d3", "spacing of lines or gathers"),
    Text("by", "header keys: one for gathers (fldr), two for a cube (iline,xline), or their bytes"),
    File("offset", "also write each trace's offset to this RSF file"),
    File("mask", "also write an RSF file with 1 for each real trace and 0 for padding"),
    Choice("endian", "byte order, in place of the one detected", tuple(layout.ORDERS), unset=True),
    Text("format", f"samples, in place of the header's label: {samples.NAMES}"),
    Flag("su", "y for SU and n for SEG-Y, in place of what is detected"),
    Flag("partial", "read the whole traces of a file whose last one is cut", False),
)


def run(args: Args, console: Console) -> None:
    if len(args.files) > 1:
        raise SeisfiltError(f"{len(args.files)} files were named; give one")
    path = args.files[0] if args.files and args.files != ["-"] else None
    with seekable(path, args["datapath"]) as fd:
        args.protected += filter(None, [path_of(fd)])
        code = samples.format_code(args["format"]) if args["format"] else None
        file = TraceFile(fd, path or "the input", code=code, **args.pick("endian", "su", "partial"))
        if code is None:
            file.check_label()
        console.detail(f"{'SU' if file.layout.su else 'SEG-Y'}, {file.layout.traces} traces")
        convert(file, args, console)


def convert(file: TraceFile, args: Args, console: Console) -> None:
    by = args["by"].split(",") if args["by"] else []
    words = file.words(["ns", "dt", "delrt", "sctrh", "offset", *by])
    grid = geometry.arrange(words, by, file.layout.traces)
    traces, offsets = grid.traces(), grid.spread(words["offset"])
    axes = (file.time_axis(words, args["d1"]), *space_axes(file, grid, offsets, args))
    if (padding := len(traces) - file.layout.traces) and not args["mask"]:
        warn(f"{padding} traces of zeros were added to fill the grid; mask=FILE marks them")
    # What sftosegy needs to read the same file in the same way.
    endian = "big" if file.layout.order == ">" else "little"
    keys = {f"segy_{key}": args[key] for key in ("by", "format") if args[key]}
    keys |= {"segy_endian": endian} if args["endian"] else {}
    extras = {
        "offset": (offsets, axes[1:], "native_float"),
        "mask": (traces >= 0, (Axis(1), *axes[1:]), "native_int"),
    }
    with open_output(args, console, None, axes, keys=keys) as out:
        # These are whole before the header goes down a pipe, so that a later stage can use them.
        for name, (values, own, kind) in extras.items():
            if args[name] and not args["--dryrun"]:
                with open_output(args, console, args[name], own, data_format=kind) as extra:
                    extra.write(values)
        for span in () if args["--dryrun"] else file.spans(len(traces)):
            block = np.zeros((span.stop - span.start, file.layout.ns), np.float32)
            for here, there in consecutive(traces[span]):
                block[here] = file.samples(there)
            out.write(block)
            console.progress(span.stop / len(traces))


def space_axes(file: TraceFile, grid: geometry.Grid, offsets: Array, args: Args) -> list[Axis]:
    axes, unit = list(grid.axes), {1: "m", 2: "ft"}.get(file.reel(layout.UNITS), "")
    if axes[0].label == "Trace":
        axes[0] = geometry.offset_axis(offsets, unit) or axes[0]
    for k, name in enumerate(("d2", "d3")):
        if args[name] == 0 or (args[name] and k >= len(axes)):
            raise SeisfiltError(f"{name}= must be the spacing of an axis that the output has")
        if args[name]:
            axes[k] = spaced(axes[k], name, args[name])
    return axes


def spaced(axis: Axis, name: str, step: float) -> Axis:
    """Offsets keep their origin; any other axis becomes distance from its first trace."""
    if axis.label.lower() != "offset" or not axis.d:
        label = "Distance" if axis.label == "Trace" else f"{axis.label.split()[0]} distance"
        return Axis(axis.n, 0.0, step, label)
    if abs(step / axis.d - 1) > 0.02:
        warn(f"{name}={step:g} is used, but the headers' offsets are {axis.d:g} apart")
    return axis._replace(d=step)


PROGRAM = Program(
    "sffromsegy",
    __doc__,
    PARAMS,
    run,
    usage="[FILE] [key=value ...] > out.rsf",
    positional=True,
    example="sffromsegy shot.sgy offset=offsets.rsf > raw.rsf",
)
