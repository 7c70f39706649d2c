"""Read the text format of PESPlib, and LinTim's activities, which have one more column."""

import re
from decimal import Decimal

from railway.errors import InputError
from railway.files import PathLike, fold, read_text
from railway.periodic import limits
from railway.periodic.network import Activity, Network
from railway.words import counted

_DEFAULT_PERIOD = 60
_COLUMNS = ("id", "from", "to", "lower", "upper", "weight")
_WHOLE = re.compile(r"[-+]?[0-9]{1,18}(?:\.0{1,2})?")
_WEIGHT = re.compile(r"[-+]?[0-9]{1,18}(?:\.[0-9]{1,18})?")
_TYPE = re.compile(r"[^\W\d][\w -]*")
_ERROR_VALUE = re.compile(r"#(?:[A-ZÀ-Ý/0]{3,}[!?]|N/[AD]\b|NV\b)")
_MOST_DECIMALS = 3
# LinTim's other tables, by the first heading.
_OTHER_TABLES = {
    "edge": "tracks",
    "link": "tracks",
    "stop": "stops",
    "left": "passengers between stops",
    "event": "events or their times",
    "line": "lines",
}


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
    states_period, period = period is not None, _DEFAULT_PERIOD if period is None else period
    if not 1 <= period <= limits.MAX_PERIOD:
        raise InputError(f"{path}: the period must be from 1 to {limits.MAX_PERIOD:,}, not {period}.")
    if rows and _is_heading(_cells(rows[0][1])):
        del rows[0]
    activities, scale, notes = _activities(path, rows, events)
    if count is not None and count not in (len(activities), len(rows)):
        stated_count = counted(count, "activity", "activities")
        raise InputError(f"{path}: the first line says {stated_count}, but {len(rows):,} follow. Was it cut?")
    if not activities:
        raise InputError(f"{path}: there is no activity. Write each as `{'; '.join(_COLUMNS)}`.")
    events = events or 1 + max(max(activity.tail, activity.head) for activity in activities)
    if events > (most := min(limits.MAX_EVENTS, limits.MAX_EVENT_TIMES // period)):
        raise InputError(f"{path}: {events:,} events are over the limit of {most:,} for this period.")
    return Network(events, period, activities, notes, states_period, scale)


def _rows(path: PathLike) -> list[tuple[int, str]]:
    rows: list[tuple[int, str]] = []
    for number, line in enumerate(read_text(path, limits.MAX_PESP_BYTES).split("\n"), 1):
        text = line.partition("#")[0]
        if error := _ERROR_VALUE.match(line, len(text)):
            problem = f"it holds the spreadsheet error {error[0]}. Mend the formula, and save the file again."
            raise InputError.at(path, f"line {number}", problem)
        if not rows and (other := _other_table(line)):
            problem = f"this is LinTim's list of {other}. Give its activities, as in Activities-periodic.giv."
            raise InputError.at(path, f"line {number}", problem)
        if text := text.strip(" \t;,"):
            rows.append((number, text))
    return rows


def _other_table(line: str) -> str | None:
    heading = re.match(r"[#\s]*([a-z]+)[-_ ](?:id|index|stop[-_]id)\s*;", line, re.IGNORECASE)
    return _OTHER_TABLES.get(heading[1].lower()) if heading else None


def _is_heading(cells: list[str]) -> bool:
    return tuple(map(fold, cells)) == _COLUMNS or (
        len(cells) == len(_COLUMNS) + 1 and fold(cells[1]) == "type"
    )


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


def _without_type(cells: list[str]) -> list[str]:
    return [cells[0], *cells[2:]] if len(cells) == len(_COLUMNS) + 1 and _TYPE.fullmatch(cells[1]) else cells


def _weight(cells: list[str]) -> Decimal | None:
    is_stated = len(cells) == len(_COLUMNS) and _WEIGHT.fullmatch(cells[-1])
    return Decimal(cells[-1]).normalize() if is_stated else None


def _activities(
    path: PathLike, rows: list[tuple[int, str]], events: int | None
) -> tuple[tuple[Activity, ...], int, tuple[str, ...]]:
    """With the power of ten that makes all their weights whole, and the notes."""
    table = [(number, _without_type(_cells(text))) for number, text in rows]
    weights = {number: exact for number, cells in table if "." in cells[-1] and (exact := _weight(cells))}
    decimals = max((-int(weight.as_tuple().exponent) for weight in weights.values()), default=0)
    scale = 10 ** max(0, min(decimals, _MOST_DECIMALS))
    activities: dict[int, Activity] = {}
    for number, cells in table:
        name, tail, head, lower, upper, weight = _numbers(
            path, number, [*cells[:-1], "0"] if number in weights else cells, _COLUMNS
        )
        weight = round(weights.get(number, weight) * scale)
        activity = Activity(name, tail - 1, head - 1, lower, upper, weight)
        if flaw := _flaw(activity, limits.MAX_EVENTS if events is None else events, scale):
            raise InputError.at(path, f"line {number}", flaw)
        # Counted once or twice, a repeated row with a weight would give two different values.
        if (earlier := activities.setdefault(name, activity)) is not activity and (
            earlier != activity or weight
        ):
            raise InputError.at(path, f"line {number}", f"a second activity has the id {name}. Keep one.")
    repeats = len(rows) - len(activities)
    notes: tuple[str, ...] = (
        (f"{counted(repeats, 'row')} of weight 0 stood twice, and counted once.",) if repeats else ()
    )
    if decimals > _MOST_DECIMALS:
        notes += (f"Weights are rounded to {_MOST_DECIMALS} decimals.",)
    return tuple(activities.values()), scale, notes


def _flaw(activity: Activity, events: int, scale: int) -> str | None:
    for event in (activity.tail, activity.head):
        if not 0 <= event < events:
            return f"there is no event {event + 1}. Events are numbered from 1 to {events:,}."
    if activity.span < 0:
        return f"the lower bound {activity.lower} is above the upper bound {activity.upper}. Swap the two."
    if max(abs(activity.lower), abs(activity.upper)) > limits.MAX_BOUND:
        return f"a bound is over the limit of {limits.MAX_BOUND:,}."
    if not 0 <= activity.weight <= limits.MAX_WEIGHT:
        return (
            f"a weight must be from 0 to {limits.MAX_WEIGHT // scale:,}, not {activity.weight / scale:,.15g}."
        )
    return None
