"""Straight lines between the rows of a table."""

from __future__ import annotations

import numpy as np

from seisfilt.core.checks import Array


def blend(rows: Array, place: Array) -> Array:
    """A row for each place from 0 to the last: 1.5 is midway from row 1 to row 2."""
    left = place.astype(int)
    share = (place - left).astype(rows.dtype)[:, None]
    return rows[left] * (1 - share) + rows[np.minimum(left + 1, len(rows) - 1)] * share
