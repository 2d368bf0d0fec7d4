"""Amplitude, phase, f-k and time-frequency spectra.

Spectra are not scaled, so a filter's impulse response gives its transfer function. In kind=fk,
axis 1 is in Hz and axis 2 in cycles per unit of distance, with the fans' sign: an event that is
later at greater x has positive k, and the velocity at any point of the picture is f / k.
kind=fkk does the same along both space axes, kind=k centres the spectrum of axis 1, and kind=kk
those of both axes of a map. kind=tf has axes time, frequency and trace.
"""

import numpy as np
from seisfilt.calc import spectra
from seisfilt.cli import Args, Choice, Flag, Float, Int, Program, budget
from seisfilt.cli.console import Console
from seisfilt.cli.output import emit
from seisfilt.cli.program import read_input
from seisfilt.core.axes import Dataset
from seisfilt.core.checks import as_samples
from seisfilt.core.errors import SeisfiltError

AXES = {"amplitude": 1, "phase": 1, "fk": 2, "fkk": 3, "k": 1, "kk": 2, "tf": 2}
PARAMS = (
    Choice("kind", "which spectrum", tuple(AXES)),
    Int(
        "pad", "pad with zeros to this many times the length, for finer sampling", 1, low=1, high=64
    ),
    Flag("average", "give the RMS over all traces, panels or cubes", False),
    Flag("db", "give decibels below the largest value, down to -120", False),
    Float("window", "length of the window of kind=tf", 0.128, unit="s", above=0),
)


def run(args: Args, console: Console) -> None:
    kind, pad = args["kind"], args["pad"]
    if kind == "phase" and (args["average"] or args["db"]):
        raise SeisfiltError("average= and db= are for amplitudes, not kind=phase")
    if kind != "tf" and args.given("window"):
        raise SeisfiltError(f"window= belongs to kind=tf, not kind={kind}")
    whole, header = read_input(args)
    source = Dataset(as_samples(whole.data), whole.axes)
    growth = 32 * pad if kind == "tf" else pad ** AXES[kind]
    budget.require("the spectrum", 6 * growth * source.data.nbytes, "lower pad= or cut the data")
    result = {
        "amplitude": lambda: spectra.amplitude(source, pad),
        "phase": lambda: spectra.phase(source, pad),
        "fk": lambda: spectra.f_k(source, pad),
        "fkk": lambda: spectra.f_k(source, pad, 2),
        "k": lambda: spectra.k_k(source, pad, 1),
        "kk": lambda: spectra.k_k(source, pad),
        "tf": lambda: spectra.time_frequency(source, args["window"], pad),
    }[kind]()
    if args["average"]:
        result = spectra.mean_power(result, AXES[kind])
    if args["db"]:
        ratio = result.data / (result.data.max() or 1)
        result = Dataset(20 * np.log10(np.maximum(ratio, 1e-6)), result.axes)
    emit(args, console, result, header)


PROGRAM = Program(
    "sfspec",
    __doc__,
    PARAMS,
    run,
    example="sfspec kind=fk < shot.rsf | sfshow color=j max1=60 > fk.png",
)
