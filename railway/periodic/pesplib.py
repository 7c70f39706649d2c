"""Read the text format of PESPlib."""

import re

from railway.errors import InputError
from railway.files import PathLike, fold, read_text
from railway.periodic import limits
from railway.periodic.network import Activity, Network
from railway.words import counted

_DEFAULT_PERIOD = 60
_COLUMNS = ("id", "from", "to", "lower", "upper", "weight")
_WHOLE = re.compile(r"[-+]?[0-9]{1,18}(?:\.0{1,2})?")


def read_network(path: PathLike, period: int | None = None) -> Network:
    """`period` serves a file whose first line states none."""
    rows = _rows(path)
    if len(rows) > limits.MAX_ACTIVITIES + 2:
        raise InputError(f"{path}: over the limit of {limits.MAX_ACTIVITIES:,} activities.")
    count = events = None
    if rows and len(cells := _cells(rows[0][1])) == 3:
        number, _ = rows.pop(0)
        count, events, stated = _numbers(path, number, cells, ("activities", "events", "period"))
        if period not in (None, stated):
            raise InputError.at(path, f"line {number}", f"the period is {stated}, but --period is {period}.")
        period = stated
    period = _DEFAULT_PERIOD if period is None else period
    if not 1 <= period <= limits.MAX_PERIOD:
        raise InputError(f"{path}: the period must be from 1 to {limits.MAX_PERIOD:,}, not {period}.")
    if rows and tuple(map(fold, _cells(rows[0][1]))) == _COLUMNS:
        del rows[0]
    activities, notes = _activities(path, rows, events)
    if count is not None and count not in (len(activities), len(rows)):
        stated_count = counted(count, "activity", "activities")
        raise InputError(f"{path}: the first line says {stated_count}, but {len(rows):,} follow. Was it cut?")
    if not activities:
        raise InputError(f"{path}: there is no activity. Write each as `{'; '.join(_COLUMNS)}`.")
    events = events or 1 + max(max(activity.tail, activity.head) for activity in activities)
    if events > (most := min(limits.MAX_EVENTS, limits.MAX_EVENT_TIMES // period)):
        raise InputError(f"{path}: {events:,} events are over the limit of {most:,} for this period.")
    return Network(events, period, activities, notes)


def _rows(path: PathLike) -> list[tuple[int, str]]:
    lines = enumerate(read_text(path, limits.MAX_PESP_BYTES).split("\n"), 1)
    return [(number, text) for number, line in lines if (text := line.partition("#")[0].strip(" \t;,"))]


def _cells(text: str) -> list[str]:
    separator = next((mark for mark in ";,\t" if mark in text), None)
    return [cell.strip(' \t"') for cell in text.split(separator)]


def _numbers(path: PathLike, number: int, cells: list[str], names: tuple[str, ...]) -> list[int]:
    if len(cells) != len(names):
        problem = f"expected `{'; '.join(names)}`, which is {len(names)} numbers, not {len(cells)}."
        raise InputError.at(path, f"line {number}", problem)
    for name, cell in zip(names, cells, strict=True):
        if not _WHOLE.fullmatch(cell):
            raise InputError.at(
                path, f"line {number}", f"`{name}` must be a whole number, not '{cell[:40]}'."
            )
    return [int(cell.partition(".")[0]) for cell in cells]


def _activities(
    path: PathLike, rows: list[tuple[int, str]], events: int | None
) -> tuple[tuple[Activity, ...], tuple[str, ...]]:
    activities: dict[int, Activity] = {}
    for number, text in rows:
        name, tail, head, lower, upper, weight = _numbers(path, number, _cells(text), _COLUMNS)
        activity = Activity(name, tail - 1, head - 1, lower, upper, weight)
        if flaw := _flaw(activity, limits.MAX_EVENTS if events is None else events):
            raise InputError.at(path, f"line {number}", flaw)
        # Counted once or twice, a repeated row with a weight would give two different values.
        if (earlier := activities.setdefault(name, activity)) is not activity and (
            earlier != activity or weight
        ):
            raise InputError.at(path, f"line {number}", f"a second activity has the id {name}. Keep one.")
    repeats = len(rows) - len(activities)
    notes = (f"{counted(repeats, 'row')} of weight 0 stood twice, and counted once.",) if repeats else ()
    return tuple(activities.values()), notes


def _flaw(activity: Activity, events: int) -> str | None:
    for event in (activity.tail, activity.head):
        if not 0 <= event < events:
            return f"there is no event {event + 1}. Events are numbered from 1 to {events:,}."
    if activity.span < 0:
        return f"the lower bound {activity.lower} is above the upper bound {activity.upper}. Swap the two."
    if max(abs(activity.lower), abs(activity.upper)) > limits.MAX_BOUND:
        return f"a bound is over the limit of {limits.MAX_BOUND:,}."
    if not 0 <= activity.weight <= limits.MAX_WEIGHT:
        return f"a weight must be from 0 to {limits.MAX_WEIGHT:,}, not {activity.weight:,}."
    return None
