"""Attenuate random noise by f-x or f-x-y prediction.

The default works in overlapping windows, measures the noise in each, and removes only that much:
clean data passes almost untouched, edges keep their amplitude, and dead traces stay dead. Each
panel of a cube is filtered alone, unless method=fxy. method=harrison is the paper's filter.
Frequencies outside fmin..fmax are set to zero, as in Madagascar's program of this name, unless
outside=keep.
"""

from functools import partial

from seisfilt.cli import Args, Choice, Filter, Float, Int, Job, Reader
from seisfilt.core.errors import SeisfiltError
from seisfilt.fx.decon import METHODS, TRACES, fxdecon

PARAMS = (
    Choice("method", "adaptive f-x, the paper's f-x, or adaptive f-x-y", METHODS),
    Int("lenf", "traces that predict the next: 4, for harrison 7, for fxy 3", low=1, alias="ntrf"),
    Int(
        "n2w", "traces in a window, best 8 times lenf or more: 40, for fxy 20", low=2, alias="ntrw"
    ),
    Int("n3w", "lines in a window of fxy; as n2w", low=2),
    Float("twlen", "length of a window: 0.256, within 32 to 256 samples", unit="s", above=0),
    Float("taper", "overlap of windows: at most, and by default, half of twlen", unit="s", low=0),
    Float("fmin", "lowest frequency to filter", 0.0, unit="Hz", low=0),
    Float("fmax", "highest frequency to filter; Nyquist", unit="Hz", above=0),
    Choice("outside", "what becomes of the other frequencies", ("zero", "keep")),
)


def plan(args: Args, data: Reader) -> Job:
    apply = partial(fxdecon, dt=data.step(1), **args.pick(*(param.name for param in PARAMS)))
    if args["method"] == "fxy" and data.axis(3).n < 2:
        raise SeisfiltError("the input has one line (n3=1); drop method=fxy")
    # Sixteen windows are transformed at once, which takes more room the longer they are.
    share = min((args["twlen"] or 0.256) / data.step(1) / data.axis(1).n, 1)
    if args["method"] == "harrison":
        return Job(apply, 2, floats=12)
    if args["method"] == "fxy":
        return Job(
            apply,
            3,
            floats=8 + 70 * share,
            halo=max(args["n2w"] or TRACES["fxy"], args["n3w"] or 0) // 2,
        )
    return Job(apply, 2, floats=6 + 40 * share, grain=max(round(16 * share), 1))


PROGRAM = Filter(
    "sffxdecon", __doc__, PARAMS, plan, example="sffxdecon noise=random.rsf < stack.rsf > clean.rsf"
)
