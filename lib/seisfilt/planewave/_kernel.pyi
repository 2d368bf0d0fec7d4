from seisfilt.core.checks import Array

MAX_ORDER: int

def destroy(
    source: Array,
    slope: Array,
    weight: Array,
    scale: Array,
    columns: int,
    neighbour: int,
    nj: int,
    adjoint: bool,
    derive: bool,
    out: Array,
    change: Array,
    start: int,
    stop: int,
    held: Array | None = None,
) -> None: ...
def nine_taps(source: Array, taps: Array, out: Array, start: int, stop: int) -> None: ...
def notch(
    source: Array, outer: Array, middle: Array, adjoint: bool, out: Array, start: int, stop: int
) -> None: ...
