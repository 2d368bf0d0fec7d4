"""The text of a flow, as lists of words. No shell sees it, so a name or a title stays text."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import sys
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from seisfilt import programs
from seisfilt.core.errors import SeisfiltError

Stage: TypeAlias = list[str]
Pipe: TypeAlias = list[Stage]

_TOKEN = re.compile(r"""&&|\||(?:[^\s|&'"\\]|&(?!&)|\\.|"(?:[^"\\]|\\.)*"|'[^']*')+|\S""", re.S)
_REFERENCE = re.compile(
    r"\$(?:\{(SOURCES?|TARGETS?)(?:\[(-?\d*)(:-?\d*)?\])?\}|(SOURCES?|TARGETS?)\b)"
)
_SETTING = re.compile(r"\$\{([\w-]+\.\w+)\}")


def parse(flow: str) -> list[Pipe]:
    """The pipes of a flow, which `&&` parts; each is stages parted by `|`."""
    pipes: list[Pipe] = [[[]]]
    for token in _TOKEN.findall(flow.replace("\\\n", " ")):
        if token == "&&":
            pipes.append([[]])
        elif token == "|":
            pipes[-1].append([])
        elif token in ("'", '"', "\\"):
            raise SeisfiltError(f"a quote is not closed in the flow {flow.strip()!r}")
        elif token[0] in "<>" and len(token) > 1:
            pipes[-1][-1] += [token[0], *shlex.split(token[1:])]
        else:
            pipes[-1][-1] += shlex.split(token)
    if not all(stage for pipe in pipes for stage in pipe):
        raise SeisfiltError(f"the flow {flow.strip()!r} has an empty stage")
    return pipes


def settings_in(flow: str) -> list[str]:
    """Each `name.key` that the flow refers to as `${name.key}`."""
    return _SETTING.findall(flow)


def expand(
    stage: Stage, sources: Sequence[str], targets: Sequence[str], settings: Mapping[str, str]
) -> Stage:
    """Put in file names for `$SOURCE`, `${SOURCES[1]}` and the like, and stand-ins' settings."""

    def files(match: re.Match[str]) -> Sequence[str]:
        word, first, rest = match[1] or match[4], match[2], match[3]
        names = sources if word.startswith("SOURCE") else targets
        if rest:
            return names[int(first or 0) : int(rest[1:]) if rest[1:] else None]
        if not first and word.endswith("S"):
            return names
        if not -len(names) <= int(first or 0) < len(names):
            raise SeisfiltError(f"{match[0]} is past the {len(names)} that were named")
        return [names[int(first or 0)]]

    def setting(match: re.Match[str]) -> str:
        if match[1] not in settings:
            raise SeisfiltError(f"{match[0]} is not a setting of any StandIn")
        return settings[match[1]]

    words: Stage = []
    for word in stage:
        if whole := _REFERENCE.fullmatch(word):
            words += files(whole)
        else:
            word = _REFERENCE.sub(lambda match: " ".join(files(match)), word)
            words.append(_SETTING.sub(setting, word))
    return words


def own_name(word: str) -> str | None:
    """The program of ours that a stage's first word means, with or without its `sf`."""
    return next((name for name in (word, f"sf{word}") if name in programs.names()), None)


def foreign(word: str, folder: str) -> str | None:
    """The path of any other program: Madagascar's `sf<word>` first, then `word` itself."""
    if os.sep in word:
        return os.path.join(folder, word)
    path = os.environ.get("PATH", os.defpath)
    if root := os.environ.get("RSFROOT"):
        path += os.pathsep + os.path.join(root, "bin")
    return shutil.which(f"sf{word}", path=path) or shutil.which(word, path=path)


def command(stage: Stage, folder: str) -> list[str]:
    """What to execute for a stage. Ours write packed files, whose content is their signature."""
    if name := own_name(stage[0]):
        packs = any(param.name == "--out" for param in programs.load(name).common)
        ours = [sys.executable, "-P", "-m", "seisfilt.programs", name]
        return [*ours, *["--out=stdout"] * packs, *stage[1:]]
    if path := foreign(stage[0], folder):
        return [path, *stage[1:]]
    raise SeisfiltError(
        f"there is no program {stage[0]} or sf{stage[0]}; `seisfilt` lists ours, and "
        "Madagascar's must be on PATH"
    )


def shown(pipes: Sequence[Pipe], stdin: str | None, stdout: str | None) -> str:
    """The flow as one would type it in a shell."""

    def typed(word: str) -> str:
        key, equals, value = word.partition("=")
        if equals and re.fullmatch(r"[\w-]+", key):
            return f"{key}={shlex.quote(value)}"
        return word if word in ("<", ">") else shlex.quote(word)

    lines = [[" ".join([own_name(s[0]) or s[0], *map(typed, s[1:])]) for s in p] for p in pipes]
    lines[0][0] += f" < {shlex.quote(stdin)}" if stdin else ""
    lines[-1][-1] += f" > {shlex.quote(stdout)}" if stdout else ""
    return " && ".join(" | ".join(line) for line in lines)
