"""The plan in a saved result, and whether the figures beside it are true of it."""

from collections.abc import Iterator, Mapping
from typing import Any, TypedDict

from railway.claims import with_claims
from railway.document import entry
from railway.errors import InputError
from railway.junction.checker import check_columns, check_plan
from railway.junction.instance import Junction, Path, SetPacking
from railway.violation import Violation

_LONGEST_SHIFT = 10**9


class _Path(TypedDict):
    train: str
    route: str
    shift: int


def saved_paths(holder: object, place: object) -> tuple[Path, ...]:
    _require_plan(holder, "paths", place)
    paths = tuple(Path(**path) for path in entry(holder, "paths", list[_Path], place))
    for number, path in enumerate(paths, 1):
        if abs(path.shift) > _LONGEST_SHIFT:
            raise InputError(f'{place}, path {number}: "shift" is far too large. Give it in seconds.')
    return paths


def _require_plan(holder: object, key: str, place: object) -> None:
    if isinstance(holder, Mapping) and key not in holder:
        raise InputError(
            f'{place}: "{key}" is missing, so it holds no plan for this file. Give a result of `solve`.'
        )


def check_document(
    instance: Junction | SetPacking, document: Mapping[str, Any], place: object
) -> list[Violation]:
    if isinstance(instance, SetPacking):
        return with_claims(_check_packing(instance, document, place), document, place, maximised=True)
    violations = _check_routing(instance, document, place)
    for number, point in enumerate(
        entry(document, "frontier", list, place) if "frontier" in document else [], 1
    ):
        for found in _check_routing(instance, point, f"{place}, point {number}"):
            subject = {**found.subject, "point": number}
            violations.append(Violation(found.rule, f"Point {number}: {found.text}", subject))
    violations = with_claims(violations, document, place, maximised=True)
    if not violations and "bounds" in document:
        _require_sound_bounds(instance, document, place)
    return violations


def _require_sound_bounds(junction: Junction, document: Mapping[str, Any], place: object) -> None:
    """Each objective has a bound of its own. A frontier of kinds optimises only the first."""
    bounds = entry(document, "bounds", dict, place)
    for rank, (name, value) in enumerate(junction.score(saved_paths(document, place))._asdict().items()):
        status = "feasible" if rank and "frontier" in document else document.get("status", "feasible")
        claim = {"status": status, "value": value, "bound": bounds.get(name)}
        with_claims([], claim, f'{place}, "bounds" for "{name}"', maximised=True)


def _check_routing(junction: Junction, holder: Mapping[str, Any], place: object) -> list[Violation]:
    paths = saved_paths(holder, place)
    if violations := check_plan(junction, paths):
        return violations
    score = junction.score(paths)
    truths = {
        "routed": {"timetable": score.timetable, "saturating": score.saturating},
        "value": score.saturating,
        "preference": score.preference,
        "by_kind": junction.count_by_kind(paths),
    }
    return list(_false_claims(holder, truths))


def _check_packing(problem: SetPacking, document: Mapping[str, Any], place: object) -> list[Violation]:
    _require_plan(document, "chosen", place)
    chosen = entry(document, "chosen", list[int], place)
    return check_columns(problem, chosen) or list(_false_claims(document, {"value": problem.value(chosen)}))


def _false_claims(holder: Mapping[str, Any], truths: Mapping[str, object]) -> Iterator[Violation]:
    for key, truth in truths.items():
        if key in holder and holder[key] != truth:
            text = f'"{key}" is given as {str(holder[key])[:80]}, but the plan has {truth}.'
            yield Violation("claim", text, {"key": key})
