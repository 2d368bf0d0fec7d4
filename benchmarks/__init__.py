"""Timings beside Madagascar and Seismic Unix: `python -m benchmarks`."""
