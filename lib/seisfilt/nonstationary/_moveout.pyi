from seisfilt.core.checks import Array

TAPS: int

def correct(
    order: Array,
    traces: Array,
    slowness: Array,
    which: Array,
    offsets: Array,
    first: float,
    table: Array,
    stretch: float,
    taper: Array,
    inverse: bool,
    adjoint: bool,
    out: Array,
    doubles: Array,
    ints: Array,
    floats: Array,
) -> None: ...
