"""Ways to attack one question, and what each has the right to say.

A relaxation can only prove that there is no plan, a restriction can only find one, and an exact attempt
does both. Each is a function that gets a board with just its own rights, and runs in a worker process.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeAlias, cast

from optimizer import turns
from optimizer.outcome import Plan
from optimizer.race import Task


@dataclass(frozen=True)
class Found(Generic[Plan]):
    plan: Plan


@dataclass(frozen=True)
class Refuted:
    """No plan has one of these values."""

    values: range
    reason: str = ""


@dataclass(frozen=True)
class Trying:
    value: int


@dataclass(frozen=True)
class Standing:
    """What is known: every value below `bound` or in `refuted` is impossible, and `ceiling` is to beat."""

    bound: int
    ceiling: int
    refuted: frozenset[int]
    has_plan: bool
    seed: int


class Board:
    """What all the attempts have learnt so far. It is brought up to date whenever this one pauses."""

    @property
    def _standing(self) -> Standing:
        return cast(Standing, turns.news())

    @property
    def seed(self) -> int:
        return self._standing.seed

    @property
    def bound(self) -> int:
        """The least value not yet refuted."""
        return self._standing.bound

    @property
    def best(self) -> int | None:
        """The value of the best plan."""
        return self._standing.ceiling if self._standing.has_plan else None

    def is_open(self, value: int) -> bool:
        standing = self._standing
        return standing.bound <= value < standing.ceiling and value not in standing.refuted

    def open_values(self) -> list[int]:
        standing = self._standing
        return [v for v in range(standing.bound, standing.ceiling) if v not in standing.refuted]

    def trying(self, value: int) -> None:
        """Show this value in the progress line."""
        turns.send(Trying(value))


class Refuter(Board):
    def refute(self, values: range, reason: str = "") -> None:
        """No plan has one of these values."""
        turns.send(Refuted(values, reason))

    def refute_below(self, bound: int, reason: str = "") -> None:
        """No plan has a value below `bound`."""
        if bound > self.bound:
            self.refute(range(self.bound, bound), reason)

    def refute_rest(self, reason: str = "") -> None:
        """No plan beats the best one on the board; if there is none, no plan exists."""
        self.refute_below(self._standing.ceiling, reason)


class Finder(Board, Generic[Plan]):
    def found(self, plan: Plan) -> None:
        """Hand in a plan. The goal's `measure` checks it and says what it is worth."""
        turns.send(Found(plan))


class Prover(Refuter, Finder[Plan]):
    """The rights of both."""


class Relaxation(Task):
    def __init__(
        self, name: str, run: Callable[[Refuter], None], share: float = 1.0, delay: float = 0.0
    ) -> None:
        super().__init__(name, lambda: run(Refuter()), share, delay)


class Restriction(Task, Generic[Plan]):
    def __init__(
        self, name: str, run: Callable[[Finder[Plan]], None], share: float = 1.0, delay: float = 0.0
    ) -> None:
        super().__init__(name, lambda: run(Finder()), share, delay)


class Exact(Task, Generic[Plan]):
    def __init__(
        self, name: str, run: Callable[[Prover[Plan]], None], share: float = 1.0, delay: float = 0.0
    ) -> None:
        super().__init__(name, lambda: run(Prover()), share, delay)


Attempt: TypeAlias = Relaxation | Restriction[Plan] | Exact[Plan]
