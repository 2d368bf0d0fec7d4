"""Words of the trace header, by their Seismic Unix names or their byte positions."""

from __future__ import annotations

import numpy as np
from segyio.su import words as su_words

from seisfilt.core.checks import Array
from seisfilt.core.errors import SeisfiltError

HEADER = 240
POSITIONS: dict[str, int] = {
    name: byte for name, byte in vars(su_words).items() if isinstance(byte, int) and byte < HEADER
}
_STARTS = sorted({*POSITIONS.values(), HEADER + 1})
_UNSIGNED = (POSITIONS["ns"], POSITIONS["dt"])


def word(headers: Array, key: str, order: str) -> Array:
    """A view of one word in each row of trace-header bytes; `order` is > or <."""
    byte = int(key) if key.isdecimal() else POSITIONS.get(key)
    if byte is None or not 1 <= byte <= HEADER - 3:
        import difflib

        near = difflib.get_close_matches(key, POSITIONS, 1)
        hint = f"did you mean {near[0]}?" if near else "use an SU name such as cdp, or a byte"
        raise SeisfiltError(f"{key!r} is not a trace-header key; {hint}")
    short = byte in _STARTS and _STARTS[_STARTS.index(byte) + 1] - byte == 2
    dtype = np.dtype(order + ("u2" if byte in _UNSIGNED else "i2" if short else "i4"))
    return headers[..., byte - 1 : byte - 1 + dtype.itemsize].view(dtype)[..., 0]
