"""Why there is no timetable, and what would give one."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Unpack

from encoding.periodic.explanation.conflict import minimal_conflict, network_conflict
from encoding.periodic.explanation.repairs import ProvenRepair, network_repairs, plan_repairs
from encoding.periodic.explanation.summary import network_summary, plan_summary
from optimizer import Diagnosis, Limits, Status
from railsat.checking import require_valid
from railsat.periodic.solving import Source, answered
from railway.periodic.checker import violations
from railway.periodic.loading import load
from railway.periodic.network import Network, Times
from railway.periodic.options import Options
from reports.explanation import Repair
from reports.periodic.explanation import PeriodicExplanation

_SHARE_FOR_ARITHMETIC = 0.25


def explain(
    source: Source, *, limits: Limits | None = None, **options: Unpack[Options]
) -> PeriodicExplanation:
    """A minimal conflict in a planner's words, and changes that are proven to give a timetable."""
    budget = (limits or Limits()).start()
    instance = load(source, options)
    if not isinstance(instance, Network):
        instance = replace(instance, is_under_repair=True)

    def check(times: Times) -> None:
        require_valid(violations(instance, times))

    search = (
        partial(network_conflict, instance, check)
        if isinstance(instance, Network)
        else partial(minimal_conflict, instance, check)
    )
    diagnosis = answered(search, budget, Diagnosis(Status.UNKNOWN))
    conflict, summary = diagnosis.rules, tuple[str, ...]()
    repairs: list[Repair] = []
    try:
        if conflict and isinstance(instance, Network):
            summary = network_summary(instance, conflict)
            repairs += _checked(network_repairs(instance, conflict, budget))
        elif conflict and not isinstance(instance, Network):
            summary = plan_summary(
                instance, conflict, budget.within(_SHARE_FOR_ARITHMETIC * budget.remaining)
            )
            repairs += _checked(plan_repairs(instance, conflict, budget))
    except KeyboardInterrupt:
        budget.interrupt()
    return PeriodicExplanation(
        problem="periodic",
        status=diagnosis.status,
        instance=instance,
        parameters=instance.parameters(),
        conflict=conflict,
        minimal=diagnosis.minimal,
        summary=summary,
        repairs=tuple(repairs),
        notes=instance.notes,
    )._after(budget)


def _checked(repairs: Iterable[ProvenRepair]) -> Iterable[Repair]:
    for text, change, changed, times in repairs:
        require_valid(violations(changed, times))
        yield Repair(text, change)
