"""Read the fixed part of a workbook: yards, machines, tasks and the role that each plays."""

from collections.abc import Sequence
from typing import TypeVar

from railway.errors import InputError
from railway.files import fold
from railway.words import listed
from railway.yard.cell import Cell
from railway.yard.clock import DAY
from railway.yard.instance import Direction, Machine, Roles, Task, Yard
from railway.yard.limits import MAX_TRACKS
from railway.yard.table import Row, Table

_Place = TypeVar("_Place", Yard, Machine)

_DIRECTIONS = {
    **dict.fromkeys(("arr", "arrival", "arrivee", "arriving"), Direction.ARRIVAL),
    **dict.fromkeys(("dep", "departure", "depart", "departing"), Direction.DEPARTURE),
}


def read_yards(table: Table) -> tuple[Yard, ...]:
    require_distinct([row["yard"] for row in table.rows])
    return tuple(
        Yard(row["yard"].name(), row["tracks"].whole(0, MAX_TRACKS), row["closures"].closures())
        for row in table.rows
    )


def read_machines(table: Table) -> tuple[Machine, ...]:
    require_distinct([row["machine"] for row in table.rows])
    return tuple(
        Machine(row["machine"].name(), row["duration"].whole(1, DAY), row["closures"].closures())
        for row in table.rows
    )


def require_distinct(names: Sequence[Cell]) -> None:
    seen: dict[str, Cell] = {}
    for cell in names:
        first = seen.setdefault(fold(cell.name()), cell)
        if first is not cell:
            raise cell.error(f"{cell.name()} is already the name in {first.place}. Rename or delete one.")


def read_tasks(table: Table, yards: Sequence[Yard], machines: Sequence[Machine]) -> dict[Task, Row]:
    """In their order, each with its row."""
    rows: dict[Task, Row] = {}
    for row in table.rows:
        task = _task(row, yards, machines)
        if any((task.direction, task.order) == (other.direction, other.order) for other in rows):
            raise row["order"].error(f"two {task.direction} tasks have the order {task.order}. Renumber one.")
        if task.machine and any(task.machine == other.machine for other in rows):
            raise row["machine"].error(f"{task.machine} already has a task. Link each machine to one.")
        rows[task] = row
    return {task: rows[task] for task in sorted(rows, key=lambda task: (task.direction, task.order))}


def _task(row: Row, yards: Sequence[Yard], machines: Sequence[Machine]) -> Task:
    direction = _DIRECTIONS.get(fold(row["direction"].text))
    if direction is None:
        raise row["direction"].expected("ARR or DEP")
    duration = row["duration"].whole(1, DAY)
    link = row["machine"].text
    machine = None if link in ("", "0", "-") else one_of(machines, link.removesuffix("="), row["machine"])
    if machine and machine.duration != duration:
        raise row["duration"].error(
            f"the task lasts {duration} minutes here, but {machine.duration} by the duration of its "
            f"machine {machine.name}. Make the two agree."
        )
    yard = one_of(yards, row["yard"].name(), row["yard"])
    order = row["order"].whole(0, 9_999)
    return Task(direction, order, row["task"].name(), duration, yard.name, machine.name if machine else None)


def one_of(places: Sequence[_Place], name: str, cell: Cell) -> _Place:
    for place in places:
        if fold(place.name) == fold(name):
            return place
    raise cell.expected(listed((place.name for place in places), "or") or "a name that its own sheet lists")


def roles_of(tasks: Sequence[Task], yards: Sequence[Yard], table: Table) -> Roles:
    """Roles follow from the order of the tasks, so yards and machines may have any names."""
    by_machine = [task for task in tasks if task.machine]
    if [task.direction for task in by_machine] != [
        Direction.ARRIVAL,
        Direction.DEPARTURE,
        Direction.DEPARTURE,
    ]:
        found = listed(f"{task.machine} ({task.direction})" for task in by_machine) or "none"
        raise InputError(
            f"{table.place}: link one ARR task to the hump (DEB=), and two DEP tasks to the machines that "
            f"form (FOR=) and pull out (DEG=); found {found}."
        )
    hump, forming, pull_out = by_machine
    if hump.yard == forming.yard:
        raise InputError(
            f"{table.place}: humping and forming are both in {hump.yard}. Give each its own yard."
        )
    others = [yard.name for yard in yards if yard.name not in (hump.yard, forming.yard)]
    departure = [tasks[-1].yard] if tasks[-1].yard in others else others
    if len(departure) != 1:
        raise InputError(
            f"{table.place}: no task shows which is the departure yard. "
            f"Put the last DEP task in a yard other than {hump.yard} and {forming.yard}."
        )
    return Roles(hump, forming, pull_out, hump.yard, forming.yard, departure[0])
