"""Feasibility and saturation. Solvers are imported only when a search begins."""

from dataclasses import replace
from typing import overload

from encoding.junction.methods import METHODS
from optimizer.budget import Budget, Limits
from optimizer.outcome import Status
from railsat.certificates import for_the_search
from railsat.checking import require_valid
from railsat.junction.certifying import with_certificate
from railsat.junction.reading import Source, instance_of, junction_of, name_of
from railsat.methods import start
from railway.errors import InputError
from railway.files import PathLike
from railway.junction.checker import check_columns, check_paths, check_plan
from railway.junction.instance import Junction, Path, Score, SetPacking
from reports.junction.packing import PackingResult
from reports.junction.routing import RoutingResult

MAX_KINDS = 20
_SHARE_BESIDE_A_CERTIFICATE = 0.85

_CHOICES_FOR_A_FALLBACK = 4_000
_HINT = "`railsat junction explain` says why the timetable does not fit, and what repairs it."


@overload
def solve(
    source: Junction,
    *,
    by_kind: bool = False,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
) -> RoutingResult: ...
@overload
def solve(
    source: SetPacking, *, limits: Limits | None = None, certificate: PathLike | None = None
) -> PackingResult: ...
@overload
def solve(
    source: PathLike,
    *,
    by_kind: bool = False,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
) -> RoutingResult | PackingResult: ...
def solve(
    source: Source,
    *,
    by_kind: bool = False,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
) -> RoutingResult | PackingResult:
    """Route the most timetable trains, then the most saturating ones, then on the routes they prefer.

    With `by_kind`: the most timetable trains, then every efficient mix of the kinds of train.
    """
    from encoding.junction.formula.size import require_tractable

    budget = start(limits, METHODS)
    instance = junction_of(source, "--by-kind") if by_kind else instance_of(source)
    searching = for_the_search(budget, certificate, _SHARE_BESIDE_A_CERTIFICATE)
    if isinstance(instance, SetPacking):
        return with_certificate(_pack(instance, searching), instance, certificate, budget)._after(budget)
    if by_kind and len(instance.kinds) > MAX_KINDS:
        problem = f"{len(instance.kinds)} kinds of train pass the limit of {MAX_KINDS} for --by-kind"
        raise InputError(f"{name_of(source)}: {problem}. Merge some.")
    require_tractable(instance, name_of(source))
    result = (_mix if by_kind else _route)(instance, searching)
    overfull = result.bounds is not None and result.bounds.timetable < len(instance.timetable)
    if overfull or result.status is Status.INFEASIBLE:
        result = replace(result, notes=(_HINT,))
    result = replace(result, notes=instance.notes + result.notes)
    return with_certificate(result, instance, certificate, budget)._after(budget)


def _route(junction: Junction, budget: Budget) -> RoutingResult:
    from encoding.junction.formula.paths import ranked
    from railsat.junction.searches import Search, reduction_of

    plans, bounds, reduction = _fallback(junction, budget), junction.utmost(), None
    if search := Search.prepare(junction, ranked, budget):
        best, reduction = search.best(budget), reduction_of(search.model.presolved)
        if (most := search.timetable_trains(best.bounds)) < 0:
            return RoutingResult(status=Status.INFEASIBLE, junction=junction)
        is_whole = search.timetable_trains(best.values) >= 0
        if is_whole and all(ranked(junction, paths) <= best.values for paths in plans):
            plans, bounds = [search.model.decode(best.plan)], Score(most, *best.bounds[1:])
    if not plans:
        return RoutingResult(status=Status.UNKNOWN, junction=junction, reduction=reduction)
    [paths] = _left_shifted(junction, plans)
    status = Status.OPTIMAL if junction.score(paths) == bounds else Status.FEASIBLE
    return RoutingResult(status=status, junction=junction, paths=paths, bounds=bounds, reduction=reduction)


def _fallback(junction: Junction, budget: Budget) -> list[tuple[Path, ...]]:
    """A first-fit plan, for a junction so large that presolve may use up the time."""
    from encoding.junction.heuristics.greedy import first_fit
    from optimizer.processes.deadline import run_with_deadline

    if sum(len(train.routes) * len(train.shifts) for train in junction.trains) < _CHOICES_FOR_A_FALLBACK:
        return []
    if (paths := run_with_deadline("first fit", lambda: first_fit(junction), budget)) is None:
        return []
    require_valid(check_paths(junction, paths))
    return [] if check_plan(junction, paths) else [paths]


def _mix(junction: Junction, budget: Budget) -> RoutingResult:
    from encoding.junction.formula.paths import timetable_and_kinds
    from railsat.junction.searches import Search, reduction_of

    if (search := Search.prepare(junction, timetable_and_kinds, budget)) is None:
        return RoutingResult(status=Status.UNKNOWN, junction=junction, by_kind=True)
    first = search.best_in_first(budget.within(budget.remaining / 2))
    if search.timetable_trains(first.values) < 0:
        status = Status.INFEASIBLE if search.timetable_trains(first.bounds) < 0 else Status.UNKNOWN
        reduction = reduction_of(search.model.presolved)
        return RoutingResult(status=status, junction=junction, by_kind=True, reduction=reduction)
    frontier = search.frontier(first.plan, budget)
    found = [point.plan for point in frontier.points] or [first.plan]
    plans = _left_shifted(junction, sorted(map(search.model.decode, found), key=len, reverse=True))
    # If the timetable's count was still open, some plan may have beaten it since.
    most = max(junction.score(paths).timetable for paths in plans)
    plans = [paths for paths in plans if junction.score(paths).timetable == most]
    fullest = max(plans, key=junction.score)
    complete = frontier.status is Status.OPTIMAL and not first.open_ranks
    bounds = junction.utmost()._replace(timetable=search.timetable_trains(first.bounds))
    return RoutingResult(
        status=Status.OPTIMAL if complete else Status.FEASIBLE,
        junction=junction,
        paths=fullest,
        bounds=bounds._replace(saturating=junction.score(fullest).saturating) if complete else bounds,
        reduction=reduction_of(search.model.presolved),
        by_kind=True,
        frontier=tuple(plans),
    )


def _left_shifted(junction: Junction, plans: list[tuple[Path, ...]]) -> list[tuple[Path, ...]]:
    from encoding.junction.heuristics.greedy import left_shifted

    shifted = left_shifted(junction, plans)
    for before, paths in zip(plans, shifted, strict=True):
        if set(paths) != set(before) or junction.compulsory:
            require_valid(check_plan(junction, paths))
    return shifted


def _pack(problem: SetPacking, budget: Budget) -> PackingResult:
    from encoding.junction.attempts import maximize
    from encoding.junction.formula.paths import packing_of
    from encoding.junction.formula.presolve import presolve
    from optimizer.processes.deadline import run_with_deadline
    from railsat.junction.searches import reduction_of

    if (presolved := run_with_deadline("presolve", lambda: presolve(packing_of(problem)), budget)) is None:
        return PackingResult(status=Status.UNKNOWN, instance=problem)

    def decode(columns: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(presolved.kept[column] + 1 for column in columns)

    def measure(columns: tuple[int, ...]) -> tuple[int]:
        require_valid(check_columns(problem, decode(columns)))
        return (problem.value(decode(columns)),)

    best = maximize(presolved.packing, measure, budget)
    return PackingResult(
        status=Status.FEASIBLE if best.open_ranks else Status.OPTIMAL,
        instance=problem,
        chosen=decode(best.plan),
        bound=best.bounds[0],
        reduction=reduction_of(presolved),
    )
