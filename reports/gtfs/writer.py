"""Write stations and blocks of trips as a GTFS zip."""

import csv
import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from railway.clock import DAY, format_time
from railway.gtfs.calendar import WEEKDAYS
from railway.gtfs.day import Station, Trip
from reports.gtfs.settings import FeedSettings
from reports.terminal import harmless

Blocks: TypeAlias = Mapping[str, Sequence[Trip]]
_Days: TypeAlias = frozenset[int]
_Rows: TypeAlias = Iterator[Sequence[object]]

_AGENCY = "operator"
_DAILY = frozenset(range(1, 8))
_LONGEST_SHORT_NAME = 12


def feed_bytes(
    stations: Sequence[Station],
    blocks: Blocks,
    settings: FeedSettings,
    weekdays: Mapping[str, _Days] | None = None,
) -> bytes:
    """A block is the trips of one vehicle. A trip stands in one block, and names its stations by id.

    A trip runs daily, unless `weekdays` has other days for its id. Monday is 1.
    """
    trips = [trip for block in blocks.values() for trip in block]
    days = {trip.id: (weekdays or {}).get(trip.id, _DAILY) for trip in trips}
    tables = {
        "agency": _agency(settings),
        "stops": _stops(stations, settings),
        "routes": _routes(trips),
        "trips": _trips(blocks, {station.id: station.name for station in stations}, days),
        "stop_times": _stop_times(trips),
        "calendar": _calendar(blocks, settings, dict.fromkeys(days.values() or [_DAILY])),
    }
    return zip_bytes(
        {name: ([_one_line(cell) for cell in row] for row in rows) for name, rows in tables.items()}
    )


def zip_bytes(tables: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, rows in tables.items():
            text = io.StringIO()
            csv.writer(text).writerows(rows)
            # A member made by hand has a fixed date, so that the same plan gives the same bytes.
            member = zipfile.ZipInfo(f"{name}.txt")
            member.external_attr = 0o644 << 16
            archive.writestr(member, text.getvalue(), zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _one_line(cell: object) -> object:
    """GTFS allows no tab or line break in a value."""
    return harmless(" ".join(cell.split())) if isinstance(cell, str) else cell


def _agency(settings: FeedSettings) -> _Rows:
    yield "agency_id", "agency_name", "agency_url", "agency_timezone"
    yield _AGENCY, settings.operator.name, settings.operator.url, settings.operator.timezone


def _stops(stations: Sequence[Station], settings: FeedSettings) -> _Rows:
    yield "stop_id", "stop_name", "stop_lat", "stop_lon", "stop_desc"
    for station in stations:
        position = settings.position(station)
        degrees = (f"{angle:.6f}" for angle in position or (0, 0))
        yield station.id, station.name, *degrees, "" if position else "Coordinates unknown"


def _routes(trips: Sequence[Trip]) -> _Rows:
    yield "route_id", "agency_id", "route_short_name", "route_long_name", "route_type"
    for route in {trip.route.id: trip.route for trip in trips}.values():
        names = (route.name, "") if len(route.name) <= _LONGEST_SHORT_NAME else ("", route.name)
        yield route.id, _AGENCY, *names, route.type


def _trips(blocks: Blocks, names: Mapping[str, str], days: Mapping[str, _Days]) -> _Rows:
    yield "route_id", "service_id", "trip_id", "trip_headsign", "block_id"
    for block, trips in blocks.items():
        for trip in trips:
            yield (
                trip.route.id,
                _service(days[trip.id]),
                trip.id,
                trip.headsign or names[trip.destination],
                block,
            )


def _stop_times(trips: Sequence[Trip]) -> _Rows:
    yield (
        "trip_id",
        "arrival_time",
        "departure_time",
        "stop_id",
        "stop_sequence",
        "pickup_type",
        "drop_off_type",
    )
    for trip in trips:
        for sequence, call in enumerate(trip.calls, 1):
            times = (format_time(time, with_seconds=True) for time in (call.arrival, call.departure))
            closed = int(not call.served)
            yield trip.id, *times, call.station, sequence, closed, closed


def _service(days: _Days) -> str:
    return "plan" if days == _DAILY else "-".join(WEEKDAYS[day - 1][:3] for day in sorted(days))


def _calendar(blocks: Blocks, settings: FeedSettings, services: Iterable[_Days]) -> _Rows:
    first, last = settings.dates
    for trips in filter(None, blocks.values()):
        if max(trip.arrival for trip in trips) - min(trip.departure for trip in trips) > DAY:
            # Run daily, this vehicle would meet itself.
            last = first
    yield "service_id", *WEEKDAYS, "start_date", "end_date"
    for days in services:
        runs = (int(day in days) for day in sorted(_DAILY))
        yield _service(days), *runs, *(date.isoformat().replace("-", "") for date in (first, last))
