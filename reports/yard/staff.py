"""The shifts of a plan as tables: the operator's two, and short ones for people."""

from collections import Counter
from datetime import date

from railway.yard.clock import WEEKDAYS, day_first, moment, spoken, time_of_day
from railway.yard.instance import Direction, Instance, Task, Train
from railway.yard.plan import Plan
from reports.sheets import Cell, Sheet, TypedCell, TypedSheet

_TASK_HEADINGS = (
    "Id JS",
    "Ordre T",
    "Type T",
    "Sillon",
    "Début T",
    "Fin T",
    "Durée T",
    "Lieu T",
    "Roulement",
)


def shift_names(plan: Plan) -> list[str]:
    """`ROSTER_NUMBER_dd/mm/yyyy`, numbered from 1 within a roster's date."""
    seen: Counter[tuple[str, date]] = Counter()
    names = []
    for shift in plan.shifts:
        day = moment(shift.start).date()
        seen[shift.roster, day] += 1
        names.append(f"{shift.roster}_{seen[shift.roster, day]}_{day_first(day)}")
    return names


def work_of(plan: Plan) -> list[list[tuple[Train, Task]]]:
    """The tasks of each shift, in order."""
    work: list[list[tuple[Train, Task]]] = [[] for _ in plan.shifts]
    for key in sorted(plan.shift_of, key=plan.starts.__getitem__):
        work[plan.shift_of[key]].append(key)
    return work


def for_operator(instance: Instance, plan: Plan) -> list[TypedSheet | Sheet]:
    rows: list[list[TypedCell]] = [
        [
            *(name, order, task.name),
            f"{train.number}#{day_first(train.day)}#{'A' if train.direction is Direction.ARRIVAL else 'D'}",
            *(moment(plan.starts[train, task]), moment(plan.end(train, task))),
            *(task.duration, task.yard, shift.roster),
        ]
        for name, shift, tasks in zip(shift_names(plan), plan.shifts, work_of(plan), strict=True)
        for order, (train, task) in enumerate(tasks, 1)
    ]
    days, counts = _counts(instance, plan)
    return [
        TypedSheet("Taches humaines", _TASK_HEADINGS, rows),
        Sheet("JS activées", ["Nb de JS activées", *map(day_first, days), "Total"], counts),
    ]


def _counts(instance: Instance, plan: Plan) -> tuple[list[date], list[list[Cell]]]:
    """A row for each roster and a column for each date, with totals."""
    started = Counter((shift.roster, moment(shift.start).date()) for shift in plan.shifts)
    days = sorted({day for _, day in started})
    rows = [(roster.name, [started[roster.name, day] for day in days]) for roster in instance.rosters]
    rows.append(("Total", [sum(column) for column in zip(*(counts for _, counts in rows), strict=True)]))
    return days, [[name, *counts, sum(counts)] for name, counts in rows]


def by_day(instance: Instance, plan: Plan) -> Sheet:
    days, rows = _counts(instance, plan)
    labels = [f"{WEEKDAYS[day.weekday()][:3]} {day:%d/%m}" for day in days]
    return Sheet("Shifts by day", ["Roster", *labels, "Total"], rows)


def by_roster(instance: Instance, plan: Plan) -> Sheet:
    rows: list[list[Cell]] = []
    for roster in instance.rosters:
        own = [
            (s, tasks) for s, tasks in zip(plan.shifts, work_of(plan), strict=True) if s.roster == roster.name
        ]
        most = max(Counter(moment(shift.start).date() for shift, _ in own).values(), default=0)
        paid = sum(shift.end - shift.start for shift, _ in own)
        worked = sum(task.duration for _, tasks in own for _, task in tasks)
        rows.append(
            [roster.name, len(own), most, roster.agents, round(100 * worked / paid) if paid else None]
        )
    return Sheet("Rosters", ["Roster", "Shifts", "Most in a day", "Agents", "Busy (%)"], rows)


def each_shift(plan: Plan) -> Sheet:
    rows: list[list[Cell]] = [
        [
            *(shift.roster, spoken(shift.start), time_of_day(shift.end)),
            *(len(tasks), sum(task.duration for _, task in tasks)),
        ]
        for shift, tasks in zip(plan.shifts, work_of(plan), strict=True)
    ]
    return Sheet("Shifts", ["Roster", "From", "To", "Tasks", "Minutes of work"], rows)
