"""Time-variant filtering to a stated tolerance, by the cheapest route (Alvarez).

The tolerance bounds the relative RMS error of the output for white input, against equation 1 or 2
with responses that are never cut. Time is the last axis.
"""

from __future__ import annotations

import math

import numpy as np

from seisfilt.core.axes import Axis
from seisfilt.core.checks import (
    Array,
    ArrayLike,
    Samples,
    as_samples,
    one_of,
    time_step,
    whole_number,
)
from seisfilt.core.errors import SeisfiltError, warn
from seisfilt.core.units import check_times
from seisfilt.nonstationary import design, domains

FORMS = ("convolution", "combination")
DOMAINS = ("auto", "time", "frequency", "mixed")
TOLERANCE = 1e-3
SHARES = {"length": 0.85, "diagonals": 0.45}
"""Of the tolerance, for each cut. The two errors add in quadrature."""
PROBES = 13
"""Frequencies at which the diagonals are counted, to choose a domain."""
SET_UP = 3
"""How many times fewer multiplications pay for building the frequency domain's matrix."""
LONG = 64
"""A reach below which no transform can pay for itself."""


class TimeVariantFilter:
    """`tvfilt` set up once for traces of `nt` samples, to be called on any number of them.

    `domain`, `length` and `diagonals` say what was chosen, and `error` what that costs.
    """

    def __init__(
        self,
        nt: int,
        tf: ArrayLike | None = None,
        f: ArrayLike | None = None,
        *,
        transfer: ArrayLike | None = None,
        nfft: int | None = None,
        dt: float | None = None,
        t0: float = 0.0,
        interp: str = "linear",
        form: str = "convolution",
        domain: str = "auto",
        tol: float = TOLERANCE,
        length: int | None = None,
        diagonals: int | None = None,
        adj: bool = False,
    ) -> None:
        self.nt, dt = whole_number(nt, "nt", 1), time_step(dt)
        if not 0 < tol < 1:
            raise SeisfiltError(f"tol={tol:g} must be between 0 and 1")
        if one_of(domain, "domain", DOMAINS) in ("time", "mixed") and diagonals is not None:
            raise SeisfiltError(f"diagonals= is for domain=frequency, not domain={domain}")
        block = one_of(interp, "interp", ("linear", "block")) == "block"
        filters = _design(t0 + dt * np.arange(nt), dt, tf, f, transfer, nfft, block)
        tails = filters.tails()
        reach = _cut(tails, tol, length, "length")
        a = domains.Responses(
            *filters.responses(reach), one_of(form, "form", FORMS) == "convolution"
        )
        a = a.transposed() if adj else a
        self.length, self.error = 2 * reach + 1, float(tails[reach])
        self.diagonals: int | None = None
        self.domain = (
            "frequency" if diagonals else _cheapest(a, tol) if domain == "auto" else domain
        )
        if self.domain == "frequency":
            connections = a.connections()
            errors = a.off_diagonal(connections)
            side = _cut(errors, tol, diagonals, "diagonals")
            self.diagonals, self.error = 2 * side + 1, math.hypot(self.error, errors[side])
            self._operator = domains.in_frequency(a, connections, side)
        else:
            self._operator = domains.in_time(a) if self.domain == "time" else domains.in_mixed(a)
        if self.error > tol:
            warn(f"{self.describe()}, above the tolerance of {100 * tol:g}%")

    def describe(self) -> str:
        """The route and its error, in a line."""
        diagonals = f" diagonals={self.diagonals}" if self.diagonals else ""
        route = f"domain={self.domain} length={self.length}{diagonals}"
        return f"{route} gives an error of {100 * self.error:.2g}%"

    def __call__(self, data: ArrayLike, threads: int | None = None) -> Samples:
        """Filter each trace."""
        samples = as_samples(data)
        if samples.shape[-1] != self.nt:
            raise SeisfiltError(f"this filter is for {self.nt} samples, not {samples.shape[-1]}")
        return self._operator(samples.reshape(-1, self.nt), threads).reshape(samples.shape)


def tvfilt(
    data: ArrayLike,
    tf: ArrayLike | None = None,
    f: ArrayLike | None = None,
    *,
    transfer: ArrayLike | None = None,
    dt: float | None = None,
    t0: float = 0.0,
    interp: str = "linear",
    form: str = "convolution",
    domain: str = "auto",
    tol: float = TOLERANCE,
    length: int | None = None,
    diagonals: int | None = None,
    adj: bool = False,
    threads: int | None = None,
) -> Samples:
    """Filter each trace with a filter that may change at every sample.

    `f` has four corners in Hz for each time in `tf`. In its place, `transfer` has a row from 0 Hz
    to Nyquist, complex or real, for each time in `tf` or for each sample. With `interp="block"`
    each filter holds from its time to the next. `"convolution"` takes the filter of the input's
    time and `"combination"` that of the output's. `length` (samples) and `diagonals` replace the
    sizes that `tol` would choose. `adj=True` applies the adjoint.
    """
    samples = as_samples(data)
    operator = TimeVariantFilter(
        samples.shape[-1], tf, f, transfer=transfer, dt=dt, t0=t0, interp=interp, form=form,
        domain=domain, tol=tol, length=length, diagonals=diagonals, adj=adj,
    )  # fmt: skip
    return operator(samples, threads)


def _design(
    times: Array,
    dt: float,
    tf: ArrayLike | None,
    f: ArrayLike | None,
    transfer: ArrayLike | None,
    nfft: int | None,
    block: bool,
) -> design.Design:
    if f is not None and transfer is None:
        corners = design.corners_of(f, dt)
        places = design.places(times, tf, len(corners), block)
        check_times("tf=", 0 if tf is None else tf, Axis(len(times), times[0], dt))
        return design.Trapezoids(corners, places, dt)
    if f is not None or transfer is None:
        raise SeisfiltError("give either corners, as tf= and f=, or transfer=")
    rows = np.atleast_2d(transfer)
    if rows.ndim != 2 or rows.shape[1] < 2 or rows.dtype.kind not in "fciub":
        raise SeisfiltError("transfer must have a row of at least 2 frequencies for each time")
    picked = times if tf is None and len(rows) == len(times) else tf
    place = design.places(times, picked, len(rows), block)
    return design.Transfer(rows, place, nfft or 2 * (rows.shape[1] - 1))


def _cut(errors: Array, tol: float, given: int | None, name: str) -> int:
    """How many lags or diagonals to keep on each side of the middle one."""
    if given is None:
        return int(np.argmax(errors <= SHARES[name] * tol))
    return min(whole_number(given, name, 1) // 2, len(errors) - 1)


def _cheapest(a: domains.Responses, tol: float) -> str:
    """Compare multiplications a trace. The mixed domain's dense matrix is never the fewest."""
    in_time, transforms = a.nt * min(2 * a.reach + 8, a.nt), 8 * a.size * math.log2(a.size)
    if a.reach < LONG or in_time < 2 * transforms:
        return "time"
    sampled = a.connections(np.linspace(0, a.size // 2, PROBES).astype(int))
    side = _cut(a.off_diagonal(sampled), tol, None, "diagonals")
    return "frequency" if SET_UP * (transforms + a.size * (4 * side + 10)) < in_time else "time"
