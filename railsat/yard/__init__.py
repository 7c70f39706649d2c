"""The marshalling yard: schedule every task on the fewest formation tracks, or with the fewest shifts."""

from encoding.yard.methods import METHODS
from railsat.methods import listing
from railsat.yard.explaining import explain
from railsat.yard.solving import check, solve
from railsat.yard.trading import tradeoff
from railway.yard.instance import Instance
from railway.yard.options import Options
from railway.yard.plan import Plan
from railway.yard.reader import read
from reports.methods import MethodList
from reports.yard.explanation import YardExplanation
from reports.yard.result import YardResult
from reports.yard.tradeoff import YardTradeoff

__all__ = [
    "Instance",
    "Options",
    "Plan",
    "YardExplanation",
    "YardResult",
    "YardTradeoff",
    "check",
    "explain",
    "methods",
    "read",
    "solve",
    "tradeoff",
]


def methods() -> MethodList:
    """Those that `Limits(methods=…, without=…)` can name."""
    return listing("yard", METHODS)
