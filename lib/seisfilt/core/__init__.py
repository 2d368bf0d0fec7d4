"""What the filters share: checks, axes, picks, threads, solvers and SIMD types."""
