"""Make seeded models: events, shot records, sections, noise and masks.

events: arrivals at sqrt(t0^2 + ((x-x0)^2 + y^2)/v^2) + p x + q y; each list has one value, or
one an event. planes: plane waves with random waveforms, with p and q in samples per trace.
land and marine: shot records in metres. stack: a faulted section with diffractions. sigmoid:
folds, a fault and an unconformity, which breaks marks. conflict: crossing events. seafloor: a
map, and swaths its coverage. live: a mask of random traces. noise: Gaussian, of RMS 1.
"""

import math
from collections.abc import Callable

import numpy as np
from seisfilt.cli import Args, Choice, Float, Floats, Int, Program, budget
from seisfilt.cli.console import Console
from seisfilt.cli.output import emit
from seisfilt.core.axes import Axis, Dataset, shape_of
from seisfilt.core.checks import Array
from seisfilt.core.errors import SeisfiltError
from seisfilt.synth import events, sections, shots, wavelets

MODELS = (
    *("events", "planes", "land", "marine", "stack", "sigmoid", "breaks", "conflict"),
    *("seafloor", "swaths", "live", "noise"),
)
PARAMS = (
    Choice("model", "what to make", MODELS),
    Int("n1", "samples a trace", 750, low=1),
    Float("d1", "time step", 0.004, unit="s", above=0),
    Float("o1", "first time", 0.0, unit="s"),
    Int("n2", "traces", 120, low=1),
    Float("d2", "trace spacing", 10.0, unit="m"),
    Float("o2", "position of the first trace", 0.0, unit="m"),
    Int("n3", "lines", 1, low=1),
    Float("d3", "line spacing; by default d2", unit="m"),
    Float("o3", "position of the first line", 0.0, unit="m"),
    Int("seed", "seed of the random numbers", 0, low=0),
    Float("f0", "peak frequency of the Ricker wavelet", 25.0, unit="Hz", low=0.01, high=1e6),
    Choice("wavelet", "of events", ("ricker", "ormsby", "lilarner", "spike")),
    Floats("band", "four corners of the ormsby wavelet, or of model=noise", unit="Hz", low=0),
    Floats("t0", "events: time at x = x0", unit="s"),
    Floats("v", "events: velocity of the hyperbola; 0 for a straight event", unit="m/s"),
    Floats("x0", "events: position of the apex", unit="m"),
    Floats("p", "events: slope along axis 2 in s/m; planes: in samples per trace"),
    Floats("q", "the same along axis 3"),
    Floats("amp", "events and planes: amplitude"),
    Floats("xmin", "events: where each begins", unit="m"),
    Floats("xmax", "events: where each ends", unit="m"),
    Choice(
        "part",
        "land, marine, stack: all, or the signal or the noise alone",
        ("all", "signal", "noise"),
    ),
    Float("roll", "land: strength of the ground roll", 1.0, low=0),
    Float("linear", "land and stack: strength of the linear noise", 0.0, low=0),
    Float("vnoise", "land: velocity of the fastest noise", 600.0, unit="m/s", low=1),
    Float("random", "RMS of the band-limited random noise that is added", 0.0, low=0),
    Float("dead", "live: the share of traces that are dead", 0.5, low=0, high=1),
)
TAKEN_BY = {
    **dict.fromkeys(("wavelet", "t0", "v", "x0", "xmin", "xmax"), ("events",)),
    **dict.fromkeys(("p", "q", "amp"), ("events", "planes")),
    "band": ("events", "noise"),
    "roll": ("land",),
    "vnoise": ("land",),
    "linear": ("land", "stack"),
    "dead": ("live",),
}


def wavelet(args: Args) -> wavelets.Wavelet:
    makers: dict[str, Callable[[], wavelets.Wavelet]] = {
        "ricker": lambda: wavelets.ricker(args["f0"]),
        "ormsby": lambda: wavelets.ormsby(args["band"] or ()),
        "lilarner": wavelets.li_larner,
        "spike": lambda: wavelets.spike(args["d1"]),
    }
    return makers[args["wavelet"]]()


def model(args: Args, axes: tuple[Axis, ...]) -> Array | tuple[Array, Array]:
    """The signal, with its coherent noise if it has any."""
    peak, seed, table = args["f0"], args["seed"], events.columns(args.pick(*events.DEFAULTS))
    rng = np.random.default_rng(seed)
    makers: dict[str, Callable[[], Array | tuple[Array, Array]]] = {
        "events": lambda: events.events(axes, table, wavelet(args)),
        "planes": lambda: events.planes(axes, table, peak, seed),
        "land": lambda: shots.land(axes, peak, seed, **args.pick("roll", "linear", "vnoise")),
        "marine": lambda: shots.marine(axes, peak, seed),
        "stack": lambda: sections.stack(axes, peak, seed, args["linear"]),
        "sigmoid": lambda: sections.sigmoid(axes, peak, seed),
        "breaks": lambda: sections.sigmoid_breaks(axes),
        "conflict": lambda: sections.conflict(axes, peak, seed),
        "seafloor": lambda: sections.seafloor(axes, seed),
        "swaths": lambda: sections.swaths(axes, seed),
        "live": lambda: sections.live_traces(axes, seed, args["dead"]),
        "noise": lambda: wavelets.band_noise(rng, shape_of(axes), args["d1"], args["band"]),
    }
    return makers[args["model"]]()


def run(args: Args, console: Console) -> None:
    if 0 in (args["d2"], args["d3"]):
        raise SeisfiltError("d2 and d3 must not be zero")
    for name, models in TAKEN_BY.items():
        if args.given(name) and args["model"] not in models:
            raise SeisfiltError(f"{name}= belongs to model={' or '.join(models)}; drop it")
    is_shot = args["model"] in ("land", "marine")
    if is_shot and args["o1"] + args["d1"] * (args["n1"] - 1) < 0.3:
        raise SeisfiltError(f"model={args['model']} needs traces that end after 0.3 s")
    axes = (
        Axis(args["n1"], args["o1"], args["d1"], "Time", "s"),
        Axis(args["n2"], args["o2"], args["d2"], "Offset" if is_shot else "Distance", "m"),
        Axis(args["n3"], args["o3"], args["d3"] or args["d2"], "Cross-line distance", "m"),
    )
    shape = shape_of(axes)
    budget.require("the model", math.prod(shape) * (250 if args["model"] == "land" else 48))
    made = model(args, axes)
    signal, noise = made if isinstance(made, tuple) else (made, np.zeros(shape))
    if args["random"]:
        band = [args["f0"] * corner for corner in (0.1, 0.3, 2.2, 3.2)]
        rng = np.random.default_rng([args["seed"], 1])
        noise += args["random"] * wavelets.band_noise(rng, shape, args["d1"], band)
    data = {"all": signal + noise, "signal": signal, "noise": noise}[args["part"]]
    emit(args, console, Dataset(data, axes if args["n3"] > 1 else axes[:2]))


PROGRAM = Program(
    "sfsynth",
    __doc__,
    PARAMS,
    run,
    usage="[key=value ...] > out.rsf",
    example="sfsynth model=land n2=121 o2=-600 random=0.03 > shot.rsf",
)
