"""Let Glucose refute a formula, and log its proof."""

from optimizer.processes.context import Patience, forever
from optimizer.proofs.drat import Refutation, cnf_of
from optimizer.sat.formula import Formula
from optimizer.sat.oracle import GLUCOSE, solve_in_slices


class LoggedSolver:
    def __init__(self, formula: Formula) -> None:
        from pysat.solvers import Solver

        self._formula = formula
        self._solver = Solver(name=GLUCOSE, bootstrap_with=formula.kept_clauses(), with_proof=True)

    def solve(self, patience: Patience = forever) -> bool | None:
        """Whether there is a solution; None if patience ran out first. It can be asked again."""
        return solve_in_slices(self._solver, (), patience)

    def refutation(self) -> Refutation:
        """After `solve` said no."""
        return Refutation(cnf_of(self._formula), "\n".join([*self._solver.get_proof(), "0\n"]).encode())
