"""Check a timetable from anywhere, or the times in the file itself."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Unpack, cast

from optimizer.outcome import Status
from railsat.certificates import checked, has_no_plan
from railway.claims import with_claims
from railway.document import entry, read_document
from railway.errors import InputError
from railway.files import PathLike
from railway.periodic.checker import violations
from railway.periodic.document import read_timetable, stated_options
from railway.periodic.lines import LinePlan
from railway.periodic.loading import load
from railway.periodic.measures import Objective
from railway.periodic.network import Network, Times
from railway.periodic.options import Options
from railway.periodic.projects import known_projects, with_built
from railway.violation import Violation
from reports.periodic.check import PeriodicCheck
from reports.result import Result
from verifier.periodic import PeriodicVerifier
from verifier.steps import NothingToVerify

_OF_A_POINT = {"sets": Objective.SETS, "slack": Objective.SLACK, "cost": Objective.COST}


def check(
    source: LinePlan | Network | PathLike,
    result: Result | PathLike | None = None,
    *,
    certificate: PathLike | None = None,
    **options: Unpack[Options],
) -> PeriodicCheck:
    """Every rule that a result breaks, under its parameters and these options; or that today's times do."""
    if result is None and certificate is not None:
        raise InputError("A certificate proves the claims of a result. Give the RESULT too.")
    if result is None:
        instance = load(source, options)
        if isinstance(instance, Network) or instance.today is None:
            raise InputError(
                "The file has no times of its own. Give a RESULT to check, or give each line its `today`."
            )
        return _report(instance, instance.today, violations(instance, instance.today))
    document, place = (
        (result.document(), "the result")
        if isinstance(result, Result)
        else (read_document(result, "periodic"), result)
    )
    stated = {} if isinstance(source, LinePlan | Network) else stated_options(document, place)
    given = {key: value for key, value in options.items() if value is not None and value != ()}
    instance = load(source, cast(Options, {**stated, **given}))
    if isinstance(instance, LinePlan):
        instance = replace(instance, is_under_repair=document.get("objective") == Objective.MOVED)
    if "points" in document:
        return checked(_check_points(instance, document, place), document, certificate, NothingToVerify)
    if has_no_plan(document, "times" if isinstance(instance, Network) else "runs", certificate):
        report = _report(instance, (), [])
    else:
        report = _check_timetable(instance, document, place)
    return checked(report, document, certificate, partial(_verifier, instance, document, place))


def _verifier(instance: LinePlan | Network, document: Mapping[str, Any], place: object) -> PeriodicVerifier:
    return PeriodicVerifier(instance, _objective(instance, document, place), document)


def _check_timetable(
    instance: LinePlan | Network, document: Mapping[str, Any], place: object
) -> PeriodicCheck:
    times = read_timetable(document, instance, place)
    instance = _as_built(instance, document, place)
    if broken := violations(instance, times):
        return _report(instance, times, broken)
    objective = _objective(instance, document, place)
    value = objective.shown(instance, objective.cost(instance, times))
    return _report(instance, times, with_claims([], document, place, value=value))


def _as_built(instance: LinePlan | Network, holder: Mapping[str, Any], place: object) -> LinePlan | Network:
    if isinstance(instance, Network):
        return instance
    return with_built(instance, known_projects(instance, holder.get("built", []), f'{place}, "built"'))


def _objective(instance: LinePlan | Network, document: Mapping[str, Any], place: object) -> Objective:
    possible = [Objective.SLACK]
    if isinstance(instance, LinePlan):
        possible += [Objective.SETS, Objective.COST]
        if instance.today is not None:
            possible.append(Objective.MOVED)
    if (stated := document.get("objective", Objective.SLACK)) not in possible:
        raise InputError(f'{place}: for this file, "objective" cannot be {str(stated)[:40]}.')
    return Objective(stated)


def _check_points(instance: LinePlan | Network, document: Mapping[str, Any], place: object) -> PeriodicCheck:
    """Of a trade-off: the first timetable that is wrong, or else the last."""
    if not (points := entry(document, "points", list, place)):
        raise InputError(f'{place}: "points" is empty, so there is no timetable to check.')
    for number, point in enumerate(points, 1):
        times = read_timetable(point, instance, f"{place}, point {number}")
        built = _as_built(instance, point, f"{place}, point {number}")
        broken = violations(built, times)
        for key, objective in () if broken else _OF_A_POINT.items():
            if point.get(key, actual := objective.shown(built, objective.cost(built, times))) != actual:
                broken.append(
                    Violation(
                        "value", f'Point {number} gives "{key}" as {str(point[key])[:40]}, but has {actual}.'
                    )
                )
        if broken:
            break
    return _report(built, times, with_claims(broken, document, place))


def _report(instance: LinePlan | Network, times: Times, broken: list[Violation]) -> PeriodicCheck:
    return PeriodicCheck(
        problem="periodic",
        status=Status.INFEASIBLE if broken else Status.FEASIBLE,
        parameters=instance.parameters(),
        violations=tuple(broken),
        instance=instance,
        times=times,
        notes=instance.notes,
    )
