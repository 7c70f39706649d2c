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
from railway.yard.plan import Plan, peaks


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
        claims = [("the value", self.value, value)]
        claims += [(f"the peak of {name}", self.peaks.get(name), peak) for name, peak in actual.items()]
        return [
            Violation("value", f"The document gives {what} as {said}, but its plan has {real}.")
            for what, said, real in claims
            if said is not None and said != real
        ]


def read_saved(path: PathLike, instance: Instance) -> Saved:
    return saved_in(read_document(path, "yard"), instance, path)


def saved_in(document: dict[str, Any], instance: Instance, path: PathLike) -> Saved:
    if not document.get("tasks"):
        raise InputError(f'{path}: it holds no "tasks", so there is no plan to check.')
    return Saved(
        Plan(_starts(document, instance, path), _missed(document, instance, path)),
        _options(document, instance, path),
        _optional(document, "value", int, path),
        _optional(document, "peaks", dict, path) or {},
    )


def _optional(holder: dict[str, Any], key: str, kind: type, place: object) -> Any:
    return None if holder.get(key) is None else entry(holder, key, kind, place)


def _options(document: dict[str, Any], instance: Instance, path: PathLike) -> Options:
    parameters = _optional(document, "parameters", dict, path) or {}
    place = f'{path}, "parameters"'
    kinds = {"step": int, "formation_from": str, "tracks": dict, "soft": str}
    given = {key: _optional(parameters, key, kind, place) for key, kind in kinds.items()}
    try:
        options = Options(**{key: value for key, value in given.items() if value is not None})
        options.applied_to(instance)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return options


def _starts(document: dict[str, Any], instance: Instance, path: PathLike) -> dict[tuple[Train, Task], int]:
    trains = {(t.direction.value, t.number, t.day.isoformat()): t for t in instance.trains}
    tasks = {(task.direction.value, task.order): task for task in instance.tasks}
    starts = {}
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
        starts[train, task] = _minute(entry(item, "start", str, place), place)
    return starts


def _minute(text: str, place: str) -> int:
    try:
        start = datetime.fromisoformat(text)
    except ValueError:
        start = datetime.min
    if start.year not in YEARS or start.tzinfo or start.second or start.microsecond:
        raise InputError(f'{place}: "start" must be a local minute like 2022-08-08T21:00, not {text[:40]}.')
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
