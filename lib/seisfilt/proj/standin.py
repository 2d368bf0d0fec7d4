"""Bringing in a user's own file in place of a stand-in: `scons shot=my.sgy shot.d2=50`."""

from __future__ import annotations

import os
from collections.abc import Mapping

from seisfilt import programs
from seisfilt.core.errors import SeisfiltError
from seisfilt.io.header import escape
from seisfilt.programs import Mcalc
from seisfilt.proj.commands import Pipe

RSF_ENDINGS = (".rsf", ".h", ".hh")
RAW_ENDINGS = (".bin", ".raw")


def raw_header(path: str, options: Mapping[str, str]) -> str | None:
    """For headerless floats, the header that their sizes in `options` make."""
    if not path.lower().endswith(RAW_ENDINGS):
        return None
    if "n1" not in options:
        raise SeisfiltError(f"{path} has no header; give its n1, n2 and steps as settings")
    sizes = (f'{key}="{escape(options[key])}"' for key in ("n1", "n2", "n3") if key in options)
    return f'{" ".join(sizes)} data_format="native_float" in="{escape(path)}"\n'


def ingest(name: str, path: str, options: Mapping[str, str]) -> tuple[Pipe, bool]:
    """The pipe that converts, labels, cuts and gains the file, and if it reads standard input."""
    if not os.path.isfile(path):
        raise SeisfiltError(f"{name}={path} is not a file")
    left, pipe = dict(options), []
    agc = left.pop("agc", None)
    is_segy = not path.lower().endswith(RSF_ENDINGS + RAW_ENDINGS)
    if is_segy:
        keys = {param.name for param in programs.load("sffromsegy").own} - {"offset", "mask"}
        pipe.append(["fromsegy", path, *(f"{k}={left.pop(k)}" for k in options if k in keys)])
    if path.lower().endswith(RAW_ENDINGS):
        left = {key: value for key, value in left.items() if key not in ("n1", "n2", "n3")}
    cuts, puts = ([p.name for p in group if p.name in left] for group in (Mcalc.CUT, Mcalc.PUT))
    if unknown := [key for key in left if key not in cuts + puts]:
        raise SeisfiltError(
            f"{name}.{unknown[0]} is not a setting of this stand-in, a parameter of sffromsegy, "
            "an axis key such as d2, a window such as max1, or agc"
        )
    pipe.append(["calc", "op=put", *(f"{key}={left[key]}" for key in puts)])
    if cuts:
        pipe.append(["calc", "op=cut", *(f"{key}={left[key]}" for key in cuts)])
    if agc:
        pipe.append(["calc", "op=agc", f"window={agc}"])
    return pipe, not is_segy
