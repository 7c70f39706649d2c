"""A timetable as GTFS: each train is a block of trips."""

from railway.gtfs import Call, Route, Trip
from railway.timetable.network import Network
from railway.timetable.plan import Timetable, Train
from railway.words import counted, listed
from reports.gtfs.writer import feed_bytes
from reports.timetable.presentation import Presentation, feed_stations
from reports.timetable.visits import trips


def timetable_feed(network: Network, timetable: Timetable, presentation: Presentation) -> bytes:
    trains = enumerate(timetable.trains, 1)
    blocks = {f"train-{number}": _block(number, train, presentation) for number, train in trains}
    return feed_bytes(feed_stations(network), blocks, presentation.feed)


def idle_notes(timetable: Timetable) -> list[str]:
    """GTFS cannot hold a train that takes nobody anywhere."""
    idle = [
        number
        for number, train in enumerate(timetable.trains, 1)
        if not _block(number, train, Presentation())
    ]
    if not idle:
        return []
    return [
        f"GTFS: no block for {counted(len(idle), 'train')} ({listed(idle)}) with no trip between two stops."
    ]


def _block(number: int, train: Train, presentation: Presentation) -> list[Trip]:
    route = Route(train.type, train.type.capitalize(), presentation.feed.route_type)
    block = []
    for count, trip in enumerate(trips(train), 1):
        calls = [
            Call(
                str(visit.station), presentation.seconds(visit.arrival), presentation.seconds(visit.departure)
            )
            for visit in trip
            if visit.stops
        ]
        if len(calls) > 1:
            # The wait between two trips belongs to neither, or they would overlap.
            calls[0] = calls[0]._replace(arrival=calls[0].departure)
            calls[-1] = calls[-1]._replace(departure=calls[-1].arrival)
            block.append(Trip(f"train-{number}-trip-{count}", route, tuple(calls)))
    return block
