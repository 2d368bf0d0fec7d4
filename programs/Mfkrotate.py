"""Rotate a sampled 1-D filter into a circular 2-D one.

The filter lies along axis 1, and each trace gives one square. Its centre is where that axis is
zero, if o1 is negative. Otherwise it is the middle sample of a symmetric filter, or else the first
sample, which takes the input as one side. After Chan and Stewart.
"""

import numpy as np
from seisfilt.cli import Args, Choice, Int, Program, budget
from seisfilt.cli.console import Console
from seisfilt.cli.output import OUTPUT, emit
from seisfilt.cli.program import THREADS, read_input
from seisfilt.core.axes import Dataset
from seisfilt.core.checks import as_samples
from seisfilt.core.errors import SeisfiltError
from seisfilt.fk.rotate import INTERPOLATIONS, fkrotate

PARAMS = (
    Choice("interp", "how to read the filter between its samples", INTERPOLATIONS),
    Int("centre", "the sample to rotate about, counted from 0", low=0),
)


def centre_of(source: Dataset) -> int:
    axis, taps = source.axes[0], as_samples(source.data, 1, "the filter")
    if axis.o < 0 and axis.d:
        place = -axis.o / axis.d
        if abs(place - round(place)) > 0.01 or not 0 <= round(place) < axis.n:
            raise SeisfiltError("no sample of the filter lies at zero on axis 1; give centre=")
        return round(place)
    symmetric = np.abs(taps - taps[..., ::-1]).max() <= 1e-4 * np.abs(taps).max()
    if symmetric and axis.n % 2 == 0:
        raise SeisfiltError(
            f"a symmetric filter of {axis.n} samples has no middle one; make it odd"
        )
    return axis.n // 2 if symmetric else 0


def run(args: Args, console: Console) -> None:
    source, header = read_input(args)
    axis, centre = source.axes[0], centre_of(source) if args["centre"] is None else args["centre"]
    side = 2 * max(centre, axis.n - 1 - centre) + 1
    budget.require("the rotated filter", 8 * side**2 * (12 + 3 * source.data.size // axis.n))
    spun = fkrotate(source.data, args["interp"], centre=centre)
    square = axis._replace(n=side, o=-(side // 2) * (axis.d or 1.0))
    emit(args, console, Dataset(spun, (square, square, *source.axes[1:])), header)


PROGRAM = Program(
    "sffkrotate",
    __doc__,
    PARAMS,
    run,
    common=(THREADS, *OUTPUT),
    example="sfsynth n1=65 o1=-0.128 n2=1 | sffkrotate interp=cubic > disc.rsf",
)
