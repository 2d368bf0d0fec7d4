"""Sharp filters as means of first-order ones.

    1 / (1 + x^n) = (1/n) sum over j of 1 / (1 + x / r_j),   r_j = exp(i pi (2j + 1 - n) / n)

Each term is the paper's tridiagonal system with theta times r_j. That stays accurate to order 10,
where one banded solve of equation 5 breaks down even in double precision. Conjugate terms give
conjugate results, so one of each pair is solved.
"""

from __future__ import annotations

import cmath
import math

import numpy as np

from seisfilt.core.checks import Array, whole_number
from seisfilt.core.memory import aligned

BETA = 0.25 - 1 / math.pi**2
"""Equation 8's correction to the second difference."""
MAX_ORDER = 10
LANES = 8
"""Traces or sweeps that a kernel solves at once."""


def terms(order: int, turn: float) -> list[tuple[complex, float]]:
    """(1 / r_j, weight) for each distinct term, with the angle of r_j scaled by `turn`."""
    order = whole_number(order, "order", 1, MAX_ORDER)
    return [
        (cmath.exp(-1j * math.pi * turn * k / order), (2 if k else 1) / order)
        for k in range(order - 1, -1, -2)
    ]


def workspace(rows: int, samples: int) -> Array:
    """Zeroed rows of lanes for a kernel, with room for the zero at each end of a trace."""
    work = aligned((rows, samples + 2, LANES), np.float64)
    work.view(np.uint8).fill(0)
    return work
