"""An engine for any model made of named rules.

`Model` is the front door: on it, solving, minimising, explaining, MaxSAT and trade-offs are one call each.
The rest is for writing clauses and attempts of your own.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from optimizer.budget import Budget, Limits, Progress
    from optimizer.model.expressions import (
        Boolean,
        Constraint,
        Expression,
        all_different,
        all_of,
        any_of,
        total,
    )
    from optimizer.model.model import Diagnosis, Model
    from optimizer.model.problem import Solution
    from optimizer.outcome import Fault, Frontier, ModelError, Outcome, Point, Proof, Status, Trial
    from optimizer.processes.context import SECOND, OutOfPatience, Patience, for_effort, spend
    from optimizer.rule import Rule
    from optimizer.sat.formula import FALSE, TRUE, Clauses, Formula, Literal
    from optimizer.sat.integer import IntVar, difference_at_most, precedes
    from optimizer.sat.oracle import Assignment, Oracle
    from optimizer.sat.totalizer import Totalizer
    from optimizer.sat.weighted_sum import sum_at_most, upper_sum
    from optimizer.search.amounts import Least, least_amount
    from optimizer.search.attempts import Attempt, Exact, Finder, Prover, Refuter, Relaxation, Restriction
    from optimizer.search.goals import Goal, Objectives
    from optimizer.search.lns import large_neighbourhood_search
    from optimizer.search.maxsat import RC2Options, SoftModel, core_guided, improving, weights_by_kind
    from optimizer.search.messages import Found, Refuted
    from optimizer.search.minimize import decide, minimize, optimize
    from optimizer.search.mus import Conflict, CoreOracle, SatCoreOracle, find_conflict
    from optimizer.search.pareto import CostModel, find_frontier
    from optimizer.search.probing import Pass, finding, refuting, refuting_upwards, settling

__all__ = [
    "FALSE", "SECOND", "TRUE", "Assignment", "Attempt", "Boolean", "Budget", "Clauses", "Conflict",
    "Constraint", "CoreOracle", "CostModel", "Diagnosis", "Exact", "Expression", "Fault", "Finder",
    "Formula", "Found", "Frontier", "Goal", "IntVar", "Least", "Limits", "Literal", "Model", "ModelError",
    "Objectives", "Oracle", "OutOfPatience", "Outcome", "Pass", "Patience", "Point", "Progress", "Proof",
    "Prover", "RC2Options", "Refuted", "Refuter", "Relaxation", "Restriction", "Rule", "SatCoreOracle",
    "SoftModel", "Solution", "Status", "Totalizer", "Trial", "all_different", "all_of", "any_of",
    "core_guided", "decide", "difference_at_most", "find_conflict", "find_frontier", "finding",
    "for_effort", "improving", "large_neighbourhood_search", "least_amount", "minimize", "optimize",
    "precedes", "refuting", "refuting_upwards", "settling", "spend", "sum_at_most", "total", "upper_sum",
    "weights_by_kind",
]  # fmt: skip

# Lightest first: `--help` and the reports must not wait for a solver to load.
_MODULES = (
    "outcome", "budget", "rule", "processes.context", "search.messages", "search.attempts", "search.goals",
    "search.amounts", "search.minimize", "search.probing", "search.lns", "sat.formula", "sat.oracle",
    "sat.totalizer", "sat.integer", "sat.weighted_sum", "search.mus", "search.pareto", "search.maxsat",
    "model.expressions", "model.problem", "model.model",
)  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name):
        if name in __all__:
            for module in _MODULES:
                members = vars(import_module(f"optimizer.{module}"))
                if name in members:
                    return members[name]
        raise AttributeError(f"module 'optimizer' has no attribute '{name}'")
