from seisfilt.core.checks import Array

ROWS: int

def apply(
    strips: Array,
    spans: Array,
    roots: Array,
    before: bool,
    after: bool,
    traces: Array,
    out: Array,
    work: Array,
) -> None: ...
