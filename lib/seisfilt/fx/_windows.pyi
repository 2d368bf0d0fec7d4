from seisfilt.core.checks import Array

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
