"""Ways to attack one question, and what each has the right to say.

A relaxation can only prove that there is no plan, a restriction can only find one, and an exact attempt
does both. Each is a function that runs in a worker process, and gets a view of the shared blackboard with
just its own rights.
"""

from collections.abc import Callable, Iterable
from typing import Generic, TypeAlias, cast

from optimizer.outcome import Costs, Plan, Point, Proof
from optimizer.processes.context import WorkerContext, current_context
from optimizer.processes.race import Task
from optimizer.processes.resident import Job, Resident
from optimizer.search.messages import (
    Exhausted,
    Finding,
    Found,
    PlansWanted,
    Refuted,
    Standing,
    Trying,
    Unreachable,
)


class Board:
    """What all the attempts have learnt so far. It is brought up to date whenever this one pauses."""

    _context: WorkerContext | None = None

    def __init__(self, context: WorkerContext | None = None) -> None:
        self._context = context

    @property
    def context(self) -> WorkerContext:
        """The one given or, for a board that an attempt makes itself, that of its worker."""
        return self._context or current_context()

    @property
    def standing(self) -> Standing:
        return cast(Standing, self.context.state)

    @property
    def seed(self) -> int:
        return self.standing.seed

    @property
    def bound(self) -> int:
        """The least value not yet refuted."""
        return self.standing.bound

    @property
    def best(self) -> int | None:
        """The value of the best plan."""
        return self.standing.ceiling if self.standing.has_plan else None

    def is_open(self, value: int) -> bool:
        standing = self.standing
        return standing.bound <= value < standing.ceiling and value not in standing.refuted

    def open_values(self) -> list[int]:
        standing = self.standing
        return [v for v in range(standing.bound, standing.ceiling) if v not in standing.refuted]

    def trying(self, value: int) -> None:
        """Show this value in the progress line."""
        self.context.send(Trying(value))

    @property
    def is_settled(self) -> bool:
        return self.standing.bound >= self.standing.ceiling

    def report(self, finding: object) -> None:
        """Add to the `findings` of the outcome."""
        self.context.send(Finding(finding))

    def note(self, text: str) -> None:
        """Add a remark to the notes of the search."""
        self.context.note(text)


class Refuter(Board):
    """The board of an attempt that hands in refutations."""

    def refute(self, values: range, reason: str = "", proof: Proof | None = None) -> None:
        """No plan has one of these values."""
        self.context.send(Refuted(values, reason, proof or Proof()))

    def refute_below(self, bound: int, reason: str = "") -> None:
        """No plan has a value below `bound`."""
        if bound > self.bound:
            self.refute(range(self.bound, bound), reason)

    def refute_rest(self, reason: str = "") -> None:
        """No plan beats the best one on the board; if there is none, no plan exists."""
        self.refute_below(self.standing.ceiling, reason)

    def refute_costs(self, points: Iterable[Costs]) -> None:
        """With several objectives: no plan is at or below one of these points in every cost."""
        self.context.send(Unreachable(tuple(points)))

    def close_frontier(self) -> None:
        """With several objectives: every plan is matched or beaten by one on the board."""
        self.context.send(Exhausted())


class Finder(Board, Generic[Plan]):
    """The board of an attempt that hands in plans."""

    _fetched: tuple[Point[Plan], ...] = ()

    def found(self, plan: Plan) -> None:
        """Hand in a plan. The goal's `measure` checks it and says what it is worth."""
        self.context.send(Found(plan))

    def incumbents(self) -> tuple[Point[Plan], ...]:
        """The best plans of all attempts: one, or those on the frontier."""
        if tuple(point.costs for point in self._fetched) != self.standing.points:
            self._fetched = self.context.send(PlansWanted())
        return self._fetched

    def incumbent(self) -> Plan | None:
        """The best plan of all attempts."""
        return points[0].plan if (points := self.incumbents()) else None


class Prover(Refuter, Finder[Plan]):
    """The rights of both."""


class Relaxation(Task):
    """An attempt that can only refute values."""

    def __init__(
        self,
        name: str,
        run: Callable[[Refuter], None],
        share: float = 1.0,
        delay: float = 0.0,
        preload: Callable[[], None] | None = None,
    ) -> None:
        super().__init__(name, lambda context: run(Refuter(context)), share, delay, preload)


class Restriction(Task, Generic[Plan]):
    """One that does not see every rule says which of its plans `are_apt`. The others are passed over."""

    def __init__(
        self,
        name: str,
        run: Callable[[Finder[Plan]], None],
        share: float = 1.0,
        delay: float = 0.0,
        preload: Callable[[], None] | None = None,
        are_apt: Callable[[Plan], bool] | None = None,
    ) -> None:
        super().__init__(name, lambda context: run(Finder(context)), share, delay, preload)
        self.are_apt = are_apt


class Exact(Task, Generic[Plan]):
    """An attempt that finds plans and refutes values."""

    def __init__(
        self,
        name: str,
        run: Callable[[Prover[Plan]], None],
        share: float = 1.0,
        delay: float = 0.0,
        preload: Callable[[], None] | None = None,
        outlasts: bool = False,
        resident: tuple[Resident, Job] | None = None,
    ) -> None:
        super().__init__(
            name, lambda context: run(Prover(context)), share, delay, preload, outlasts, resident
        )


Attempt: TypeAlias = Relaxation | Restriction[Plan] | Exact[Plan]
