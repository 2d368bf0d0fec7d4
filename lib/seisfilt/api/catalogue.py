"""Where each flat function lives, and how it divides its data."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class Entry(NamedTuple):
    """`axes(arguments)` is how many axes the function needs whole.

    `fields` are the arguments that broadcast to the data. `halo` is the lines and traces by which
    blocks of a cube overlap. `reshape(arguments, the last two sizes)` gives the output's.
    """

    module: str
    axes: Callable[[Mapping[str, Any]], int]
    fields: tuple[str, ...] = ()
    halo: int = 0
    reshape: Callable[[Mapping[str, Any], tuple[int, int]], tuple[int, ...]] | None = None


def _three_if(name: str) -> Callable[[Mapping[str, Any]], int]:
    return lambda given: 2 if given[name] is None or given[name] is False else 3


def _denser(given: Mapping[str, Any], shape: tuple[int, int]) -> tuple[int, ...]:
    return (*[2] * bool(given["slopes"]), (shape[0] - 1) * given["factor"] + 1, shape[1])


FILTERS = {
    "debf1": Entry("debf.band", lambda _: 1, ("flo", "fhi")),
    "debf2": Entry("debf.dip", lambda _: 2, ("v", "f0", "offset")),
    "debf3": Entry("debf.cube", lambda _: 3, ("v", "f0", "vx", "vy", "offset"), 32),
    "fkfan": Entry("fk.fans", lambda _: 2),
    "fkfan3": Entry("fk.fans", lambda _: 3, halo=32),
    "fxdecon": Entry("fx.decon", lambda given: 2 + (given["method"] == "fxy"), halo=10),
    "tvfilt": Entry("nonstationary.timevariant", lambda _: 1),
    "tvnmo": Entry("nonstationary.nmo", lambda _: 2, ("velocity", "offset")),
    "pwdip": Entry(
        "planewave.slopes",
        lambda given: 2 + (given["crossline"] or given["rect3"] > 1),
        ("start", "mask"),
        15,
    ),
    "pwdip2": Entry(
        "planewave.slopes", lambda _: 2, ("p0", "q0", "mask"), 0, lambda _, shape: (2, *shape)
    ),
    "pwresid": Entry("planewave.residual", _three_if("crossline"), ("dip", "dip2", "mask"), 2),
    "pwtexture": Entry("planewave.texture", _three_if("xdip"), ("xdip",)),
    "pwfill": Entry("planewave.fill", _three_if("xdip"), ("dip", "dip2", "xdip", "mask"), 12),
    "pwinterp": Entry("planewave.interpolate", lambda _: 2, reshape=_denser),
    "pwsep": Entry("planewave.separate", lambda _: 2, ("sdip", "ndip")),
}
OTHERS = {
    "Axis": "core.axes",
    "Dataset": "core.axes",
    "Picks": "core.picks",
    "SeisfiltError": "core.errors",
    "SeisfiltWarning": "core.errors",
    "TimeVariantFilter": "nonstationary.timevariant",
    "fkrotate": "fk.rotate",
    "pwoperator": "planewave.residual",
    "read": "io.rsf",
    "read_picks": "io.picks",
    "write": "io.rsf",
}
