"""With every time free the model is large, so small moves are tried first. They give plans, but no bound."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from optimizer import Budget, ModelError, Outcome, OutOfPatience, Status
from railway.periodic.lines import LinePlan
from railway.periodic.network import Times

_FLEXES = (3, 6, 12)
_SHARE_OF_A_FLEX = 0.3


class Best(NamedTuple):
    """`flex` is the one within which the plan was found. None is better within `least_within`. In ticks."""

    outcome: Outcome[Times]
    flex: int | None = None
    least_within: int | None = None


def small_moves_first(
    plan: LinePlan, search: Callable[[LinePlan, Budget], Outcome[Times]], budget: Budget
) -> Best:
    """Of plans that are equally good, the one with the smallest moves is kept."""
    near = _near(plan, search, budget)
    if near.outcome.value is None:
        try:
            return near._replace(outcome=search(plan, budget))
        except OutOfPatience:
            return near
    free = Outcome[Times](Status.UNKNOWN, bound=0)
    if near.outcome.value:
        with suppress(OutOfPatience, ModelError):
            free = search(plan, budget)
    if free.value is not None and free.value < near.outcome.value:
        return near._replace(outcome=free, flex=None)
    status = Status.OPTIMAL if free.bound == near.outcome.value else Status.FEASIBLE
    return near._replace(outcome=replace(near.outcome, status=status, bound=free.bound))


def _near(plan: LinePlan, search: Callable[[LinePlan, Budget], Outcome[Times]], budget: Budget) -> Best:
    """Ever larger flexes, for as long as each is settled in its time."""
    best = Best(Outcome(Status.UNKNOWN))
    for flex in (minutes * plan.ticks for minutes in _FLEXES):
        try:
            outcome = search(replace(plan, flex=flex), budget.within(_SHARE_OF_A_FLEX * budget.remaining))
        except OutOfPatience:
            break
        if outcome.value is not None and (best.outcome.value is None or outcome.value < best.outcome.value):
            best = best._replace(outcome=outcome, flex=flex)
        if outcome.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            break
        best = best._replace(least_within=flex)
        if outcome.value == 0:
            break
    return best
