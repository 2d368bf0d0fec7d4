"""Working out a claim's value and its verdict."""

from __future__ import annotations

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisfilt.calc import expression
from seisfilt.core.errors import SeisfiltError
from seisfilt.io.rsf import read
from seisfilt.proj import pipeline
from seisfilt.proj.model import Statement

REPEATS = 3


class Verdict(NamedTuple):
    """Our value with its unit, and whether the claim holds."""

    ours: str
    holds: bool

    @property
    def word(self) -> str:
        """The verdict as the report says it."""
        return "holds" if self.holds else "does not hold"


def measure(claim: Statement, folder: Path) -> None:
    """Store the claim's value: its expression, or the ratio of its two flows' processor times."""
    if claim.timed:
        runs = [
            [pipeline.run(step.pipes, str(folder), step.stdin, None) for step in claim.timed]
            for _ in range(REPEATS)
        ]
        value = np.divide(*np.min(runs, axis=0))
    else:
        names = expression.variables(claim.value)
        value = expression.evaluate(claim.value, {n: read(folder / f"{n}.rsf").data for n in names})
    if value.size != 1 or value.dtype.kind == "c" or not np.isfinite(value).all():
        raise SeisfiltError(f"the claim's value {claim.value!r} is not one finite real number")
    (folder / claim.file).write_text(json.dumps({"value": value.item()}))


def verdict(claim: Statement, folder: Path) -> Verdict:
    """The verdict on the stored value."""
    value = json.loads((folder / claim.file).read_text())["value"]
    holds = (claim.above is None or value > claim.above) and (
        claim.below is None or value < claim.below
    )
    digits = f"{value:.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return Verdict(f"{digits}{' ' * (claim.unit != '%')}{claim.unit}".strip(), holds)


def criterion(claim: Statement) -> str:
    """When the claim holds, in words."""
    limits = ("above", claim.above), ("below", claim.below)
    return " and ".join(f"{word} {limit:g}" for word, limit in limits if limit is not None)
