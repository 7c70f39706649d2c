"""The names of the front door. lazy-loader reads them from here."""

from .budget import Budget, Limits, Progress
from .model.expressions import Boolean, Constraint, Expression, all_different, all_of, any_of, total
from .model.model import Diagnosis, Model
from .model.optimum import Optimum
from .model.problem import Solution
from .model.study import ModelStudy
from .outcome import Fault, Frontier, ModelError, Outcome, Point, Proof, Status, Trial
from .processes.context import SECOND, OutOfPatience, Patience, for_effort, spend
from .proofs.drat import Refutation
from .rule import Rule
from .sat.formula import FALSE, TRUE, Clauses, Formula, Literal
from .sat.integer import IntVar, difference_at_most, precedes
from .sat.oracle import Assignment, Oracle
from .sat.totalizer import Totalizer
from .sat.weighted_sum import sum_at_most, upper_sum
from .search.amounts import Least, least_amount
from .search.attempts import Attempt, Exact, Finder, Prover, Refuter, Relaxation, Restriction
from .search.goals import Goal, Objectives
from .search.hitting import Fewest, fewest_changes
from .search.kept import KeptSolvers
from .search.lns import large_neighbourhood_search
from .search.marco import Conflicts, find_conflicts
from .search.maxsat import RC2Options, SoftModel, core_guided, improving, weights_by_kind
from .search.memory import Memory, Verdict
from .search.messages import Found, Refuted
from .search.minimize import decide, minimize, optimize
from .search.mus import Conflict, CoreOracle, SatCoreOracle, find_conflict
from .search.pareto import CostModel, find_frontier
from .search.probing import Pass, finding, refuting, refuting_upwards, settling

__all__ = [
    "FALSE",
    "SECOND",
    "TRUE",
    "Assignment",
    "Attempt",
    "Boolean",
    "Budget",
    "Clauses",
    "Conflict",
    "Conflicts",
    "Constraint",
    "CoreOracle",
    "CostModel",
    "Diagnosis",
    "Exact",
    "Expression",
    "Fault",
    "Fewest",
    "Finder",
    "Formula",
    "Found",
    "Frontier",
    "Goal",
    "IntVar",
    "KeptSolvers",
    "Least",
    "Limits",
    "Literal",
    "Memory",
    "Model",
    "ModelError",
    "ModelStudy",
    "Objectives",
    "Optimum",
    "Oracle",
    "OutOfPatience",
    "Outcome",
    "Pass",
    "Patience",
    "Point",
    "Progress",
    "Proof",
    "Prover",
    "RC2Options",
    "Refutation",
    "Refuted",
    "Refuter",
    "Relaxation",
    "Restriction",
    "Rule",
    "SatCoreOracle",
    "SoftModel",
    "Solution",
    "Status",
    "Totalizer",
    "Trial",
    "Verdict",
    "all_different",
    "all_of",
    "any_of",
    "core_guided",
    "decide",
    "difference_at_most",
    "fewest_changes",
    "find_conflict",
    "find_conflicts",
    "find_frontier",
    "finding",
    "for_effort",
    "improving",
    "large_neighbourhood_search",
    "least_amount",
    "minimize",
    "optimize",
    "precedes",
    "refuting",
    "refuting_upwards",
    "settling",
    "spend",
    "sum_at_most",
    "total",
    "upper_sum",
    "weights_by_kind",
]  # fmt: skip
