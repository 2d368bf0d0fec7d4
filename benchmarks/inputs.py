"""The seeded files that the benchmarks run on, each made when it is first needed."""

from __future__ import annotations

import functools
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
import seisfilt
from seisfilt import Axis
from seisfilt.core.checks import Array
from seisfilt.synth import shots, wavelets

NT, NX, NY = 1500, 240, 100
AXES = (
    Axis(NT, 0.0, 0.004, "Time", "s"),
    Axis(NX, 0.0, 12.5, "Offset", "m"),
    Axis(NY, 0.0, 12.5, "Line", "m"),
)


@functools.cache
def _cube() -> Array:
    """L: one shot with ground roll, and new random noise on each of 100 copies."""
    signal, roll = shots.land((*AXES[:2], Axis(1)), 25, 0, 1, 0, 600)
    noise = np.random.default_rng(0).standard_normal((NY, NX, NT), np.float32)
    return 0.1 * noise + (signal + roll).astype(np.float32)


@functools.cache
def _section() -> tuple[Array, Array, Array]:
    """S: folded layers; their slope; and a mask that drops half the traces at random."""
    rng, t, x = np.random.default_rng(0), np.arange(NT), np.arange(1000)[:, None]
    k, height = 2 * np.pi / 140, 10 + 0.012 * t
    clean = wavelets.reflectivity(rng, (t - height * np.sin(k * x)) * 0.004, 25)
    slope = height * k * np.cos(k * (x + 0.5)) / (1 - 0.012 * np.sin(k * (x + 0.5)))
    return clean, slope, np.broadcast_to(rng.permutation(1000)[:, None] % 2, clean.shape) * 1.0


def _volume() -> Array:
    """L's size of stacked data: windows that slide along S, under noise at 10 dB."""
    clean = _section()[0].astype(np.float32)
    noise = np.random.default_rng(1).standard_normal((NY, NX, NT), np.float32)
    return np.stack([clean[y : y + NX] for y in range(NY)]) + 10**-0.5 * clean.std() * noise


def _samples(name: str) -> Array:
    t, x = AXES[0].coordinates(), AXES[1].coordinates()[:, None]
    ripple = 1 + 0.1 * np.sin(np.arange(NY, dtype=np.float32))[:, None, None]
    makers: dict[str, Callable[[], Array]] = {
        "L": _cube,
        "small": lambda: _cube()[0, :60, :1000],
        "muted": lambda: _cube() * (np.abs(t - 0.3 - x / 2000) < 0.1),
        "flo": lambda: (6 + t + x / 1000).astype(np.float32) * ripple,
        "fhi": lambda: (80 - 6 * t - x / 500).astype(np.float32) * ripple,
        "v": lambda: (900 + 100 * t + x / 10).astype(np.float32) * ripple,
        "volume": _volume,
        "S": lambda: _section()[0],
        "slope": lambda: _section()[1],
        "mask": lambda: _section()[2],
        "gappy": lambda: _section()[0] * _section()[2],
    }
    return makers[name]()


def make(folder: Path, name: str) -> Path:
    """`L.rsf`, `L.su`, `L10.rsf` (ten times L), or another of the names above."""
    path = folder / name
    if path.exists():
        return path
    if path.suffix == ".su":
        with make(folder, f"{path.stem}.rsf").open() as source, path.open("w") as out:
            subprocess.run(["sftosegy", "su=y"], stdin=source, stdout=out, check=True)
    elif path.stem == "L10":
        header = make(folder, "L.rsf").read_text()
        with (folder / "L10.rsf@").open("wb") as binary:
            for _ in range(10):
                with (folder / "L.rsf@").open("rb") as part:
                    shutil.copyfileobj(part, binary)
        path.write_text(f'{header}\nn3={10 * NY} in="{path}@"\n')
    else:
        data = _samples(path.stem)
        axes = [axis._replace(n=n) for axis, n in zip(AXES, data.shape[::-1], strict=False)]
        seisfilt.write(path, data, axes, datapath=f"{folder}/")
    return path
