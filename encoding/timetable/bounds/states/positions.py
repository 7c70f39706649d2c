"""Where a train can have been a minute earlier."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from encoding.timetable.bounds.states.moves import POSITION_BITS, Graph, Ints
from encoding.timetable.bounds.states.packed import MOST
from encoding.timetable.turning import Turning
from optimizer import spend
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters


class TooManyStates(Exception):
    """They would not fit in memory, or their numbers not in their bits."""


class Running(NamedTuple):
    """On a segment, which the train entered at least so many minutes `before`."""

    fast: bool
    place: Segment
    before: int


class Standing(NamedTuple):
    """In a station. For each segment that the train may have come by, the least minutes since it arrived."""

    fast: bool
    place: int
    arrivals: tuple[tuple[Segment, int], ...]


Position: TypeAlias = Running | Standing


class Positions:
    """They are numbered, with those of slow trains first. `since` is as in `Reach`."""

    def __init__(self, network: Network, asked: Parameters) -> None:
        if max(asked.window, asked.duration) >= MOST:
            raise TooManyStates
        self._network, self._asked, self._turning = network, asked, Turning(network, asked)
        self._entering = {
            station: [segment for segment in network.durations if segment.end == station]
            for station in network.numbers
        }
        numbers: dict[Position, int] = {}
        for fast, trains in ((False, asked.slow), (True, asked.fast)):
            queue = self._last(fast) if trains else []
            while queue:
                if (position := queue.pop()) not in numbers:
                    numbers[position] = len(numbers)
                    queue += self._earlier(position)
                if len(numbers) > 1 << POSITION_BITS:
                    raise TooManyStates
        self._numbers = numbers
        self.is_fast = np.array([position.fast for position in numbers])
        self.graph = self._graph()
        self.since = self._minutes_since()
        spend(20 * len(numbers))

    def at_the_end(self, fast: bool) -> list[int]:
        return [self._numbers[position] for position in self._last(fast) if position in self._numbers]

    def _minutes_since(self) -> Ints:
        """Breadth-first search from all stations at once."""
        graph = self.graph
        minutes = np.where(graph.place[:, None] == np.arange(len(self._network.stations)), 0, MOST)
        while ((nearer := minutes[graph.earlier].min(axis=1) + 1) < minutes).any():
            minutes = np.minimum(minutes, nearer)
            spend(10 + minutes.size // 20)
        return minutes

    def _graph(self) -> Graph:
        network = self._network
        steps = [[self._numbers[each] for each in self._earlier(position)] for position in self._numbers]
        ways = np.array([len(earlier) for earlier in steps])
        places = {place: index for index, place in enumerate([*network.numbers, *network.durations])}
        details = [
            (places[place], network.station(place).capacity, -1)
            if isinstance(place, int)
            else (places[place], 1, places[place.reverse] if network.is_single(place) else -1)
            for _, place, _ in self._numbers
        ]
        earlier = np.array([each + each[:1] * (ways.max() - len(each)) for each in steps])
        return Graph(earlier, ways, *np.array(details).T.copy())

    def _last(self, fast: bool) -> list[Position]:
        """A stay that the horizon cuts may be as short as it likes."""
        return [
            *(Standing(fast, at, tuple((came, 0) for came in ways)) for at, ways in self._entering.items()),
            *(Running(fast, segment, 0) for segment in self._network.durations),
        ]

    def _earlier(self, position: Position) -> Iterator[Position]:
        fast = position.fast
        if isinstance(position, Standing):
            yield position._replace(arrivals=tuple((came, max(0, n - 1)) for came, n in position.arrivals))
            yield from (self._ending(fast, came) for came, minutes in position.arrivals if not minutes)
        elif position.before:
            yield position._replace(before=position.before - 1)
        else:
            onward, station = position.place, position.place.start
            yield position
            stops = ((came, self._turning.least_stop(came, onward)) for came in self._entering[station])
            yield Standing(fast, station, tuple((came, stop - 1) for came, stop in stops if stop))
            if fast and not self._network.station(station).big:
                for came in self._entering[station]:
                    if not (self._asked.turnaround and came == onward.reverse):
                        yield self._ending(fast, came)

    def _ending(self, fast: bool, segment: Segment) -> Running:
        return Running(fast, segment, self._network.durations[segment] - 1)
