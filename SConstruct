"""Builds every paper. `scons test` checks the figures, `scons lock` stores them."""

from seisfilt.proj import Papers

Papers("user_papers")
