"""Find a plan, or check one."""

from dataclasses import replace

from encoding.yard.attempts import missing_attempts, peak_attempts
from encoding.yard.formula.case import Case
from encoding.yard.formula.size import require_small
from optimizer import Budget, Goal, Limits, Outcome, Status, minimize
from railsat.checking import require_valid
from railway.claims import with_claims
from railway.document import read_document
from railway.files import PathLike
from railway.words import counted
from railway.yard.checker import violations
from railway.yard.instance import Instance
from railway.yard.options import Options
from railway.yard.plan import Plan, peaks
from railway.yard.reader import read
from railway.yard.saved import options_in, saved_in
from reports.check import CheckResult
from reports.yard.result import YardResult


def solve(
    source: Instance | PathLike, options: Options | None = None, *, limits: Limits | None = None
) -> YardResult:
    """The plan with the least formation peak.

    With soft connections: the plan that misses the fewest wagons and, for those missed, has the least peak.
    """
    budget = (limits or Limits()).start()
    options = options or Options()
    case = case_of(source, options)
    notes = case.instance.warnings
    outcome = fewest_missed(case, budget) if options.soft else least_peak(case, budget)
    plan = outcome.plan
    if options.soft and plan:
        plan, proven = _with_lower_peak(case, plan, budget)
        if not proven:
            notes += ("The search ended before the formation peak was proven least.",)
    return YardResult(
        status=outcome.status,
        instance=case.instance,
        options=options,
        plan=plan,
        value=outcome.value,
        bound=outcome.bound,
        notes=notes,
    )._after(budget)


def check(
    source: Instance | PathLike, result: YardResult | PathLike, options: Options | None = None
) -> CheckResult:
    """Every rule that a result's plan breaks, under `options` or else those that it was made under."""
    if isinstance(result, YardResult):
        document, name = result.document(), "the result"
    else:
        document, name = read_document(result, "yard"), str(result)
    options = options or options_in(document, name)
    instance = source if isinstance(source, Instance) else read(source, options.dates)
    saved = saved_in(document, instance, name)
    broken = violations(instance, options, saved.plan) or saved.false_claims(instance)
    return CheckResult.of("yard", options.document(instance), with_claims(broken, document, name))


def case_of(source: Instance | PathLike, options: Options) -> Case:
    instance, name = (
        (source, "the yard") if isinstance(source, Instance) else (read(source, options.dates), source)
    )
    case = Case.of(instance, options)
    require_small(case, name, soft=bool(options.soft))
    return case


def require_sound(case: Case, plan: Plan, *, soft: bool = False) -> None:
    options = Options(step=case.step, formation_from=case.formation_from, soft="connection" if soft else None)
    require_valid(violations(case.instance, options, plan))


def least_peak(case: Case, budget: Budget) -> Outcome[Plan]:
    def measure(plan: Plan) -> int:
        require_sound(case, plan)
        return _peak(case, plan)

    tracks = case.instance.yard(case.instance.roles.formation).tracks
    goal = Goal(range(tracks + 1), measure, monotone=True, label=lambda peak: counted(peak, "track"))
    return minimize(goal, peak_attempts(case), budget)


def fewest_missed(case: Case, budget: Budget) -> Outcome[Plan]:
    def measure(plan: Plan) -> int:
        require_sound(case, plan, soft=True)
        return plan.missed_wagons

    wagons = sum(len(connection.wagons) for connection in case.instance.connections)
    goal = Goal(range(wagons + 1), measure, monotone=True, label=lambda missed: counted(missed, "wagon"))
    return minimize(goal, missing_attempts(case), budget)


def _peak(case: Case, plan: Plan) -> int:
    return peaks(case.instance, plan, case.formation_from)[case.instance.roles.formation]


def _with_lower_peak(case: Case, plan: Plan, budget: Budget) -> tuple[Plan, bool]:
    """A plan that misses the same wagons, and whether its peak is proven least for them."""
    outcome = least_peak(case.on(case.instance.without(plan.missed)), budget)
    if outcome.plan and _peak(case, lower := replace(outcome.plan, missed=plan.missed)) < _peak(case, plan):
        require_sound(case, lower, soft=True)
        plan = lower
    return plan, outcome.status is Status.OPTIMAL
