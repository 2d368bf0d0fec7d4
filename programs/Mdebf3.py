"""Dip filter for cubes whose cut-off velocity can vary at every sample.

This is sfdebf2 along traces and along lines, with no transpose. With sweep=forward it streams,
and holds only a few lines. After Li and Larner.
"""

from functools import partial

from seisfilt.cli import Args, Choice, Field, Filter, Job, Reader, sides
from seisfilt.core.errors import SeisfiltError
from seisfilt.debf.cube import ForwardSweep, debf3
from seisfilt.programs import _dip_filter

PARAMS = (
    Field("v", "cut-off apparent velocity", unit="unit2/s", above=0),
    Field("vx", "cut-off along axis 2, in place of v", unit="unit2/s", above=0),
    Field("vy", "cut-off along axis 3, in place of v", unit="unit3/s", above=0),
    Choice(
        "combine",
        "an event is slow if it is so along either axis, or only along both as in the paper",
        ("either", "both"),
    ),
    *_dip_filter.PARAMS,
)


def plan(args: Args, data: Reader) -> Job:
    lines = data.axis(3).n
    if lines < 2:
        raise SeisfiltError("the input has one line (n3=1); use sfdebf2")
    options = _dip_filter.options(args, data) | {"dy": data.step(3), "combine": args["combine"]}
    fields = {
        "v": sides.field(args, "v", data, velocity=2),
        "vx": sides.field(args, "vx", data, velocity=2),
        "vy": sides.field(args, "vy", data, velocity=3),
        "f0": sides.field(args, "f0", data),
        "offset": sides.offsets(args, data),
    }
    if args["sweep"] == "forward":
        return Job(ForwardSweep(lines, **options), 2, fields, floats=12, grain=4, in_order=True)
    return Job(partial(debf3, sweep=args["sweep"], **options), 3, fields, floats=5)


PROGRAM = Filter(
    "sfdebf3", __doc__, PARAMS, plan, example="sfdebf3 v=900 f0=10 order=2 < cube.rsf > clean.rsf"
)
