from collections.abc import Callable

from seisfilt.core.checks import Array
from seisfilt.fx.adaptive import Plan

class Predictor:
    def __init__(self, plan: Plan, allocate: Callable[..., Array]) -> None: ...
    def run(self, spectra: Array, live: Array, out: Array) -> None: ...
