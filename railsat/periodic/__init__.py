"""Check, explain, repair and optimise clock-face timetables.

report = periodic.check("maps/netzgrafik.json")
periodic.repair("maps/netzgrafik.json", flex=8).write_back("repaired.json")
"""

from encoding.periodic.methods import METHODS
from railsat.methods import listing
from railsat.periodic.checking import check
from railsat.periodic.explaining import explain
from railsat.periodic.from_gtfs import from_gtfs
from railsat.periodic.solving import minimize_cost, minimize_trains, read, repair, solve, tradeoff
from railway.periodic.lines import LinePlan
from railway.periodic.network import Activity, Network
from railway.periodic.options import Options
from reports.gtfs import FeedSettings
from reports.methods import MethodList
from reports.periodic.check import PeriodicCheck
from reports.periodic.explanation import PeriodicExplanation
from reports.periodic.plan_result import LinePlanResult
from reports.periodic.result import PeriodicResult
from reports.periodic.tradeoff import PeriodicTradeoff

__all__ = [
    "Activity",
    "FeedSettings",
    "LinePlan",
    "LinePlanResult",
    "Network",
    "Options",
    "PeriodicCheck",
    "PeriodicExplanation",
    "PeriodicResult",
    "PeriodicTradeoff",
    "check",
    "explain",
    "from_gtfs",
    "methods",
    "minimize_cost",
    "minimize_trains",
    "read",
    "repair",
    "solve",
    "tradeoff",
]


def methods() -> MethodList:
    """Those that `Limits(methods=…, without=…)` can name."""
    return listing("periodic", METHODS)
