"""Catching numbers that are evidently in the wrong unit."""

from __future__ import annotations

import math

import numpy as np

from seisfilt.core.axes import Axis
from seisfilt.core.checks import ArrayLike
from seisfilt.core.errors import SeisfiltError, warn

NUMBERED = "number"
"""The unit of an axis of line, shot or channel numbers."""
PLAUSIBLE = {"m": (30, math.inf), "ft": (100, math.inf), "km": (0, 50)}
"""Velocities that make sense for each unit of distance."""
FAR = 200
"""Distances with no unit that reach this far are not in km."""


def check_velocity(name: str, value: float, time: Axis, space: Axis, k: int = 2) -> None:
    """Warn of a velocity that looks as if it were in another unit than `space`, axis `k`."""
    unit = space.unit.strip().lower()
    low, high = PLAUSIBLE.get(unit, (0, math.inf))
    reach = max(abs(space.o), abs(space.o + (space.d or 0) * (space.n - 1)))
    if unit == NUMBERED:
        warn(
            f"axis {k} has {space.label} numbers, which {name} takes for distances; give "
            f"sffromsegy d{k}=, or set d{k} and unit{k}"
        )
    elif value > 0 and not low <= value <= high:
        warn(f"{name} is about {value:g} but unit{k} is {unit}; velocities are in {unit}/s")
    elif not unit and 0 < value < PLAUSIBLE["m"][0] and reach > FAR and (time.d or 1) < 0.1:
        warn(f"{name} is about {value:g} but distances reach {reach:g}; is it in km/s?")


def check_times(name: str, times: ArrayLike, time: Axis) -> None:
    """Refuse picked times that are evidently in ms, for traces on the axis `time`."""
    latest, end = np.max(np.abs(times), initial=0), np.abs(time.coordinates()).max()
    if latest > max(20, 3 * end):
        raise SeisfiltError(
            f"{name} has a time of {latest:g}, but the traces end at {end:g} s; give times in s, "
            "not ms"
        )
