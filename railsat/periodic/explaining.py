"""Why there is no timetable, and what would give one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Unpack

from encoding.periodic.explanation.conflict import minimal_conflict, network_conflict
from encoding.periodic.explanation.repairs import network_repairs, plan_repairs
from encoding.periodic.explanation.summary import network_summary, plan_summary
from encoding.periodic.methods import METHODS
from optimizer import Budget, Conflict, Diagnosis, Limits, Status
from railsat.checking import require_valid
from railsat.explaining import Explainer, explained
from railsat.methods import start
from railsat.periodic.solving import Source, answered
from railway.periodic.checker import violations
from railway.periodic.lines import LinePlan
from railway.periodic.loading import load
from railway.periodic.network import Network, Times
from railway.periodic.options import Options
from reports.explanation import Repair
from reports.periodic.explanation import PeriodicExplanation

# The rest is for the arithmetic of the summary.
_SHARE_FOR_REPAIRS = 0.75


def explain(
    source: Source, *, limits: Limits | None = None, **options: Unpack[Options]
) -> PeriodicExplanation:
    """A minimal conflict in a planner's words, and changes that are proven to give a timetable."""
    budget = start(limits, METHODS)
    instance = load(source, options)
    if isinstance(instance, LinePlan) and instance.netzgrafik:
        instance = replace(instance, is_under_repair=True)
    result = PeriodicExplanation(
        problem="periodic",
        status=Status.UNKNOWN,
        instance=instance,
        parameters=instance.parameters(),
        notes=instance.notes,
    )
    return explained(result, _Explainer(instance), budget)


class _Explainer(Explainer):
    """One search gives the status and the conflict."""

    def __init__(self, instance: LinePlan | Network) -> None:
        self._instance, self._diagnosis = instance, Diagnosis(Status.UNKNOWN)

    def status(self, budget: Budget) -> Status:
        instance = self._instance

        def check(times: Times) -> None:
            require_valid(violations(instance, times))

        search = (
            partial(network_conflict, instance, check)
            if isinstance(instance, Network)
            else partial(minimal_conflict, instance, check)
        )
        self._diagnosis = answered(search, budget, self._diagnosis)
        return self._diagnosis.status

    def conflict(self, budget: Budget) -> Conflict:
        return Conflict(self._diagnosis.rules, self._diagnosis.minimal)

    def repairs(self, conflict: Conflict, budget: Budget) -> Iterator[Repair]:
        if not conflict.rules:
            return
        instance, budget = self._instance, budget.within(_SHARE_FOR_REPAIRS * budget.remaining)
        for text, change, changed, times in (
            network_repairs(instance, conflict.rules, budget)
            if isinstance(instance, Network)
            else plan_repairs(instance, conflict.rules, budget)
        ):
            require_valid(violations(changed, times))
            yield Repair(text, change)

    def summary(self, conflict: Conflict, budget: Budget) -> Sequence[str]:
        if not conflict.rules:
            return ()
        if isinstance(self._instance, Network):
            return network_summary(self._instance, conflict.rules)
        return plan_summary(self._instance, conflict.rules, budget)
