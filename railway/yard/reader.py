"""Read the operator's workbook, or the same tables as CSV files in a folder."""

from dataclasses import replace

from railway.errors import InputError
from railway.files import PathLike
from railway.kinds import Kind, expecting
from railway.yard import headings
from railway.yard.clock import WEEKDAYS
from railway.yard.dates import weekday_in_doubt
from railway.yard.instance import Instance, Machine, Task, Train, Yard
from railway.yard.limits import MAX_PLACES, MAX_TASKS
from railway.yard.notes import Notes
from railway.yard.options import DateOrder, Options
from railway.yard.rosters import read_rosters
from railway.yard.site import read_machines, read_tasks, read_yards, roles_of
from railway.yard.table import Book, Row
from railway.yard.traffic import read_traffic
from railway.yard.workbook import sheets_of


def read(path: PathLike, dates: DateOrder | None = None) -> Instance:
    """The yard in an xlsx workbook or a folder of CSV files. Bad input raises `InputError`.

    `dates` says how to read 3/4/2025. By default it is day first, and refused if that is in doubt.
    A flaw in the rosters is raised only once a question needs them.
    """
    with expecting(path, Kind.WORKBOOK, Kind.YARD_TABLES):
        book = Book(path, sheets_of(path), Notes())
        yards = read_yards(book.table(headings.YARDS, MAX_PLACES))
    machines = read_machines(book.table(headings.MACHINES, MAX_PLACES))
    task_table = book.table(headings.TASKS, MAX_TASKS)
    task_rows = read_tasks(task_table, yards, machines)
    tasks = tuple(task_rows)
    roles = roles_of(tasks, yards, task_table)
    traffic = read_traffic(book, yards, Options(dates=dates).dates)
    instance = Instance(yards, machines, tasks, roles, tuple(traffic.rows), traffic.connections)
    _note_idle(instance, traffic.rows, book)
    instance = replace(instance, warnings=book.notes.lines())
    doubt = None if dates else weekday_in_doubt([row["day"] for row in traffic.rows.values()])
    if doubt and (any(yard.closures for yard in yards) or any(machine.closures for machine in machines)):
        raise doubt
    instance = _with_rosters(instance, book, task_rows)
    if doubt and any(len(roster.days) < len(WEEKDAYS) for roster in instance.rosters):
        return replace(instance, rosters=(), staff_error=str(doubt))
    return instance


def _with_rosters(instance: Instance, book: Book, tasks: dict[Task, Row]) -> Instance:
    book = replace(book, notes=Notes())
    try:
        rosters = read_rosters(book, instance.yards, tasks)
    except InputError as error:
        return replace(instance, staff_error=str(error))
    return replace(instance, rosters=rosters, staff_warnings=book.notes.lines())


def _note_idle(instance: Instance, rows: dict[Train, Row], book: Book) -> None:
    used = {
        instance.roles.departure,
        *(name for task in instance.tasks for name in (task.yard, task.machine)),
    }
    places: list[Yard | Machine] = [*instance.yards, *instance.machines]
    for place in places:
        if place.name not in used:
            book.notes.add("unused yards or machines", f"{book.source}: no task uses {place.name}.")
    for train in instance.trains_without_wagons():
        cell = rows[train]["train"]
        text = f"{cell.sheet}, row {cell.row}: train {train} has no wagons; it is scheduled anyway."
        book.notes.add("trains without wagons", text)
