"""Whole processes, timed from outside."""

from __future__ import annotations

import os
import re
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.inputs import make

OURS = Path(sys.executable).parent
FLOOR = "python -c \"import numpy as n; n.fromfile('L.rsf@', 'f4').tofile('out.bin')\""
IMPORT = 'python -c "import numpy"'
# A child starts with its parent's peak memory on record, so a small process must be the parent.
WATCH = (
    "import os, sys; child = os.spawnlp(os.P_NOWAIT, 'bash', 'bash', '-c', sys.argv[1]); "
    "print(os.wait4(child, 0)[2].ru_maxrss // (1024 ** (2 if sys.platform == 'darwin' else 1)))"
)


class Command(NamedTuple):
    """A shell flow, the file that it reads, and whether it is a peer's."""

    flow: str
    source: str = ""
    is_peer: bool = False

    def path(self) -> str:
        """PATH with our programs first, or for a peer without them."""
        others = [
            p for p in os.environ["PATH"].split(os.pathsep) if not Path(p, "seisfilt").exists()
        ]
        return os.pathsep.join(others if self.is_peer else [str(OURS), *others])

    def run(self, folder: Path, watch: bool = False) -> float:
        """Seconds for one run or, with `watch`, its peak memory in MB. It writes out.rsf."""
        for name in re.findall(r"=(\w+\.rsf)", self.flow) + [self.source] * bool(self.source):
            make(folder, name)
        for old in folder.glob("out.*"):
            old.unlink()
        line = f"({self.flow}) < {self.source} > out.rsf" if self.source else self.flow
        words = (
            [sys.executable, "-S", "-c", WATCH, line]
            if watch
            else ["bash", "-o", "pipefail", "-c", line]
        )
        env = os.environ | {"PATH": self.path(), "DATAPATH": f"{folder}/"}
        start = time.perf_counter()
        done = subprocess.run(words, cwd=folder, env=env, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{line} failed: {done.stderr}")
        return float(done.stdout) if watch else time.perf_counter() - start


def best(commands: Sequence[Command], folder: Path, repeats: int) -> list[float]:
    """The least time of each. They take turns, so that a busy spell falls on all alike."""
    rounds = [[command.run(folder) for command in commands] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]
