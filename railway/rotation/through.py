"""Through running: two trips of a feed that are one train."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from itertools import pairwise

from railway.gtfs import ServiceDay, Trip
from railway.gtfs.layout import Layout, lay_tracks
from railway.rotation.instance import Instance


def through_trips(instance: Instance, day: ServiceDay) -> dict[str, str]:
    """The trips that the feed links, and the trips of a block that go straight on within the turnaround."""
    through = {first: link.trip for first, link in day.links.items()}
    reached = set(through.values())
    layout = cache(lambda: lay_tracks(day))
    for trips in _blocks(day).values():
        for first, second in pairwise(trips):
            end, start = day.stations[first.destination].name, day.stations[second.origin].name
            if (
                first.id not in through
                and second.id not in reached
                and instance.place(end) == instance.place(start)
                and 0 <= second.departure - first.arrival <= instance.stations[end].turnaround
                and not _goes_back(first, second, layout)
            ):
                through[first.id] = second.id
    return through


def _blocks(day: ServiceDay) -> Mapping[str, list[Trip]]:
    """The runs of a repeated trip do not count: they all have its block, though many units work them."""
    blocks = defaultdict(list)
    for trip in day.trips:
        if trip.block and trip.template is None:
            blocks[trip.block].append(trip)
    return blocks


def _goes_back(first: Trip, second: Trip, layout: Callable[[], Layout]) -> bool:
    """An express may go back past stations at which the first trip called, so the tracks decide."""
    before, after = first.calls[-2].station, second.calls[1].station
    if before == after:
        return True
    ways = layout().ways
    return ways[before, first.destination][-2] == ways[second.origin, after][1]
