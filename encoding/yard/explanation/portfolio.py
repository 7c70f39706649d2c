"""One race for all that follows from a group MUS: the minimal conflict, its reason, and the repairs.

A repair must touch every conflict, so the repairs need not wait for the smallest.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from encoding.yard.explanation.changes import Change
from encoding.yard.explanation.conflict import group_conflict, minimal_conflict
from encoding.yard.explanation.cores import with_only, with_train_rules
from encoding.yard.explanation.diagnosis import findings
from encoding.yard.explanation.repairs import RepairProver, RepairQueue
from encoding.yard.formula.case import Case
from optimizer import Budget, Conflict, Progress
from optimizer.processes.context import WorkerContext
from optimizer.processes.deadline import run_with_deadline
from optimizer.processes.race import Task, race
from railway.words import counted
from railway.yard.plan import Plan

_CONFLICT, _REASON, _REPAIRS = "shrinking the conflict", "the reason", "repairs"


@dataclass(frozen=True)
class Account:
    """`all_tried` is false if time ran out during the repairs."""

    conflict: Conflict
    reasons: Sequence[str]
    repairs: Sequence[Change]
    all_tried: bool


def account_for(case: Case, check: Callable[[Case, Plan], None], budget: Budget) -> Account | None:
    """Of a case that has no plan; out of time, what is known so far. `check` sees each repair's plan."""
    groups = group_conflict(case, budget.within(0.7 * budget.remaining))
    if groups is None:
        return None
    few, involved = with_train_rules(case, groups.rules), with_only(case, groups.rules)
    queue = RepairQueue(case, involved, check)
    prover = RepairProver(case, involved.instance, queue.candidates)
    tasks = [Task(_REASON, lambda context: context.send(findings(few)), share=2)]
    if groups.minimal:
        tasks.append(Task(_CONFLICT, lambda context: minimal_conflict(few, context.send), share=4))
    tasks += [Task(_REPAIRS, partial(_prove_repairs, prover)) for _ in range(budget.jobs)]
    results = _Results(replace(groups, minimal=False), queue)
    race(tasks, results, budget)
    all_tried = results.idle == budget.jobs

    # The reason should name no train that the conflict has done without.
    fewer, reasons = with_train_rules(case, results.conflict.rules), None
    if fewer.instance != few.instance:
        reasons = run_with_deadline(_REASON, partial(findings, fewer), budget.within(budget.remaining / 3))
    return Account(results.conflict, results.reasons if reasons is None else reasons, queue.best(), all_tried)


def _prove_repairs(prover: RepairProver, context: WorkerContext) -> None:
    number = context.send(None)
    while number is not None:
        number = context.send((number, prover.prove(number)))


@dataclass
class _Results:
    conflict: Conflict
    queue: RepairQueue
    reasons: list[str] = field(default_factory=list)
    idle: int = 0
    settled: bool = False

    def receive(self, task: Task, message: Any) -> int | None:
        """A task for repairs is told its next candidate."""
        if task.name == _REPAIRS:
            if message:
                self.queue.record(*message)
            number = self.queue.take()
            self.idle += number is None
            return number
        if task.name == _CONFLICT:
            self.conflict = message
        else:
            self.reasons = message
        return None

    def state(self) -> None:
        return None

    def progress(self, awake: Sequence[Task]) -> Progress:
        best = f"{counted(len(self.conflict.rules), 'rule')}, {counted(len(self.queue.proven), 'repair')}"
        return Progress(best, None, tuple(dict.fromkeys(task.name for task in awake)))
