"""Integer programs as attempts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic

from optimizer.linear.coarse import Coarse
from optimizer.linear.program import Program, Variable
from optimizer.outcome import Plan
from optimizer.search.attempts import Finder, Prover, Refuter

if TYPE_CHECKING:
    from optimizer.linear.highs import LinearSolver, MipResult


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

    return lambda board: _post_relaxation(solver_for(build(), board.seed), board)


def _post_relaxation(solver: "LinearSolver", board: Refuter) -> None:
    if (fractional := solver.relax()) is None:
        board.refute_rest("the linear relaxation")
    else:
        board.refute_below(fractional.bound, "the linear relaxation")


def branching(build: Callable[[], LinearModel[Plan]]) -> Callable[[Prover[Plan]], None]:
    """The work of an `Exact` attempt: branch and cut, which posts its plans and its bounds as they come."""

    def run(board: Prover[Plan]) -> None:
        model = build()
        solver = solver_for(model.program, board.seed)
        if not solver.can_prove:
            _post_relaxation(solver, board)
        end = _settle(solver, model, board, model.start, lambda cost: cost)
        if end.values is None and end.proven:
            board.refute_rest("branch and cut")
        elif end.values is not None and not solver.can_prove:
            _prove_coarsely(model, end.values, board)

    return run


def _prove_coarsely(model: LinearModel[Plan], best: Sequence[int], board: Prover[Plan]) -> None:
    """Until no cheaper solution turns up. If the rows are too large as well, there is no proof."""
    while True:
        cost = model.program.cost_of(best)
        coarse = Coarse(model.program, cost)
        if not (solver := solver_for(coarse.program, board.seed)).can_prove:
            return
        start = {Variable(variable): value for variable, value in enumerate(best)}
        found = _settle(solver, model, board, start, coarse.least_cost).values
        if found is None or model.program.cost_of(best := found[:-1]) >= cost:
            return


def _settle(
    solver: "LinearSolver",
    model: LinearModel[Plan],
    board: Prover[Plan],
    start: Mapping[Variable, int] | None,
    as_value: Callable[[int], int],
) -> "MipResult":
    """The solver's program may have more variables than the model's, and a cost of its own."""

    def post(bound: int) -> None:
        board.refute_below(as_value(bound), "branch and cut")

    variables = len(model.program.costs)
    end = solver.branch(lambda values: board.found(model.decode(values[:variables])), post, start)
    if end.proven and end.cost is not None:
        post(end.cost)
    return end


def searching(build: Callable[[], LinearModel[Plan]]) -> Callable[[Finder[Plan]], None]:
    """The work of a `Restriction`: branch and cut on a program that holds only some of the plans."""

    def run(board: Finder[Plan]) -> None:
        model = build()
        solver = solver_for(model.program, board.seed)
        solver.search(lambda values: board.found(model.decode(values)), start=model.start)

    return run
