"""The ways that SEG-Y stores a sample."""

from __future__ import annotations

import numpy as np

from seisfilt.core.checks import Array, Samples
from seisfilt.core.errors import SeisfiltError

IBM, IEEE = 1, 5
FORMATS = {
    IBM: ("ibm", "u4"),
    2: ("int32", "i4"),
    3: ("int16", "i2"),
    IEEE: ("ieee", "f4"),
    6: ("double", "f8"),
    8: ("int8", "i1"),
    9: ("int64", "i8"),
    10: ("uint32", "u4"),
    11: ("uint16", "u2"),
    12: ("uint64", "u8"),
    16: ("uint8", "u1"),
}
NAMES = ", ".join(name for name, _ in FORMATS.values())

_IBM_SCALE = np.outer([1, -1], 16.0 ** (np.arange(128) - 70)).ravel()


def format_code(text: str) -> int:
    """The code for a format's name or number."""
    for code, (name, _) in FORMATS.items():
        if text.lower() in (name, str(code)):
            return code
    raise SeisfiltError(f"format={text} is not a SEG-Y sample code, nor one of {NAMES}")


def decode(stored: Array, code: int) -> Samples:
    """Stored samples as floats. An IBM word need not be normalised."""
    with np.errstate(over="ignore", invalid="ignore"):
        if code != IBM:
            return stored.astype(np.float32)
        words = stored.astype(np.uint32)
        return ((words & 0xFFFFFF) * _IBM_SCALE[words >> 24]).astype(np.float32)


def encode(values: Samples, code: int) -> Array:
    """Floats as stored samples, rounded to the nearest."""
    name, kind = FORMATS[code]
    if code == IBM:
        fraction, power = np.frexp(np.abs(values))
        sixteens = -(-power // 4)
        mantissa = np.rint(np.ldexp(fraction, 24 + power - 4 * sixteens)).astype(np.uint32)
        top = (sixteens + 64 + 128 * (values < 0)).astype(np.uint32)
        return np.where(mantissa > 0, top << 24 | mantissa, 0)
    if kind[0] == "f":
        return values
    rounded, limits = np.rint(values), np.iinfo(kind)
    for extreme in float(rounded.min()), float(rounded.max()):
        if not limits.min <= extreme <= limits.max:
            raise SeisfiltError(
                f"a sample of {extreme:g} does not fit in {name}; scale the data, or give "
                "format=ieee"
            )
    return rounded.astype(kind)


def looks_like_ieee(words: Array) -> bool:
    """Whether words labelled IBM are IEEE: then about one in 16 would start with a zero digit."""
    live = words[words & 0x7FFFFFFF != 0]
    return live.size >= 200 and 0.02 < np.mean(live & 0xF00000 == 0) < 0.2


def wildness(values: Samples) -> float:
    """The spread of the exponents, which is far larger when bytes are read in the wrong order."""
    live = values[values != 0]
    exponents = live.view(np.uint32) >> 23 & 255
    return float(np.abs(exponents - 127.0).mean() + exponents.std()) if live.size else 0.0
