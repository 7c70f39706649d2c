"""The cheapest plan, and the plan of those who fix the timetable first."""

from dataclasses import replace
from typing import NamedTuple, Unpack

from encoding.rotation import attempts
from encoding.rotation.formula.fixed_timetable import is_flow
from encoding.rotation.methods import METHODS
from optimizer import Attempt, Budget, Goal, Limits, Objectives, Outcome, Status, optimize
from railsat.certificates import require_a_zip
from railsat.checking import require_valid
from railsat.methods import start
from railsat.rotation.certifying import with_certificate
from railsat.rotation.reading import read_in_time
from railway.errors import InputError
from railway.files import PathLike
from railway.rotation import measures
from railway.rotation.balance import imbalance_sentences
from railway.rotation.checker import violations
from railway.rotation.instance import Instance, in_money
from railway.rotation.options import Options, adjusted
from railway.rotation.plan import Plan
from railway.words import counted
from reports.explanation import Repair
from reports.rotation.legs import legs
from reports.rotation.notes import feed_notes
from reports.rotation.result import RotationResult

_VALUES = range(2**62)
_SHARE_FOR_SHUNTING = 0.03
_SHARE_FOR_RETIMING = 0.15
# Retiming may use all its time, and the page of a large feed takes seconds to write.
_SECONDS_TO_REPORT_A_CALL = 0.00002


class _Best(NamedTuple):
    """The search for the least cost, and a bound on the seconds of retiming and empty running at it."""

    outcome: Outcome[Plan]
    least_changes: int = 0


def solve(
    source: Instance | PathLike,
    *,
    sequential: bool = False,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[Options],
) -> RotationResult:
    """The trains and units of least cost; for a feed, the fewest units, and then the least changes.

    If `sequential`, the plan is that of fixing the timetable first, and `together` says what is possible.
    """
    budget = start(limits, METHODS)
    require_a_zip(certificate)
    instance = read_in_time(source, options, budget)
    if not instance.missions:
        return replace(_solution(instance, _Best(Outcome(Status.UNKNOWN))), sequential=sequential)._after(
            budget
        )
    to_report = _SECONDS_TO_REPORT_A_CALL * sum(len(mission.calls) for mission in instance.missions.values())
    search = budget.within(budget.remaining - min(to_report, budget.remaining / 2) * bool(instance.flex))
    result = _sequential(instance, search) if sequential else _solution(instance, _best(instance, search))
    if result.status is Status.INFEASIBLE and is_flow(instance):
        causes = tuple(imbalance_sentences(instance))
        result = replace(result, causes=causes, repairs=tuple(ways_to_balance(instance, search)))
    return with_certificate(result, certificate, budget)._after(budget)


def cost_goal(instance: Instance) -> Goal[Plan]:
    def measure(plan: Plan) -> int:
        require_valid(violations(instance, plan))
        return measures.cost(instance, plan) // instance.cost_step

    return Goal(_VALUES, measure, True, lambda value: f"{in_money(value * instance.cost_step):,}")


def _cheapest(instance: Instance, budget: Budget, known: Plan | None = None) -> Outcome[Plan]:
    return _minimize(cost_goal(instance), attempts.cheapest(instance, budget.choice), budget, known)


def ways_to_balance(instance: Instance, budget: Budget) -> list[Repair]:
    """For a feed whose day does not repeat: the two options that give a plan, each with its fleet."""
    offers: list[tuple[str, Options]] = [
        ("Let units run empty, with --empty-runs", {"empty_runs": True}),
        ("Let units start and end the day anywhere, with --open-day", {"open_day": True}),
    ]
    repairs = []
    for text, change in offers:
        try:
            plan = _cheapest(adjusted(instance, {"flex": 0, **change}), budget).plan
        except InputError:
            continue
        if plan:
            empty = sum(train.mission is None for train in plan.trains)
            runs = f", with {counted(empty, 'empty run')}" if empty else ""
            repairs.append(Repair(f"{text}: {counted(len(plan.duties), 'unit')}{runs}.", change))
    return repairs


def _minimize(
    goal: Goal[Plan], ways: list[Attempt[Plan]], budget: Budget, known: Plan | None
) -> Outcome[Plan]:
    return optimize(Objectives.of(goal), ways, budget, [known] if known else []).outcome()


def _best(instance: Instance, budget: Budget, known: Plan | None = None) -> _Best:
    if is_flow(instance) and not instance.flex:
        # The flow settles both objectives at once.
        outcome = _cheapest(instance, budget, known)
        return _Best(outcome, measures.empty_running(outcome.plan) if outcome.plan else 0)
    kept = _SHARE_FOR_RETIMING if instance.flex else _SHARE_FOR_SHUNTING
    outcome = _cheapest(instance, budget.within((1 - kept) * budget.remaining), known)
    if outcome.plan is None:
        return _Best(outcome)
    plan, least_changes = _with_fewest_changes(instance, outcome.plan, budget)
    return _Best(_with_plan(instance, outcome, plan), least_changes)


def _with_fewest_changes(instance: Instance, plan: Plan, budget: Budget) -> tuple[Plan, int]:
    """Retiming, empty runs and shunting are free, so a plan has more of them than it needs."""

    def measure(other: Plan) -> int:
        require_valid(violations(instance, other))
        shunts = sum(leg.coupled + leg.split for leg in legs(other)) // 2
        return measures.disturbance(instance, other) + shunts

    goal = Goal(_VALUES, measure, True, lambda changes: "")
    outcome = _minimize(goal, attempts.fewest_changes(instance, plan), budget, plan)
    return outcome.plan or plan, outcome.bound or 0


def _sequential(instance: Instance, budget: Budget) -> RotationResult:
    """The bound is that of planning together, since it must hold for every plan."""
    half = budget.within(budget.remaining / 2)
    if instance.is_published:
        first = _best(adjusted(instance, {"flex": 0}), half)
        apart, least_changes = first.outcome.plan, first.least_changes
    else:
        apart, least_changes = (
            _minimize(cost_goal(instance), attempts.sequential(instance), half, None).plan,
            0,
        )
        apart = apart and _with_fewest_changes(instance, apart, half)[0]
    notes = (
        ()
        if half.remaining
        else ("The sequential search was cut short; more time may give it a better plan.",)
    )
    joint = _best(instance, budget, known=apart)
    if apart is None:
        status = Status.INFEASIBLE if joint.outcome.status is Status.INFEASIBLE else Status.UNKNOWN
        solution = _solution(instance, _Best(Outcome(status, bound=joint.outcome.bound)))
    else:
        solution = _solution(instance, _Best(_with_plan(instance, joint.outcome, apart), least_changes))
        solution = replace(solution, together=_solution(instance, joint))
    return replace(solution, sequential=True, notes=solution.notes + notes)


def _with_plan(instance: Instance, outcome: Outcome[Plan], plan: Plan) -> Outcome[Plan]:
    """Another checked plan, under the same bound."""
    value = measures.cost(instance, plan) // instance.cost_step
    status = Status.OPTIMAL if value == outcome.bound else Status.FEASIBLE
    return replace(outcome, status=status, plan=plan, value=value)


def _solution(instance: Instance, best: _Best) -> RotationResult:
    value, bound = (
        None if steps is None else in_money(steps * instance.cost_step)
        for steps in (best.outcome.value, best.outcome.bound)
    )
    return RotationResult(
        problem="rotation",
        status=best.outcome.status,
        instance=instance,
        plan=best.outcome.plan,
        value=value,
        bound=bound,
        least_changes=best.least_changes,
        notes=feed_notes(instance),
    )
