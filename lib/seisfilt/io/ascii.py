"""The samples of an `ascii_` RSF file, read a piece at a time."""

from __future__ import annotations

import os
import re

import numpy as np

from seisfilt.core.checks import Array
from seisfilt.core.errors import SeisfiltError

CHUNK = 1 << 20
_IMAGINARY = re.compile(rb"(?<=[\d.])[ij]\b|[(),]|\xef\xbb\xbf")
_JOINED = re.compile(rb"(?<=[\d.])(?=[+-])")


class AsciiSamples:
    """Numbers parted by white space; a complex one is `re im`, `re imi` or `re+imi`."""

    def __init__(self, fd: int, ahead: bytes, dtype: np.dtype[np.generic], name: str) -> None:
        self._fd, self._tail, self._dtype, self._name = fd, ahead, dtype, name
        self._words: list[bytes] = []
        self._ended = False

    def read(self, count: int) -> Array:
        """The next `count` samples, or as many as are left."""
        pairs = self._dtype.kind == "c"
        wanted, parts = count * (1 + pairs), []
        while wanted and (self._words or self._refill(pairs)):
            taken, self._words = self._words[:wanted], self._words[wanted:]
            parts.append(self._numbers(taken, np.dtype("f4") if pairs else self._dtype))
            wanted -= len(taken)
        flat = np.concatenate(parts) if parts else np.empty(0, "f4")
        return flat[: flat.size // 2 * 2].view(self._dtype) if pairs else flat

    def _refill(self, pairs: bool) -> bool:
        while not self._words and not self._ended:
            chunk = os.read(self._fd, CHUNK)
            text, self._tail, self._ended = self._tail + chunk, b"", not chunk
            if chunk and not text[-1:].isspace():
                self._tail = text.rsplit(None, 1)[-1]
                text = text[: -len(self._tail)]
                if len(self._tail) > CHUNK:
                    raise SeisfiltError(f"{self._name} is marked ascii but is not; mend its header")
            if pairs:
                text = _JOINED.sub(b" ", _IMAGINARY.sub(b" ", text))
            self._words = text.removeprefix(b"\xef\xbb\xbf").split()
        return bool(self._words)

    def _numbers(self, words: list[bytes], dtype: np.dtype[np.generic]) -> Array:
        convert = float if dtype.kind == "f" else int
        try:
            with np.errstate(over="ignore"):
                return np.array([convert(word) for word in words], dtype)
        except (ValueError, OverflowError) as error:
            raise SeisfiltError(
                f"{self._name} has a sample that is not an ascii {dtype.name} ({str(error)[:80]})"
            ) from None
