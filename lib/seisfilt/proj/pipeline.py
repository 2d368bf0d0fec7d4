"""Running a flow's processes, so that a failure at any stage fails the whole."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
from collections.abc import Sequence
from contextlib import ExitStack
from typing import IO

from seisfilt.core.errors import SeisfiltError
from seisfilt.io.writer import Draft
from seisfilt.proj import commands
from seisfilt.proj.commands import Pipe, Stage


def run(pipes: Sequence[Pipe], folder: str, stdin: str | None, stdout: str | None) -> float:
    """Run the pipes in turn in `folder`, and return the processor seconds that they took.

    `stdin` feeds the first and `stdout` takes the last, through a pipe, which makes any RSF
    program put its samples in the same file as its header.
    """
    draft = Draft(os.path.join(folder, stdout)) if stdout else None
    try:
        seconds = 0.0
        for k, pipe in enumerate(pipes):
            last = draft.fd if draft and k == len(pipes) - 1 else None
            seconds += _run_pipe(pipe, folder, stdin if k == 0 else None, last)
        if draft:
            draft.commit()
        return seconds
    finally:
        if draft:
            draft.discard()


def _redirections(stage: Stage) -> tuple[Stage, dict[str, str]]:
    words, files, rest = [], {}, iter(stage)
    for word in rest:
        if word in ("<", ">"):
            files[word] = next(rest, "")
        else:
            words.append(word)
    if not words:
        raise SeisfiltError("a stage of the flow names no program")
    return words, files


def _run_pipe(pipe: Pipe, folder: str, stdin: str | None, out: int | None) -> float:
    stages = [_redirections(stage) for stage in pipe]
    lines = [commands.command(words, folder) for words, _ in stages]
    running: list[subprocess.Popen[bytes]] = []
    with ExitStack() as stack:

        def opened(name: str, mode: str) -> IO[bytes]:
            return stack.enter_context(open(os.path.join(folder, name), mode))

        source = opened(stdin or os.devnull, "rb")
        for line, (_, files) in zip(lines, stages, strict=True):
            process = subprocess.Popen(
                line,
                cwd=folder,
                stdin=opened(files["<"], "rb") if "<" in files else source,
                stdout=opened(files[">"], "wb") if ">" in files else subprocess.PIPE,
            )
            running.append(stack.enter_context(process))
            source.close()
            source = process.stdout or opened(os.devnull, "rb")
        sink = stack.enter_context(open(os.devnull if out is None else os.dup(out), "wb"))
        shutil.copyfileobj(source, sink, 1 << 20)
        seconds = sum(map(_wait, running))
    for process, (words, _) in zip(running, stages, strict=True):
        # A stage that a later one stopped reading has not failed.
        stopped = process.returncode == -signal.SIGPIPE and process is not running[-1]
        if process.returncode and not stopped:
            raise SeisfiltError(f"{words[0]} failed with exit status {process.returncode}")
    return seconds


def _wait(process: subprocess.Popen[bytes]) -> float:
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_utime + usage.ru_stime
