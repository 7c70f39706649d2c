"""Incremental SAT and MaxSAT for railway planning. Each problem is a module of typed functions."""

# ruff: noqa: E402

from importlib import import_module
from typing import TYPE_CHECKING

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
    "Explanation",
    "Fault",
    "InputError",
    "Limits",
    "Progress",
    "Result",
    "Status",
    "__version__",
    "junction",
    "periodic",
    "reading_text",
    "rotation",
    "timetable",
    "yard",
]

if TYPE_CHECKING:
    from railsat import junction, periodic, rotation, timetable, yard
else:

    def __getattr__(name):
        """Load a problem, and its solvers, only when it is used."""
        if name in __all__:
            return import_module(f"railsat.{name}")
        raise AttributeError(f"module 'railsat' has no attribute '{name}'")
