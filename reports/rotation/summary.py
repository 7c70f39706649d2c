"""What a planner asks first of a plan: the fleet, the peak, the trains, and the tightest turns."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise

from railway.clock import DAY, MINUTE, format_time
from railway.rotation.instance import Instance, minutes_text
from railway.rotation.measures import shift
from railway.rotation.plan import Plan, Train
from railway.words import counted, some_of
from reports.rotation import tables
from reports.sheets import Cell, Sheet
from reports.terminal import paragraphs, table

_MOST_ROWS = 8
_MOST_MISSIONS = 20
_MOST_NAMED = 4


def plan_summary(instance: Instance, plan: Plan, width: int) -> str:
    if instance.is_published:
        sheets = [
            (tables.pools(instance, plan), _MOST_ROWS),
            (_routes(instance, plan), _MOST_ROWS),
            (_empty_runs(plan), _MOST_ROWS - 3),
        ]
    else:
        sheets = [(tables.fleet(instance, plan), _MOST_ROWS), (_missions(instance, plan), _MOST_MISSIONS)]
    drawn = (
        table(sheet.headings, sheet.rows, width=width, most=most) for sheet, most in sheets if sheet.rows
    )
    facts = _peak(plan), _mornings(plan), *_tightest_turns(instance, plan), *_retiming(instance, plan)
    return paragraphs(*drawn, "\n".join(facts))


def _missions(instance: Instance, plan: Plan) -> Sheet:
    trains = defaultdict(list)
    for train in plan.trains:
        trains[train.mission].append(train)
    rows: list[list[Cell]] = [
        [
            name,
            len(runs),
            sum(t.units == 2 for t in runs) or None,
            ", ".join(dict.fromkeys(t.unit_type for t in runs)),
            *_span(runs),
        ]
        for name in instance.missions
        if (runs := trains[name])
    ]
    return Sheet("Missions", ["Mission", "Trains", "Coupled", "Types", "First", "Last"], rows)


def _routes(instance: Instance, plan: Plan) -> Sheet:
    route_of = {trip.id: trip.route.name for trip in instance.feed.trips} if instance.feed else {}
    trains, units = defaultdict(list), defaultdict(set)
    for duty in plan.duties:
        for train in (plan.train_named[name] for name in duty.trains):
            if train.mission in route_of:
                trains[route_of[train.mission]].append(train)
                units[route_of[train.mission]].add(duty.unit)
    busiest = sorted(trains.items(), key=lambda route: (-len(route[1]), route[0]))
    rows: list[list[Cell]] = [[name, len(runs), *_span(runs), len(units[name])] for name, runs in busiest]
    return Sheet("Routes", ["Route", "Trips", "First", "Last", "Units that work it"], rows)


def _span(trains: list[Train]) -> tuple[str, str]:
    return format_time(min(t.departure for t in trains)), format_time(max(t.departure for t in trains))


def _empty_runs(plan: Plan) -> Sheet:
    runs = Counter(
        (t.origin, t.destination, t.arrival - t.departure) for t in plan.trains if t.mission is None
    )
    rows: list[list[Cell]] = [
        [origin, to, count, round(seconds / MINUTE)] for (origin, to, seconds), count in runs.most_common()
    ]
    return Sheet("Empty runs", ["Empty from", "To", "Runs", "Minutes each"], rows)


def _peak(plan: Plan) -> str:
    """Trains of the day before count too, where the day repeats."""
    days = (0, DAY) if plan.repeats else (0,)
    events = sorted(
        (time - day, change * train.units)
        for train in plan.trains
        for time, change in zip(plan.times(train), (1, -1), strict=True)
        for day in days
    )
    under_way = list(accumulate(change for _, change in events))
    time = events[under_way.index(max(under_way))][0]
    return f"The peak is at {format_time(time % DAY)}, with {counted(max(under_way), 'unit')} under way."


def _mornings(plan: Plan) -> str:
    starts = Counter(plan.train_named[duty.trains[0]].origin for duty in plan.duties if duty.trains)
    return f"Units start the day at {_most_common(starts)}."


def _tightest_turns(instance: Instance, plan: Plan) -> Iterator[str]:
    slack = [
        (
            plan.times(after)[0] - plan.times(before)[1] - instance.stations[after.origin].turnaround,
            after.origin,
        )
        for duty in plan.duties
        for before, after in pairwise(plan.train_named[name] for name in duty.trains)
        if before.mission and after.mission and before.mission not in instance.through
    ]
    if slack:
        least = min(spare for spare, _ in slack)
        places = Counter(station for spare, station in slack if spare == least)
        where = _most_common(places)
        yield f"The tightest turns have {minutes_text(least) if least else 'no time'} to spare, at {where}."


def _retiming(instance: Instance, plan: Plan) -> Iterator[str]:
    if moves := [abs(moved) for train in plan.trains if (moved := shift(instance, train))]:
        yield f"Retimed: {counted(len(moves), 'trip')}, by up to {minutes_text(max(moves))}."


def _most_common(stations: Counter[str]) -> str:
    return some_of([f"{name} ({count})" for name, count in stations.most_common()], _MOST_NAMED)
