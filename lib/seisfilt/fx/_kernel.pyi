from collections.abc import Callable

from seisfilt.core.checks import Array
from seisfilt.fx.adaptive import Plan

class Predictor:
    def __init__(self, plan: Plan, allocate: Callable[..., Array]) -> None: ...
    def run(self, spectra: Array, live: Array, out: Array) -> None: ...

def analyse(
    data: Array,
    windows: Array,
    taper: Array,
    roots: Array,
    spectra: Array,
    live: Array,
    work: Array,
) -> None: ...
def synthesise(
    spectra: Array,
    scale: Array,
    windows: Array,
    used: int,
    taper: Array,
    roots: Array,
    out: Array,
    work: Array,
) -> None: ...
