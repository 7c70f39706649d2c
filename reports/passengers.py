"""The timetable that passengers read: stations down, trains across, in clock times."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, islice, pairwise
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from railway.clock import MINUTE, format_time
from railway.gtfs.day import Call
from reports.sheets import Cell, Sheet

if TYPE_CHECKING:
    from reports.page import Section

_PASSES = "|"
_LONG_STOP = 3 * MINUTE
_TRAINS_ON_A_SHEET = 1_000
_TRAINS_IN_A_TABLE, _TABLES_A_LINE, _LINES_ON_A_PAGE = 14, 4, 24

_Run: TypeAlias = dict[int, Call]
"""The calls of a train on its way down a line, by their places on that."""


class Working(NamedTuple):
    """A train's calls in order, by the names of their stations. One that is not `served` is a pass."""

    name: str
    calls: Sequence[Call]


class Line(NamedTuple):
    """In one direction. A ring ends with its first station again."""

    name: str
    stations: Sequence[str]


def both_ways(corridors: Iterable[Sequence[tuple[str, float]]]) -> Iterator[Line]:
    for number, corridor in enumerate(corridors, 1):
        yield Line(f"Line {number} out", stations := [name for name, _ in corridor])
        yield Line(f"Line {number} back", stations[::-1])


def passenger_sheets(lines: Iterable[Line], workings: Sequence[Working]) -> Iterator[Sheet]:
    for line in lines:
        for page, sheet in enumerate(_parts(line, workings, _TRAINS_ON_A_SHEET), 1):
            yield Sheet(line.name + (f" {page}" if page > 1 else ""), sheet.headings, sheet.rows)


def passenger_section(lines: Iterable[Line], workings: Sequence[Working], remark: str = "") -> "Section":
    """In tables that fit a printed page."""
    from reports.page import Section, Table

    tables, lines = [], list(lines)
    is_cut = len(lines) > _LINES_ON_A_PAGE
    for line in lines[:_LINES_ON_A_PAGE]:
        parts = _parts(line, workings, _TRAINS_IN_A_TABLE)
        tables += [
            Table(s.headings, s.rows, s.name, is_timetable=True) for s in islice(parts, _TABLES_A_LINE)
        ]
        is_cut |= next(parts, None) is not None
    key = (
        f"{_PASSES} is a train that passes."
        if any(_PASSES in row[2:] for t in tables for row in t.rows)
        else ""
    )
    said = filter(None, [key, remark, "The .xlsx file has the other trains." if is_cut else ""])
    return Section("Passenger timetable", [" ".join(said), *tables] if tables else [])


def _parts(line: Line, workings: Sequence[Working], most: int) -> Iterator[Sheet]:
    runs = [(working.name, run) for working in workings for run in _runs(working.calls, line.stations)]
    seconds = [0] * len(line.stations)
    for _, run in runs:
        for (place, call), (later, following) in pairwise(run.items()):
            seconds[place + 1 : later + 1] = [(following.departure - call.departure) // (later - place)] * (
                later - place
            )
    # A train that joins further down stands where it would if it had left the top.
    since_the_top = list(accumulate(seconds))
    runs.sort(key=lambda named: named[1][min(named[1])].departure - since_the_top[min(named[1])])
    for first in range(0, len(runs), most):
        names, shown = zip(*runs[first : first + most], strict=True)
        title = f"{line.stations[0]} → {line.stations[-1]}"
        via = f" by {line.stations[1]}" if line.stations[0] == line.stations[-1] else ""
        yield Sheet(title + via, ["Station", "", *names], list(_rows(line.stations, shown)))


def _runs(calls: Sequence[Call], stations: Sequence[str]) -> Iterator[_Run]:
    """Each unbroken run down the line."""
    places = {station: place for place, station in reversed(list(enumerate(stations)))}
    run: _Run = {}
    for call, following in pairwise(calls):
        start, end = places.get(call.station), places.get(following.station)
        if end == 0 and start == len(stations) - 2 and stations[0] == stations[-1]:
            end = len(stations) - 1
        is_ring_backwards = start == 0 and end == len(stations) - 2 > 1 and stations[0] == stations[-1]
        if run and (start != max(run) or end is None or end < max(run)):
            yield run
            run = {}
        if start is not None and end is not None and start < end and not is_ring_backwards:
            run |= {start: call, end: following}
    if run:
        yield run


def _rows(stations: Sequence[str], runs: Sequence[_Run]) -> Iterator[list[Cell]]:
    """Departures. A station has its arrivals too if a train ends or waits there."""
    ends = [(min(run), max(run)) for run in runs]

    def cell(run: _Run, place: int, event: str) -> Cell:
        if place not in run or not run[place].served:
            return _PASSES
        return format_time(run[place].arrival if event == "arr" else run[place].departure)

    for place, station in enumerate(stations):
        if not any(place in run and run[place].served for run in runs):
            continue
        arriving = [first < place <= last for first, last in ends]
        leaving = [first <= place < last for first, last in ends]
        is_notable = any(
            arrives
            and (not leaves or (place in run and run[place].departure - run[place].arrival >= _LONG_STOP))
            for run, arrives, leaves in zip(runs, arriving, leaving, strict=True)
        )
        for event, taking_part, is_shown in (("arr", arriving, is_notable), ("dep", leaving, any(leaving))):
            if is_shown:
                cells = (
                    cell(run, place, event) if does else None
                    for run, does in zip(runs, taking_part, strict=True)
                )
                yield [station, event, *cells]
