"""Fill gaps along local slopes: one or two in 2-D, or a pair in 3-D.

The slope file says which: the data's own size, two panels on axis 3 from sfpwdip2, or two cubes
on axis 4 from sfpwdip. With no mask, samples that are exactly zero are the gaps. Known samples
come back unchanged. After Fomel.
"""

from functools import partial

from seisfilt.cli import Args, File, Filter, Job, Reader, sides
from seisfilt.planewave import fill
from seisfilt.programs import _plane_wave

PARAMS = (
    File("dip", "RSF file of slopes, from sfpwdip or sfpwdip2", required=True),
    _plane_wave.MASK,
    _plane_wave.ORDER,
    *_plane_wave.stretches("the first or in-line slope", "the second or cross-line slope"),
    *_plane_wave.stopping(
        fill.NITER, None, ": 0.001 for narrow gaps, down to 2e-5 for wide ones or two slopes"
    ),
)


def plan(args: Args, data: Reader) -> Job:
    axis, dips = sides.companion(args, "dip", data, pairs=(4, 3))
    fields = dict(zip(("dip", "xdip" if axis == 4 else "dip2"), dips, strict=False))
    apply = partial(fill.pwfill, **args.pick("order", "nj1", "nj2", "niter", "tol"))
    return Job(
        apply,
        3 if axis == 4 else 2,
        {**fields, "mask": sides.single(args, "mask", data)},
        floats=18,
        halo=12,
        iterates=True,
    )


PROGRAM = Filter(
    "sfpwfill",
    __doc__,
    PARAMS,
    plan,
    example="""
        sfsynth model=live dead=0.3 > mask.rsf
        sfsynth model=sigmoid | sfcalc mask.rsf expr='a*b' > gappy.rsf
        sfpwdip mask=mask.rsf < gappy.rsf > dip.rsf
        sfpwfill dip=dip.rsf mask=mask.rsf < gappy.rsf > filled.rsf
    """,
)
