"""Plane-wave destruction (Fomel): slopes, residuals, filling, interpolation and separation.

Slope is in samples per trace, and positive where an event is later on the next trace.
"""
