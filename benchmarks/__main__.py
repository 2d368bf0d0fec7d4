"""python -m benchmarks [--only WORD ...] [speed] [startup] [scale] [budget] [quality]

Times each program as a whole process, beside its peer where that is on PATH, and beside a NumPy
copy of the file. Prints Markdown tables. docs/performance.md has the method and the results.
"""

from __future__ import annotations

import argparse
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import seisfilt
from seisfilt.calc.expression import FUNCTIONS

from benchmarks.cases import CASES, CUBES, SLOPES, STREAMING, Case
from benchmarks.inputs import make
from benchmarks.quality import quality
from benchmarks.timing import FLOOR, IMPORT, OURS, Command, best

Rows = Iterator[Sequence[str]]
BUDGET = 150


def snr(folder: Path, truth: np.ndarray) -> str:
    return f"{FUNCTIONS['snr'](truth, seisfilt.read(folder / 'out.rsf').data):.1f}"


def speed(cases: Sequence[Case], folder: Path, repeats: int) -> Rows:
    yield (
        "case",
        "s",
        "1 thread, s",
        "MB",
        "x floor",
        "peer, s",
        "peer, MB",
        "ratio",
        "aim",
        "SNR, dB",
    )
    make(folder, "L.rsf")
    for case in cases:
        ours = Command(case.ours, f"{case.data}.rsf")
        peer = Command(
            case.peer, f"{case.data}.{'su' if case.peer.startswith('su') else 'rsf'}", True
        )
        found = bool(case.peer and shutil.which(case.peer.split()[0], path=peer.path()))
        commands = [ours, ours._replace(flow=f"{ours.flow} threads=1"), Command(FLOOR)]
        own, single, floor, *other = best(commands + [peer] * found, folder, repeats)
        sizes, quality = [], []
        for command in [ours, peer][: 1 + found]:
            sizes.append(f"{command.run(folder, watch=True):.0f}")
            if case.truth:
                quality.append(snr(folder, seisfilt.read(make(folder, f"{case.truth}.rsf")).data))
        against = [f"{other[0]:.2f}", sizes[1], f"{other[0] / own:.1f}"] if found else [""] * 3
        of_floor = f"{own / floor:.1f}" if case.data in ("L", "muted") else ""
        aim = f"{case.target:g}" if case.target else ""
        yield (
            case.name,
            f"{own:.2f}",
            f"{single:.2f}",
            sizes[0],
            of_floor,
            *against,
            aim,
            " / ".join(quality),
        )
    yield "NumPy copy", f"{best([Command(FLOOR)], folder, repeats)[0]:.2f}", *[""] * 8


def startup(cases: Sequence[Case], folder: Path, repeats: int) -> Rows:
    yield "case", "ms on 1000 x 60", "import numpy, ms", "ratio"
    for case in cases:
        if case.target and case.name not in ("fkfan3", "pwfill"):
            own, bare = best(
                [Command(case.ours, "small.rsf"), Command(IMPORT)], folder, 8 * repeats
            )
            yield case.name, f"{1000 * own:.0f}", f"{1000 * bare:.0f}", f"{own / bare:.2f}"


def scale(cases: Sequence[Case], folder: Path, repeats: int) -> Rows:
    yield "case", "L, s", "10 L, s", "ratio", "L, MB", "10 L, MB"
    for case in cases:
        if case.name in STREAMING:
            both = [Command(case.ours, name) for name in ("L.rsf", "L10.rsf")]
            small, large = best(both, folder, repeats)
            sizes = (f"{command.run(folder, watch=True):.0f}" for command in both)
            yield case.name, f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}", *sizes


def budget(cases: Sequence[Case], folder: Path, repeats: int) -> Rows:
    yield "case", "whole, s", "whole, MB", f"memory={BUDGET}M, s", "MB", "SNR against whole, dB"
    for case in [*(case for case in cases if case.name in CUBES), *SLOPES]:
        whole = Command(case.ours, f"{case.data}.rsf")
        capped = whole._replace(flow=f"ulimit -d {BUDGET << 10}; {case.ours} memory={BUDGET}M")
        cells, results = [], []
        for command in whole, capped:
            cells += [f"{command.run(folder):.1f}", f"{command.run(folder, watch=True):.0f}"]
            results.append(seisfilt.read(folder / "out.rsf").data)
        yield (
            case.name,
            *cells,
            "identical" if (results[0] == results[1]).all() else snr(folder, results[0]),
        )


def main() -> None:
    tables = {table.__name__: table for table in (speed, startup, scale, budget, quality)}
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("tables", nargs="*", help="by default, all")
    parser.add_argument("--only", nargs="+", default=[], help="cases whose names hold a word")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", help="where to put about 5 GB of temporary files")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(tables):
        parser.error(f"{unknown.pop()} is not one of {', '.join(tables)}")
    os.environ["PATH"] = f"{OURS}{os.pathsep}{os.environ['PATH']}"
    cases = [case for case in CASES if any(word in case.name for word in options.only or [""])]
    with tempfile.TemporaryDirectory(dir=options.folder) as folder:
        for name in options.tables or tables:
            for k, row in enumerate(tables[name](cases, Path(folder).resolve(), options.repeats)):
                print(
                    "| " + " | ".join(row) + " |" + f"\n{'|---' * len(row)}|" * (k == 0), flush=True
                )
            print()


main()
