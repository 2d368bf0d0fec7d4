"""The parameters that sfdebf2 and sfdebf3 share."""

from typing import Any

from seisfilt.cli import Args, Choice, Field, File, Float, Int, Reader
from seisfilt.debf.roots import MAX_ORDER

PARAMS = (
    Field(
        "f0", "dominant frequency of the events near the cut-off", unit="Hz", above=0, required=True
    ),
    Int("order", "sharpness of the edge; 1 is the paper's", 1, low=1, high=MAX_ORDER),
    Choice("pass", "keep high apparent velocities, or the rest", ("fast", "slow")),
    Choice("sweep", "both has zero phase; forward is the paper's", ("both", "forward", "backward")),
    Float("eta", "share of the edge trace taken to go on past the edge", 1.0, low=0, high=1),
    File("offset", "RSF file of trace positions, for uneven spacing; else d2 is used"),
)


def options(args: Args, data: Reader) -> dict[str, Any]:
    """The keyword arguments that do not vary over the data."""
    dt, dx = data.step(1), None if args["offset"] else data.step(2)
    return {"dt": dt, "dx": dx, "keep": args["pass"], **args.pick("order", "eta")}
