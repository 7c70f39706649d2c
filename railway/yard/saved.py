"""Read back the plan in a result document."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from operator import itemgetter
from typing import Any, NotRequired, TypedDict

from railway.document import read_document, shaped
from railway.errors import InputError
from railway.files import PathLike
from railway.violation import Violation
from railway.yard.clock import HOUR, YEARS, midnight
from railway.yard.instance import Connection, Instance, Task, Train
from railway.yard.options import Options
from railway.yard.plan import Plan, Shift, peaks


class _Parameters(TypedDict, total=False):
    step: int | None
    formation_from: str | None
    tracks: dict[str, Any] | None
    soft: str | None
    staff: bool | None
    agents: dict[str, Any] | None
    dates: str | None


class _Task(TypedDict):
    direction: str
    train: str
    day: str
    order: int
    start: str
    shift: NotRequired[int | None]


class _Shift(TypedDict):
    roster: str
    start: str
    end: str


class _Missed(TypedDict):
    arrival: str
    arrival_day: str
    departure: str
    departure_day: str


class _Plan(TypedDict, total=False):
    tasks: list[_Task] | None
    shifts: list[_Shift] | None
    missed: list[_Missed] | None
    value: int | None
    peaks: dict[str, Any] | None


class _Costs(TypedDict):
    shifts: int
    tracks: int


class _Point(_Plan):
    costs: _Costs


class _Document(_Plan, total=False):
    frontier: list[_Point] | None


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
    whole, options = shaped(document, _Document, path), options_in(document, path)
    saved = []
    for number, point in enumerate(whole.get("frontier") or [], 1):
        point["value"] = point["costs"]["shifts"]
        point["peaks"] = {**(point.get("peaks") or {}), instance.roles.formation: point["costs"]["tracks"]}
        saved.append(_saved(point, options, instance, f'{path}, entry {number} of "frontier"'))
    return saved or [_saved(whole, options, instance, path)]


def _saved(stated: _Plan, options: Options, instance: Instance, path: PathLike) -> Saved:
    if not (tasks := stated.get("tasks")):
        raise InputError(f'{path}: it holds no "tasks", so there is no plan to check.')
    options = _applicable(options, instance, path)
    shifts = _shifts(stated.get("shifts") or [], instance, path)
    starts, shift_of = _tasks(tasks, instance, len(shifts), path)
    plan = Plan(starts, _missed(stated.get("missed") or [], instance, path), shifts, shift_of)
    return Saved(plan, options, stated.get("value"), stated.get("peaks") or {})


def options_in(document: dict[str, Any], path: PathLike) -> Options:
    stated = document.get("parameters")
    parameters = shaped({} if stated is None else stated, _Parameters, path, "parameters")
    given: dict[str, Any] = {key: value for key, value in parameters.items() if value is not None}
    try:
        return Options(**given)
    except InputError as error:
        raise InputError(f'{path}, "parameters": {error}') from None


def _applicable(options: Options, instance: Instance, path: PathLike) -> Options:
    try:
        options.applied_to(instance)
    except InputError as error:
        raise InputError(f'{path}, "parameters": {error}') from None
    return options


def _shifts(items: Sequence[_Shift], instance: Instance, path: PathLike) -> tuple[Shift, ...]:
    shifts = []
    for number, item in enumerate(items, 1):
        place = f'{path}, entry {number} of "shifts"'
        roster = item["roster"]
        if all(roster != known.name for known in instance.rosters):
            raise InputError(f"{place}: the workbook has no roster {roster[:60]}. Is it the right one?")
        shifts.append(
            Shift(_minute(item["start"], "start", place), _minute(item["end"], "end", place), roster)
        )
    return tuple(shifts)


def _tasks(
    items: Sequence[_Task], instance: Instance, shifts: int, path: PathLike
) -> tuple[dict[tuple[Train, Task], int], dict[tuple[Train, Task], int]]:
    """The start of each task, and its shift."""
    trains = {(t.direction.value, t.number, t.day.isoformat()): t for t in instance.trains}
    tasks = {(task.direction.value, task.order): task for task in instance.tasks}
    starts, shift_of = {}, {}
    for number, item in enumerate(items, 1):
        place = f'{path}, entry {number} of "tasks"'
        direction, name, day, order = item["direction"], item["train"], item["day"], item["order"]
        train, task = trains.get((direction, name, day)), tasks.get((direction, order))
        if train is None:
            raise InputError(
                f"{place}: the workbook has no {direction} {name} on {day}. Is it the right one?"
            )
        if task is None:
            raise InputError(f"{place}: the workbook has no {direction} task {order}. Is it the right one?")
        if (train, task) in starts:
            raise InputError(f"{place}: task {order} of train {train} stands twice. Keep one.")
        starts[train, task] = _minute(item["start"], "start", place)
        if (shift := item.get("shift")) is not None:
            if not 0 <= shift < shifts:
                raise InputError(f'{place}: "shifts" has no entry at index {shift}. Indices count from 0.')
            shift_of[train, task] = shift
    return starts, shift_of


def _minute(text: str, key: str, place: str) -> int:
    try:
        start = datetime.fromisoformat(text)
    except ValueError:
        start = datetime.min
    if start.year not in YEARS or start.tzinfo or start.second or start.microsecond:
        raise InputError(f'{place}: "{key}" must be a local minute like 2022-08-08T21:00, not {text[:40]}.')
    return midnight(start.date()) + start.hour * HOUR + start.minute


def _missed(items: Sequence[_Missed], instance: Instance, path: PathLike) -> tuple[Connection, ...]:
    ends = itemgetter("arrival", "arrival_day", "departure", "departure_day")
    known = {ends(connection.subject()): connection for connection in instance.connections}
    missed = []
    for number, item in enumerate(items, 1):
        place = f'{path}, entry {number} of "missed"'
        connection = known.pop(ends(item), None)
        if connection is None:
            raise InputError(f"{place}: the workbook has no such connection, or it stands twice. Remove it.")
        missed.append(connection)
    return tuple(missed)
