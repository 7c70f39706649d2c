"""A plan as tables: short ones for people, and the operator's workbook."""

from collections.abc import Iterable
from datetime import date, time

from railway.yard.clock import day_first, moment, spoken
from railway.yard.instance import Direction, Instance, Task, Train
from railway.yard.options import Options
from railway.yard.plan import Plan, occupation, stays
from reports.sheets import Cell, Sheet, TypedCell, TypedSheet
from reports.yard import staff

_OPERATOR_HEADINGS = ("Id tâche", "Type de tâche", "Jour", "Heure début", "Durée", "Sillon")


def for_people(instance: Instance, options: Options, plan: Plan) -> list[Sheet]:
    sheets = [
        _arrivals(instance, plan),
        _departures(instance, plan),
        missed(plan),
        *([staff.each_shift(plan), staff.by_roster(instance, plan)] if plan.shifts else []),
        peak_table(instance, options, plan),
    ]
    return [sheet for sheet in sheets if sheet.rows]


def for_operator(instance: Instance, options: Options, plan: Plan) -> list[TypedSheet | Sheet]:
    return [
        _machine_tasks(plan),
        *(staff.for_operator(instance, plan) if plan.shifts else []),
        all_tasks(plan),
        _occupation(instance, options, plan),
        peak_table(instance, options, plan),
        *([missed(plan)] if plan.missed else []),
    ]


def _arrivals(instance: Instance, plan: Plan) -> Sheet:
    hump = instance.roles.hump
    rows = [
        [train.number, spoken(train.time), spoken(plan.starts[train, hump])]
        for train in instance.trains_of(Direction.ARRIVAL)
    ]
    return Sheet("Arriving trains", ["Train", "Arrives", f"Humped ({hump.machine})"], rows)


def _departures(instance: Instance, plan: Plan) -> Sheet:
    forming, pull_out = instance.roles.forming, instance.roles.pull_out
    rows = [
        [train.number, *map(spoken, (plan.starts[train, forming], plan.starts[train, pull_out], train.time))]
        for train in instance.trains_of(Direction.DEPARTURE)
    ]
    headings = ["Train", f"Formed ({forming.machine})", f"Pulled out ({pull_out.machine})", "Leaves"]
    return Sheet("Departing trains", headings, rows)


def missed(plan: Plan) -> Sheet:
    rows: list[list[Cell]] = [
        [str(c.arrival), str(c.departure), len(c.wagons), ", ".join(c.wagons)] for c in plan.missed
    ]
    return Sheet("Missed connections", ["From train", "To train", "Wagons", "Wagon ids"], rows)


def peak_table(instance: Instance, options: Options, plan: Plan) -> Sheet:
    rows: list[list[Cell]] = []
    for name, held in stays(instance, plan, options.formation_from).items():
        minute, peak = max(occupation(held), key=lambda change: change[1], default=(0, 0))
        rows.append([name, peak, instance.yard(name).tracks, spoken(minute) if peak else ""])
    return Sheet("Peaks", ["Yard", "Peak", "Tracks", "First reached"], rows)


def _when(minute: int) -> tuple[date, time]:
    return moment(minute).date(), moment(minute).time()


def _by_start(plan: Plan) -> Iterable[tuple[tuple[Train, Task], int]]:
    return sorted(plan.starts.items(), key=lambda item: item[1])


def _machine_tasks(plan: Plan) -> TypedSheet:
    rows: list[list[TypedCell]] = [
        [
            f"{task.machine}_{train.number}_{day_first(train.day)}",
            task.machine,
            *_when(start),
            task.duration,
            train.number,
        ]
        for (train, task), start in _by_start(plan)
        if task.machine
    ]
    return TypedSheet("Taches machine", _OPERATOR_HEADINGS, rows)


def all_tasks(plan: Plan) -> TypedSheet:
    names = staff.shift_names(plan)
    rows: list[list[TypedCell]] = [
        [
            *(train.direction.value, train.number, train.day),
            *(task.order, task.name, task.yard, task.machine),
            *(*_when(start), task.duration),
            *([names[plan.shift_of[train, task]]] if names else []),
        ]
        for (train, task), start in _by_start(plan)
    ]
    headings = [
        "Direction",
        "Train",
        "Train day",
        "Order",
        "Task",
        "Yard",
        "Machine",
        "Day",
        "Start",
        "Minutes",
        *(["Shift"] if names else []),
    ]
    return TypedSheet("All tasks", headings, rows)


def _occupation(instance: Instance, options: Options, plan: Plan) -> TypedSheet:
    changes = {
        name: dict(occupation(held)) for name, held in stays(instance, plan, options.formation_from).items()
    }
    in_use = dict.fromkeys(changes, 0)
    rows: list[list[TypedCell]] = []
    for minute in sorted(set().union(*changes.values())):
        in_use = {name: changes[name].get(minute, count) for name, count in in_use.items()}
        rows.append([*_when(minute), *in_use.values()])
    return TypedSheet("Occupation", ["Day", "From", *changes], rows)
