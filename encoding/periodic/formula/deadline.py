"""A model is stated in the calling process, where no worker can be killed to keep the time limit."""

from optimizer import Budget, OutOfPatience
from optimizer.outcome import Outcome, Plan, Status


def keep_deadline(budget: Budget) -> None:
    if not budget.remaining:
        raise OutOfPatience("The time ran out while the model was stated.")


def decided(outcome: Outcome[Plan]) -> Plan | None:
    """Its plan, or None if there is proven to be none."""
    if outcome.status is Status.UNKNOWN:
        raise OutOfPatience
    return outcome.plan
