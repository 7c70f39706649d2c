"""Reasons for having no timetable that take arithmetic, not search.

Assumes of a train: it takes up one platform or one track. A single track holds one train for both directions.
Assumes of a passenger: no journey is quicker than `Quickest` says, and one from the last fixed window ends
within the horizon.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import chain, pairwise

from encoding.timetable.demands import Demand, demands
from encoding.timetable.travel import NEVER, Quickest
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters
from railway.words import counted, listed, some_of

_NAMES_SHOWN = 6


class Obstacle(StrEnum):
    NO_TRAIN = "no train"
    NO_ROOM = "more trains than places"
    NO_TRACK = "a station out of reach"
    TOO_SLOW = "the quickest journey"
    HORIZON = "no room in the last window"


@dataclass(frozen=True)
class Cause:
    """`pair` is a journey that cannot be made, if there is one. `entry` is that of its demand."""

    obstacle: Obstacle
    text: str
    pair: tuple[int, int] | None = None
    entry: int = 0


def structural_causes(network: Network, parameters: Parameters, quickest: Quickest) -> list[Cause]:
    journeys = (_journeys(network, parameters, quickest, demand) for demand in demands(network, parameters))
    return [*_fleet(network, parameters), *chain.from_iterable(journeys)]


def _fleet(network: Network, parameters: Parameters) -> Iterator[Cause]:
    if parameters.trains == 0:
        yield Cause(Obstacle.NO_TRAIN, "There is no train: give --slow or --fast.", (1, 2))
    if parameters.trains > network.room:
        tracks = len(network.durations) - len(network.single_tracks)
        platforms = counted(network.room - tracks, "platform")
        yield Cause(
            Obstacle.NO_ROOM,
            f"There are {parameters.trains} trains but only {network.room} places for them: "
            f"{platforms} + {counted(tracks, 'track' if network.single_tracks else 'segment')}.",
        )


def _journeys(
    network: Network, parameters: Parameters, quickest: Quickest, demand: Demand
) -> Iterator[Cause]:
    """What stops the longest of the quickest journeys."""
    origin, destination, minutes = quickest.longest(parameters, demand.stations)
    pair = origin, destination
    last_start = demand.fixed[-1]
    room = parameters.time_slot - 1 - last_start
    if demand.entry:
        if demand.duration < minutes < NEVER:
            journey = _quickest_journey(network, parameters, quickest, pair)
            text = f"{journey}, but service {demand.entry} allows only {demand.duration}."
            yield Cause(Obstacle.TOO_SLOW, text, pair, demand.entry)
    elif minutes == NEVER:
        row = quickest.minutes_from(origin, parameters)
        lost = [network.label(station) for station in network.numbers if row[station] == NEVER]
        names = listed(lost) if len(lost) <= _NAMES_SHOWN else some_of(lost, _NAMES_SHOWN - 1)
        text = f"{names} cannot be reached from {network.label(origin)}: no track leads there."
        yield Cause(Obstacle.NO_TRACK, text, pair)
    elif minutes > parameters.duration:
        journey = _quickest_journey(network, parameters, quickest, pair)
        yield Cause(Obstacle.TOO_SLOW, f"{journey}, but only {parameters.duration} are allowed.", pair)
    elif minutes > room:
        text = (
            f"{_quickest_journey(network, parameters, quickest, pair)}, but the last window starts at minute "
            f"{last_start}, only {room} before the last minute, {parameters.time_slot - 1}. "
            "The end of the horizon is the cause; --open-end drops such windows."
        )
        yield Cause(Obstacle.HORIZON, text, pair)


def _quickest_journey(
    network: Network, parameters: Parameters, quickest: Quickest, pair: tuple[int, int]
) -> str:
    origin, destination = pair
    minutes = quickest.minutes_from(origin, parameters)[destination]
    subject = f"The quickest journey from {network.label(origin)} to {network.label(destination)}"
    travel = quickest.travel(parameters.fast > 0)
    if minutes < travel.minutes_from(origin)[destination]:
        return f"{subject} takes at least {minutes} minutes, changes of train included"
    path = travel.path(origin, destination)
    terms = [f"{sum(network.durations[Segment(*hop)] for hop in pairwise(path))} running"]
    if stops := [station for station in path[1:-1] if travel.crossing[station]]:
        where = listed(map(network.label, stops)) if len(stops) <= _NAMES_SHOWN else f"{len(stops)} stations"
        terms.append(f"{sum(travel.crossing[station] for station in stops)} stopping in {where}")
    return f"{subject} takes {minutes} minutes ({' + '.join(terms)} + 1 to arrive)"
