"""Read the operator's workbook, or the same tables as CSV files in a folder."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from statistics import median_low

from railway.errors import InputError
from railway.files import PathLike, fold
from railway.yard import headings
from railway.yard.cell import Cell
from railway.yard.clock import DAY, day_first, midnight
from railway.yard.instance import Connection, Direction, Instance, Machine, Train, Yard
from railway.yard.limits import MAX_DAYS, MAX_PLACES, MAX_ROWS, MAX_TASKS, MAX_TRAINS
from railway.yard.site import read_machines, read_tasks, read_yards, roles_of
from railway.yard.table import Row, Table, table_of
from railway.yard.workbook import sheets_of

_WARNINGS_SHOWN = 20


def read(path: PathLike) -> Instance:
    """The yard in an xlsx workbook or a folder of CSV files. Bad input raises `InputError`."""
    sheets = sheets_of(path)
    yard_table = table_of(sheets, headings.YARDS, path, MAX_PLACES)
    yards = read_yards(yard_table)
    machines = read_machines(table_of(sheets, headings.MACHINES, path, MAX_PLACES), yard_table)
    task_table = table_of(sheets, headings.TASKS, path, MAX_TASKS)
    tasks = read_tasks(task_table, yards, machines)
    roles = roles_of(tasks, yards, task_table)

    arrivals = _Trains(table_of(sheets, headings.ARRIVALS, path, MAX_TRAINS), Direction.ARRIVAL)
    departures = _Trains(table_of(sheets, headings.DEPARTURES, path, MAX_TRAINS), Direction.DEPARTURE)
    rows = arrivals.rows | departures.rows
    trains = tuple(sorted(rows, key=lambda train: (train.time, train.direction, train.number)))
    if not trains:
        raise InputError(f"{path}: it lists no train. Fill in '{arrivals.sheet}' and '{departures.sheet}'.")
    _require_short_horizon(trains, rows)

    connections, warnings = _connections(
        table_of(sheets, headings.CONNECTIONS, path, MAX_ROWS), arrivals, departures
    )
    instance = Instance(yards, machines, tasks, roles, trains, connections)
    used = {roles.departure, *(name for task in tasks for name in (task.yard, task.machine))}
    places: list[Yard | Machine] = [*yards, *machines]
    warnings += [f"{path}: no task uses {place.name}." for place in places if place.name not in used]
    for train in instance.trains_without_wagons():
        cell = rows[train]["train"]
        warnings.append(f"{cell.sheet}, row {cell.row}: train {train} has no wagons; it is scheduled anyway.")
    if len(warnings) > _WARNINGS_SHOWN + 1:
        warnings[_WARNINGS_SHOWN:] = [f"{len(warnings) - _WARNINGS_SHOWN:,} more like these."]
    return replace(instance, warnings=tuple(f"Warning: {text}" for text in warnings))


class _Trains:
    """The trains of one sheet, to be looked up by number and day."""

    def __init__(self, table: Table, direction: Direction) -> None:
        self.sheet = table.name
        self.rows: dict[Train, Row] = {}
        self._known: dict[tuple[str, date], Train] = {}
        for row in table.rows:
            number, day = row["train"].name(), row["day"].day()
            if twin := self._known.get((fold(number), day)):
                earlier = self.rows[twin]["train"].row
                raise row["train"].error(
                    f"train {twin} already stands in row {earlier}. Delete or renumber one."
                )
            train = Train(direction, number, day, midnight(day) + row["time"].time())
            self._known[fold(number), day] = train
            self.rows[train] = row

    def find(self, number_cell: Cell, day_cell: Cell) -> Train:
        number, day = number_cell.name(), day_cell.day()
        if train := self._known.get((fold(number), day)):
            return train
        days = [other for name, other in self._known if name == fold(number)]
        nearest = min(days, key=lambda other: abs(other - day), default=None)
        hint = f" (it runs on {day_first(nearest)})" if nearest else ""
        raise number_cell.error(
            f"'{self.sheet}' has no train {number} on {day_first(day)}{hint}. "
            "Correct this row or add the train."
        )


def _require_short_horizon(trains: Sequence[Train], rows: dict[Train, Row]) -> None:
    if trains[-1].time - trains[0].time > MAX_DAYS * DAY:
        middle = median_low(train.time for train in trains)
        stray = max(trains[0], trains[-1], key=lambda train: abs(train.time - middle))
        raise rows[stray]["day"].error(
            f"with train {stray} the plan spans more than the limit of {MAX_DAYS} days. "
            "Correct the date, or plan a shorter period."
        )


def _connections(
    table: Table, arrivals: _Trains, departures: _Trains
) -> tuple[tuple[Connection, ...], list[str]]:
    wagons: dict[tuple[Train, Train], list[str]] = defaultdict(list)
    seen: dict[tuple[str, Train], int] = {}
    warnings = []
    for row in table.rows:
        arrival = arrivals.find(row["arrival"], row["arrival_day"])
        departure = departures.find(row["departure"], row["departure_day"])
        cell = row["wagon"]
        wagon = cell.name()
        if (first := seen.setdefault((wagon, arrival), cell.row)) != cell.row:
            warnings.append(
                f"{cell.place}: wagon {wagon} also comes on this train in row {first}; both rows count."
            )
        wagons[arrival, departure].append(wagon)
    pairs = sorted(wagons, key=lambda pair: (pair[1].time, pair[1].number, pair[0].time, pair[0].number))
    return tuple(Connection(*pair, tuple(wagons[pair])) for pair in pairs), warnings
