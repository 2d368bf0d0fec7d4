"""The parameters that the plane-wave programs share."""

from seisfilt.cli import Choice, File, Float, Int
from seisfilt.cli.params import Param
from seisfilt.core.solver import LEAST_TOLERANCE
from seisfilt.planewave import estimate, operators, slopes

ORDER = Int(
    "order",
    "N: the filter has 2N+1 taps, and serves slopes up to 2N",
    operators.ORDER,
    low=1,
    high=operators.MAX_ORDER,
)
MASK = File("mask", "RSF file that is non-zero on known samples; n1=1 marks whole traces")


def stretches(first: str, second: str) -> tuple[Param, Param]:
    """nj1 and nj2."""
    return (
        Int(
            "nj1", f"stretch the filter of {first}, which is then in units of nj1 samples", 1, low=1
        ),
        Int("nj2", f"the same for {second}", 1, low=1),
    )


def stopping(niter: int, tol: float | None, usual: str = "") -> tuple[Param, Param]:
    """niter and tol of a least-squares solve."""
    return (
        Int("niter", "most iterations", niter, low=1),
        Float(
            "tol",
            f"stop when the gradient falls to this share{usual}",
            tol,
            low=LEAST_TOLERANCE,
            high=0.5,
        ),
    )


def estimation(widen: int) -> tuple[Param, ...]:
    """How slopes are smoothed and iterated, with default radii `widen` times the usual."""
    return (
        Choice(
            "reg",
            "smooth by shaping with rect, or by the paper's gradient with eps",
            tuple(slopes.LITER),
        ),
        Int("rect1", "smoothing radius in samples", widen * slopes.RECT1, low=1),
        Int("rect2", "smoothing radius in traces", widen * slopes.RECT2, low=1),
        Float(
            "eps", "gradient: about the smoothing length in samples, 10; shaping: damping, 0", low=0
        ),
        Int("niter", "most linearisations", slopes.NITER, low=0),
        Int("liter", "most iterations in each: 20, for gradient 100", low=1),
        Float(
            "tol",
            "stop when the residual's energy falls by less than this share",
            estimate.TOLERANCE,
            low=LEAST_TOLERANCE,
            high=0.5,
        ),
    )
