"""Seeded models. Each takes the axes (time, trace, line) and gives samples (line, trace, time)."""
