"""The best timetable: of least slack, nearest to today's, with the fewest train sets, or at least cost."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias, TypeVar, Unpack

from encoding.periodic import searches
from encoding.periodic.cheapest import Inquiry, least_cost
from encoding.periodic.explanation.justification import reasons
from encoding.periodic.formula.lines import Scheme
from encoding.periodic.methods import METHODS
from encoding.periodic.small_moves import Best
from encoding.periodic.tidying import tidied
from optimizer import SECOND, Budget, Fault, Frontier, Limits, ModelError, Outcome, OutOfPatience, Status
from railsat.certificates import for_the_search
from railsat.checking import require_valid
from railsat.methods import start
from railsat.periodic.certifying import with_certificate
from railway.errors import InputError
from railway.files import PathLike
from railway.periodic.checker import violations
from railway.periodic.lines import LinePlan
from railway.periodic.loading import load
from railway.periodic.measures import COSTS, Objective
from railway.periodic.network import Network, Times
from railway.periodic.options import Options
from railway.periodic.projects import with_built, without
from railway.words import listed
from reports.periodic.projects import BusinessCase
from reports.periodic.result import PeriodicResult
from reports.periodic.tradeoff import Option, PeriodicTradeoff

Source: TypeAlias = LinePlan | Network | PathLike

_Answer = TypeVar("_Answer")

_SECONDS_FOR_CYCLES = 3


def read(path: PathLike, **options: Unpack[Options]) -> LinePlan | Network:
    """A line plan (.toml), a Netzgrafik (.json), or PESPlib text."""
    return load(path, options)


def solve(
    source: Source,
    *,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[Options],
) -> PeriodicResult:
    """A timetable of least weighted slack, with a bound."""
    budget = start(limits, METHODS)
    instance = load(source, options)
    if isinstance(instance, Network):
        measure = partial(_checked_cost, instance, Objective.SLACK)
        return _best(
            instance,
            Objective.SLACK,
            lambda budget: Best(searches.least_network_slack(instance, measure, budget, bool(certificate))),
            budget,
            certificate,
        )
    return _best(instance, Objective.SLACK, partial(searches.least_slack, instance), budget, certificate)


def repair(
    source: Source,
    *,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[Options],
) -> PeriodicResult:
    """The valid timetable whose departures are the fewest minutes from the file's own."""
    budget = start(limits, METHODS)
    plan = _line_plan(source, options, "times of its own to repair")
    if plan.today is None:
        raise InputError(
            "A repair starts from today's times, and not every line has them. Give each its `today`."
        )
    plan = replace(plan, is_under_repair=True)
    return _best(plan, Objective.MOVED, partial(searches.least_moved, plan), budget, certificate)


def minimize_trains(
    source: Source,
    *,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[Options],
) -> PeriodicResult:
    """A timetable that needs the fewest train sets."""
    budget = start(limits, METHODS)
    plan = _line_plan(source, options, "lines whose trains could be counted")
    return _best(plan, Objective.SETS, partial(searches.fewest_sets, plan), budget, certificate)


def minimize_cost(
    source: Source,
    *,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[Options],
) -> PeriodicResult:
    """The cheapest projects that allow a timetable, with the reason for each."""
    budget = start(limits, METHODS)
    plan = _line_plan(source, options, "projects to choose from")
    outcome, inquiry = answered(
        partial(least_cost, plan),
        for_the_search(budget, certificate),
        (Outcome[Scheme](Status.UNKNOWN), Inquiry()),
    )
    scheme, case = outcome.plan, None
    if scheme:
        built = with_built(plan, scheme.built)
        scheme = scheme._replace(times=_tidied(built, scheme.times, Objective.SETS, budget))
        other = inquiry.next_cheapest
        why = dict(reasons(plan, scheme, inquiry.alternatives, budget))
        case = BusinessCase(why, inquiry.is_needed, other and _checked_plan(plan, other), inquiry.is_the_only)
    best = Best(Outcome(outcome.status, scheme and scheme.times, outcome.value, outcome.bound))
    result = replace(
        _result(with_built(plan, scheme.built if scheme else ()), Objective.COST, best), case=case
    )
    return with_certificate(result, plan, best.outcome, certificate, budget)._after(budget)


def tradeoff(
    source: Source,
    *,
    costs: Sequence[str] = ("trains", "slack"),
    limits: Limits | None = None,
    **options: Unpack[Options],
) -> PeriodicTradeoff:
    """Every efficient choice of two or three of `cost`, `trains` and `slack`. Any project may be built."""
    budget, objectives = start(limits, METHODS), _objectives(costs)
    plan = _line_plan(source, options, "lines whose trains could be counted")
    search = partial(searches.efficient_schemes, plan, objectives)
    frontier = answered(search, budget, Frontier[Scheme](Status.UNKNOWN))
    points = []
    for point in frontier.points:
        built, times = _checked_plan(plan, point.plan), point.plan.times
        for objective, claimed in zip(objectives, point.costs, strict=True):
            _require_cost(built, objective, times, claimed)
        if Objective.COST not in objectives:
            built = _thrifty(plan, point.plan, budget)
        sets, slack = (objective.cost(built, times) for objective in (Objective.SETS, Objective.SLACK))
        points.append(Option(sets, plan.minutes(slack), times, built))
    return PeriodicTradeoff(
        problem="periodic",
        status=frontier.status,
        instance=plan,
        costs=objectives,
        points=tuple(points),
        notes=plan.notes,
    )._after(budget)


def _objectives(costs: Sequence[str]) -> tuple[Objective, ...]:
    names = [name.strip() for name in costs.split(",")] if isinstance(costs, str) else list(costs)
    if len(names) < 2 or len(set(names)) < len(names) or not set(names) <= COSTS.keys():
        given = ",".join(map(str, names))[:60]
        raise InputError(f"--costs takes two or three of {listed(COSTS)}, as in cost,trains. Not '{given}'.")
    return tuple(COSTS[name] for name in names)


def _checked_plan(plan: LinePlan, scheme: Scheme) -> LinePlan:
    require_valid(violations(built := with_built(plan, scheme.built), scheme.times))
    return built


def _thrifty(plan: LinePlan, scheme: Scheme, budget: Budget) -> LinePlan:
    """Without the projects that its timetable has no use for, the dearest first."""
    built = list(scheme.built)
    for project in sorted(plan.open_projects, key=lambda project: -project.cost):
        if project.name in built and budget.remaining:
            fewer = without(plan, [*plan.built, *built], project.name)
            built = built if violations(with_built(plan, fewer), scheme.times) else fewer
    return with_built(plan, built)


def answered(search: Callable[[Budget], _Answer], budget: Budget, unknown: _Answer) -> _Answer:
    """The answer of a search, which may end while its model is still being stated."""
    try:
        return search(budget)
    except OutOfPatience:
        return unknown
    except KeyboardInterrupt:
        budget.interrupt()
        return unknown
    except ModelError as error:
        raise InputError(
            f"This is too large to search, so round its times or plan a part at a time: {error}"
        ) from None


def _line_plan(source: Source, options: Options, lacking: str) -> LinePlan:
    if isinstance(instance := load(source, options), Network):
        raise InputError(f"PESPlib text has no {lacking}. Use `solve`, or give a line plan or a Netzgrafik.")
    return instance


def _best(
    instance: LinePlan | Network,
    objective: Objective,
    search: Callable[[Budget], Best],
    budget: Budget,
    certificate: PathLike | None,
) -> PeriodicResult:
    if isinstance(instance, Network):
        # Its cycles come with the bound, and only have to be checked.
        searching = for_the_search(
            budget, certificate, max(0.5, 1 - _SECONDS_FOR_CYCLES / budget.limit if budget.limit else 0)
        )
    else:
        searching = for_the_search(budget, certificate)
    best = answered(search, searching, Best(Outcome(Status.UNKNOWN)))
    # A repair changes no more than it must.
    if isinstance(instance, LinePlan) and best.outcome.plan and objective is not Objective.MOVED:
        times = _tidied(instance, best.outcome.plan, objective, budget)
        best = best._replace(outcome=replace(best.outcome, plan=times))
    return with_certificate(
        _result(instance, objective, best), instance, best.outcome, certificate, budget
    )._after(budget)


def _tidied(plan: LinePlan, times: Times, objective: Objective, budget: Budget) -> Times:
    effort = int(SECOND * budget.seconds_to_tidy)
    return tidied(plan, times, objective, effort, lambda changed: not violations(plan, changed))


def _result(instance: LinePlan | Network, objective: Objective, best: Best) -> PeriodicResult:
    outcome, _, least_within = best
    is_open = outcome.status in (Status.FEASIBLE, Status.UNKNOWN)
    if outcome.plan is not None:
        _require_cost(instance, objective, outcome.plan, outcome.value)
    value, bound = (
        None if cost is None else objective.shown(instance, cost) for cost in (outcome.value, outcome.bound)
    )
    return PeriodicResult(
        problem="periodic",
        status=outcome.status,
        instance=instance,
        objective=objective,
        times=outcome.plan,
        value=value,
        bound=bound,
        least_within=instance.minutes(least_within)
        if is_open and least_within and isinstance(instance, LinePlan)
        else None,
        notes=instance.notes,
    )


def _checked_cost(instance: LinePlan | Network, objective: Objective, times: Times) -> int:
    require_valid(violations(instance, times))
    return objective.cost(instance, times)


def _require_cost(
    instance: LinePlan | Network, objective: Objective, times: Times, claimed: int | None
) -> None:
    if (cost := _checked_cost(instance, objective, times)) != claimed:
        raise Fault(f"the model gives a timetable {claimed} {objective}, and the checker {cost}")
