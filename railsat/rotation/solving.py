"""The cheapest plan, and the plan of those who fix the timetable first."""

from dataclasses import replace
from typing import Unpack

from encoding.rotation import attempts
from optimizer import Budget, Goal, Limits, Outcome, Status, minimize
from railsat.checking import require_valid
from railway.files import PathLike
from railway.rotation import measures
from railway.rotation.checker import violations
from railway.rotation.instance import Instance, in_money
from railway.rotation.options import Options, adjusted, load
from railway.rotation.plan import Plan
from reports.rotation.legs import legs
from reports.rotation.result import RotationResult

_VALUES = range(2**62)
_SHARE_TO_POLISH = 0.03
_SHARE_TO_UNDO_RETIMING = 0.15


def read(path: PathLike, **options: Unpack[Options]) -> Instance:
    """A TOML file, or the `date` of a GTFS feed (a .zip or a folder)."""
    return load(path, options)


def solve(
    source: Instance | PathLike,
    *,
    sequential: bool = False,
    limits: Limits | None = None,
    **options: Unpack[Options],
) -> RotationResult:
    """The trains and units of least cost; for a feed, the fewest units.

    If `sequential`, the plan is that of fixing the timetable first, and `together` says what is possible.
    """
    budget = (limits or Limits()).start()
    instance = load(source, options)
    if sequential:
        return _sequential(instance, budget)._after(budget)
    return _solution(instance, _polished_optimum(instance, budget))._after(budget)


def cost_goal(instance: Instance) -> Goal[Plan]:
    def measure(plan: Plan) -> int:
        require_valid(violations(instance, plan))
        return measures.cost(instance, plan) // instance.cost_step

    return Goal(_VALUES, measure, True, lambda value: f"{in_money(value * instance.cost_step):,}")


def _polished_optimum(instance: Instance, budget: Budget, known: Plan | None = None) -> Outcome[Plan]:
    ways = (
        [attempts.warm_start(known), *attempts.cheapest(instance)] if known else attempts.cheapest(instance)
    )
    kept = _SHARE_TO_UNDO_RETIMING if instance.flex else _SHARE_TO_POLISH
    outcome = minimize(cost_goal(instance), ways, budget.within((1 - kept) * budget.remaining))
    return (
        _with_plan(instance, outcome, _polished(instance, outcome.plan, budget)) if outcome.plan else outcome
    )


def _polished(instance: Instance, plan: Plan, budget: Budget) -> Plan:
    """Moving a trip, running empty and shunting are free, so a plan has more of them than it needs."""

    def measure(other: Plan) -> int:
        require_valid(violations(instance, other))
        shunts = sum(leg.coupled + leg.split for leg in legs(other)) // 2
        return measures.disturbance(instance, other) + shunts

    if not measure(plan):
        return plan
    goal = Goal(_VALUES, measure, True, lambda changes: "")
    return minimize(goal, attempts.fewest_changes(instance, plan), budget).plan or plan


def _sequential(instance: Instance, budget: Budget) -> RotationResult:
    """The bound is that of planning together, since it must hold for every plan."""
    half = budget.within(budget.remaining / 2)
    if instance.is_published:
        apart = _polished_optimum(adjusted(instance, {"flex": 0}), half).plan
    else:
        apart = minimize(cost_goal(instance), attempts.sequential(instance), half).plan
        apart = apart and _polished(instance, apart, half)
    notes = (
        ()
        if half.remaining
        else ("The sequential search was cut short; more time may give it a better plan.",)
    )
    joint = _polished_optimum(instance, budget, known=apart)
    if apart is None:
        status = Status.INFEASIBLE if joint.status is Status.INFEASIBLE else Status.UNKNOWN
        solution = _solution(instance, Outcome(status, bound=joint.bound))
    else:
        together = _solution(instance, _with_plan(instance, joint, joint.plan or apart))
        solution = replace(_solution(instance, _with_plan(instance, joint, apart)), together=together)
    return replace(solution, sequential=True, notes=solution.notes + notes)


def _with_plan(instance: Instance, outcome: Outcome[Plan], plan: Plan) -> Outcome[Plan]:
    """Another checked plan, under the same bound."""
    value = measures.cost(instance, plan) // instance.cost_step
    status = Status.OPTIMAL if value == outcome.bound else Status.FEASIBLE
    return replace(outcome, status=status, plan=plan, value=value)


def _solution(instance: Instance, outcome: Outcome[Plan]) -> RotationResult:
    value, bound = (
        None if steps is None else in_money(steps * instance.cost_step)
        for steps in (outcome.value, outcome.bound)
    )
    return RotationResult(
        problem="rotation",
        status=outcome.status,
        instance=instance,
        plan=outcome.plan,
        value=value,
        bound=bound,
        notes=instance.feed.notes if instance.feed else (),
    )
