"""Keep the score of a race for ranked objectives.

`minimize` holds one bound, and so could say nothing of a later objective while an earlier one is open.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from optimizer import turns
from optimizer.attempts import Found, Refuted, Relaxation, Restriction, Standing
from optimizer.budget import Progress
from optimizer.outcome import Fault
from optimizer.packing.problem import Columns, Ranking
from optimizer.race import Task

Values: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Capped:
    """A plan that reaches `floors` in the first objectives has at most `most` in the next."""

    floors: Values
    most: int


@dataclass(frozen=True)
class Ranked:
    """Each bound holds for the plans that are as good as this one in the objectives before it."""

    plan: Columns
    values: Values
    bounds: Values

    @property
    def open_ranks(self) -> list[int]:
        return [rank for rank, value in enumerate(self.values) if value < self.bounds[rank]]


@dataclass(frozen=True)
class _Standing(Standing):
    leader: Ranked


def leader() -> Ranked:
    """In an attempt: the best plan of all attempts, with its bounds."""
    standing = turns.news()
    assert isinstance(standing, _Standing)
    return standing.leader


class RankedLedger:
    """It starts from the empty plan. To attempts that know one value only, that is the ranking's loss."""

    def __init__(self, ranking: Ranking, measure: Callable[[Columns], Values], seed: int) -> None:
        self._ranking = ranking
        self._measure = measure
        self._seed = seed
        self._caps: dict[Values, int] = {}
        self.leader = self._bounded((), measure(()))

    @property
    def settled(self) -> bool:
        return not self.leader.open_ranks

    def hear(self, task: Task, message: object) -> None:
        plan, values = self.leader.plan, self.leader.values
        match message:
            case Found(found) if not isinstance(task, Relaxation):
                if (measured := self._measure(found)) > values:
                    plan, values = found, measured
            case Capped(floors, most) if not isinstance(task, Restriction):
                self._cap(floors, most)
            case Refuted(losses) if not isinstance(task, Restriction):
                best_possible = self._ranking.values(losses.stop)
                for rank, most in enumerate(best_possible):
                    self._cap(best_possible[:rank], most)
            case _:
                raise Fault(f"the attempt '{task.name}' has no right to say {type(message).__name__}")
        self.leader = self._bounded(plan, values)

    def _cap(self, floors: Values, most: int) -> None:
        self._caps[floors] = min(most, self._caps.get(floors, most))

    def _bounded(self, plan: Columns, values: Values) -> Ranked:
        bounds = tuple(self._most(values[:rank]) for rank in range(len(values)))
        if any(value > bound for value, bound in zip(values, bounds, strict=True)):
            raise Fault(f"a checked plan has the values {values}, but the bounds were held to be {bounds}")
        return Ranked(plan, values, bounds)

    def _most(self, reached: Values) -> int:
        caps = (
            most
            for floors, most in self._caps.items()
            if len(floors) == len(reached) and all(a <= b for a, b in zip(floors, reached, strict=True))
        )
        return min([self._ranking.ranges[len(reached)][-1], *caps])

    def news(self) -> _Standing:
        hoped: Values = ()
        for _ in self._ranking.ranges:
            hoped = (*hoped, self._most(hoped))
        loss = self._ranking.loss
        return _Standing(loss(hoped), loss(self.leader.values), frozenset(), True, self._seed, self.leader)

    def progress(self, awake: Sequence[Task]) -> Progress:
        best, bound = (" / ".join(map(str, each)) for each in (self.leader.values, self.leader.bounds))
        return Progress(best, bound, tuple(task.name for task in awake))
