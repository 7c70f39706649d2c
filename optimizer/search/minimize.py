"""Anytime minimisation: attempts race, and the ledger keeps the best plan and the proven bound."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from optimizer.budget import Budget
from optimizer.outcome import Outcome, Plan, Status
from optimizer.processes.race import race
from optimizer.search.attempts import Attempt
from optimizer.search.goals import Goal, Objectives
from optimizer.search.ledger import Ledger
from optimizer.search.messages import Refuted


def minimize(
    goal: Goal[Plan], attempts: Sequence[Attempt[Plan]], budget: Budget, refund: float = 0.0
) -> Outcome[Plan]:
    """The plan of least value or, out of time, the best so far with a proven bound.

    An attempt that finds a better plan or refutes a value gets back the `refund`, a part of the time it took.
    """
    return optimize(Objectives.of(goal), attempts, budget, refund=refund).outcome()


def optimize(
    objectives: Objectives[Plan],
    attempts: Sequence[Attempt[Plan]],
    budget: Budget,
    start: Iterable[Plan] = (),
    refund: float = 0.0,
    known: Iterable[Refuted] = (),
) -> Ledger[Plan]:
    """Race the attempts on any number of objectives. The `start` and the `known` are from before."""
    ledger = Ledger(objectives, budget)
    for plan in start:
        ledger.add_plan(plan, "memory")
    for refuted in known:
        ledger.add_refutation(refuted, "memory")
    chosen = [attempt for attempt in attempts if budget.choice.allows(attempt.name)]
    if attempts and not chosen and not ledger.settled:
        names = ", ".join(dict.fromkeys(attempt.name for attempt in attempts))
        budget.note(f"None of the chosen methods takes this question. These do: {names}.")
    race(chosen, ledger, budget, refund)
    return ledger


def decide(check: Callable[[Plan], None], attempts: Sequence[Attempt[Plan]], budget: Budget) -> Outcome[Plan]:
    """Any plan that passes `check`, or a proof that there is none. The attempts see one value: 0."""

    def measure(plan: Plan) -> int:
        check(plan)
        return 0

    outcome = minimize(Goal(range(1), measure, label=lambda value: ""), attempts, budget)
    status = Status.FEASIBLE if outcome.status is Status.OPTIMAL else outcome.status
    return replace(outcome, status=status, value=None, bound=None)
