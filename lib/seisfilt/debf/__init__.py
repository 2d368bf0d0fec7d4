"""Differential-equation-based filters (Li and Larner): parameters may vary at every sample."""

from seisfilt.debf.band import debf1
from seisfilt.debf.cube import ForwardSweep, debf3
from seisfilt.debf.dip import debf2

__all__ = ["ForwardSweep", "debf1", "debf2", "debf3"]
