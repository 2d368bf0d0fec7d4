"""Checks that turn a caller's arguments into what a kernel can trust."""

from __future__ import annotations

import math
import operator
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from seisfilt.core.errors import NotFiniteError, SeisfiltError

if TYPE_CHECKING:
    import numpy.typing

    ArrayLike: TypeAlias = numpy.typing.ArrayLike
else:  # numpy.typing would add to every program's start-up
    ArrayLike = Any

Array: TypeAlias = np.ndarray[Any, Any]
Samples: TypeAlias = np.ndarray[Any, np.dtype[np.float32]]


def sizes(shape: Sequence[int]) -> str:
    """A NumPy shape in RSF's words: `n1=500 n2=60`."""
    return " ".join(f"n{k}={n}" for k, n in enumerate(reversed(shape), 1)) or "one number"


def as_array(data: ArrayLike, name: str) -> Array:
    """An array of numbers, of any type."""
    try:
        array = np.asarray(data)
    except ValueError:
        raise SeisfiltError(f"the rows of {name} are not of one length") from None
    if array.dtype.kind not in "fiubc":
        remedy = "the field that its sample() makes" if hasattr(data, "sample") else "numbers"
        raise SeisfiltError(f"{name} is of type {array.dtype}; give {remedy}")
    return array


def as_samples(data: ArrayLike, ndim: int = 1, name: str = "the input") -> Samples:
    """Finite, C-ordered float32 with at least `ndim` axes, copied only when it must be."""
    array = as_array(data, name)
    if array.dtype.kind == "c":
        raise SeisfiltError(f"{name} is complex; give real numbers")
    if array.ndim < ndim:
        raise SeisfiltError(f"{name} has {sizes(array.shape)}, but needs {ndim} axes")
    if array.size == 0:
        raise SeisfiltError(f"{name} has no samples ({sizes(array.shape)})")
    with np.errstate(over="ignore"):
        array = np.require(array, np.float32, ["C", "A"])
    if not (math.isfinite(array.min()) and math.isfinite(array.max())):
        index = np.unravel_index(np.argmin(np.isfinite(array)), array.shape)
        raise NotFiniteError(name, tuple(map(int, index)))
    return array


def broadcasts(own: Sequence[int], shape: Sequence[int]) -> bool:
    """Whether an array of the shape `own` can stand for one of `shape`."""
    pairs = zip(reversed(own), reversed(shape), strict=False)
    return len(own) <= len(shape) and all(n in (1, whole) for n, whole in pairs)


def as_field(value: ArrayLike, name: str, shape: tuple[int, ...]) -> Samples:
    """A parameter that broadcasts to `shape`, with as many axes, but still unexpanded."""
    field = as_samples(value, 0, name)
    if not broadcasts(field.shape, shape):
        raise SeisfiltError(
            f"{name} has {sizes(field.shape)} but the data has {sizes(shape)}; "
            "each axis must match or be 1"
        )
    return field.reshape((1,) * (len(shape) - field.ndim) + field.shape)


def positive_field(value: ArrayLike, name: str, shape: tuple[int, ...]) -> Samples:
    """As `as_field`, for a velocity or a frequency that must be above zero everywhere."""
    field = as_field(value, name, shape)
    if field.min() <= 0:
        raise SeisfiltError(f"{name} must be above zero everywhere, but reaches {field.min():g}")
    return field


def expand(field: Array, shape: tuple[int, ...], ndim: int) -> Array:
    """A read-only view of `field` as (slices, *shape[-ndim:]), with time contiguous."""
    rows = np.ascontiguousarray(np.broadcast_to(field, (*field.shape[:-1], shape[-1])))
    return np.broadcast_to(rows, shape).reshape(-1, *shape[len(shape) - ndim :])


def time_step(dt: float | None) -> float:
    """The sampling interval in s, which nobody may invent."""
    if dt is None:
        raise SeisfiltError("the time step is not known; give dt= in seconds")
    if not 0 < dt < math.inf:
        raise SeisfiltError(f"the time step dt must be above zero, not {dt:g}")
    return float(dt)


def trace_step(step: float | None, name: str = "dx") -> float:
    """A spacing of traces or lines: not zero, and of either sign."""
    if step is None:
        raise SeisfiltError(f"the spacing is not known; give {name}=")
    if not 0 < abs(step) < math.inf:
        raise SeisfiltError(f"the spacing {name} must be finite and not zero, not {step:g}")
    return float(step)


def one_of(value: str, name: str, choices: Collection[str]) -> str:
    """`value`, if it is one of `choices`."""
    if value not in choices:
        raise SeisfiltError(f"{name}={value} is not one of {', '.join(choices)}")
    return value


def whole_number(value: int, name: str, low: int, high: int | None = None) -> int:
    """`value`, if it is an integer from `low` to `high`."""
    try:
        number = operator.index(value)
    except TypeError:
        raise SeisfiltError(f"{name}={value} must be a whole number") from None
    if number < low or (high is not None and number > high):
        span = f"at least {low}" if high is None else f"from {low} to {high}"
        raise SeisfiltError(f"{name}={number} must be {span}")
    return number
