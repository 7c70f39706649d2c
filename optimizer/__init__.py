"""An engine for any model made of named rules.

It answers four questions: is there a plan (`decide`), what is the least value that allows one
(`minimize`), which soft rules should give way (`core_guided`, `find_frontier`), and why is there none
(`find_conflict`).
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from optimizer.attempts import (
        Attempt,
        Exact,
        Finder,
        Found,
        Prover,
        Refuted,
        Refuter,
        Relaxation,
        Restriction,
    )
    from optimizer.budget import Budget, Limits, Progress
    from optimizer.conflict import Conflict, FormulaJudge, Judge, find_conflict
    from optimizer.formula import FALSE, TRUE, Clauses, Formula, Literal
    from optimizer.frontier import CostModel, find_frontier
    from optimizer.maxsat import RC2Options, SoftModel, core_guided, improving, weights_by_kind
    from optimizer.oracle import Assignment, Oracle, Patience
    from optimizer.outcome import Fault, Frontier, Outcome, Point, Status, Trial
    from optimizer.probing import Pass, finding, refuting, settling
    from optimizer.rule import Rule
    from optimizer.search import Goal, decide, minimize
    from optimizer.tally import Tally
    from optimizer.turns import spend

__all__ = [
    "FALSE", "TRUE", "Assignment", "Attempt", "Budget", "Clauses", "Conflict", "CostModel", "Exact", "Fault",
    "Finder", "Formula", "FormulaJudge", "Found", "Frontier", "Goal", "Judge", "Limits", "Literal", "Oracle",
    "Outcome", "Pass", "Patience", "Point", "Progress", "Prover", "RC2Options", "Refuted", "Refuter",
    "Relaxation", "Restriction", "Rule", "SoftModel", "Status", "Tally", "Trial", "core_guided", "decide",
    "find_conflict", "find_frontier", "finding", "improving", "minimize", "refuting", "settling", "spend",
    "weights_by_kind",
]  # fmt: skip

# Lightest first: `--help` and the reports must not wait for a solver to load.
_MODULES = (
    "outcome", "budget", "rule", "turns", "attempts", "search", "formula", "oracle", "probing", "tally",
    "conflict", "frontier", "maxsat",
)  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name):
        if name in __all__:
            for module in _MODULES:
                members = vars(import_module(f"optimizer.{module}"))
                if name in members:
                    return members[name]
        raise AttributeError(f"module 'optimizer' has no attribute '{name}'")
