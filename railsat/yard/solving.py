"""Find a plan, or check one."""

from dataclasses import replace

from encoding.yard.attempts import missing_attempts, peak_attempts
from encoding.yard.formula.case import Case
from encoding.yard.formula.size import require_small
from encoding.yard.methods import METHODS
from optimizer import Budget, Frontier, Goal, Limits, Objectives, Outcome, Status, minimize, optimize
from railsat.certificates import checked, for_the_search, has_no_plan
from railsat.checking import require_valid
from railsat.methods import start
from railsat.yard.certifying import verifier_of, with_certificate
from railway.claims import with_claims
from railway.document import read_document
from railway.files import PathLike
from railway.violation import Violation
from railway.words import counted
from railway.yard.checker import violations
from railway.yard.instance import Instance
from railway.yard.options import Options
from railway.yard.plan import Plan, peaks
from railway.yard.reader import read
from railway.yard.saved import options_in, plans_in
from reports.check import CheckResult
from reports.yard.result import YardResult
from reports.yard.tradeoff import YardTradeoff


def solve(
    source: Instance | PathLike,
    options: Options | None = None,
    *,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
) -> YardResult:
    """The plan with the least formation peak.

    With soft connections: the plan that misses the fewest wagons and, for those missed, has the least peak.
    With staff: the plan with the fewest shifts and, with those, as low a peak as time allows.
    """
    budget = start(limits, METHODS)
    options = options or Options()
    case = case_of(source, options)
    notes, proven = notes_of(case), True
    searching = for_the_search(budget, certificate)
    if options.staff:
        outcome, proven = _fewest_shifts(case, budget)
    else:
        outcome = fewest_missed(case, budget) if options.soft else least_peak(case, searching)
    plan = outcome.plan
    if options.soft and plan:
        plan, proven = _with_lower_peak(case, plan, budget)
    if not proven:
        notes += ("The search ended before the formation peak was proven least.",)
    result = YardResult(
        status=outcome.status,
        instance=case.instance,
        options=options,
        plan=plan,
        value=outcome.value,
        bound=outcome.bound,
        notes=notes,
    )
    return with_certificate(result, case, certificate, budget)._after(budget)


def check(
    source: Instance | PathLike,
    result: YardResult | YardTradeoff | PathLike,
    options: Options | None = None,
    *,
    certificate: PathLike | None = None,
) -> CheckResult:
    """Every rule that a result's plan breaks, under `options` or else those that it was made under."""
    if isinstance(result, YardResult | YardTradeoff):
        document, name = result.document(), "the result"
    else:
        document, name = read_document(result, "yard"), str(result)
    options = options or options_in(document, name)
    instance = source if isinstance(source, Instance) else read(source, options.dates)
    broken: list[Violation] = []
    if not has_no_plan(document, "tasks", certificate):
        for saved in plans_in(document, instance, name):
            broken += violations(instance, options, saved.plan) or saved.false_claims(instance)
        broken = with_claims(broken, document, name)
    report = CheckResult.of("yard", options.document(instance), broken)
    return checked(
        report, document, certificate, lambda: verifier_of(case_of(instance, options), options, document)
    )


def case_of(source: Instance | PathLike, options: Options) -> Case:
    instance, name = (
        (source, "the yard") if isinstance(source, Instance) else (read(source, options.dates), source)
    )
    case = Case.of(instance, options)
    require_small(case, name, soft=bool(options.soft))
    return case


def notes_of(case: Case) -> tuple[str, ...]:
    return case.instance.warnings + (case.instance.staff_warnings if case.staffed else ())


def require_sound(case: Case, plan: Plan, *, soft: bool = False) -> None:
    options = Options(
        step=None if case.grid.slots else case.grid.step,
        formation_from=case.formation_from,
        soft="connection" if soft else None,
        staff=case.staffed,
    )
    require_valid(violations(case.instance, options, plan))


def staffed_plans(case: Case, budget: Budget, *, ranked: bool) -> Frontier[Plan]:
    """Their costs are the shifts and the formation peak."""
    from encoding.yard.staff_attempts import most_costs, staff_attempts

    def measure(plan: Plan) -> tuple[int, int]:
        require_sound(case, plan)
        return len(plan.shifts), _peak(case, plan)

    objectives = Objectives(
        tuple(range(most + 1) for most in most_costs(case)),
        measure,
        ranked,
        label=lambda costs: f"{counted(costs[0], 'shift')}, {counted(costs[1], 'track')}",
    )
    return optimize(objectives, staff_attempts(case, ranked=ranked), budget).frontier()


def least_shifts(frontier: Frontier[Plan], peak: int) -> int:
    """The proven bound for plans within this peak."""
    return 1 + max((shifts for shifts, tracks in frontier.unreachable if tracks >= peak), default=-1)


def _fewest_shifts(case: Case, budget: Budget) -> tuple[Outcome[Plan], bool]:
    """Also false if the shifts are proven fewest, but the peak not least."""
    frontier = staffed_plans(case, budget, ranked=True)
    bound = least_shifts(frontier, case.instance.yard(case.instance.roles.formation).tracks)
    if not frontier.points:
        return Outcome(frontier.status, bound=None if frontier.status is Status.INFEASIBLE else bound), True
    (best,) = frontier.points
    status = Status.OPTIMAL if best.costs[0] == bound else Status.FEASIBLE
    return Outcome(status, best.plan, best.costs[0], bound), status is frontier.status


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
