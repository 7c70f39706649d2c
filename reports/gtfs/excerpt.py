"""A plan of a feed as that feed's own rows, with new blocks and new times, for its one date."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace
from itertools import product
from typing import NamedTuple

from railway.clock import DAY, format_time, parse_time
from railway.files import PathLike, fold
from railway.gtfs import ServiceDay, Trip
from railway.gtfs.calendar import WEEKDAYS
from railway.gtfs.excerpt import Rows, read_excerpt
from railway.gtfs.transfers import IN_SEAT, REBOARD
from reports.gtfs.settings import FeedSettings
from reports.gtfs.writer import zip_bytes

# The tables that translations.txt can refer to, each with the column that its `record_id` names.
_TRANSLATED = {
    "agency": "agency_id",
    "stops": "stop_id",
    "routes": "route_id",
    "trips": "trip_id",
    "stop_times": "trip_id",
    "pathways": "pathway_id",
    "attributions": "attribution_id",
}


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
    if "translations" in tables:
        _translate_what_is_left(tables, runs)
    _set_agency(tables.setdefault("agency", Rows([])), tables["routes"], settings)
    _set_positions(tables["stops"], day, settings)
    first, last = settings.period or (day.date, day.date)
    _set_date(tables, first if first == last else day.date)
    return zip_bytes(
        {name: [table.header, *table.rows] for name, table in sorted(tables.items()) if table.rows}
    )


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
    """A repeated trip is no longer listed, so its rows pass to its runs, or to those that meet."""
    columns = [column for column in table.header if column.endswith("trip_id")]
    linked = {(first, link.trip) for first, link in day.links.items()}
    timed = {(transfer.first, transfer.second) for transfer in day.transfers}
    listed, table.rows = table.rows, []
    for row in listed:
        cells = dict(zip(table.header, row, strict=True))
        named = {column: runs[cells[column]] for column in columns if cells[column] in runs}
        if not any(trips[0].template for trips in named.values()):
            table.rows.append(row)
            continue
        meeting = linked if cells.get("transfer_type") in (str(IN_SEAT), str(REBOARD)) else timed
        for chosen in product(*named.values()):
            ids = dict(zip(named, (run.id for run in chosen), strict=True))
            if len(ids) == 1 or (ids.get("from_trip_id"), ids.get("to_trip_id")) in meeting:
                # The copies cannot share the row's own id.
                table.rows.append(
                    [*(cells | ids | dict.fromkeys(cells.keys() & {"attribution_id"}, "")).values()]
                )


def _translate_what_is_left(tables: Mapping[str, Rows], runs: Mapping[str, Sequence[Trip]]) -> None:
    table = tables["translations"]
    left = {name: set(tables.get(name, Rows([])).values(key)) for name, key in _TRANSLATED.items()}
    listed = list(zip(table.rows, table.values("table_name"), table.values("record_id"), strict=True))
    table.rows = []
    for row, name, record in listed:
        if record and _TRANSLATED.get(name) == "trip_id":
            place = table.column("record_id")
            table.rows += ([*row[:place], run.id, *row[place + 1 :]] for run in runs.get(record, ()))
        elif not record or name not in left or record in left[name]:
            table.rows.append(row)


def _set_date(tables: dict[str, Rows], date: datetime.date) -> None:
    """The blocks hold for one date, and the trips of other days are gone. Other services keep their days."""
    services, stamp = set(tables["trips"].values("service_id")), date.isoformat().replace("-", "")
    calendar, dates = (tables.setdefault(name, Rows([])) for name in ("calendar", "calendar_dates"))
    for table in (calendar, dates):
        rows = zip(table.rows, table.values("service_id"), strict=True)
        table.rows = [row for row, service in rows if service not in services]
    for service in sorted(services):
        days = {name: str(int(number == date.weekday())) for number, name in enumerate(WEEKDAYS)}
        calendar.add({"service_id": service, **days, "start_date": stamp, "end_date": stamp})
    info = tables.get("feed_info", Rows([]))
    for column in {"feed_start_date", "feed_end_date"}.intersection(info.header):
        for row in info.rows:
            row[info.column(column)] = stamp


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
