"""Small synthetic feeds, written for one test."""

import csv
import io
import zipfile

from railway.clock import format_time
from tests.support import MAPS

EXAMPLE = MAPS / "feed"
MONDAY = "2026-03-02"

_DEGREES_A_KILOMETRE = 1 / 111.2


def example():
    """The tables of the example feed, by file name."""
    return {file.name: file.read_text() for file in EXAMPLE.iterdir()}


def edited(name, old, new):
    tables = example()
    assert old in tables[name]
    return tables | {name: tables[name].replace(old, new)}


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", **dialect).writerows(rows)
    return text.getvalue()


def zipped(path, tables, folder=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in tables.items():
            archive.writestr(folder + name, content)
    return path


def running(trips, places=None):
    """The tables for trips given as (stations, minute at each); `places` are (x, y) in kilometres."""
    stops = [["stop_id", "stop_name", "stop_lat", "stop_lon"]]
    for station in sorted({station for stations, _ in trips for station in stations}):
        x, y = places[station] if places else (None, None)
        stops.append(
            [station, station, *([y * _DEGREES_A_KILOMETRE, 9 + x * _DEGREES_A_KILOMETRE] if places else "")]
        )
    calls = [["trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"]]
    for trip, (stations, minutes) in enumerate(trips):
        for sequence, (station, minute) in enumerate(zip(stations, minutes, strict=True)):
            calls.append([trip, station, sequence, *[format_time(round(60 * minute), with_seconds=True)] * 2])
    return {
        "stops.txt": as_csv(stops),
        "stop_times.txt": as_csv(calls),
        "routes.txt": "route_id,route_type\nr,2\n",
        "trips.txt": "trip_id,route_id,service_id\n" + "".join(f"{n},r,s\n" for n in range(len(trips))),
        "calendar_dates.txt": "service_id,date,exception_type\ns,20260302,1\n",
    }


def with_columns(tables, name, **columns):
    """The tables, with these columns of one of them set, a value for each row."""
    rows = list(csv.DictReader(tables[name].splitlines()))
    for column, values in columns.items():
        for row, value in zip(rows, values, strict=True):
            row[column] = value
    return tables | {name: as_csv([rows[0], *(row.values() for row in rows)])}


def appended(tables, name, rows):
    return tables | {name: tables.get(name, "") + rows}
