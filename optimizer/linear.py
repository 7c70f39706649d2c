"""Integer programs of named rules, as attempts and as a judge. HiGHS loads only once a worker needs it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, Self

from optimizer.attempts import Finder, Prover, Refuter
from optimizer.conflict import FunctionJudge, shrink
from optimizer.linear_program import Program, Variable
from optimizer.outcome import Plan
from optimizer.rule import Rule

if TYPE_CHECKING:
    from optimizer.linear_solver import LinearSolver

__all__ = [
    "LinearJudge",
    "LinearModel",
    "Program",
    "Variable",
    "bounding",
    "branching",
    "searching",
    "solver_for",
]

_NODES_NEARBY = 20


@dataclass(frozen=True)
class LinearModel(Generic[Plan]):
    """A program whose cost is the goal's value. `start` is a solution to begin from, perhaps partial."""

    program: Program
    decode: Callable[[Sequence[int]], Plan]
    start: Mapping[Variable, int] | None = None


def solver_for(program: Program, seed: int = 0, *, costs: bool = True) -> "LinearSolver":
    """A solver for an attempt of one's own, such as a loop that adds cuts. Call it only in a worker."""
    from optimizer.linear_solver import LinearSolver

    return LinearSolver(program, seed, costs=costs)


def bounding(build: Callable[[], Program]) -> Callable[[Refuter], None]:
    """The work of a `Relaxation` that allows fractions."""

    def run(board: Refuter) -> None:
        fractional = solver_for(build(), board.seed).relax()
        if fractional is None:
            board.refute_rest("the linear relaxation")
        else:
            board.refute_below(fractional.bound, "the linear relaxation")

    return run


def branching(build: Callable[[], LinearModel[Plan]]) -> Callable[[Prover[Plan]], None]:
    """The work of an `Exact` attempt: branch and cut, which posts its plans and its bounds as they come."""

    def run(board: Prover[Plan]) -> None:
        model = build()
        end = solver_for(model.program, board.seed).branch(
            lambda values: board.found(model.decode(values)),
            lambda bound: board.refute_below(bound, "branch and cut"),
            model.start,
        )
        if end.cost is None:
            board.refute_rest("branch and cut")
        else:
            board.refute_below(end.cost, "branch and cut")

    return run


def searching(build: Callable[[], LinearModel[Plan]]) -> Callable[[Finder[Plan]], None]:
    """The work of a `Restriction`: branch and cut on a program that holds only some of the plans."""

    def run(board: Finder[Plan]) -> None:
        model = build()
        solver = solver_for(model.program, board.seed)
        solver.branch(lambda values: board.found(model.decode(values)), start=model.start)

    return run


class LinearJudge:
    """Judges the rules of a program. By default, those written last are dropped first."""

    def __init__(self, program: Program, rules: Sequence[Rule] | None = None) -> None:
        self.rules = program.rules[::-1] if rules is None else rules
        self._given = set(program.rules) - set(self.rules)
        self._uppers = program.uppers
        self._solver = solver_for(program, costs=False)

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        core = self._core_in_fractions(rules)
        return rules if core is None and not self._has_whole_solution() else core

    def _has_whole_solution(self) -> bool:
        """Look first among the yes-or-no variables that the fractions use, which is far quicker."""
        fractional = self._solver.relax()
        assert fractional is not None
        unused = (v for v, value in enumerate(fractional.values) if not value and self._uppers[v] == 1)
        self._solver.confine({Variable(variable): (0, 0) for variable in unused})
        nearby = self._solver.branch(nodes=_NODES_NEARBY).values
        self._solver.confine({})
        return nearby is not None or self._solver.branch().values is not None

    def narrowed(self) -> Self:
        """If even fractions fail, suspect only a least set of rules for that. Branching on few is quick."""
        in_fractions = FunctionJudge(self.rules, self._core_in_fractions)
        if (core := shrink(in_fractions)) is not None:
            self.rules = core
        return self

    def _core_in_fractions(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        self._solver.enforce(self._given | set(rules))
        if self._solver.relax() is not None:
            return None
        blamed = self._solver.blame()
        return rules if blamed is None else [rule for rule in rules if rule in blamed]
