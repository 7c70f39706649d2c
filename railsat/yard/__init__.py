"""The marshalling yard: schedule every task so that the fewest formation tracks are in use at once."""

from railsat.yard.explaining import explain
from railsat.yard.solving import check, solve
from railway.yard.instance import Instance
from railway.yard.options import Options
from railway.yard.plan import Plan
from railway.yard.reader import read
from reports.yard.explanation import YardExplanation
from reports.yard.result import YardResult

__all__ = [
    "Instance",
    "Options",
    "Plan",
    "YardExplanation",
    "YardResult",
    "check",
    "explain",
    "read",
    "solve",
]
