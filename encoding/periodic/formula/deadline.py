"""A model is stated in the calling process, where no worker can be killed to keep the time limit."""

from optimizer import Budget


def keep_deadline(budget: Budget) -> None:
    if not budget.remaining:
        raise TimeoutError("The time ran out while the model was stated.")
