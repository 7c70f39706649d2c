"""Trips that repeat at a headway."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from railway.clock import format_time
from railway.gtfs.archive import Archive
from railway.gtfs.day import Trip
from railway.gtfs.stop_times import MAX_CALLS
from railway.gtfs.table import Table

MAX_TRIPS = 100_000


def with_repeats(archive: Archive, trips: Mapping[str, Trip], known: Collection[str]) -> list[Trip]:
    """The trips, those in frequencies.txt replaced by their runs, each named `trip_id@time`."""
    starts = _read_starts(archive, trips, known) if "frequencies" in archive else {}
    once = [trip for key, trip in trips.items() if key not in starts]
    return once + [_run(trips[key], start) for key, times in starts.items() for start in times]


def _read_starts(archive: Archive, trips: Mapping[str, Trip], known: Collection[str]) -> dict[str, set[int]]:
    table = Table(archive, "frequencies", "trip_id start_time end_time headway_secs")
    starts: dict[str, set[int]] = {}
    unknown = []
    runs = calls = 0
    for trip, start, end, headway in table:
        if table.damage and any(reading[0] in trips for reading in table.readings):
            raise table.damage
        if trip not in known and not table.damage:
            unknown.append(table.flaws.defer(table.unknown("trip_id", trip, "trips.txt")))
        if trip not in trips:
            continue
        first, last = table.time("start_time", start), table.time("end_time", end)
        if last < first:
            raise table.error(f"end_time {end} is before start_time {start}. After midnight, write 24:00 on.")
        span = range(first, max(last, first + 1), table.whole("headway_secs", headway, range(1, 10**6)))
        runs, calls = runs + len(span), calls + len(span) * len(trips[trip].calls)
        if runs > MAX_TRIPS or calls > MAX_CALLS:
            limits = f"{MAX_TRIPS:,} trips or {MAX_CALLS:,} calls a day"
            raise table.error(f"the headways so far give over {limits}. Check headway_secs, or use --route.")
        # Real feeds overlap their periods. A start that two of them give is one run.
        starts.setdefault(trip, set()).update(span)
    # Where rail trips repeat and one of them does not, an unknown id may be its own, misspelt.
    if unknown and 0 < len(starts) < len(trips):
        raise unknown[0]
    return starts


def _run(trip: Trip, start: int) -> Trip:
    shift = start - trip.departure
    calls = (c._replace(arrival=max(0, c.arrival + shift), departure=c.departure + shift) for c in trip.calls)
    return replace(trip, id=f"{trip.id}@{format_time(start)}", calls=tuple(calls), template=trip)
