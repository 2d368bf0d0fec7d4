"""Reproducible figures with SCons: put `from seisfilt.proj import *` in an SConstruct.

Flow, Plot, Result and End are written as in Madagascar. Claim checks a number, StandIn marks a
synthetic that a user's own file can replace, and Paper heads the report.
"""

from seisfilt.proj.script import Claim, End, Flow, Paper, Papers, Plot, Result, StandIn

__all__ = ["Claim", "End", "Flow", "Paper", "Papers", "Plot", "Result", "StandIn"]
