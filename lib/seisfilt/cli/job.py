"""What a filter program asks of the runner."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

from seisfilt.core.axes import Axis, Region, extent
from seisfilt.core.checks import Array
from seisfilt.core.errors import NotFiniteError
from seisfilt.core.progress import Progress, part_of

Side: TypeAlias = Callable[[Region], Any]
"""Gives the part of a parameter that goes with a region of the data."""


class Stage(NamedTuple):
    """One pass over a cube on disk, cut along axis `cut` (1, 2 or 3) in multiples of `grain`.

    `apply(block, region, threads)` takes what the pass before wrote, and gives traces of `width`
    samples. `floats` is its working memory for each sample of the longer of those traces, and
    each thread needs as much as `extra` grains more.
    """

    apply: Callable[[Array, Region, int], Array]
    cut: int
    width: int
    floats: float
    grain: int = 1
    extra: int = 0


class Job:
    """`apply(block, threads=, **sides)` is called on blocks that hold `ndim` axes whole.

    axes:      what those axes become in the output, if they change.
    floats:    working memory, in floats for each input sample.
    grain:     slices that the kernel likes to have at once.
    stages:    passes that give the same result on a cube too large for memory; with `complement`,
               they give the input less that result.
    halo:      failing those, the traces and lines by which blocks of such a cube should overlap.
    in_order:  `apply` keeps state, so it takes the blocks in turn.
    iterates:  `apply` takes `progress=`.
    removes:   the input less the output means something, so that `noise=` can have it.
    note:      what verb=y should say of the set-up.
    """

    def __init__(
        self,
        apply: Callable[..., Array],
        ndim: int,
        sides: Mapping[str, Side | None] | None = None,
        *,
        axes: Sequence[Axis] | None = None,
        floats: float = 3,
        grain: int = 1,
        stages: Sequence[Stage] = (),
        complement: bool = False,
        halo: int | None = None,
        in_order: bool = False,
        iterates: bool = False,
        removes: bool = True,
        note: str = "",
    ) -> None:
        self.apply, self.ndim, self.axes = apply, ndim, axes
        self.sides = {name: side for name, side in (sides or {}).items() if side}
        self.floats, self.grain, self.halo = floats, grain, halo
        self.stages, self.complement = stages, complement
        self.removes = removes and axes is None
        self.in_order, self.iterates, self.note = in_order, iterates, note

    def compute(
        self, block: Array, region: Region, threads: int, progress: Progress | None = None
    ) -> Array:
        """The output for the block of input at `region`."""
        options = {name: side(region) for name, side in self.sides.items()}
        if self.iterates:
            options["progress"] = part_of(progress, 0, 1)
        with shifted(region):
            return self.apply(block.reshape(extent(region)), threads=threads, **options)


@contextmanager
def shifted(region: Region) -> Iterator[None]:
    """Report a bad sample of the block at `region` by its place in the whole file."""
    try:
        yield
    except NotFiniteError as error:
        if len(error.index) != len(region):
            raise
        index = tuple(i + part.start for i, part in zip(error.index, region, strict=True))
        raise NotFiniteError(error.name, index) from None
