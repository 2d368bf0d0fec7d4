"""Draw RSF files as PNG, PDF or SVG, with no display.

Axes and units come from the header. Several files are drawn side by side at the first one's
clip; two are taken as input and output, and their difference is drawn too. The format follows
the name of the output. Beside named files, a pipe is read only where - stands for it.
"""

import dataclasses
import os
from collections.abc import Sequence

from seisfilt.cli import Args, Choice, File, Flag, Float, Floats, Int, Ints, Program, Text
from seisfilt.cli.console import Console
from seisfilt.cli.program import read_input
from seisfilt.core.axes import Dataset
from seisfilt.core.errors import SeisfiltError
from seisfilt.io.paths import path_of
from seisfilt.io.regions import write_all
from seisfilt.io.writer import Draft, StandardOutput, refuse_overwrite
from seisfilt.plot.layers import KINDS, Panel, Style, panels

FORMATS = ("png", "pdf", "svg")
OTHER_PICTURES = ("jpg", "jpeg", "gif", "tif", "tiff", "bmp", "webp", "ps", "eps")
PARAMS = (
    Choice("kind", "variable density, wiggles, one curve a trace, or contours", KINDS),
    File("out", "the figure's file, in place of standard output"),
    Choice("format", "if the output's name does not say; else png", FORMATS, unset=True),
    Text("title", "the title; for several panels, one each, parted by |"),
    Flag("diff", "draw the first panel less the second; by default, when there are two files"),
    Ints("frame", "which panels of a cube to draw, counted from 0", (0,), low=0),
    Float("clip", "the value at the ends of the scale", above=0),
    Float("pclip", "without clip=, the percentile that sets it; 99", above=0, high=100),
    File("clipto", "RSF file that sets the clip, in place of the first one"),
    Float("bias", "the value at the middle of the scale, or at its foot with allpos=y", 0.0),
    Flag("allpos", "start the scale at bias; by default, if no sample is below it"),
    Float("agc", "gain every panel as this window would the first", unit="s", above=0),
    Text("color", "i grey, I its reverse, j rainbow, e blue-white-red, or a matplotlib name"),
    Flag("scalebar", "draw a colour bar", False),
    Text("barlabel", "the text beside it", ""),
    *(
        Text(f"{key}{k}", f"{key} of axis {k}, in place of the header's")
        for k in (1, 2)
        for key in ("label", "unit")
    ),
    Float("min1", "where axis 1 starts"),
    Float("max1", "where axis 1 ends"),
    Float("min2", "where axis 2, or a graph's values, start"),
    Float("max2", "where they end"),
    Flag("transp", "make axis 1 vertical; by default, but for a graph"),
    Flag("yreverse", "make the vertical axis grow downward; by default, unless it is frequency"),
    Float("zplot", "a wiggle's swing at the clip, in traces", 1.0, above=0),
    Floats("c", "contour levels"),
    Int("nc", "without c=, the number of contours", 8, low=1, high=100),
    Text("legend", "names of the curves or contours, parted by |", ""),
    Ints("dash", "for each curve: 0 solid, 1 dashed, 2 dotted, 3 both", (0,), low=0),
    Choice("symbol", "mark a graph's samples", tuple("o+x*.s"), unset=True),
    Flag("fill", "shade between a graph's first two curves", False),
    Floats("box", "outline min1,max1,min2,max2"),
    Float("width", "of each panel", unit="inches", low=0.5, high=50),
    Float("height", "of each panel", unit="inches", low=0.5, high=50),
    Flag("verb", "say what is being done", False),
)


def arrange(args: Args, sources: Sequence[Dataset], scale_of: Dataset | None) -> list[Panel]:
    """The panels that a command line asks for."""
    if args["box"] and len(args["box"]) != 4:
        raise SeisfiltError("box= must be four numbers: min1,max1,min2,max2")
    style = Style(**args.pick(*(field.name for field in dataclasses.fields(Style))))
    pair = len(sources) == 2 and len(args["frame"]) == 1
    alike = pair and sources[0].data.shape == sources[1].data.shape
    difference = alike if args["diff"] is None else args["diff"]
    return panels(sources, style, args["frame"], difference, scale_of)


def run(args: Args, console: Console) -> None:
    if not args["out"] and os.isatty(1):
        raise SeisfiltError("the output is a terminal; give out=figure.png")
    piped = not args.files or (len(args.files) == 1 and path_of(0) is not None)
    names = [None] * piped + [None if name == "-" else name for name in args.files]
    sources = [read_input(args, name)[0] for name in names]
    scale_of = read_input(args, args["clipto"])[0] if args["clipto"] else None
    row = arrange(args, sources, scale_of)
    target = args["out"] or path_of(1) or ""
    suffix = os.path.splitext(target)[1][1:].lower()
    if (args["out"] or suffix in OTHER_PICTURES) and not args["format"] and suffix not in FORMATS:
        raise SeisfiltError(f"{target} must end in .png, .pdf or .svg, or give format=")
    refuse_overwrite(target, args.protected)

    from seisfilt.plot.sheet import render

    picture = render([row], args["format"] or (suffix if suffix in FORMATS else "png"))
    out = Draft(target) if args["out"] else StandardOutput()
    try:
        write_all(out.fd, picture)
        out.commit()
    finally:
        out.discard()
    console.detail(f"drew {len(row)} panels")


PROGRAM = Program(
    "sfshow",
    __doc__,
    PARAMS,
    run,
    usage="[FILE ...] [key=value ...] [< in.rsf] > figure.png",
    common=(),
    positional=True,
    example="sfdebf1 flo=15 < shot.rsf > high.rsf\nsfshow shot.rsf high.rsf out=compare.png",
)
