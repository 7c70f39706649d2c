"""Route trains through a junction, fit in as many more as possible, and see how delay spreads."""

from encoding.junction.methods import METHODS
from railsat.junction.explaining import explain
from railsat.junction.reading import read
from railsat.junction.reviewing import check, stability
from railsat.junction.solving import solve
from railsat.methods import listing
from railway.junction.instance import Closure, Junction, Passage, Path, Score, SetPacking, Train
from reports.junction.packing import PackingResult
from reports.junction.routing import RoutingResult
from reports.junction.stability import StabilityResult
from reports.methods import MethodList

__all__ = [
    "Closure",
    "Junction",
    "PackingResult",
    "Passage",
    "Path",
    "RoutingResult",
    "Score",
    "SetPacking",
    "StabilityResult",
    "Train",
    "check",
    "explain",
    "methods",
    "read",
    "solve",
    "stability",
]


def methods() -> MethodList:
    """Those that `Limits(methods=…, without=…)` can name."""
    return listing("junction", METHODS)
