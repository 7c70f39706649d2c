"""Incremental SAT: one solver that is kept, and asked again under other assumptions."""

from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any

from optimizer.processes.context import Patience, forever, spend
from optimizer.sat.formula import Clause, Formula, Literal

GLUCOSE = "glucose42"
CADICAL = "cadical195"

_FIRST_SLICE = 500
_LONGEST_SLICE = 5_000
_PROPAGATIONS_PER_EFFORT = 10
_EFFORT_PER_CONFLICT = 20
_EFFORT_PER_CALL = 50


class Assignment:
    """The truth of every literal in a solution. A variable that no clause mentions is false."""

    def __init__(self, model: Sequence[int]) -> None:
        self._model = model

    def __getitem__(self, literal: Literal) -> bool:
        variable = abs(literal)
        is_true = variable <= len(self._model) and self._model[variable - 1] > 0
        return is_true == (literal > 0)


def solve_in_slices(
    solver: Any, assumptions: Sequence[Literal], patience: Patience = forever, first: int = _FIRST_SLICE
) -> bool | None:
    """Solve a few conflicts at a time, so that other attempts get their turns."""
    conflicts = first
    while True:
        before = solver.accum_stats()
        solver.conf_budget(conflicts)
        answer: bool | None = solver.solve_limited(assumptions=assumptions)
        after = solver.accum_stats()
        spend(
            _EFFORT_PER_CALL
            + (after["propagations"] - before["propagations"]) // _PROPAGATIONS_PER_EFFORT
            + (after["conflicts"] - before["conflicts"]) * _EFFORT_PER_CONFLICT
        )
        if answer is not None or not patience():
            return answer
        conflicts = min(_LONGEST_SLICE, conflicts * 3 // 2)


class Oracle:
    """Takes the clauses of a formula, those written later too. A formula can feed only one."""

    def __init__(self, formula: Formula, solver: str = GLUCOSE) -> None:
        from pysat.solvers import Solver

        self.formula = formula
        self._solver = Solver(name=solver)
        formula.stream_to(self._load)

    def _load(self, clauses: list[Clause]) -> None:
        add = self._solver.solver.add_clause
        for clause in clauses:
            add(clause)

    def solve(self, assumptions: Iterable[Literal] = (), patience: Patience = forever) -> bool | None:
        """Whether the formula holds with these literals true; None if patience ran out first."""
        self.formula.flush()
        return solve_in_slices(self._solver, list(assumptions), patience)

    def assignment(self) -> Assignment:
        """The solution, after `solve` said yes."""
        model = self._solver.get_model()
        spend(len(model) // 20)
        return Assignment(model)

    def core(self) -> set[Literal]:
        """Assumptions that cannot hold together, after `solve` said no."""
        return set(self._solver.get_core() or ())

    def prefer(self, literals: Iterable[Literal]) -> None:
        """Try these literals first. It changes no answer."""
        self.formula.flush()
        self._solver.set_phases(list(literals))

    def close(self) -> None:
        """Free the solver's memory now."""
        self._solver.delete()


def load_solvers() -> None:
    """python-sat loads when first needed, in a worker. Before many races, load it once for all of them."""
    import_module("pysat.card")
    import_module("pysat.solvers")
