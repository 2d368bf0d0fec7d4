"""Picks tables as people and spreadsheets write them."""

from __future__ import annotations

import csv
import itertools
import os
import re

from seisfilt.core.errors import SeisfiltError
from seisfilt.core.picks import Picks
from seisfilt.io.text import decode

MAX_BYTES = 64 << 20
MAX_PICKS = 1_000_000

# A spreadsheet's failed cell, such as #N/A or #DIV/0!, is a bad number and not a comment.
_FAILED_CELL = r"(?:N/[ADV]|NV|[A-Z/0]{3,}[!?])(?:[,;|\"]|\s*(?:$|\d))"
_COMMENT = re.compile(rf"(?:#(?!{_FAILED_CELL})|//|^\s*[%!]).*")
_REMARKS = re.compile(r"(?:remark|comment|note)s?", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_TIME = re.compile(r"(?:t|t0|time|times|twt|tnmo)(?![a-z\d])", re.IGNORECASE)
_MILLISECONDS = re.compile(r"(?<![a-z/])(?:ms|msec|milliseconds)(?![a-z^-])", re.IGNORECASE)
_SPACED_UNIT = re.compile(r"\s+(?=[(\[])")
_LOOKALIKES = str.maketrans("\u2212\u2013\u00a0\u202f", "--  ")


def read_picks(path: str | os.PathLike[str]) -> Picks:
    """A table of `t value`, `x t value` or `x y t value` rows, with times in seconds."""
    with open(path, "rb") as file:
        return parse_picks(file.read(MAX_BYTES + 1), os.fspath(path))


def parse_picks(raw: bytes, name: str) -> Picks:
    """The picks in the bytes of a table; `name` is what error messages call it."""
    if len(raw) > MAX_BYTES:
        raise SeisfiltError(f"{name} is over {MAX_BYTES >> 20} MB; give so dense a field as RSF")
    lines = decode(raw).translate(_LOOKALIKES).split("\n")
    cut = (_cells(_COMMENT.sub("", line)) for line in lines)
    rows = [(number, cells) for number, cells in enumerate(cut, 1) if cells]
    rows = _without_remarks(rows)
    first = next((k for k, (_, cells) in enumerate(rows) if _is_pick(cells)), None)
    if first is None:
        raise SeisfiltError(
            f"{name} is neither RSF nor a picks table: it has no row of `t value`, `x t value` "
            "or `x y t value`"
        )
    if len(rows) - first > MAX_PICKS:
        raise SeisfiltError(f"{name} has over {MAX_PICKS} picks; give so dense a field as RSF")
    table = _numbers(rows[first:], name)
    headings = _commented(lines[: rows[first][0] - 1]) or (rows[first - 1][1] if first else [])
    try:
        return Picks(_by_headings(table, headings))
    except SeisfiltError as error:
        raise SeisfiltError(f"{name}: {error}") from None


def _cells(line: str) -> list[str]:
    """Split on semicolons, tabs or bars if there are any, else on spaces or commas."""
    line = line.strip()
    spaced = _SPACED_UNIT.sub("", line).split()
    delimiter = next((mark for mark in ";\t|" if mark in line), None)
    if delimiter is None and (len(spaced) > 1 or "," not in line):
        bare = [word.strip('"') for word in spaced]
        if "," not in line or all(_NUMBER.fullmatch(w) and w.strip(",") == w for w in bare):
            return bare
    try:
        cells = next(csv.reader([line], delimiter=delimiter or ",", skipinitialspace=True), [])
    except csv.Error:
        return [line]
    cells = [cell.strip() for cell in cells]
    if delimiter == "\t":  # tabs and spaces that line up columns
        cells = [part for cell in cells for part in (cell.split() if _is_row(cell) else [cell])]
    while cells and not cells[-1]:
        cells.pop()
    return cells[next((k for k, cell in enumerate(cells) if cell), 0) :]


def _is_row(text: str) -> bool:
    """Whether text is only numbers, and not one number with spaces between its thousands."""
    grouped = re.fullmatch(r"[+-]?[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?", text)
    return not grouped and all(map(_NUMBER.fullmatch, text.split()))


def _without_remarks(rows: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """Drop a last column that is headed as remarks."""
    for _, cells in itertools.takewhile(lambda row: not _is_pick(row[1]), rows):
        if len(cells) > 2 and _REMARKS.fullmatch(cells[-1]) and any(map(_TIME.match, cells)):
            return [(line, row[: len(cells) - 1]) for line, row in rows]
    return rows


def _is_pick(cells: list[str]) -> bool:
    """Whether a row is meant as a pick, even a mistyped one, and not as a title or headings."""
    numeric = [2 * sum(map(str.isdigit, cell)) >= len(cell) > 0 for cell in cells]
    if _NUMBER.fullmatch(cells[0]) and len(cells) < 5:
        return True
    failed = any(cell.startswith("#") for cell in cells)
    return failed or (len(cells) > 1 and all(numeric))


def _numbers(rows: list[tuple[int, list[str]]], name: str) -> list[list[float]]:
    width = len(rows[0][1])
    for line, cells in rows:
        if bad := [cell for cell in cells if not _NUMBER.fullmatch(cell)]:
            raise SeisfiltError(
                f"{name} line {line}: {bad[0][:40]!r} is not a number; mend it, or start the "
                "line with #"
            )
        if len(cells) != width or not 2 <= width <= 4:
            raise SeisfiltError(
                f"{name} line {line} has {len(cells)} number{'s' * (len(cells) > 1)}; every row "
                "must be `t value`, or every row `x t value` or `x y t value`"
            )
    _check_marks([(line, cell) for line, cells in rows for cell in cells], name)
    plain = str.maketrans(",dD", ".ee")
    return [[float(cell.translate(plain)) for cell in cells] for _, cells in rows]


def _check_marks(cells: list[tuple[int, str]], name: str) -> None:
    """Refuse `1,500` or `1.500` where the rest of the table cannot tell 1500 from 1.5."""
    commas = [(line, cell) for line, cell in cells if "," in cell]
    proven = any(not _GROUPED.fullmatch(cell) for _, cell in commas)
    doubtful = [item for item in cells if "." in item[1] and _GROUPED.fullmatch(item[1])]
    for line, cell in doubtful if proven else commas:
        raise SeisfiltError(
            f"{name} line {line}: the mark in {cell} may be decimal or part thousands; write "
            "decimal points, and no marks between thousands"
        )


def _commented(above: list[str]) -> list[str]:
    """Headings such as `# t x v` on the last of these lines, if it holds nothing else."""
    cells = _cells(above[-1].strip().lstrip("#%!")) if above else []
    known = all(_TIME.match(cell) or _rank(cell) != 1 or cell.lower() == "y" for cell in cells)
    return cells if known else []


def _by_headings(table: list[list[float]], headings: list[str]) -> list[list[float]]:
    """Follow a row of headings that puts time in another column, or gives it in ms."""
    width = len(table[0])
    times = [k for k, heading in enumerate(headings) if _TIME.match(heading)]
    order = [k for k in range(len(headings)) if k not in times]
    order.sort(key=lambda k: _rank(headings[k]))
    ranks = {_rank(headings[k]) for k in order}
    lacks_value = len(headings) == width and ranks == {0}
    lacks_numbers = ranks == {0, 2} and len(order) >= width
    if len(times) < 2 and (lacks_value or lacks_numbers):
        raise SeisfiltError(f"a column is missing or empty under {', '.join(headings)[:80]!r}")
    if len(headings) != width or len(times) != 1:
        return table
    scale = 1000 if _MILLISECONDS.search(headings[times[0]]) else 1
    return [[*(row[k] for k in order[:-1]), row[times[0]] / scale, row[order[-1]]] for row in table]


def _rank(heading: str) -> int:
    """Where a column belongs among x, y and the value; one of unknown name keeps its turn."""
    word = re.split(r"[\W_]", heading.lower())[0]
    if word in ("x", "offset"):
        return 0
    return 2 if word in ("v", "vel", "velocity", "vnmo", "f", "frequency", "value") else 1
