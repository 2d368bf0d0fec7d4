"""Separate signal from coherent noise, by slope and by local frequency.

The signal goes to standard output and the noise to noise=; they add up to the input. A slope that
is not given is estimated: what lies below fcut is a first guess at the noise, such as ground roll,
and gives its slope, and the rest gives the signal's. After Fomel.
"""

from functools import partial

from seisfilt.cli import Args, File, Filter, Flag, Float, Int, Job, Reader, sides
from seisfilt.planewave import separate
from seisfilt.programs import _plane_wave

OPTIONS = (
    Float("eps", "weight of the noise's equations; larger removes less", 1.0, low=1e-6, high=1e6),
    Flag("frequency", "use local frequency as well as slope; by default, if ndip is estimated"),
    Float(
        "fcut",
        "top of the first guess at the noise; by default from the spectrum",
        unit="Hz",
        above=0,
    ),
    Int("rect1", "smoothing radius of estimates in samples; 1.5 periods of fcut", low=1),
    Int("rect2", "the same in traces", separate.RECT2, low=1),
    _plane_wave.ORDER,
    *_plane_wave.stretches("sdip", "ndip"),
    *_plane_wave.stopping(separate.NITER, None, ": 1e-6 by given slopes alone, else 0.002"),
)
PARAMS = (
    File("sdip", "RSF file of the signal's slopes"),
    File("ndip", "RSF file of the noise's slopes"),
    *OPTIONS,
)


def plan(args: Args, data: Reader) -> Job:
    dt = data.step(1) if args["fcut"] else None
    apply = partial(separate.pwsep, dt=dt, **args.pick(*(param.name for param in OPTIONS)))
    return Job(
        apply,
        2,
        {name: sides.single(args, name, data) for name in ("sdip", "ndip")},
        floats=32,
        iterates=True,
    )


PROGRAM = Filter(
    "sfpwsep", __doc__, PARAMS, plan, example="sfpwsep noise=roll.rsf < shot.rsf > signal.rsf"
)
