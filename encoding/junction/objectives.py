"""The engine minimises costs, and a packing maximises values. This translates between the two."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from encoding.junction.formula.packing import Columns, Packing, Ranking
from optimizer import Attempt, Budget, Finder, Objectives, Refuter, optimize
from optimizer.search.attempts import Board
from optimizer.search.messages import Standing

Values: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Scores:
    """The incumbent's values. Each bound holds for the plans that match it in the objectives before."""

    values: Values
    bounds: Values

    @classmethod
    def of(cls, standing: Standing) -> "Scores":
        return cls(_negated(standing.points[0]), _negated(standing.bounds))

    @property
    def open_ranks(self) -> list[int]:
        return [rank for rank, value in enumerate(self.values) if value < self.bounds[rank]]


@dataclass(frozen=True)
class Ranked(Scores):
    plan: Columns


def maximize_ranked(
    packing: Packing,
    measure: Callable[[Columns], Values],
    attempts: Sequence[Attempt[Columns]],
    budget: Budget,
) -> Ranked:
    """A lexicographic search. It starts from the empty plan, so there is always an incumbent."""
    objectives: Objectives[Columns] = Objectives(
        Ranking.of(packing).cost_ranges,
        lambda plan: _negated(measure(plan)),
        label=lambda costs: " / ".join(map(str, _negated(costs))),
    )
    ledger = optimize(objectives, attempts, budget, start=[()])
    best = Scores.of(ledger.state())
    return Ranked(best.values, best.bounds, ledger.points[0].plan)


def scores(board: Board) -> Scores:
    return Scores.of(board.standing)


def incumbent(board: Finder[Columns]) -> Columns:
    return board.incumbent() or ()


def post_bound(board: Refuter, floors: Values, most: int) -> None:
    """A plan that reaches `floors` in the first objectives has at most `most` in the next."""
    if most < scores(board).bounds[len(floors)]:
        board.refute_costs([_negated((*floors, most + 1))])


def _negated(numbers: Values) -> Values:
    return tuple(-number for number in numbers)
