"""Measure the timetable that a feed publishes."""

import datetime
from collections.abc import Sequence

from optimizer.outcome import Status
from railway.clock import format_hours, format_time, parse_hours
from railway.errors import InputError
from railway.files import PathLike
from reports.timetable.audit import AuditResult

HOURS = "06:00-22:00"
MAX_CHANGES = 3
MAX_STATIONS = 1_000
MAX_STEPS = 100_000_000


def audit(
    feed: PathLike,
    date: datetime.date | str,
    routes: Sequence[str] = (),
    *,
    hours: str = HOURS,
    changes: int = 0,
) -> AuditResult:
    """The longest gap and journey of each pair of stations, for passengers who set out within the `hours`."""
    from railway.gtfs import route_names
    from railway.gtfs.reader import read_feed
    from railway.timetable.audit import audited_pairs, stations_in_order

    span, routes = parse_hours(hours), route_names(routes)
    if type(changes) is not int or not 0 <= changes <= MAX_CHANGES:
        raise InputError(f"--changes must be a whole number from 0 to {MAX_CHANGES}, not {changes!r}.")
    day = read_feed(feed, date, routes)
    stations, calls = stations_in_order(day), sum(len(trip.calls) for trip in day.trips)
    if len(stations) > MAX_STATIONS or len(stations) * calls * changes > MAX_STEPS:
        raise InputError(
            f"{feed}: {len(stations):,} stations and {calls:,} calls pass the limit of {MAX_STATIONS:,} "
            f"stations, or of {MAX_STEPS:,} for stations × calls × changes. Use --route, or fewer --changes."
        )
    order = {station: rank for rank, station in enumerate(stations)}
    pairs = sorted(audited_pairs(day, span, changes), key=lambda p: (order[p.origin], order[p.destination]))
    if not pairs:
        runs = f"{format_time(day.trips[0].departure)} to {format_time(max(t.arrival for t in day.trips))}"
        raise InputError(
            f"{feed}: no journey starts within --hours {format_hours(span)} on {day.date}. "
            f"Trains run from {runs}."
        )
    return AuditResult(
        status=Status.FEASIBLE,
        notes=day.notes,
        day=day,
        routes=routes,
        hours=span,
        changes=changes,
        served=tuple(
            sorted(
                {station for pair in pairs for station in (pair.origin, pair.destination)},
                key=order.__getitem__,
            )
        ),
        found=tuple(pairs),
    )
