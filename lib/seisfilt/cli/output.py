"""The RSF files that a program writes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from seisfilt.cli.args import Args
from seisfilt.cli.console import Console
from seisfilt.cli.params import Flag, Text
from seisfilt.core.axes import Axis, Dataset
from seisfilt.io.header import Header
from seisfilt.io.writer import Writer, format_of

OUTPUT = (
    Text("datapath", "prefix for the output's binary; else .datapath, $DATAPATH, ~/.datapath"),
    Text("--out", "stdout packs the samples after the header; else the binary's name", alias="out"),
    Flag("--dryrun", "write the header only", False),
    Flag("verb", "say what is being done", False),
)


def open_output(
    args: Args,
    console: Console,
    path: str | None,
    axes: Sequence[Axis],
    history: Header | None = None,
    keys: Mapping[str, object] | None = None,
    data_format: str = "native_float",
) -> Writer:
    """A writer for `path`, or for standard output, that overwrites nothing this run uses."""
    out = args["--out"]
    writer = Writer(
        path,
        axes,
        data_format,
        history=history,
        program=console.program,
        keys=keys,
        datapath=args["datapath"],
        out=out if path is None or out == "stdout" else None,
        protected=args.protected,
        header_only=args["--dryrun"],
    )
    args.protected += writer.files
    return writer


def emit(args: Args, console: Console, result: Dataset, history: Header | None = None) -> None:
    """Write a whole dataset to standard output."""
    data_format = format_of(result.data.dtype)
    with open_output(args, console, None, result.axes, history, None, data_format) as writer:
        writer.write(result.data)
