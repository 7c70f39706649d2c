"""Every efficient combination of several costs, including those that no weighting would pick."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic

from optimizer import turns
from optimizer.attempts import Finder, Found, Restriction, Standing, Trying
from optimizer.budget import Budget, Progress
from optimizer.formula import Formula, Literal
from optimizer.oracle import CADICAL, Assignment, Oracle
from optimizer.outcome import Fault, Frontier, Plan, Point, Status
from optimizer.race import Task, race
from optimizer.tally import Tally


@dataclass(frozen=True)
class CostModel(Generic[Plan]):
    """Each cost is the number of false literals in one list of `soft`."""

    formula: Formula
    soft: Sequence[Sequence[Literal]]
    decode: Callable[[Assignment], Plan]
    solver: str = CADICAL


@dataclass(frozen=True)
class _Standing(Standing):
    points: tuple[tuple[int, ...], ...]


class _Complete:
    """No plan escapes the points found."""


def find_frontier(
    build: Callable[[], CostModel[Plan]] | None,
    measure: Callable[[Plan], tuple[int, ...]],
    budget: Budget,
    scouts: Sequence[Restriction[Plan]] = (),
) -> Frontier[Plan]:
    """The efficient points, sorted by their costs.

    `measure` checks a plan and counts its costs as the model does. `scouts` may hand in plans of their
    own; they see a search with the one value 0, which stays open. With no `build`, they are all there is.
    """
    ledger = _Ledger(measure, budget.seed)
    exact = [Task("frontier", lambda: _enumerate(build()), share=4)] if build else []
    race([*scouts, *exact], ledger, budget)
    points = tuple(sorted(ledger.points, key=lambda point: point.costs))
    if ledger.settled:
        return Frontier(Status.OPTIMAL if points else Status.INFEASIBLE, points)
    return Frontier(Status.FEASIBLE if points else Status.UNKNOWN, points)


def _known_points() -> tuple[tuple[int, ...], ...]:
    standing = turns.news()
    assert isinstance(standing, _Standing)
    return standing.points


def _enumerate(model: CostModel[Plan]) -> None:
    """Shut out what the known points match or beat, and look for more until nothing is left."""
    oracle = Oracle(model.formula, model.solver)
    tallies = [Tally(model.formula, [-literal for literal in soft]) for soft in model.soft]
    board: Finder[Plan] = Finder()
    excluded: set[tuple[int, ...]] = set()
    caps: list[Literal] = []
    while True:
        oracle.prefer(literal for soft in model.soft for literal in soft)
        answer = oracle.solve(caps, lambda: excluded.issuperset(_known_points()))
        if answer:
            board.found(model.decode(oracle.assignment()))
            if excluded.issuperset(_known_points()):
                raise Fault("the model and the measure disagree on the costs of a plan")
        elif answer is False:
            if not caps:
                turns.send(_Complete())
                return
            caps = []
        for point in _known_points():
            if point not in excluded:
                excluded.add(point)
                costs = list(zip(tallies, point, strict=True))
                model.formula.always.add([tally.at_most(cost - 1) for tally, cost in costs])
                # Improving on the newest point first keeps the plans found on the way few.
                caps = [tally.at_most(cost) for tally, cost in costs]


def _covers(costs: tuple[int, ...], others: tuple[int, ...]) -> bool:
    return all(cost <= other for cost, other in zip(costs, others, strict=True))


class _Ledger(Generic[Plan]):
    def __init__(self, measure: Callable[[Plan], tuple[int, ...]], seed: int) -> None:
        self._measure = measure
        self._seed = seed
        self.points: list[Point[Plan]] = []
        self.settled = False

    def hear(self, task: Task, message: object) -> None:
        match message:
            case Found(plan):
                costs = self._measure(plan)
                if not any(_covers(point.costs, costs) for point in self.points):
                    kept = [point for point in self.points if not _covers(costs, point.costs)]
                    self.points = [*kept, Point(costs, plan)]
                    self.settled = not any(costs)
            case _Complete():
                self.settled = True
            case Trying():
                pass
            case _:
                raise Fault(f"the attempt '{task.name}' has no right to say {type(message).__name__}")

    def news(self) -> _Standing:
        return _Standing(0, 1, frozenset(), False, self._seed, tuple(point.costs for point in self.points))

    def progress(self, awake: Sequence[Task]) -> Progress:
        return Progress(f"{len(self.points)} points", None, tuple(task.name for task in awake))
