"""What a filter program asks of the runner."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

from seisfilt.core.axes import Axis, Region, extent
from seisfilt.core.checks import Array, Progress
from seisfilt.core.errors import NotFiniteError

Side: TypeAlias = Callable[[Region], Any]
"""Gives the part of a parameter that goes with a region of the data."""


class Job:
    """`apply(block, threads=, **sides)` is called on blocks that hold `ndim` axes whole.

    axes:      what those axes become in the output, if they change.
    floats:    working memory, in floats for each input sample.
    grain:     slices that the kernel likes to have at once.
    halo:      traces and lines by which blocks must overlap, if a cube may be cut to fit memory.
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
        keys: Mapping[str, object] | None = None,
        floats: float = 3,
        grain: int = 1,
        halo: int | None = None,
        in_order: bool = False,
        iterates: bool = False,
        removes: bool = True,
        note: str = "",
    ) -> None:
        self.apply, self.ndim, self.axes, self.keys = apply, ndim, axes, keys
        self.sides = {name: side for name, side in (sides or {}).items() if side}
        self.floats, self.grain, self.halo = floats, grain, halo
        self.removes = removes and axes is None
        self.in_order, self.iterates, self.note = in_order, iterates, note

    def compute(
        self, block: Array, region: Region, threads: int, progress: Progress | None = None
    ) -> Array:
        """The output for the block of input at `region`."""
        options = {name: side(region) for name, side in self.sides.items()}
        if self.iterates:
            options["progress"] = progress or (lambda _: None)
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
