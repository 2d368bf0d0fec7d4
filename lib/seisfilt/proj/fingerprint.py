"""A digest of the installed library and programs, so that builds rerun when they change."""

from __future__ import annotations

import functools
import hashlib
from pathlib import Path

import seisfilt
from seisfilt import programs


@functools.cache
def fingerprint() -> str:
    """It covers the Python files and the compiled kernels."""
    digest = hashlib.sha256()
    for package in seisfilt, programs:
        root = Path(str(package.__file__)).parent
        for path in sorted([*root.rglob("*.py"), *root.rglob("*.so"), *root.rglob("*.css")]):
            digest.update(path.read_bytes())
    return digest.hexdigest()
