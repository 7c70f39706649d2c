"""Longer instances: one week's trains, run again week after week."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from railway.yard import headings
from railway.yard.clock import DAY, WEEK, day_first, time_of_day
from railway.yard.instance import Connection, Direction, Instance, Machine, Train, Yard
from reports.sheets import Sheet, xlsx_bytes


def repeated(instance: Instance, weeks: int) -> Instance:
    def later(train: Train, week: int) -> Train:
        return replace(
            train,
            number=f"{train.number}w{week + 1}",
            day=train.day + timedelta(weeks=week),
            time=train.time + week * WEEK,
        )

    trains = [later(train, week) for week in range(weeks) for train in instance.trains]
    connections = [
        Connection(later(c.arrival, week), later(c.departure, week), c.wagons)
        for week in range(weeks)
        for c in instance.connections
    ]
    return replace(
        instance, trains=tuple(sorted(trains, key=lambda t: t.time)), connections=tuple(connections)
    )


def write_workbook(instance: Instance, path: Path) -> Path:
    """Save an instance under the operator's sheet names and headings."""

    def trains(direction: Direction) -> list[list]:
        return [[t.number, time_of_day(t.time), day_first(t.day)] for t in instance.trains_of(direction)]

    tables = [
        (headings.YARDS, [[yard.name, yard.tracks, _closures(yard)] for yard in instance.yards]),
        (headings.MACHINES, [[each.name, each.duration, _closures(each)] for each in instance.machines]),
        (
            headings.TASKS,
            [
                [t.direction[:3].upper(), t.name, t.machine and f"{t.machine}=", t.duration, t.yard, t.order]
                for t in instance.tasks
            ],
        ),
        (headings.ARRIVALS, trains(Direction.ARRIVAL)),
        (headings.DEPARTURES, trains(Direction.DEPARTURE)),
        (
            headings.CONNECTIONS,
            [
                [
                    wagon,
                    c.arrival.number,
                    day_first(c.arrival.day),
                    c.departure.number,
                    day_first(c.departure.day),
                ]
                for c in instance.connections
                for wagon in c.wagons
            ],
        ),
    ]
    sheets = [
        Sheet(layout.names[0], [names[0] for names in layout.columns.values()], rows)
        for layout, rows in tables
    ]
    path.write_bytes(xlsx_bytes(sheets))
    return path


def _closures(place: Yard | Machine) -> str | int:
    written = (
        f"({c.start // DAY + 1},{time_of_day(c.start)}-{time_of_day(c.start + c.length)})"
        for c in place.closures
    )
    return ";".join(written) or 0
