"""What a planner asks first of a plan that is too long to print."""

from collections import Counter

from railway.words import counted, some_of
from railway.yard.clock import DAY, HOUR, spoken
from railway.yard.instance import Direction, Instance, Train
from railway.yard.options import Options
from railway.yard.plan import Plan, occupation, stays
from reports.sheets import Cell, Sheet
from reports.terminal import paragraphs, table
from reports.yard import staff, tables

_DAYS_SHOWN = 10
_ROWS_SHOWN = 4


def summary(instance: Instance, options: Options, plan: Plan, width: int) -> str:
    sheets = [(tables.peak_table(instance, options, plan), None), (tables.missed(plan), _ROWS_SHOWN)]
    sheets += [(_days(instance, options, plan), _DAYS_SHOWN)]
    sheets += [
        (staff.by_roster(instance, plan) if plan.shifts else _tightest(instance, plan), _ROWS_SHOWN + 2)
    ]
    return paragraphs(
        _traffic(instance),
        *(table(s.headings, s.rows, title=s.name, width=width, most=most) for s, most in sheets if s.rows),
        _at_the_peak(instance, options, plan),
    )


def _traffic(instance: Instance) -> str:
    arriving, departing = (len(instance.trains_of(direction)) for direction in Direction)
    wagons = sum(len(connection.wagons) for connection in instance.connections)
    return (
        f"{counted(arriving, 'arrival')}, {counted(departing, 'departure')} and {counted(wagons, 'wagon')}, "
        f"from {spoken(instance.trains[0].time)} to {spoken(instance.trains[-1].time)}."
    )


def _days(instance: Instance, options: Options, plan: Plan) -> Sheet:
    formation = instance.roles.formation
    levels = occupation(stays(instance, plan, options.formation_from)[formation])
    trains = Counter((train.time // DAY, train.direction) for train in instance.trains)
    shifts = Counter(shift.start // DAY for shift in plan.shifts)
    rows: list[list[Cell]] = []
    for day in sorted({day for day, _ in trains} | set(shifts)):
        at_midnight = [count for minute, count in levels if minute <= day * DAY][-1:]
        peak = max([0, *at_midnight, *(count for minute, count in levels if minute // DAY == day)])
        counts = [trains[day, direction] for direction in Direction]
        rows.append([spoken(day * DAY)[:-6], *counts, peak, *([shifts[day]] if shifts else [])])
    return Sheet(
        "Day by day",
        ["Day", "Arrivals", "Departures", f"Peak of {formation}", *(["Shifts"] if shifts else [])],
        rows,
    )


def _tightest(instance: Instance, plan: Plan) -> Sheet:
    """The departures that have least time from the arrival of their last wagons."""
    last_feeder: dict[Train, Train] = {}
    for c in sorted(instance.without(plan.missed).connections, key=lambda c: c.arrival.time):
        last_feeder[c.departure] = c.arrival
    hump = instance.roles.hump
    work = sum(
        t.duration for t in instance.tasks if t.direction is Direction.DEPARTURE or t.order <= hump.order
    )
    tightest = sorted(last_feeder.items(), key=lambda pair: pair[0].time - pair[1].time)[:_ROWS_SHOWN]
    rows: list[list[Cell]] = [
        [
            train.number,
            spoken(train.time),
            feeder.number,
            spoken(feeder.time),
            train.time - feeder.time - work,
        ]
        for train, feeder in tightest
    ]
    return Sheet(
        "The tightest connections", ["Train", "Leaves", "Last feeder", "Arrives", "Spare minutes"], rows
    )


def _at_the_peak(instance: Instance, options: Options, plan: Plan) -> str:
    formation = instance.roles.formation
    held = stays(instance, plan, options.formation_from)[formation]
    if not held:
        return ""
    minute, _ = max(occupation(held), key=lambda change: change[1])
    present = [stay.train.number for stay in held if stay.start <= minute < stay.end]
    longest = max(held, key=lambda stay: stay.end - stay.start)
    hours, minutes = divmod(longest.end - longest.start, HOUR)
    return (
        f"At its peak, {spoken(minute)}, {formation} holds {some_of(present, 15)}. "
        f"Train {longest.train} keeps its track longest: {hours} h {minutes:02}."
    )
