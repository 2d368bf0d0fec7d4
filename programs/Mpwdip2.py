"""Two local slopes at each sample, for events that cross.

They are written as two panels on axis 3. A start that is not given is found by trial; the paper's
are p0=1 q0=0. With both=n the first slope is held at its start, and only the second is estimated.
After Fomel.
"""

from functools import partial

from seisfilt.cli import Args, File, Filter, Flag, Float, Int, Job, Reader, sides
from seisfilt.cli.job import Side
from seisfilt.core.axes import padded
from seisfilt.planewave.slopes import pwdip2
from seisfilt.programs import _plane_wave

ESTIMATION = (
    _plane_wave.ORDER,
    *_plane_wave.estimation(2),
    *_plane_wave.stretches("the first slope", "the second"),
)
PARAMS = (
    *ESTIMATION,
    _plane_wave.MASK,
    Float("p0", "first slope to start from"),
    Float("q0", "second slope to start from"),
    File("dip1", "RSF file of first slopes to start from"),
    File("dip2", "RSF file of second slopes to start from"),
    Flag("both", "estimate both slopes; n holds one", True),
    Int("fixed", "the slope to hold: 1, or 2 if only the second has a start", low=1, high=2),
)


def start(args: Args, file: str, number: str, data: Reader) -> Side | None:
    return sides.single(args, file, data) or (
        sides.constant(args[number]) if args.given(number) else None
    )


def plan(args: Args, data: Reader) -> Job:
    p0, q0 = start(args, "dip1", "p0", data), start(args, "dip2", "q0", data)
    fixed = args["fixed"] or (None if args["both"] else 2 if q0 and not p0 else 1)
    apply = partial(pwdip2, fixed=fixed, **args.pick(*(param.name for param in ESTIMATION)))
    fields = {"p0": p0, "q0": q0, "mask": sides.single(args, "mask", data)}
    return Job(
        apply, 2, fields, axes=(*padded(data.axes, 2)[:2], sides.PAIR), floats=20, iterates=True
    )


PROGRAM = Filter("sfpwdip2", __doc__, PARAMS, plan, example="sfpwdip2 < stack.rsf > dips.rsf")
