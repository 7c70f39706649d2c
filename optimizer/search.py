"""Anytime minimisation: attempts race, and a ledger keeps the best plan and the proven bound."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Generic

from optimizer.attempts import Attempt, Found, Refuted, Relaxation, Restriction, Standing, Trying
from optimizer.budget import Budget, Progress
from optimizer.outcome import Fault, Outcome, Plan, Status, Trial
from optimizer.race import Task, race


@dataclass(frozen=True)
class Goal(Generic[Plan]):
    """What to minimise.

    `values` holds every value that a plan could have. `measure` checks a plan, raising `Fault` if it is
    wrong, and gives its value. If `monotone`, a refuted value refutes all smaller ones; otherwise each
    must be refuted on its own. `label` words a value for the progress line.
    """

    values: range
    measure: Callable[[Plan], int]
    monotone: bool = False
    label: Callable[[int], str] = str


def minimize(goal: Goal[Plan], attempts: Sequence[Attempt[Plan]], budget: Budget) -> Outcome[Plan]:
    """The plan of least value or, out of time, the best so far with a proven bound."""
    ledger = _Ledger(goal, budget)
    race(attempts, ledger, budget)
    return ledger.outcome()


def decide(check: Callable[[Plan], None], attempts: Sequence[Attempt[Plan]], budget: Budget) -> Outcome[Plan]:
    """Any plan that passes `check`, or a proof that there is none. The attempts see one value: 0."""

    def measure(plan: Plan) -> int:
        check(plan)
        return 0

    outcome = minimize(Goal(range(1), measure, label=lambda value: ""), attempts, budget)
    status = Status.FEASIBLE if outcome.status is Status.OPTIMAL else outcome.status
    return replace(outcome, status=status, value=None, bound=None)


class _Ledger(Generic[Plan]):
    def __init__(self, goal: Goal[Plan], budget: Budget) -> None:
        self._goal = goal
        self._budget = budget
        self._bound = goal.values.start
        self._refuted: frozenset[int] = frozenset()
        self._best: tuple[int, Plan] | None = None
        self._trials: list[Trial] = []
        self._trying: dict[str, int] = {}

    @property
    def _ceiling(self) -> int:
        return self._best[0] if self._best else self._goal.values.stop

    @property
    def settled(self) -> bool:
        return self._bound >= self._ceiling

    def news(self) -> Standing:
        return Standing(self._bound, self._ceiling, self._refuted, bool(self._best), self._budget.seed)

    def hear(self, task: Task, message: object) -> None:
        match message:
            case Trying(value):
                self._trying[task.name] = value
            case Found(plan) if not isinstance(task, Relaxation):
                self._accept(task, plan)
            case Refuted(values, reason) if not isinstance(task, Restriction):
                self._refute(task, values, reason)
            case _:
                raise Fault(f"the attempt '{task.name}' has no right to say {type(message).__name__}")

    def _accept(self, task: Task, plan: Plan) -> None:
        value = self._goal.measure(plan)
        if value < self._bound or value in self._refuted or value not in self._goal.values:
            raise Fault(f"'{task.name}' found a plan of value {value}, which was held to be impossible")
        if value < self._ceiling:
            self._best = value, plan
            self._trials.append(Trial(value, value, True, task.name, "", self._budget.elapsed))

    def _refute(self, task: Task, values: range, reason: str) -> None:
        if self._goal.monotone:
            values = range(self._goal.values.start, values.stop)
        if self._best and self._best[0] in values:
            raise Fault(f"'{task.name}' refuted the value {self._best[0]}, which a checked plan has")
        values = range(max(values.start, self._bound), min(values.stop, self._ceiling))
        if all(value in self._refuted for value in values):
            return
        self._trials.append(Trial(values[0], values[-1], False, task.name, reason, self._budget.elapsed))
        if values.start > self._bound:
            self._refuted |= set(values)
            return
        bound = values.stop
        while bound in self._refuted:
            bound += 1
        self._bound = bound
        self._refuted = frozenset(value for value in self._refuted if value > bound)

    def progress(self, awake: Sequence[Task]) -> Progress:
        label = self._goal.label
        working = (
            f"{task.name} {label(self._trying[task.name])}" if task.name in self._trying else task.name
            for task in awake
        )
        best = label(self._best[0]) if self._best else None
        bound = label(self._bound) if self._bound in self._goal.values else None
        return Progress(best, bound, tuple(text.strip() for text in working))

    def outcome(self) -> Outcome[Plan]:
        trials = tuple(self._trials)
        if self._best:
            value, plan = self._best
            return Outcome(
                Status.OPTIMAL if self.settled else Status.FEASIBLE, plan, value, self._bound, trials
            )
        if self.settled:
            return Outcome(Status.INFEASIBLE, trials=trials)
        return Outcome(Status.UNKNOWN, bound=self._bound, trials=trials)
