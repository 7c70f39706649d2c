"""The cheapest plan, and the plan of those who fix the timetable first."""

from collections.abc import Callable
from dataclasses import replace
from typing import Unpack

from encoding.rotation import attempts, objectives
from optimizer import Budget, Goal, Limits, Outcome, Status, minimize
from railsat.checking import require_valid
from railway.files import PathLike
from railway.rotation import measures
from railway.rotation.checker import violations
from railway.rotation.instance import Instance, in_money
from railway.rotation.options import Options, adjusted, load
from railway.rotation.plan import Plan
from reports.rotation.solution import Solution

_VALUES = range(2**62)
_SHARE_BEFORE_TIDYING = 0.85


def read(path: PathLike, **options: Unpack[Options]) -> Instance:
    """A TOML file, or the `date` of a GTFS feed (a .zip or a folder)."""
    return load(path, options)


def solve(
    source: Instance | PathLike,
    *,
    sequential: bool = False,
    limits: Limits | None = None,
    **options: Unpack[Options],
) -> Solution:
    """The trains and units of least cost; for a feed, the fewest units.

    If `sequential`, the plan is that of fixing the timetable first, and `together` says what is possible.
    """
    budget = (limits or Limits()).start()
    instance = load(source, options)
    if sequential:
        return _sequential(instance, budget)._after(budget)
    return _solution(instance, _tidy_optimum(instance, budget))._after(budget)


def cost_goal(instance: Instance, cost: Callable[[Instance, Plan], int] = measures.cost) -> Goal[Plan]:
    def measure(plan: Plan) -> int:
        require_valid(violations(instance, plan))
        return cost(instance, plan) // instance.cost_step

    return Goal(_VALUES, measure, True, lambda value: f"{in_money(value * instance.cost_step):,}")


def _tidy_optimum(instance: Instance, budget: Budget) -> Outcome[Plan]:
    """Moving a trip and running empty cost no unit, so among the best plans one with little of it is sought."""
    if not instance.flex and not instance.empty_runs:
        return minimize(cost_goal(instance), attempts.cheapest(instance), budget)
    part = budget.within(_SHARE_BEFORE_TIDYING * budget.remaining)
    outcome = minimize(cost_goal(instance), attempts.cheapest(instance), part)
    if (first := outcome.plan) is None:
        return outcome

    def measure(plan: Plan) -> int:
        require_valid(violations(instance, plan))
        return measures.disturbance(instance, plan)

    goal = Goal(_VALUES, measure, True, lambda minutes: f"{minutes:,} minutes")
    plan = minimize(goal, attempts.tidiest(instance, first), budget).plan or first
    return _with_plan(instance, outcome, plan)


def _sequential(instance: Instance, budget: Budget) -> Solution:
    if instance.is_published:
        apart = _tidy_optimum(adjusted(instance, {"flex": 0}), budget.within(budget.remaining / 2))
        finished = apart.status is Status.OPTIMAL
    else:
        apart, finished = _timetable_then_stock(instance, budget)
    if apart.plan is None:
        # Both ways keep every rule, and have a plan whenever the other has.
        status = Status.INFEASIBLE if apart.status is Status.INFEASIBLE else Status.UNKNOWN
        return Solution(problem="rotation", status=status, instance=instance, sequential=True)
    joint = minimize(
        cost_goal(instance), [attempts.holding(apart.plan), *attempts.cheapest(instance)], budget
    )
    if joint.plan is None:
        joint = _with_plan(instance, joint, apart.plan)
    solution = _solution(instance, _with_plan(instance, joint, apart.plan))
    cut_short = () if finished else ("The sequential plan was cut short, so the saving may be overstated.",)
    return replace(
        solution, sequential=True, together=_solution(instance, joint), notes=solution.notes + cut_short
    )


def _timetable_then_stock(instance: Instance, budget: Budget) -> tuple[Outcome[Plan], bool]:
    """The plan, and whether both of its steps are proven best."""
    timetable = minimize(
        cost_goal(instance, measures.cost_at_the_peak),
        attempts.cheapest(instance, objectives.cost_at_the_peak),
        budget.within(budget.remaining / 2),
    )
    if timetable.plan is None:
        return timetable, False
    part = budget.within(budget.remaining / 2)
    stock = minimize(cost_goal(instance), attempts.stock_for(instance, timetable.plan), part)
    return stock if stock.plan else timetable, timetable.status is stock.status is Status.OPTIMAL


def _with_plan(instance: Instance, outcome: Outcome[Plan], plan: Plan) -> Outcome[Plan]:
    """Another checked plan, under the same bound."""
    value = measures.cost(instance, plan) // instance.cost_step
    status = Status.OPTIMAL if value == outcome.bound else Status.FEASIBLE
    return replace(outcome, status=status, plan=plan, value=value)


def _solution(instance: Instance, outcome: Outcome[Plan]) -> Solution:
    value, bound = (
        None if steps is None else in_money(steps * instance.cost_step)
        for steps in (outcome.value, outcome.bound)
    )
    return Solution(
        problem="rotation",
        status=outcome.status,
        instance=instance,
        plan=outcome.plan,
        value=value,
        bound=bound,
        notes=instance.feed.notes if instance.feed else (),
    )
