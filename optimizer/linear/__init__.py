"""The linear back end: named rules as an integer program, on HiGHS. HiGHS loads only in a worker."""

from optimizer.linear.attempts import LinearModel, bounding, branching, searching, solver_for
from optimizer.linear.cores import LinearCoreOracle
from optimizer.linear.program import Program, Variable

__all__ = [
    "LinearCoreOracle",
    "LinearModel",
    "Program",
    "Variable",
    "bounding",
    "branching",
    "searching",
    "solver_for",
]
