"""What plane-wave destruction leaves: faults, diffractions and noise.

It equals Madagascar's sfpwd at the same order. With in-line and cross-line slopes, a cube gives
both residuals along axis 4, and the adjoint takes them back to one cube. With two slopes from
sfpwdip2, the filters are applied in cascade. After Fomel.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from seisfilt.cli import Args, File, Filter, Flag, Int, Job, Reader, sides
from seisfilt.core.axes import padded
from seisfilt.core.checks import Array
from seisfilt.core.errors import SeisfiltError
from seisfilt.planewave.residual import pwresid
from seisfilt.programs import _plane_wave

PARAMS = (
    File("dip", "RSF file of slopes, from sfpwdip or sfpwdip2", required=True),
    _plane_wave.ORDER,
    *_plane_wave.stretches("the first or in-line slope", "the second or cross-line slope"),
    Int(
        "n4",
        "on a cube: 0 for the in-line residual, 1 for the cross-line, 2 for all that dip has",
        2,
        low=0,
        high=2,
    ),
    Flag("adj", "apply the adjoint", False),
)


def plan(args: Args, data: Reader) -> Job:
    inline: Callable[..., Array] = partial(
        pwresid, nj=args["nj1"], **args.pick("order", "nj2", "adj")
    )
    crossline: Callable[..., Array] = partial(
        pwresid, nj=args["nj2"], crossline=True, **args.pick("order", "adj")
    )

    def forward(cube: Array, dip: Array, xdip: Array, threads: int) -> Array:
        return np.stack(
            [inline(cube, dip, threads=threads), crossline(cube, xdip, threads=threads)], -4
        )

    def adjoint(both: Array, dip: Array, threads: int) -> Array:
        (first, second), (p, q) = (
            np.moveaxis(both, -4, 0),
            np.moveaxis(np.broadcast_to(dip, both.shape), -4, 0),
        )
        return inline(first, p, threads=threads) + crossline(second, q, threads=threads)

    axis, dips = sides.companion(args, "dip", data, pairs=(4, 3))
    cube = padded(data.axes, 3)[:3]
    if args["adj"] and args["n4"] == 2 and axis == 0 and cube[2].n > 1 and data.axis(4).n == 2:
        return Job(adjoint, 4, {"dip": dips[0]}, axes=cube, floats=6)
    if axis == 3:
        return Job(inline, 2, {"dip": dips[0], "dip2": dips[1]}, floats=9)
    if args["n4"] == 1:
        if cube[2].n < 2:
            raise SeisfiltError("n4=1 is the cross-line residual, but the input has one line")
        return Job(crossline, 3, {"dip": dips[-1]}, floats=7, halo=1)
    if axis == 0 or args["n4"] == 0:
        return Job(inline, 2, {"dip": dips[0]}, floats=7)
    if args["adj"]:
        raise SeisfiltError(
            "the adjoint for two slopes takes both residuals, on axis 4; or give n4="
        )
    return Job(
        forward, 3, {"dip": dips[0], "xdip": dips[1]}, axes=(*cube, sides.PAIR), floats=10, halo=1
    )


PROGRAM = Filter(
    "sfpwresid",
    __doc__,
    PARAMS,
    plan,
    example="sfpwdip < stack.rsf > dip.rsf\nsfpwresid dip=dip.rsf < stack.rsf > faults.rsf",
)
