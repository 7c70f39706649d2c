"""A plan of a feed as that feed's own rows, with new blocks and new times. Nothing else changes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace
from typing import NamedTuple

from railway.clock import DAY, format_time, parse_time
from railway.files import PathLike, fold
from railway.gtfs import ServiceDay, Trip
from railway.gtfs.calendar import WEEKDAYS
from railway.gtfs.excerpt import Rows, read_excerpt
from railway.gtfs.transfers import IN_SEAT
from reports.gtfs.settings import FeedSettings
from reports.gtfs.writer import zip_bytes


class Working(NamedTuple):
    """What a plan decides about a trip."""

    block: str
    departure: int


def excerpt_bytes(
    path: PathLike, day: ServiceDay, workings: Mapping[str, Working], settings: FeedSettings
) -> bytes:
    """Each run of a repeated trip needs a block, so it becomes a trip. Only `settings` change more."""
    runs: dict[str, list[Trip]] = defaultdict(list)
    for trip in day.trips:
        if trip.id in workings:
            runs[trip.listed.id].append(trip)
    tables = read_excerpt(path, set(runs))
    tables.pop("frequencies", None)
    _set_blocks(tables["trips"], runs, workings)
    _set_times(tables["stop_times"], runs, workings)
    for name in tables.keys() - {"trips", "stop_times"}:
        _refer_to_runs(tables[name], runs, day)
    _set_agency(tables.setdefault("agency", Rows([])), tables["routes"], settings)
    _set_positions(tables["stops"], day, settings)
    if settings.period:
        tables.pop("calendar_dates", None)
        dates = [date.isoformat().replace("-", "") for date in settings.period]
        rows = [
            [service, *"1" * len(WEEKDAYS), *dates]
            for service in sorted(set(tables["trips"].values("service_id")))
        ]
        tables["calendar"] = Rows(["service_id", *WEEKDAYS, "start_date", "end_date"], rows)
    return zip_bytes({name: [table.header, *table.rows] for name, table in sorted(tables.items())})


def excerpt_gaps(day: ServiceDay, settings: FeedSettings) -> list[str]:
    """What neither the feed nor the settings give."""
    own = next(iter(day.agencies.values()), settings.agency)
    agency = replace(own, **{key: value for key, value in vars(settings.agency).items() if value})
    return replace(settings, agency=agency, period=(day.date, day.date)).gaps(list(day.stations.values()))


def _set_blocks(trips: Rows, runs: Mapping[str, Sequence[Trip]], workings: Mapping[str, Working]) -> None:
    key, block = trips.column("trip_id"), trips.column("block_id")
    listed, trips.rows = {row[key]: row for row in trips.rows}, []
    for name, row in listed.items():
        for run in runs.get(name, ()):
            trips.rows.append(copy := row.copy())
            copy[key], copy[block] = run.id, workings[run.id].block


def _set_times(calls: Rows, runs: Mapping[str, Sequence[Trip]], workings: Mapping[str, Working]) -> None:
    key, columns = calls.column("trip_id"), (calls.column("arrival_time"), calls.column("departure_time"))
    listed = defaultdict(list)
    for row in calls.rows:
        listed[row[key]].append(row)
    calls.rows = []
    for name, rows in listed.items():
        for run in runs.get(name, ()):
            shift = workings[run.id].departure - run.listed.departure
            for row in rows:
                calls.rows.append(copy := row.copy())
                copy[key] = run.id
                for column in columns if shift else ():
                    copy[column] = row[column] and _moved(row[column], run.listed, shift)


def _moved(text: str, trip: Trip, shift: int) -> str:
    time = parse_time(text)
    if time < trip.calls[0].arrival:
        # The feed's clock started again at midnight.
        time += DAY
    return format_time(max(0, time + shift), with_seconds=True)


def _refer_to_runs(table: Rows, runs: Mapping[str, Sequence[Trip]], day: ServiceDay) -> None:
    """A repeated trip is no longer listed. Its in-seat transfers pass to its runs, and other rows go."""
    columns = [n for n, column in enumerate(table.header) if column.endswith("trip_id")]
    listed, table.rows = table.rows, []
    for row in listed:
        if not any(row[n] in runs and runs[row[n]][0].template for n in columns):
            table.rows.append(row)
        elif (cells := dict(zip(table.header, row, strict=True))).get("transfer_type") == str(IN_SEAT):
            onward = {run.id for run in runs.get(cells.get("to_trip_id", ""), ())}
            for run in runs.get(cells.get("from_trip_id", ""), ()):
                if day.in_seat.get(run.id) in onward:
                    table.rows.append(
                        [*(cells | {"from_trip_id": run.id, "to_trip_id": day.in_seat[run.id]}).values()]
                    )


def _set_agency(agencies: Rows, routes: Rows, settings: FeedSettings) -> None:
    given = settings.agency
    if not agencies.rows:
        agencies.header, given = ["agency_id"], settings.operator
        agencies.rows = [[key] for key in sorted(set(routes.values("agency_id")))]
    for name, value in zip(("agency_name", "agency_url", "agency_timezone"), astuple(given), strict=True):
        for row in agencies.rows if value else ():
            row[agencies.column(name)] = value


def _set_positions(stops: Rows, day: ServiceDay, settings: FeedSettings) -> None:
    """Where the settings place a station, or the feed does not."""
    stations = {call.stop: call.station for trip in day.trips for call in trip.calls}
    for row, stop in zip(stops.rows, stops.values("stop_id"), strict=True):
        station = day.stations.get(stations.get(stop, stop))
        if station and (not station.position or fold(station.name) in settings.positions):
            for name, degrees in zip(
                ("stop_lat", "stop_lon"), settings.position(station) or (0, 0), strict=True
            ):
                row[stops.column(name)] = f"{degrees:.6f}"
