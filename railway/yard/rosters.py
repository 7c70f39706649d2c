"""Read the sheet of staff rosters."""

from collections.abc import Sequence

from railway.errors import InputError
from railway.words import counted, listed
from railway.yard import headings
from railway.yard.instance import Roster, Task, Yard
from railway.yard.limits import MAX_AGENTS, MAX_ROSTERS
from railway.yard.site import one_of, require_distinct
from railway.yard.table import Book, Row


def read_rosters(book: Book, yards: Sequence[Yard], tasks: dict[Task, Row]) -> tuple[Roster, ...]:
    table = book.table(headings.ROSTERS, MAX_ROSTERS)
    if not table.rows:
        raise InputError(f"{table.place}: it lists no roster. Add one, or leave out --staff.")
    require_distinct([row["roster"] for row in table.rows])
    rosters = tuple(_roster(row, yards) for row in table.rows)
    for task, row in tasks.items():
        _require_a_shift(task, row, rosters, table.name)
    for layout, what in headings.NOT_MODELLED:
        if book.has(layout):
            book.notes.add(what, f"the sheet '{layout.names[0]}' is not used: {what} are not modelled.")
    return rosters


def _roster(row: Row, yards: Sequence[Yard]) -> Roster:
    cell = row["yards"]
    whole = [yard.name for yard in yards if yard.name == cell.text]
    known = whole or [one_of(yards, name, cell).name for name in cell.items() or [""]]
    return Roster(
        row["roster"].name(),
        row["days"].weekdays(),
        row["agents"].whole(0, MAX_AGENTS),
        row["cycles"].cycles(),
        tuple(dict.fromkeys(known)),
    )


def _require_a_shift(task: Task, row: Row, rosters: Sequence[Roster], sheet: str) -> None:
    able = [roster for roster in rosters if task.yard in roster.yards]
    if not able:
        raise row["yard"].error(
            f"'{task.name}' fits no shift, as no roster knows {task.yard}. Add it to one in '{sheet}'."
        )
    longest = max(cycle.length for roster in able for cycle in roster.cycles)
    if task.duration > longest:
        raise row["duration"].error(
            f"'{task.name}' fits no shift: it lasts {counted(task.duration, 'minute')}, and the cycles "
            f"of {listed(roster.name for roster in able)} at most {longest}. Split it, or lengthen one."
        )
