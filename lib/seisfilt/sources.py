"""The installed library and programs as files, so that builds rerun when they change."""

from __future__ import annotations

import functools
import hashlib
from pathlib import Path

from seisfilt import programs


@functools.cache
def source_files() -> tuple[str, ...]:
    """Every Python file and compiled kernel."""
    roots = Path(__file__).parent, Path(str(programs.__file__)).parent
    found = {
        path for root in roots for ending in ("py", "so") for path in root.rglob(f"*.{ending}")
    }
    return tuple(sorted(map(str, found)))


@functools.cache
def fingerprint() -> str:
    """A digest of their contents."""
    digest = hashlib.sha256()
    for path in source_files():
        digest.update(Path(path).read_bytes())
    return digest.hexdigest()
