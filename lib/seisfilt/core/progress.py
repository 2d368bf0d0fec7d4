"""How long work tells how far it has come."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[float], None]
"""Called with the fraction of the work that is done."""


def part_of(progress: Progress | None, start: float, stop: float) -> Progress:
    """Progress for a step that takes the work from `start` to `stop`."""
    return lambda fraction: progress(start + fraction * (stop - start)) if progress else None
