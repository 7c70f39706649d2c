"""Integer programs as attempts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic

from optimizer.linear.program import Program, Variable
from optimizer.outcome import Plan
from optimizer.search.attempts import Finder, Prover, Refuter

if TYPE_CHECKING:
    from optimizer.linear.highs import LinearSolver


@dataclass(frozen=True)
class LinearModel(Generic[Plan]):
    """A program whose cost is the goal's value. `start` is a solution to begin from, perhaps partial."""

    program: Program
    decode: Callable[[Sequence[int]], Plan]
    start: Mapping[Variable, int] | None = None


def solver_for(program: Program, seed: int = 0, *, costs: bool = True) -> "LinearSolver":
    """A solver for an attempt of one's own, such as a loop that adds cuts. Call it only in a worker."""
    from optimizer.linear.highs import LinearSolver

    return LinearSolver(program, seed, costs=costs)


def bounding(build: Callable[[], Program]) -> Callable[[Refuter], None]:
    """The work of a `Relaxation` that solves the linear relaxation."""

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
