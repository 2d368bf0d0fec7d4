"""Running a filter's job: its outputs, and the way through the file that memory allows."""

from __future__ import annotations

import math
from contextlib import ExitStack

from seisfilt.cli import budget
from seisfilt.cli.args import Args
from seisfilt.cli.blocks import Blocks, slices_per_block
from seisfilt.cli.console import Console
from seisfilt.cli.job import Job
from seisfilt.cli.output import open_output
from seisfilt.cli.stream import stream
from seisfilt.core.axes import padded, shape_of
from seisfilt.core.checks import sizes
from seisfilt.core.errors import SeisfiltError
from seisfilt.core.threads import thread_count
from seisfilt.io.reader import Reader


def run_job(job: Job, source: Reader, args: Args, console: Console) -> None:
    """Filter `source` to standard output, and what was removed to `noise=`."""
    if source.dtype.kind == "c":
        raise SeisfiltError("the input is complex; filters take real samples")
    if job.note:
        console.detail(job.note)
    axes = padded(source.axes, job.ndim)
    shape = shape_of(axes)
    out_axes = axes if job.axes is None else (*job.axes, *axes[job.ndim :])
    if job.axes is None:  # an axis that the header only labels keeps its keys
        out_axes = source.axes
    if args["noise"] and not job.removes:
        raise SeisfiltError("this output is not a filtered input, so there is no noise=; drop it")
    with ExitStack() as stack:
        writers = [
            stack.enter_context(open_output(args, console, path, out_axes, source.header, job.keys))
            for path in ([None, args["noise"]] if args["noise"] else [None])
        ]
        if args["--dryrun"]:
            return
        samples = math.prod(shape[len(shape) - job.ndim :])
        need = 4 * samples * (job.floats + len(writers) - 1)
        threads, slices = thread_count(args["threads"]), slices_per_block(samples, job.grain)
        allowed = budget.allowance(args["memory"], need * slices * threads)
        if need > allowed:
            what = f"a slice of {sizes(shape[len(shape) - job.ndim :])}"
            raise budget.too_large(what, need, allowed, "raise memory= or cut the data")
        slices = max(min(slices, int(allowed // (need * threads))), 1)
        blocks = Blocks(shape, job.ndim, slices)
        abreast = 1 if job.in_order else min(threads, len(blocks), int(allowed // (need * slices)))
        console.detail(f"{sizes(shape)} in {len(blocks)} blocks on {threads} threads")
        share = abreast, threads // abreast
        stream(job, source, shape, writers, blocks, share, console.progress)
    console.detail(f"done in {console.elapsed():.2f} s")
