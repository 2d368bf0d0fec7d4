"""What the library raises and warns. Each message is one line: the cause, then the remedy."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

_thread = threading.local()


class SeisfiltError(ValueError):
    """Input that cannot be worked on."""


class NotFiniteError(SeisfiltError):
    """A NaN or infinite value, at `index` in NumPy axis order."""

    def __init__(self, name: str, index: tuple[int, ...]) -> None:
        super().__init__(name, index)
        self.name, self.index = name, index

    def __str__(self) -> str:
        where = " ".join(f"i{k}={i}" for k, i in enumerate(reversed(self.index), 1))
        return f"{self.name} has a NaN or infinite sample at {where} (from 0); zero or drop it"


class SeisfiltWarning(UserWarning):
    """The work goes on, but the user should know."""


def warn(message: str) -> None:
    """Warn a library user; a program prints each distinct message once, on one line."""
    collected = getattr(_thread, "collected", None)
    if collected is None:
        warnings.warn(message, SeisfiltWarning, stacklevel=3)
    else:
        collected.append(message)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Keep this thread's warnings in a list, so that a worker can send them home."""
    _thread.collected = []
    try:
        yield _thread.collected
    finally:
        _thread.collected = None
