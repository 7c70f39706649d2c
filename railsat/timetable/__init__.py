"""A timetable with a frequent direct train between every two stations.

Each function takes a `Network` or the path of a map, and `Parameters`.
"""

from encoding.timetable.methods import METHODS
from railsat.methods import listing
from railsat.timetable.auditing import audit
from railsat.timetable.checking import check
from railsat.timetable.explaining import explain
from railsat.timetable.exporting import export_cnf, export_variables, export_wcnf, import_answer
from railsat.timetable.from_gtfs import from_gtfs
from railsat.timetable.inputs import read_rules
from railsat.timetable.solving import minimize_duration, minimize_trains, minimize_window, solve
from railsat.timetable.study import Study
from railsat.timetable.sweeping import sweep
from railsat.timetable.weighing import maxsat, tradeoff
from railway.timetable.network import Network, Segment, Station
from railway.timetable.own_rules import OwnRules
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable, Train
from railway.timetable.reader import parse_map as parse
from railway.timetable.reader import read_map as read
from reports.gtfs import FeedSettings
from reports.methods import MethodList
from reports.timetable.audit import AuditResult
from reports.timetable.explanation import TimetableExplanation
from reports.timetable.presentation import Presentation
from reports.timetable.results import MinimizeResult, SolveResult
from reports.timetable.soft_results import MaxsatResult, TradeoffResult
from reports.timetable.sweep_result import SweepResult

__all__ = [
    "AuditResult",
    "FeedSettings",
    "MaxsatResult",
    "MinimizeResult",
    "Network",
    "OwnRules",
    "Parameters",
    "Presentation",
    "Segment",
    "SolveResult",
    "Station",
    "Study",
    "SweepResult",
    "Timetable",
    "TimetableExplanation",
    "TradeoffResult",
    "Train",
    "audit",
    "check",
    "explain",
    "export_cnf",
    "export_variables",
    "export_wcnf",
    "from_gtfs",
    "import_answer",
    "maxsat",
    "methods",
    "minimize_duration",
    "minimize_trains",
    "minimize_window",
    "parse",
    "read",
    "read_rules",
    "solve",
    "sweep",
    "tradeoff",
]


def methods() -> MethodList:
    """Those that `Limits(methods=…, without=…)` can name."""
    return listing("timetable", METHODS)
