"""A timetable as arrivals and departures, for CSV and xlsx."""

from collections.abc import Iterator

from railway.gtfs import Call
from railway.timetable.network import Network
from railway.timetable.own_rules import sentences
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from reports.passengers import Line, Working, both_ways
from reports.sheets import Cell, Sheet
from reports.timetable.lines import map_corridors
from reports.timetable.presentation import Presentation
from reports.timetable.visits import Visit, train_name, trips, visits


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


def lines_and_workings(
    network: Network, timetable: Timetable, presentation: Presentation
) -> tuple[list[Line], list[Working]]:
    """For the passenger timetable."""

    def call(visit: Visit) -> Call:
        arrival, departure = map(presentation.seconds, (visit.arrival, visit.departure))
        return Call(network.label(visit.station), arrival, departure, visit.stops)

    trains = enumerate(timetable.trains, 1)
    workings = [
        Working(train_name(number, train), list(map(call, visits(train)))) for number, train in trains
    ]
    return list(both_ways(map_corridors(network))), workings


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
