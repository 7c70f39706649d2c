"""What transfers.txt asks of the trips of a day: one vehicle for two of them, or time to change."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from railway.clock import DAY, MINUTE
from railway.gtfs.archive import Archive
from railway.gtfs.day import Link, Transfer, Trip
from railway.gtfs.table import Table, quoted

TIMED, LEAST_TIME, IN_SEAT, REBOARD = 1, 2, 4, 5

_LONGEST_TIMED_WAIT = 10 * MINUTE
_COLUMNS = (
    "transfer_type from_trip_id to_trip_id from_stop_id to_stop_id from_route_id to_route_id "
    "min_transfer_time"
)


class _Side(NamedTuple):
    """An empty trip or route means any."""

    trip: str
    stop: str
    route: str


class _Row(NamedTuple):
    kind: int
    arriving: _Side
    leaving: _Side
    least: int | None


def read_transfers(archive: Archive, trips: Sequence[Trip]) -> tuple[dict[str, Link], tuple[Transfer, ...]]:
    """`trips` come by departure."""
    runs: dict[str, list[Trip]] = defaultdict(list)
    for trip in trips:
        runs[trip.listed.id].append(trip)
    rows = list(dict.fromkeys(_rows(archive, runs))) if "transfers" in archive else []
    links = _links(archive, [row for row in rows if row.kind in (IN_SEAT, REBOARD)], trips, runs)
    return links, tuple(_timed([row for row in rows if row.kind in (TIMED, LEAST_TIME)], trips))


def _rows(archive: Archive, trips: dict[str, list[Trip]]) -> Iterator[_Row]:
    """A least time between two stops promises no connection, unless the row names both trips."""
    table = Table(archive, "transfers", "", _COLUMNS)
    for row in table:
        for kind, first, second, *rest, seconds in table.readings if table.damage else [row]:
            if not kind or any(trip and trip not in trips for trip in (first, second)):
                continue
            if first and second:
                number = table.whole("transfer_type", kind)
            elif kind.partition(".")[0] == str(TIMED):
                number = TIMED
            else:
                continue
            is_timed = seconds and number in (TIMED, LEAST_TIME)
            least = table.whole("min_transfer_time", seconds) if is_timed else None
            yield _Row(number, _Side(first, *rest[::2]), _Side(second, *rest[1::2]), least)


def _links(
    archive: Archive, rows: list[_Row], trips: Sequence[Trip], runs: dict[str, list[Trip]]
) -> dict[str, Link]:
    """Where trains split or join, the closest count."""
    rank = {trip.id: number for number, trip in enumerate(trips)}
    candidates = []
    for row in rows:
        onward = runs[row.leaving.trip]
        for run in runs[row.arriving.trip]:
            index = bisect_left(onward, run.arrival, key=lambda trip: trip.departure)
            if index < len(onward) and rank[run.id] < rank[onward[index].id]:
                candidates.append(
                    (onward[index].departure - run.arrival, run.id, onward[index].id, row.kind, row)
                )
            # A trip that leaves long before the other arrives is that of the next service day.
            elif index == len(onward) and 0 <= (wait := onward[0].departure + DAY - run.arrival) < DAY // 2:
                candidates.append((wait, run.id, onward[0].id, row.kind, row))
    links: dict[str, Link] = {}
    reached, used = set(), set()
    for _, first, second, kind, row in sorted(candidates, key=itemgetter(0, 1, 2, 3)):
        if first not in links and second not in reached:
            links[first] = Link(second, in_seat=kind == IN_SEAT)
            reached.add(second)
            used.add((row.arriving.trip, row.leaving.trip))
    for first, second in sorted({(row.arriving.trip, row.leaving.trip) for row in rows} - used):
        treatment = "Not kept, as one unit cannot split, join or leave before it arrives"
        archive.flaws.note(treatment, "link between trips", f"from {quoted(first)} to {quoted(second)}")
    return links


def _timed(rows: list[_Row], trips: Sequence[Trip]) -> Iterator[Transfer]:
    """From each arrival to the next departure of the trip that a row names, or of each other route."""
    stops = {side.stop for row in rows for side in (row.arriving, row.leaving)}
    arrivals: dict[str, list[tuple[int, Trip]]] = defaultdict(list)
    departures: dict[str, list[tuple[int, Trip]]] = defaultdict(list)
    for trip in trips if rows else ():
        for call in trip.calls:
            for stop in stops & {call.stop, call.station} if call.served else ():
                if call is not trip.calls[0]:
                    arrivals[stop].append((call.arrival, trip))
                if call is not trip.calls[-1]:
                    departures[stop].append((call.departure, trip))
    for row in rows:
        leaving = sorted(_on(row.leaving, departures), key=itemgetter(0))
        is_named = bool(row.arriving.trip and row.leaving.trip)
        for arrival, first in _on(row.arriving, arrivals):
            served = set() if is_named else {first.route.id}
            for departure, second in leaving[bisect_left(leaving, arrival, key=itemgetter(0)) :]:
                wait = departure - arrival
                if wait > (row.least or 0) + _LONGEST_TIMED_WAIT and not is_named:
                    break
                if second.route.id not in served and (is_named or wait >= (row.least or 0)):
                    served.add(second.route.id)
                    # With no least time stated, the feed's own wait is the only one known to be enough.
                    yield Transfer(first.id, second.id, 0 if row.least is None else max(0, wait - row.least))


def _on(side: _Side, calls: dict[str, list[tuple[int, Trip]]]) -> Iterator[tuple[int, Trip]]:
    for time, trip in calls[side.stop]:
        if side.trip in ("", trip.listed.id) and side.route in ("", trip.route.id):
            yield time, trip
