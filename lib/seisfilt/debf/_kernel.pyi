from seisfilt.core.checks import Array

def smooth(p: Array, theta: Array, terms: Array, out: Array, work: Array) -> None: ...
def sweep(
    p: Array,
    a: Array,
    steps: Array,
    backward: Array,
    br: float,
    bi: float,
    weight: float,
    out: Array,
    state: Array,
    work: Array,
) -> None: ...
