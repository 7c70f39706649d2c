"""Read back the plan in a result document."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from railway.document import entry, read_document
from railway.errors import InputError
from railway.files import PathLike
from railway.violation import Violation
from railway.yard.clock import HOUR, YEARS, midnight
from railway.yard.instance import Connection, Instance, Task, Train
from railway.yard.options import Options
from railway.yard.plan import Plan, Shift, peaks

_PARAMETERS = {
    "step": int,
    "formation_from": str,
    "tracks": dict,
    "soft": str,
    "staff": bool,
    "agents": dict,
    "dates": str,
}


@dataclass(frozen=True)
class Saved:
    """A plan, the options that it was made under, and what the document says it achieves."""

    plan: Plan
    options: Options
    value: int | None
    peaks: Mapping[str, Any]

    def false_claims(self, instance: Instance) -> list[Violation]:
        actual = peaks(instance, self.plan, self.options.formation_from)
        value = self.plan.missed_wagons if self.options.soft else actual[instance.roles.formation]
        value = len(self.plan.shifts) if self.options.staff else value
        claims = [("the value", self.value, value)]
        claims += [(f"the peak of {name}", self.peaks.get(name), peak) for name, peak in actual.items()]
        return [
            Violation("value", f"The document gives {what} as {said}, but its plan has {real}.")
            for what, said, real in claims
            if said is not None and said != real
        ]


def read_options(path: PathLike) -> Options:
    return options_in(read_document(path, "yard"), path)


def plans_in(document: dict[str, Any], instance: Instance, path: PathLike) -> list[Saved]:
    """Its plan or, for a trade-off, that of each point."""
    saved = []
    for number, point in enumerate(_optional(document, "frontier", list, path) or [], 1):
        place = f'{path}, entry {number} of "frontier"'
        costs = entry(point, "costs", dict, place)
        claims = {
            "parameters": document.get("parameters"),
            "value": entry(costs, "shifts", int, place),
            "peaks": {
                **(_optional(point, "peaks", dict, place) or {}),
                instance.roles.formation: entry(costs, "tracks", int, place),
            },
        }
        saved.append(_saved_in(point | claims, instance, place))
    return saved or [_saved_in(document, instance, path)]


def _saved_in(document: dict[str, Any], instance: Instance, path: PathLike) -> Saved:
    if not document.get("tasks"):
        raise InputError(f'{path}: it holds no "tasks", so there is no plan to check.')
    options = _applicable(options_in(document, path), instance, path)
    shifts = _shifts(document, instance, path)
    starts, shift_of = _tasks(document, instance, len(shifts), path)
    return Saved(
        Plan(starts, _missed(document, instance, path), shifts, shift_of),
        options,
        _optional(document, "value", int, path),
        _optional(document, "peaks", dict, path) or {},
    )


def _optional(holder: dict[str, Any], key: str, kind: type, place: object) -> Any:
    return None if holder.get(key) is None else entry(holder, key, kind, place)


def options_in(document: dict[str, Any], path: PathLike) -> Options:
    parameters = _optional(document, "parameters", dict, path) or {}
    place = f'{path}, "parameters"'
    given = {key: _optional(parameters, key, kind, place) for key, kind in _PARAMETERS.items()}
    try:
        return Options(**{key: value for key, value in given.items() if value is not None})
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _applicable(options: Options, instance: Instance, path: PathLike) -> Options:
    try:
        options.applied_to(instance)
    except InputError as error:
        raise InputError(f'{path}, "parameters": {error}') from None
    return options


def _shifts(document: dict[str, Any], instance: Instance, path: PathLike) -> tuple[Shift, ...]:
    shifts = []
    for number, item in enumerate(_optional(document, "shifts", list, path) or [], 1):
        place = f'{path}, entry {number} of "shifts"'
        roster = entry(item, "roster", str, place)
        if all(roster != known.name for known in instance.rosters):
            raise InputError(f"{place}: the workbook has no roster {roster[:60]}. Is it the right one?")
        shifts.append(Shift(_minute(item, "start", place), _minute(item, "end", place), roster))
    return tuple(shifts)


def _tasks(
    document: dict[str, Any], instance: Instance, shifts: int, path: PathLike
) -> tuple[dict[tuple[Train, Task], int], dict[tuple[Train, Task], int]]:
    """The start of each task, and its shift."""
    trains = {(t.direction.value, t.number, t.day.isoformat()): t for t in instance.trains}
    tasks = {(task.direction.value, task.order): task for task in instance.tasks}
    starts, shift_of = {}, {}
    for number, item in enumerate(entry(document, "tasks", list, path), 1):
        place = f'{path}, entry {number} of "tasks"'
        direction, name, day = (entry(item, key, str, place) for key in ("direction", "train", "day"))
        order = entry(item, "order", int, place)
        train, task = trains.get((direction, name, day)), tasks.get((direction, order))
        if train is None:
            raise InputError(
                f"{place}: the workbook has no {direction} {name} on {day}. Is it the right one?"
            )
        if task is None:
            raise InputError(f"{place}: the workbook has no {direction} task {order}. Is it the right one?")
        if (train, task) in starts:
            raise InputError(f"{place}: task {order} of train {train} stands twice. Keep one.")
        starts[train, task] = _minute(item, "start", place)
        if (shift := _optional(item, "shift", int, place)) is not None:
            if not 0 <= shift < shifts:
                raise InputError(f'{place}: "shifts" has no entry at index {shift}. Indices count from 0.')
            shift_of[train, task] = shift
    return starts, shift_of


def _minute(item: object, key: str, place: str) -> int:
    text = entry(item, key, str, place)
    try:
        start = datetime.fromisoformat(text)
    except ValueError:
        start = datetime.min
    if start.year not in YEARS or start.tzinfo or start.second or start.microsecond:
        raise InputError(f'{place}: "{key}" must be a local minute like 2022-08-08T21:00, not {text[:40]}.')
    return midnight(start.date()) + start.hour * HOUR + start.minute


def _missed(document: dict[str, Any], instance: Instance, path: PathLike) -> tuple[Connection, ...]:
    keys = ("arrival", "arrival_day", "departure", "departure_day")
    known = {tuple(c.subject()[key] for key in keys): c for c in instance.connections}
    missed = []
    for number, item in enumerate(_optional(document, "missed", list, path) or [], 1):
        place = f'{path}, entry {number} of "missed"'
        connection = known.pop(tuple(entry(item, key, str, place) for key in keys), None)
        if connection is None:
            raise InputError(f"{place}: the workbook has no such connection, or it stands twice. Remove it.")
        missed.append(connection)
    return tuple(missed)
