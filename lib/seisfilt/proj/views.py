"""From `grey title=...` and `SideBySideAniso` to rows of panels, all in this process."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from seisfilt.core.errors import SeisfiltError
from seisfilt.io.rsf import read
from seisfilt.plot.layers import KINDS, Rows
from seisfilt.programs import Mshow
from seisfilt.proj import commands
from seisfilt.proj.commands import Stage
from seisfilt.proj.model import View

ARRANGEMENTS = (
    *("SideBySideAniso", "SideBySideIso", "OverUnderAniso", "OverUnderIso"),
    *("TwoRows", "TwoColumns", "Overlay"),
)
VPLOT_ONLY = frozenset(
    """titlesz titlefat labelsz labelfat axisfat plotfat plotcol wheretitle wherexlabel whereylabel
    parallel1 parallel2 gainpanel poly grid grid1 grid2 pad wantaxis wantframe screenht screenwd
    xinch yinch crowd crowd1 crowd2 symbolsz font n1tic n2tic""".split()  # noqa: SIM905
)
"""Madagascar's settings for pens and lettering, which our fixed style has no use for."""


def plot_stage(stage: Stage) -> Stage | None:
    """The stage as `sfshow`'s arguments, if it draws."""
    kind = stage[0].removeprefix("sf")
    if kind not in (*KINDS, "show"):
        return None
    words = [f"kind={kind}"] if kind != "show" else []
    for word in stage[1:]:
        key, _, value = word.partition("=")
        if key == "wanttitle":
            words += ["title="] if value.startswith("n") else []
        elif key == "screenratio":
            words += ["height=4", f"width={4 / _ratio(value):g}"]
        elif key not in VPLOT_ONLY:
            words.append(f"scalebar={value}" if key == "wantscalebar" else word)
    Mshow.PROGRAM.parse(words)
    return words


def _ratio(text: str) -> float:
    try:
        return min(max(float(text), 0.1), 8)
    except ValueError:
        raise SeisfiltError(f"screenratio={text} is not a number") from None


def rows_of(view: View, folder: Path) -> Rows:
    """Read the view's files and lay out its panels."""
    if not view.arrangement:
        args = Mshow.PROGRAM.parse(view.stage)
        sources = [read(folder / name) for name in (view.source, *args.files)]
        return [
            Mshow.arrange(args, sources, read(folder / args["clipto"]) if args["clipto"] else None)
        ]
    parts = [rows_of(part, folder) for part in view.parts]
    panels = [panel for part in parts for row in part for panel in row]
    if view.arrangement == "Overlay":
        return [[[layer for panel in panels for layer in panel]]]
    if view.arrangement.startswith("OverUnder"):
        return [row for part in parts for row in part]
    across = {"TwoColumns": 2, "TwoRows": -(-len(panels) // 2)}.get(view.arrangement, len(panels))
    return [panels[k : k + across] for k in range(0, len(panels), across)]


def shown(view: View) -> Iterator[str]:
    """The commands that would draw each part of the view."""
    if not view.arrangement:
        yield commands.shown([[["sfshow", view.source, *view.stage]]], None, None)
    for part in view.parts:
        yield from shown(part)
