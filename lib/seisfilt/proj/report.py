"""The replication report: static pages that open from disk, with no script and no network."""

from __future__ import annotations

import importlib.metadata
import platform
import shutil
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from urllib.parse import quote

from seisfilt.calc import expression
from seisfilt.core.version import VERSION
from seisfilt.proj import claims, commands, references, views
from seisfilt.proj.model import Figure, Replica, Statement, Step

PACKAGES = ("numpy", "scipy", "matplotlib", "SCons", "segyio")


def write_site(replicas: Sequence[Replica], site: Path) -> None:
    """index.html, and a folder for each paper with its page and figures."""
    site.mkdir(exist_ok=True)
    shutil.copyfile(Path(__file__).with_name("report.css"), site / "report.css")
    rows = [_write_paper(replica, site / replica.folder.name) for replica in replicas]
    headings = "Paper", "Figures that match", "Claims that hold"
    body = f"<h1>Replication report</h1>\n{_table(headings, rows)}"
    (site / "index.html").write_text(_page("Replication report", body, ""), "utf-8")


def _write_paper(replica: Replica, folder: Path) -> list[str]:
    """Write one page, and return its row in the index."""
    faults = [references.faults(replica, figure) for figure in replica.figures]
    verdicts = [claims.verdict(claim, replica.folder) for claim in replica.claims]
    folder.mkdir(exist_ok=True)
    for figure in replica.figures:
        for ending in "png", "pdf":
            copy = folder / f"{figure.name}.{ending}"
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(replica.folder / "Fig" / f"{figure.name}.{ending}", copy)
    parts = [
        '<nav><a href="../index.html">All papers</a></nav>',
        f"<h1>{escape(replica.title)}</h1>",
        f'<p class="citation">{escape(replica.citation)}</p>',
    ]
    if replica.claims:
        rows = [_claim(replica, *pair) for pair in zip(replica.claims, verdicts, strict=True)]
        parts += ["<h2>Claims</h2>", _table(("Claim", "Paper", "Ours", "Verdict"), rows)]
    if replica.errata:
        items = "".join(f"<li>{escape(erratum)}</li>\n" for erratum in replica.errata)
        parts += ["<h2>Errata</h2>", f"<ul>\n{items}</ul>"]
    parts.append("<h2>Figures</h2>")
    parts += [_figure(replica, *pair) for pair in zip(replica.figures, faults, strict=True)]
    (folder / "index.html").write_text(_page(replica.title, "\n".join(parts), "../"), "utf-8")
    link = f'<a href="{quote(folder.name)}/index.html">{escape(replica.title)}</a>'
    return [
        f'{link}<p class="citation">{escape(replica.citation)}</p>',
        f"{faults.count([])} of {len(faults)}",
        f"{sum(each.holds for each in verdicts)} of {len(verdicts)}",
    ]


def _claim(replica: Replica, claim: Statement, verdict: claims.Verdict) -> list[str]:
    names = [f"{name}.rsf" for name in expression.variables(claim.value or "0")]
    steps = replica.steps_for(names + [step.stdin for step in claim.timed if step.stdin])
    value = claim.value or "processor time of the last command but one, over the last's"
    lines = [
        *_typed([*steps, *claim.timed]),
        f"# value: {value}",
        f"# holds if {claims.criterion(claim)}",
    ]
    return [
        escape(claim.text) + _details("How it is measured", lines),
        escape(claim.paper),
        escape(verdict.ours),
        _mark(verdict.word, "good" if verdict.holds else "bad"),
    ]


def _figure(replica: Replica, figure: Figure, faults: list[str]) -> str:
    name, heading = quote(figure.name), f"Figure {figure.number}" if figure.number else figure.name
    check = (
        _mark(f"check failed: {'; '.join(faults)}", "bad")
        if faults
        else _mark("matches its reference", "good")
    )
    lines = [*_typed(replica.steps_for(figure.inputs)), *views.shown(figure.view)]
    return f"""<figure id="{escape(figure.name)}">
<h3>{escape(heading)} {check} {_mark("stand-in", "note") if figure.stand_in else ""}</h3>
<a href="./{name}.png"><img src="./{name}.png" alt="{escape(figure.caption or heading)}"></a>
<figcaption>{escape(figure.caption)} <a href="./{name}.pdf">PDF</a></figcaption>
{_details("Commands", lines)}
</figure>"""


def _typed(steps: Iterable[Step]) -> list[str]:
    return [commands.shown(step.pipes, step.stdin, step.stdout) for step in steps]


def _details(summary: str, lines: Sequence[str]) -> str:
    text = escape("\n".join(lines))
    return f"<details><summary>{summary}</summary><pre>{text}</pre></details>"


def _mark(text: str, kind: str) -> str:
    return f'<span class="mark {kind}">{escape(text)}</span>'


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    body = "".join(
        "<tr>"
        + "".join(f'<td data-name="{h}">{cell}</td>' for h, cell in zip(headings, row, strict=True))
        + "</tr>\n"
        for row in rows
    )
    return f"<table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody>\n</table>"


def _page(title: str, body: str, up: str) -> str:
    versions = [f"seisfilt {VERSION}", f"Python {platform.python_version()}"]
    versions += [f"{name} {importlib.metadata.version(name)}" for name in PACKAGES]
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title>
<link rel="stylesheet" href="{up}report.css">
</head>
<body>
<main>
{body}
</main>
<footer>Built with {escape(", ".join(versions))}.</footer>
</body>
</html>
"""
