"""The calls of trips, in order and with every time filled in."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from railway.clock import DAY, format_time
from railway.gtfs.archive import Archive
from railway.gtfs.day import Call, Station, kilometres, times_between
from railway.gtfs.table import Table, quoted

MAX_CALLS = 2_000_000

_NOBODY = "1"


class _Row(NamedTuple):
    sequence: int
    line: int
    stop: str
    times: tuple[int, int] | None
    served: bool
    travelled: str


class StopTimes:
    """The rows of the `wanted` trips. `wrapped` gathers the trips whose clock starts again at midnight."""

    def __init__(
        self, archive: Archive, wanted: Collection[str], trips: Collection[str], stops: Collection[str]
    ) -> None:
        self._table = table = Table(
            archive,
            "stop_times",
            "trip_id stop_id stop_sequence arrival_time departure_time",
            "pickup_type drop_off_type shape_dist_traveled",
        )
        self._rows: dict[str, list[_Row]] = {trip: [] for trip in wanted}
        self.wrapped: list[str] = []
        self._checkpoint = archive.checkpoint
        orphans: dict[str, list[tuple[int, str]]] = defaultdict(list)
        kept = 0
        for cells in table:
            if table.damage and any(reading[0] in self._rows for reading in table.readings):
                raise table.damage
            if (rows := self._rows.get(cells[0])) is None:
                if cells[0] not in trips and not table.damage:
                    orphans[cells[0]].append((table.line, cells[2]))
                continue
            if cells[1] not in stops:
                raise table.unknown("stop_id", cells[1], "stops.txt")
            if (kept := kept + 1) > MAX_CALLS:
                raise table.error(f"over the limit of {MAX_CALLS:,} calls a day. Choose routes with --route.")
            rows.append(self._read(cells))
        if orphans:
            self._refuse_misspelt(orphans)

    def _refuse_misspelt(self, orphans: Mapping[str, list[tuple[int, str]]]) -> None:
        """Rows of an unlisted trip matter if a wanted trip has none, or if they fit the one beside them."""
        trip_on = {row.line: rows for rows in self._rows.values() for row in rows}
        lacking = not all(self._rows.values())
        for trip, found in orphans.items():
            error = self._table.unknown("trip_id", trip, "trips.txt", found[0][0])
            numbers = {sequence.lstrip("0") for _, sequence in found}
            beside = (trip_on[near] for line, _ in found for near in (line - 1, line + 1) if near in trip_on)
            if lacking or any(
                numbers.isdisjoint(str(row.sequence).lstrip("0") for row in rows) for rows in beside
            ):
                raise error
            self._table.flaws.defer(error)

    def _read(self, cells: list[str]) -> _Row:
        _, stop, sequence, arrival, departure, pickup, drop_off, travelled = cells
        table, times = self._table, None
        if arrival or departure:
            first = table.time("arrival_time" if arrival else "departure_time", arrival or departure)
            times = first, first if departure in ("", arrival) else table.time("departure_time", departure)
        served = not pickup == drop_off == _NOBODY
        return _Row(table.whole("stop_sequence", sequence), table.line, stop, times, served, travelled)

    def stops(self) -> set[str]:
        return {row.stop for rows in self._rows.values() for row in rows}

    def calls(self, trip: str, stations: Mapping[str, Station]) -> tuple[Call, ...]:
        """`stations` holds the station of each stop. Two calls in a row at one station become one."""
        self._checkpoint()
        rows = self._in_order(trip)
        times = self._given_times(trip, rows)
        for start, end in pairwise(list(times)):
            if end > start + 1:
                guessed = times_between(
                    times[start][1], times[end][0], self._lengths(rows[start : end + 1], stations)
                )
                times.update((index, (time, time)) for index, time in enumerate(guessed, start + 1))
        calls: list[Call] = []
        for index, row in enumerate(rows):
            call = Call(stations[row.stop].id, *times[index], row.served, row.stop)
            if calls and calls[-1].station == call.station:
                calls[-1] = calls[-1]._replace(
                    departure=call.departure, served=calls[-1].served or row.served
                )
            else:
                calls.append(call)
        return tuple(calls)

    def _in_order(self, trip: str) -> list[_Row]:
        rows: list[_Row] = []
        for row in sorted(self._rows[trip]):
            if not rows or rows[-1].sequence != row.sequence:
                rows.append(row)
            elif rows[-1] == row._replace(line=rows[-1].line):
                self._table.repeated(row.line)
            else:
                problem = f"trip {quoted(trip)} has stop_sequence {row.sequence} on line {rows[-1].line} too."
                raise self._table.error(f"{problem} Number its stops in rising order.", row.line)
        return rows

    def _lengths(self, rows: Sequence[_Row], stations: Mapping[str, Station]) -> list[float]:
        """The stretches between these stops: as the feed measures them, or as the crow flies, or alike."""
        marks = []
        for row in rows:
            if row.travelled:
                self._table.line = row.line
                marks.append(self._table.decimal("shape_dist_traveled", row.travelled))
        if len(marks) == len(rows) and marks == sorted(marks) and 0 < marks[-1] - marks[0] < 1e12:
            return [end - start for start, end in pairwise(marks)]
        positions = [position for row in rows if (position := stations[row.stop].position)]
        if len(positions) == len(rows):
            return [kilometres(start, end) for start, end in pairwise(positions)]
        return [1] * (len(rows) - 1)

    def _given_times(self, trip: str, rows: Sequence[_Row]) -> dict[int, tuple[int, int]]:
        for row in (*rows[:1], *rows[-1:]):
            if row.times is None:
                problem = f"trip {quoted(trip)} has no time here. Its first and last stops need one."
                raise self._table.error(problem, row.line)
        given, latest = {}, 0
        for index, row in enumerate(rows):
            if row.times:
                arrival = self._no_earlier(trip, row, row.times[0], latest)
                latest = self._no_earlier(trip, row, row.times[1], arrival)
                given[index] = arrival, latest
        return given

    def _no_earlier(self, trip: str, row: _Row, time: int, latest: int) -> int:
        if time >= latest:
            return time
        if latest <= time + DAY < latest + DAY // 4:
            self.wrapped.append(trip)
            return time + DAY
        step = f"from {format_time(latest)} to {format_time(time)}"
        raise self._table.error(f"trip {quoted(trip)} goes back in time, {step}. Mend the times.", row.line)
