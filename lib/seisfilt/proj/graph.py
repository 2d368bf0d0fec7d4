"""One folder's declarations as SCons targets."""

from __future__ import annotations

import contextlib
import itertools
import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import SCons.Errors
import SCons.Script

from seisfilt.core.errors import SeisfiltError
from seisfilt.io.header import words
from seisfilt.io.reader import Reader
from seisfilt.io.text import decode
from seisfilt.proj import commands, pipeline
from seisfilt.proj.model import Replica, Step
from seisfilt.sources import fingerprint

WRITTEN = ("noise", "out")
"""Keys whose files a filter writes, so that they are no cause to rebuild."""


def _act(target: Sequence[Any], source: Sequence[Any], env: Any) -> None:
    try:
        _report(target, env["WORK"])
    except BaseException:
        for node in target:  # what an earlier stage wrote must not pass for a result
            Path(node.abspath).unlink(missing_ok=True)
        raise


def _announce(target: Sequence[Any], source: Sequence[Any], env: Any) -> str:
    return env["ANNOUNCEMENT"]()


class Graph:
    """Adds targets for the SConstruct that is being read, and notes them in `replica`."""

    def __init__(self) -> None:
        self.env = SCons.Script.DefaultEnvironment(tools=[])
        self.root = SCons.Script.Dir(".")
        folder = Path(self.root.abspath)
        in_suite = folder.parent.name == "user_papers"
        stored = folder.parents[1] / "figures" / folder.name if in_suite else folder / "figures"
        self.replica = Replica(folder, stored, folder.name)
        self.built: list[Any] = []
        """What plain `scons` makes."""

    def node(self, name: str) -> Any:
        """The file of this name; SCons would take a leading # for the top folder."""
        return self.root.File(os.path.join(self.replica.folder, name))

    def add(
        self,
        targets: Sequence[str],
        inputs: Sequence[str],
        recipe: object,
        work: Callable[[], object],
        announcement: str,
        default: bool = True,
    ) -> list[Any]:
        """Targets that `work` remakes when an input, the recipe or the library changes."""
        nodes = self.env.Command(
            [self.node(name) for name in targets],
            [self.node(name) for name in inputs],
            SCons.Script.Action(_act, _announce),
            WORK=work,
            ANNOUNCEMENT=lambda: announcement,
        )
        self.env.Depends(nodes, [self.env.Value(repr(recipe)), self.env.Value(fingerprint())])
        self.env.Depends(nodes, [self.node(path) for name in inputs for path in self._parts(name)])
        self.built += nodes if default else []
        return nodes

    def step(self, targets: Sequence[str], sources: Sequence[str], step: Step) -> list[Any]:
        """Targets that programs make."""
        folder = str(self.replica.folder)
        stages = [stage for pipe in step.pipes for stage in pipe]
        inputs = [*sources, *(name for name in self.mentioned(stages) if name not in targets)]
        for name in targets:
            if name in self.replica.made_by:
                raise SeisfiltError(f"two flows make {name}; rename one")
            self.replica.made_by[name] = step, inputs
        nodes = self.add(
            targets,
            list(dict.fromkeys(inputs)),
            step,
            lambda: pipeline.run(step.pipes, folder, step.stdin, step.stdout),
            commands.shown(step.pipes, step.stdin, step.stdout),
        )
        others = (commands.foreign(s[0], folder) for s in stages if not commands.own_name(s[0]))
        self.env.Depends(nodes, [self.node(path) for path in others if path])
        self.env.Clean(nodes, [self.node(f"{name}@") for name in targets])
        return nodes

    def mentioned(self, stages: Sequence[commands.Stage], within: Sequence[str] = ()) -> list[str]:
        """Files that a command names outright, such as `v=picks.txt`, and so depends on.

        Those in its par files count too; `within` are the par files that are being read.
        """
        names = []
        for stage in stages:
            written = (*WRITTEN, "offset", "mask") if stage[0].endswith("fromsegy") else WRITTEN
            for before, word in itertools.pairwise(stage):
                key, _, name = word.partition("=") if "=" in word else ("", "", word)
                known = name in self.replica.made_by or os.path.isfile(self.replica.folder / name)
                if known and key not in written and before != ">":
                    names.append(name)
                    if key == "par" and name not in (*self.replica.made_by, *within):
                        pairs = words(decode((self.replica.folder / name).read_bytes()))
                        inner = [stage[0], *map("=".join, pairs)]
                        names += self.mentioned([inner], (*within, name))
        return names

    def alias(self, name: str, needs: Sequence[Any], work: Callable[[], object]) -> None:
        """A word for the command line, such as `test`, that runs `work` every time."""
        own = self.env.Alias(
            f"{name}-{self.root.path}",
            needs,
            SCons.Script.Action(lambda target, source, env: _report(target, work), None),
        )
        self.env.AlwaysBuild(own)
        self.env.Alias(name, own)

    def _parts(self, name: str) -> list[str]:
        """The binary of an RSF file that the user supplied, which can change on its own."""
        if name in self.replica.made_by or not name.lower().endswith((".rsf", ".h")):
            return []
        with (
            contextlib.suppress(SeisfiltError, OSError),
            warnings.catch_warnings(action="ignore"),
            Reader(str(self.replica.folder / name)) as file,
        ):
            return file.files[1:]
        return []


def _report(target: Sequence[Any], work: Callable[[], object]) -> None:
    try:
        work()
    except (SeisfiltError, OSError) as error:
        raise SCons.Errors.BuildError(target[0], str(error)) from None
