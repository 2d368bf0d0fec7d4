"""Opening a SEG-Y or SU file that may be a pipe."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

from seisfilt.core.errors import SeisfiltError
from seisfilt.io.paths import is_file
from seisfilt.io.regions import write_all
from seisfilt.io.spool import CHUNK, scratch


@contextmanager
def seekable(path: str | None, datapath: str | None) -> Iterator[int]:
    """A descriptor for `path` or standard input. A pipe is spooled, to learn its trace count."""
    if path is None and os.isatty(0):
        raise SeisfiltError("there is no input; name a SEG-Y or SU file, or pipe one in")
    with open(os.dup(0) if path is None else path, "rb", buffering=0) as file:
        if is_file(file.fileno()):
            yield file.fileno()
            return
        with scratch(datapath) as spool:
            while chunk := file.read(CHUNK):
                write_all(spool.fd, chunk)
            with open(spool.temporary, "rb", buffering=0) as copy:
                yield copy.fileno()
