"""Incremental SAT and MaxSAT for railway planning. Each problem is a module of typed functions."""

# ruff: noqa: E402

from typing import TYPE_CHECKING

import lazy_loader

from railsat.installation import load_packages

load_packages()

from optimizer.budget import Limits, Progress
from optimizer.outcome import Fault, Status
from railsat.version import __version__
from railway.errors import InputError
from railway.text import reading_text
from reports.check import CheckResult
from reports.explanation import Explanation
from reports.result import Result

__all__ = [
    "CheckResult",
    "Comparison",
    "Explanation",
    "Fault",
    "InputError",
    "Limits",
    "Progress",
    "Result",
    "Status",
    "__version__",
    "compare",
    "junction",
    "periodic",
    "reading_text",
    "rotation",
    "timetable",
    "yard",
]

if TYPE_CHECKING:
    from railsat import junction, periodic, rotation, timetable, yard
    from railsat.comparing import compare
    from reports.comparison.result import Comparison
else:
    # A problem, and its solvers, load only when it is used.
    __getattr__, _, _ = lazy_loader.attach(
        __name__,
        ["junction", "periodic", "rotation", "timetable", "yard"],
        {"comparing": ["compare", "Comparison"]},
    )
