"""A timetable as arrivals and departures, for CSV and xlsx."""

from collections.abc import Iterator
from itertools import pairwise

from railway.timetable.network import Network, Segment
from railway.timetable.own_rules import sentences
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from reports.sheets import Cell, Sheet
from reports.timetable.lines import map_corridors
from reports.timetable.presentation import Presentation
from reports.timetable.visits import Visit, train_name, trips, visits

_PASSES = "|"
_TRAINS_ON_A_SHEET = 1_000


def calls_sheet(network: Network, timetable: Timetable, presentation: Presentation) -> Sheet:
    """A row for each stop, train by train. A stop between two trips counts to the later one."""
    rows: list[list[Cell]] = []
    for number, train in enumerate(timetable.trains, 1):
        trip_of = {visit: count for count, trip in enumerate(trips(train), 1) for visit in trip}
        for visit, trip in trip_of.items():
            if visit.stops:
                times = presentation.time(visit.arrival), presentation.time(visit.departure)
                rows.append([number, train.type, trip, network.label(visit.station), *times])
    return Sheet("Stops", ["Train", "Type", "Trip", "Station", "Arrival", "Departure"], rows)


def line_sheets(network: Network, timetable: Timetable, presentation: Presentation) -> Iterator[Sheet]:
    """The printed form, for each corridor and direction: stations downwards, a column for each run."""
    numbers = {network.label(number): number for number in network.numbers}
    paths = {train_name(number, train): visits(train) for number, train in enumerate(timetable.trains, 1)}
    for count, corridor in enumerate(map_corridors(network), 1):
        out = [numbers[name] for name, _ in corridor]
        for direction, line in (("out", out), ("back", out[::-1])):
            runs = [(name, run) for name, path in paths.items() for run in _runs(path, line)]
            runs.sort(key=lambda named: _at_the_top(named[1], network, line))
            for page, first in enumerate(range(0, len(runs), _TRAINS_ON_A_SHEET), 1):
                shown = runs[first : first + _TRAINS_ON_A_SHEET]
                yield Sheet(
                    f"Line {count} {direction}" + (f" {page}" if page > 1 else ""),
                    ["Station", "", *(name for name, _ in shown)],
                    list(_rows(network, line, [run for _, run in shown], presentation)),
                )


def operating_sheets(network: Network, parameters: Parameters) -> Iterator[Sheet]:
    """Where trains can turn and cannot cross, if the timetable has to mind that."""
    turning = sorted(network.turning_places) if parameters.turnaround else []
    rows: list[list[Cell]] = [
        ["Trains can turn back", network.label(n), parameters.turnaround] for n in turning
    ]
    rows += [
        ["Single track", f"{network.label(start)} ↔ {network.label(end)}", None]
        for start, end in sorted(network.single_tracks)
    ]
    rows += [[sentence, None, None] for sentence in sentences(network, parameters.rules)]
    if rows:
        yield Sheet("Operating rules", ["Rule", "Place", "Turnaround (minutes)"], rows)


def _runs(path: list[Visit], line: list[int]) -> Iterator[dict[int, Visit]]:
    """Each unbroken run of a train down a line, as its visits by their place on the line."""
    places = {step: place for place, step in enumerate(pairwise(line))}
    run: dict[int, Visit] = {}
    for start, end in pairwise(path):
        place = places.get((start.station, end.station))
        if run and place != max(run):
            yield run
            run = {}
        if place is not None:
            run |= {place: start, place + 1: end}
    if run:
        yield run


def _at_the_top(run: dict[int, Visit], network: Network, line: list[int]) -> int:
    """When a run that joins the line further down would have left its first station."""
    place = min(run)
    return run[place].departure - sum(
        network.durations.get(Segment(*s), 0) for s in pairwise(line[: place + 1])
    )


def _rows(
    network: Network, line: list[int], runs: list[dict[int, Visit]], presentation: Presentation
) -> Iterator[list[Cell]]:
    def cell(run: dict[int, Visit], place: int, neighbour: int) -> Cell:
        """The arrival from the place above, or the departure to the one below."""
        if place not in run or neighbour not in run:
            return None
        if not run[place].stops:
            return _PASSES
        return presentation.time(run[place].arrival if neighbour < place else run[place].departure)

    for place, station in enumerate(line):
        for event, neighbour in (("arr", place - 1), ("dep", place + 1)):
            if 0 <= neighbour < len(line):
                yield [network.label(station), event, *(cell(run, place, neighbour) for run in runs)]
