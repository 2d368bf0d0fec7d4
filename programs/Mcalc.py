"""Arithmetic, windows, gain, added noise, joins and transposes, on whole files.

op=math works out expr=. In it, a is the input and b, c, ... are the named files; x1, x2 and x3
are the coordinates. It has + - * / ^, comparisons that give 1 or 0, NumPy slices, and abs sqrt
exp log log10 sin cos sinc jinc sign where real imag minimum maximum db delay. These give one
number: min max sum mean median std rms snr. op=put changes only the axes.
"""

import string

import numpy as np
from seisfilt.calc import expression, reshape
from seisfilt.calc.gain import agc_gain
from seisfilt.cli import Args, Choice, Float, Floats, Int, Ints, Program, Text
from seisfilt.cli.console import Console
from seisfilt.cli.output import emit
from seisfilt.cli.program import read_input
from seisfilt.core.axes import Axis, Dataset, padded, shape_of, step_of
from seisfilt.core.checks import Array, as_samples
from seisfilt.core.errors import SeisfiltError
from seisfilt.synth.wavelets import band_noise

AXES = (1, 2, 3, 4)
CUT = (
    *(Int(f"f{k}", f"cut: first sample of axis {k}, from 0", low=0) for k in AXES),
    *(Int(f"n{k}", f"cut: number of samples of axis {k}", low=1) for k in AXES),
    *(Int(f"j{k}", f"cut: keep every j-th sample of axis {k}", low=1) for k in AXES),
    *(
        Float(f"{end}{k}", f"cut: {end} coordinate of axis {k}")
        for k in AXES[:3]
        for end in ("min", "max")
    ),
)
PUT = (
    *(Float(f"{key}{k}", f"new {key}{k}, after any op") for k in AXES[:3] for key in "od"),
    *(Text(f"{key}{k}", f"new {key}{k}") for k in AXES[:3] for key in ("label", "unit")),
)
OWN = {
    "math": (Text("expr", "math: the expression"),),
    "cut": CUT,
    "noise": (
        Float("rms", "noise: its RMS", low=0),
        Float(
            "snr",
            "noise: in place of rms=, the ratio of the input to it",
            unit="dB",
            low=-200,
            high=200,
        ),
        Floats("band", "noise: four corners of its band; else white", unit="Hz", low=0),
        Int("seed", "noise: seed", 0, low=0),
    ),
    "cat": (Int("axis", "cat: the axis to join the files along", 2, low=1, high=9),),
    "transp": (Ints("plane", "transp: the two axes to exchange", (1, 2), low=1, high=9),),
    "agc": (Float("window", "agc: length of the window", 0.5, unit="s", above=0),),
    "ring": (Float("radius", "ring: of the circle to read each map along", 1.0, above=0),),
    "put": (),
}
PARAMS = (Choice("op", "what to do", tuple(OWN)), *(p for own in OWN.values() for p in own), *PUT)


def arithmetic(args: Args, sources: list[Dataset]) -> Dataset:
    if not args["expr"]:
        raise SeisfiltError("expr= is needed, as in expr=a-b; or choose another op=")
    letters = zip(string.ascii_lowercase, sources, strict=False)
    names = {key: s.data.astype(np.result_type(s.data, np.float32)) for key, s in letters}
    for k, axis in enumerate(padded(sources[0].axes, 3)[:3]):
        names[f"x{k + 1}"] = axis.coordinates().reshape(-1, *[1] * (k if axis.n > 1 else 0))
    result = expression.evaluate(args["expr"], names)
    as_samples(np.abs(result), 0, "the result")
    return _with_axes(
        result, sources, bool(set(expression.variables(args["expr"])) - {"x1", "x2", "x3"})
    )


def _with_axes(result: Array, sources: list[Dataset], uses_data: bool) -> Dataset:
    """A formula in the coordinates alone fills the input's grid; a slice has bare axes."""
    if not uses_data:
        result = np.broadcast_to(result, sources[0].data.shape)
    for source in sources:
        if source.data.shape == result.shape:
            return Dataset(result, source.axes)
    return Dataset(result, tuple(Axis(n) for n in np.atleast_1d(result).shape[::-1]))


def add_noise(args: Args, source: Dataset) -> Dataset:
    if args.given("rms") == args.given("snr"):
        raise SeisfiltError("op=noise needs one of rms= and snr=")
    data = as_samples(source.data)
    level = (
        args["rms"]
        if args.given("rms")
        else expression.FUNCTIONS["rms"](data) / 10 ** (args["snr"] / 20)
    )
    dt = step_of(source.axes, 1) if args["band"] else 1.0
    noise = band_noise(np.random.default_rng(args["seed"]), data.shape, dt, args["band"])
    return Dataset(data + level * noise, source.axes)


def apply(args: Args, sources: list[Dataset]) -> Dataset:
    match args["op"]:
        case "math":
            return arithmetic(args, sources)
        case "cut":
            return reshape.cut(sources[0], args.pick(*(param.name for param in CUT)))
        case "noise":
            return add_noise(args, sources[0])
        case "agc":
            data, samples = (
                as_samples(sources[0].data),
                args["window"] / step_of(sources[0].axes, 1),
            )
            return Dataset(
                data * agc_gain(data, round(min(samples, 2 * data.size))), sources[0].axes
            )
        case "ring":
            return reshape.ring(sources[0], args["radius"])
        case "cat":
            return reshape.join(sources, args["axis"])
        case "transp":
            if len(args["plane"]) != 2:
                raise SeisfiltError("plane= must be two axes, as in plane=2,3")
            return reshape.transpose(sources[0], *args["plane"])
    return sources[0]


def run(args: Args, console: Console) -> None:
    for op, own in OWN.items():
        if op != args["op"] and (stray := [p.name for p in own if args.given(p.name)]):
            raise SeisfiltError(f"{stray[0]}= belongs to op={op}, not op={args['op']}")
    if args.files and args["op"] not in ("math", "cat"):
        raise SeisfiltError(f"op={args['op']} takes only standard input; drop {args.files[0]}")
    first, header = read_input(args)
    result = apply(args, [first, *(read_input(args, name)[0] for name in args.files)])
    changed = [param.name for param in PUT if args.given(param.name)]
    axes = list(padded(result.axes, max((int(name[-1]) for name in changed), default=0)))
    for name in changed:
        k = int(name[-1]) - 1
        axes[k] = axes[k]._replace(**{name[:-1]: args[name]})
    emit(args, console, Dataset(result.data.reshape(shape_of(axes)), tuple(axes)), header)


PROGRAM = Program(
    "sfcalc",
    __doc__,
    PARAMS,
    run,
    usage="[FILE ...] [key=value ...] < in.rsf > out.rsf",
    positional=True,
    example="""
        sfcalc op=noise snr=6 < shot.rsf | sfcalc op=cut max1=2 > noisy.rsf
        sfcalc expr='a * x1^2' < shot.rsf > gained.rsf
    """,
)
