"""Closed routes, on which trains follow one another a period apart."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from encoding.timetable.rules import longest_stay
from encoding.timetable.travel import Quickest
from encoding.timetable.turning import Turning
from optimizer import spend
from railway.timetable.network import Network, Place, Segment
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable, Train


class Call(NamedTuple):
    """A stop. Beyond the least, the train spends `hold` minutes on the way in and `wait` in the station."""

    station: int
    hold: int = 0
    wait: int = 0


class Hop(NamedTuple):
    """From one stop to the next. `stops` are those that a train cannot avoid on the way."""

    minutes: int
    segments: tuple[Segment, ...]
    stops: tuple[Call, ...]
    most_hold: int


class Route(NamedTuple):
    """Its lap lasts exactly `trains` periods. Only an `express` passes stations, and needs fast trains."""

    express: bool
    trains: int
    calls: tuple[Call, ...]
    arrivals: tuple[int, ...]


def trains_on(routes: Sequence[Route], express_only: bool = False) -> int:
    return sum(route.trains for route in routes if route.express >= express_only)


def turning_points(calls: Sequence[Call]) -> list[int]:
    """The indices of the calls after which a train goes back the way that it came."""
    count = len(calls)
    return [index for index in range(count) if calls[index - 1][0] == calls[(index + 1) % count][0]]


class Hops(dict[tuple[int, int], Hop]):
    """The quickest hops for one type of train, worked out when first needed."""

    def __init__(self, parameters: Parameters, quickest: Quickest, express: bool) -> None:
        self._travel = quickest.travel(express)
        self._delay_limit = parameters.delay_limit
        self._horizon = parameters.time_slot

    def __missing__(self, ends: tuple[int, int]) -> Hop:
        path = self._travel.path(*ends)
        segments = tuple(Segment(*pair) for pair in pairwise(path))
        stops = tuple(Call(station) for station in path[1:-1] if self._travel.crossing[station])
        last = self._travel.running[segments[-1]] if segments else 0
        most_hold = self._horizon * bool(segments)
        if self._delay_limit is not None:
            most_hold = longest_stay(last, self._delay_limit) - last
        self[ends] = Hop(
            sum(self._travel.running[segment] for segment in segments), segments, stops, most_hold
        )
        return self[ends]


class Layout:
    """What all the routes of one plan share."""

    def __init__(self, network: Network, parameters: Parameters, quickest: Quickest, period: int) -> None:
        self.network = network
        self.parameters = parameters
        self.quickest = quickest
        self.period = period
        self.dwell = max(1, parameters.time_wait)
        self.hops = [Hops(parameters, quickest, express) for express in (False, True)]
        self.turning = Turning(network, parameters)

    def joined(self, express: bool, calls: Sequence[Call]) -> tuple[list[Call], int]:
        """A closed walk through the calls, with the stops that it cannot avoid, and its minutes.

        With a turnaround it runs on to where it may turn, if there is such a place, and waits there.
        """
        walk, minutes = self._through(express, calls)
        if self.parameters.turnaround is None:
            return walk, minutes
        spend(6 * len(walk))
        turns = {index: ways for index, *ways in self._turns(express, walk)}
        extended = []
        for index, call in enumerate(walk):
            extended.append(call)
            if index in turns:
                extended += [Call(segment.end) for segment in self.turning.between(*turns[index]) or ()]
        walk, minutes = self._through(express, extended)
        for index, came, back in self._turns(express, walk):
            more = max(0, (self.turning.least_stop(came, back) or 0) - self.dwell - walk[index].wait)
            walk[index], minutes = walk[index]._replace(wait=walk[index].wait + more), minutes + more
        return walk, minutes

    def _turns(self, express: bool, walk: Sequence[Call]) -> Iterator[tuple[int, Segment, Segment]]:
        """The calls at which the train goes back, each with the segments before and after it."""
        hops = self.hops[express]
        for index, call in enumerate(walk if len(walk) > 1 else ()):
            came = hops[walk[index - 1].station, call.station].segments[-1]
            onward = hops[call.station, walk[(index + 1) % len(walk)].station].segments[0]
            if onward == came.reverse:
                yield index, came, onward

    def bad_turns(self, route: Route) -> list[int]:
        """The calls at which a train of the route turns where it may not, or too soon."""
        if self.parameters.turnaround is None:
            return []
        stops = ((i, self.turning.least_stop(*ways)) for i, *ways in self._turns(route.express, route.calls))
        return [index for index, stop in stops if stop is None or stop > self.dwell + route.calls[index].wait]

    def _through(self, express: bool, calls: Sequence[Call]) -> tuple[list[Call], int]:
        hops, dwell = self.hops[express], self.dwell
        walk: list[Call] = []
        minutes, here = 0, calls[-1][0]
        first = 0
        for call in calls:
            station, hold, wait = call
            if station == here:
                continue
            running, _, stops, most_hold = hops[here, station]
            if stops:
                first = first if walk else len(stops)
                walk += stops
            if hold > most_hold:
                call, hold = Call(station, 0, wait), 0
            walk.append(call)
            minutes += running + hold + wait
            here = station
        if not walk:
            return [Call(here)], dwell
        return walk[first:] + walk[:first], minutes + dwell * len(walk)

    def route(self, express: bool, trains: int, walk: Sequence[Call], start: int) -> Route:
        """The route whose train reaches the first call of a joined walk at minute `start`."""
        hops, dwell = self.hops[express], self.dwell
        minute = start % self.period
        arrivals = [minute]
        for (here, _, wait), (there, hold, _) in pairwise(walk):
            minute += dwell + wait + hops[here, there][0] + hold
            arrivals.append(minute)
        return Route(express, trains, tuple(walk), tuple(arrivals))

    def stays(self, route: Route) -> Iterator[tuple[Place, int]]:
        """Each place of a lap, from the first call, and the minutes spent there."""
        hops, durations = self.hops[route.express], self.network.durations
        for (here, _, wait), (there, hold, _) in pairwise((*route.calls, route.calls[0])):
            yield here, self.dwell + wait
            for segment in hops[here, there].segments:
                yield segment, durations[segment] + (hold if segment.end == there else 0)

    def minutes(self, route: Route) -> int:
        """Of its calls and the ways between them."""
        return sum(minutes for _, minutes in self.stays(route))

    def segments(self, route: Route) -> list[Segment]:
        return [place for place, _ in self.stays(route) if isinstance(place, Segment)]

    def without_spare(self, route: Route) -> Route:
        """With no waits but those of its turns. Its lap may then be shorter than its periods."""
        walk, _ = self.joined(route.express, [Call(call.station) for call in route.calls])
        return self.route(route.express, route.trains, walk, 0)

    def track(self, place: Place) -> tuple[Hashable, int]:
        """What a train in this place holds, and how many minutes longer than it stays."""
        if isinstance(place, Segment) and self.network.is_single(place):
            return frozenset(place), 1
        return place, 0

    def busiest(self, routes: Sequence[Route]) -> int:
        """The minutes of each period for which the routes need the busiest track."""
        held: Counter[Hashable] = Counter()
        for route in routes:
            for segment in self.segments(route):
                track, longer = self.track(segment)
                held[track] += self.network.durations[segment] + longer
        return max(held.values(), default=0)

    def timetable(self, routes: Sequence[Route]) -> Timetable:
        """The routes, unrolled over the horizon. Fast trains go to the expresses, then to any route."""
        horizon, runs = self.parameters.time_slot, []
        for route in sorted(routes, key=lambda route: route.express):
            lap = [place for place, minutes in self.stays(route) for _ in range(minutes)]
            laps = lap * (horizon // len(lap) + 2)
            for rank in range(route.trains):
                first = (rank * self.period - route.arrivals[0]) % len(lap)
                runs.append(tuple(laps[first : first + horizon]))
        trains = (Train(number >= self.parameters.slow, run) for number, run in enumerate(runs))
        return Timetable(self.parameters, tuple(trains))
