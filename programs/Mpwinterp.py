"""Interpolate traces beyond aliasing, along two local slopes that it finds itself.

It writes (n2 - 1) factor + 1 traces, and the given ones come back unchanged. Steep slopes of
either sign need no starting value. After Fomel.
"""

from functools import partial

from seisfilt.cli import Args, Filter, Flag, Float, Int, Job, Reader, sides
from seisfilt.planewave import interpolate
from seisfilt.programs import _plane_wave

PARAMS = (
    Int("factor", "how many times finer the output is", 2, low=2, high=interpolate.MAX_FACTOR),
    Float(
        "steepest",
        "the steepest slope to look for, in samples per output trace",
        interpolate.STEEPEST,
        above=0,
        high=1000,
    ),
    Int("rect1", "smoothing radius of the slopes, in samples", interpolate.RECT1, low=1),
    Int("rect2", "the same in input traces", interpolate.RECT2, low=1),
    Flag("slopes", "write the two slopes, on axis 3, in place of the traces", False),
    Int(
        "order",
        "the filter has 2 order + 1 taps; by default 2, or more for steep slopes",
        low=1,
        high=interpolate.MAX_ORDER,
    ),
    *_plane_wave.stopping(interpolate.NITER, None, ": 0.001, or 2e-5 for two steady slopes"),
)


def plan(args: Args, data: Reader) -> Job:
    traces, factor = data.axis(2), args["factor"]
    fine = traces._replace(n=(traces.n - 1) * factor + 1, d=traces.d and traces.d / factor)
    axes = (data.axes[0], fine, *[sides.PAIR] * args["slopes"])
    apply = partial(interpolate.pwinterp, **args.pick(*(param.name for param in PARAMS)))
    return Job(apply, 2, axes=axes, floats=20 * factor, iterates=True)


PROGRAM = Filter(
    "sfpwinterp", __doc__, PARAMS, plan, example="sfpwinterp factor=2 < stack.rsf > dense.rsf"
)
