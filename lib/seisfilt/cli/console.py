"""All that a program says on standard error: notes, progress and its one line of failure."""

from __future__ import annotations

import contextlib
import os
import sys
import threading
import time

DELAY = 0.5
"""Seconds of work before progress shows."""


class Console:
    """Progress is drawn only on a terminal. Each distinct note is said once."""

    def __init__(self, program: str) -> None:
        self.program, self.verbose = program, False
        self._said: set[str] = set()
        self._lock = threading.Lock()
        self._terminal, self._drawn = os.isatty(2), False
        self._started = time.monotonic()
        self._next = self._started + DELAY

    def say(self, message: str) -> None:
        """Print one line, whatever characters the message quotes from the user."""
        line = "".join(c if c.isprintable() else repr(c)[1:-1] for c in message)
        with self._lock:
            if line not in self._said:
                self._said.add(line)
                self._write(f"{self.program}: {line}\n")

    def detail(self, message: str) -> None:
        """Say this only with verb=y."""
        if self.verbose:
            self.say(message)

    def progress(self, fraction: float) -> None:
        """Redraw the progress line, at most ten times a second."""
        now = time.monotonic()
        if self._terminal and now >= self._next:
            with self._lock:
                self._next, bar = now + 0.1, "#" * round(30 * fraction)
                self._write(f"{self.program} [{bar:30}] {fraction:4.0%}  {self.elapsed():.0f} s")
                self._drawn = True

    def elapsed(self) -> float:
        """Seconds since the program began its work."""
        return time.monotonic() - self._started

    def close(self) -> None:
        """Take the progress line away."""
        with self._lock:
            self._write("")

    def _write(self, text: str) -> None:
        with contextlib.suppress(OSError):
            sys.stderr.write("\r\033[K" * self._drawn + text)
            sys.stderr.flush()
        self._drawn = False
