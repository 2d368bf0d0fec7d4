"""`import seisfilt.madagascar` makes our programs known to Madagascar's rsf.proj and to m8r.

Nothing is written into RSFROOT. Both suites have an `sffxdecon`: after this import it is ours,
until `use_fxdecon("madagascar")`.
"""

from __future__ import annotations

import functools
import os
import re
import shlex
import shutil
import sys
import sysconfig
from collections.abc import Callable
from typing import Any

from seisfilt import programs
from seisfilt.core.checks import one_of
from seisfilt.core.errors import SeisfiltError
from seisfilt.sources import source_files

__all__ = ["use_fxdecon"]

_HEAD = re.compile(
    r"""((?:^|\||&&)\s*(?:(?:sf)?(?:omp|c?dottest|c?conjgrad)\s+(?:\S+=\S*\s+)*)?)(\w+)(?=[\s|&]|$)"""
)
"""The program of a stage, or the one that sfomp, sfdottest or sfconjgrad runs there."""
_ours = set(programs.names())


def use_fxdecon(suite: str) -> None:
    """Choose whose `fxdecon` later flows and filters run: "seisfilt" or "madagascar"."""
    is_ours = one_of(suite, "suite", ("seisfilt", "madagascar")) == "seisfilt"
    (_ours.add if is_ours else _ours.discard)("sffxdecon")


def _script(word: str) -> str | None:
    """The path of our program of this name; rsf.proj resets PATH, so a name alone would not do."""
    name = next((name for name in (word, f"sf{word}") if name in _ours), None)
    if name is None:
        return None
    user = sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user"))
    path = os.pathsep.join([sysconfig.get_path("scripts"), user, os.environ.get("PATH", "")])
    if listing := shutil.which("seisfilt", path=path):
        return os.path.join(os.path.dirname(os.path.abspath(listing)), name)
    raise SeisfiltError("seisfilt's programs cannot be found; put their folder on PATH")


def _with_our_programs(make_command: Callable[..., str]) -> Callable[..., str]:
    @functools.wraps(make_command)
    def wrapped(sources: list[str], flow: str, *args: Any, **kwargs: Any) -> str:
        used: list[str] = []

        def located(match: re.Match[str]) -> str:
            if script := _script(match[2]):
                used.append(script)
                return match[1] + shlex.quote(script)
            return match[0]

        command = make_command(sources, _HEAD.sub(located, str(flow)), *args, **kwargs)
        if used:
            sources += [*dict.fromkeys(used), *source_files()]
        return command

    return wrapped


def _with_our_filters(initialise: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(initialise)
    def wrapped(self: Any, name: str, *args: Any, **kwargs: Any) -> None:
        initialise(self, name, *args, **kwargs)
        if script := _script(name):
            self.command = shlex.quote(script)

    return wrapped


def _register() -> None:
    try:
        import rsf.doc
        import rsf.flow
        import rsf.prog
    except ImportError:
        return
    rsf.flow.Flow = _with_our_programs(rsf.flow.Flow)
    for name in sorted(_ours - set(rsf.doc.progs)):
        rsf.doc.progs[name] = rsf.doc.rsfprog(name, __file__, f"seisfilt: see {name} --help")
    try:
        import m8r
    except ImportError:
        return
    for module in filter(None, (m8r, sys.modules.get("rsf.api"))):
        module.Filter.__init__ = _with_our_filters(module.Filter.__init__)


_register()
