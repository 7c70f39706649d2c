"""The steps of `explain`, for every problem."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from optimizer.budget import Budget
from optimizer.outcome import Status
from optimizer.search.mus import Conflict
from reports.explanation import Explanation, Repair

_Explanation = TypeVar("_Explanation", bound=Explanation)


class Explainer(ABC):
    """The steps are taken in this order, and each may keep what it learns for the next."""

    @abstractmethod
    def status(self, budget: Budget) -> Status:
        """`feasible` only once the checker has passed a plan."""

    @abstractmethod
    def conflict(self, budget: Budget) -> Conflict | None:
        """It must leave time for the repairs, which help more than a conflict that is minimal."""

    @abstractmethod
    def repairs(self, conflict: Conflict, budget: Budget) -> Iterable[Repair]:
        """Each with a plan that the checker has passed. The conflict has no rules if none was found."""

    @abstractmethod
    def summary(self, conflict: Conflict, budget: Budget) -> Sequence[str]:
        """The conflict in a planner's words."""


def explained(result: _Explanation, explainer: Explainer, budget: Budget) -> _Explanation:
    """The `result`, filled in as far as time and Ctrl-C allow."""
    try:
        result = replace(result, status=explainer.status(budget))
        if result.status is Status.INFEASIBLE:
            conflict = explainer.conflict(budget) or Conflict((), minimal=False)
            result = replace(result, conflict=conflict.rules, minimal=conflict.minimal)
            for repair in explainer.repairs(conflict, budget):
                result = replace(result, repairs=(*result.repairs, repair))
            result = replace(result, summary=tuple(explainer.summary(conflict, budget)))
    except KeyboardInterrupt:
        budget.interrupt()
    return result._after(budget)
