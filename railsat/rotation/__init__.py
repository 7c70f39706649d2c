"""Choose the trains and their rolling stock together.

solution = rotation.solve("maps/regional.toml")
solution = rotation.solve("feed.zip", date="2026-03-02", turnaround=10, flex=5)
"""

from encoding.rotation.methods import METHODS
from railsat.methods import listing
from railsat.rotation.checking import check
from railsat.rotation.explaining import explain
from railsat.rotation.reading import read
from railsat.rotation.solving import solve
from railway.rotation.instance import Instance
from railway.rotation.options import Options
from railway.rotation.plan import Duty, Plan, Train
from reports.gtfs import FeedSettings
from reports.methods import MethodList
from reports.rotation.result import RotationResult

__all__ = [
    "Duty",
    "FeedSettings",
    "Instance",
    "Options",
    "Plan",
    "RotationResult",
    "Train",
    "check",
    "explain",
    "methods",
    "read",
    "solve",
]


def methods() -> MethodList:
    """Those that `Limits(methods=…, without=…)` can name."""
    return listing("rotation", METHODS)
