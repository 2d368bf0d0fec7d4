"""Local slope by plane-wave destruction, in 2-D and 3-D.

Slopes are in samples per trace, positive where an event is later on the next trace, and have the
layout of Madagascar's sfdip: a cube gives in-line and cross-line slopes along axis 4. They do not
depend on the data's scale, and carry on smoothly across dead zones. With neither rect1= nor rect2=,
noisy frequencies count for less, and under strong noise the default radii are doubled.
After Fomel.
"""

import math
from functools import partial

import numpy as np
from seisfilt.cli import Args, File, Filter, Float, Int, Job, Reader, sides
from seisfilt.core.axes import padded
from seisfilt.core.checks import Array, Samples
from seisfilt.core.errors import SeisfiltError
from seisfilt.core.progress import Progress, part_of
from seisfilt.planewave.slopes import RECT2, pwdip
from seisfilt.programs import _plane_wave

ESTIMATION = (_plane_wave.ORDER, *_plane_wave.estimation(1))
PARAMS = (
    *ESTIMATION,
    Int("rect3", "smoothing radius in lines", RECT2, low=1),
    Int("n4", "on a cube: 0 for in-line slopes, 1 for cross-line, 2 for both", 2, low=0, high=2),
    *_plane_wave.stretches("the in-line slope", "the cross-line slope"),
    _plane_wave.MASK,
    Float("p0", "in-line slope to start from", 0.0),
    Float("q0", "cross-line slope to start from", 0.0),
    File("idip", "RSF file of in-line slopes to start from"),
    File("xdip", "RSF file of cross-line slopes to start from"),
    Float("pmin", "least in-line slope"),
    Float("pmax", "greatest in-line slope"),
    Float("qmin", "least cross-line slope"),
    Float("qmax", "greatest cross-line slope"),
)


def along(args: Args, crossline: bool, rect3: int) -> partial[Samples]:
    letter = "q" if crossline else "p"
    low, high = args[f"{letter}min"], args[f"{letter}max"]
    return partial(
        pwdip,
        crossline=crossline,
        nj=args["nj2" if crossline else "nj1"],
        rect3=rect3,
        low=-math.inf if low is None else low,
        high=math.inf if high is None else high,
        **args.pick(*(param.name for param in ESTIMATION if args.given(param.name))),
    )


def plan(args: Args, data: Reader) -> Job:
    is_cube = data.axis(3).n > 1
    if args["n4"] == 1 and not is_cube:
        raise SeisfiltError("n4=1 is the cross-line slope, but the input has one line")
    which, rect3 = (args["n4"], args["rect3"]) if is_cube else (0, 1)
    inline, crossline = along(args, False, rect3), along(args, True, rect3)
    p0 = sides.single(args, "idip", data) or sides.constant(args["p0"])
    q0 = sides.single(args, "xdip", data) or sides.constant(args["q0"])
    mask = sides.single(args, "mask", data)
    size = (
        7
        + 40 / math.prod(max(r // 2, 1) for r in (args["rect1"], args["rect2"], rect3))
        + 3 * bool(mask)
    )
    ndim = 3 if which or rect3 > 1 else 2
    halo = 3 * max(args["rect2"] * (1 if args.given("rect1") or args.given("rect2") else 2), rect3)
    if which < 2:
        one, start = (crossline, q0) if which else (inline, p0)
        return Job(
            one,
            ndim,
            {"start": start, "mask": mask},
            floats=size,
            iterates=True,
            removes=False,
            halo=halo,
        )

    def both(block: Array, p0: Array, q0: Array, progress: Progress, **rest: object) -> Array:
        p = inline(block, start=p0, progress=part_of(progress, 0, 0.5), **rest)
        return np.stack(
            [p, crossline(block, start=q0, progress=part_of(progress, 0.5, 1), **rest)], -4
        )

    axes = (*padded(data.axes, 3)[:3], sides.PAIR)
    return Job(
        both,
        3,
        {"p0": p0, "q0": q0, "mask": mask},
        axes=axes,
        floats=size + 1,
        iterates=True,
        halo=halo,
    )


PROGRAM = Filter("sfpwdip", __doc__, PARAMS, plan, example="sfpwdip < stack.rsf > dip.rsf")
