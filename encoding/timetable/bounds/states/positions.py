"""Where a train can have been a minute earlier.

A train that is late on a segment could as well move on a minute sooner, unless the place ahead is full. So
only timetables in which it is full are looked at. With several trains, that saves half of all moves.
"""

from collections.abc import Callable, Iterator
from itertools import repeat
from typing import NamedTuple, TypeAlias

import numpy as np

from encoding.timetable.bounds.states.moves import MOST_TRAINS, Graph, Ints
from encoding.timetable.bounds.states.packed import MOST
from encoding.timetable.track import Track
from optimizer import spend
from railway.timetable.network import Segment
from railway.timetable.parameters import Parameters

_MOST_POSITIONS = 1_024


class TooManyStates(Exception):
    """They would not fit in memory, or their numbers not in their bits."""


class Running(NamedTuple):
    """On a segment, which the train entered so many minutes `before`."""

    fast: bool
    place: Segment
    before: int


class Held(NamedTuple):
    """On a segment for longer than its running time."""

    fast: bool
    place: Segment


class Standing(NamedTuple):
    """In a station. For each segment that the train may have come by, the least minutes since it arrived."""

    fast: bool
    place: int
    arrivals: tuple[tuple[Segment, int], ...]


Position: TypeAlias = Running | Held | Standing


class _Way(NamedTuple):
    """To an `earlier` position, perhaps only if the place of another is `full` in that minute."""

    earlier: Position
    full: Position | None = None


class Positions:
    """They are numbered, with those of slow trains first. `since` is as in `Reach`."""

    def __init__(self, track: Track, asked: Parameters) -> None:
        if not 0 < asked.trains <= MOST_TRAINS:
            raise TooManyStates
        self._network, self._asked, self._track = track.network, asked, track
        numbers: dict[Position, int] = {}
        for fast, trains in ((False, asked.slow), (True, asked.fast)):
            queue = self._last(fast) if trains else []
            while queue:
                if (position := queue.pop()) not in numbers:
                    numbers[position] = len(numbers)
                    queue += [way.earlier for way in self._earlier(position)]
                if len(numbers) > _MOST_POSITIONS:
                    raise TooManyStates
        self._numbers = numbers
        self.is_fast = np.array([position.fast for position in numbers])
        self.places = [position.place for position in numbers]
        self.next_station = np.array([(p if isinstance(p, int) else p.end) - 1 for p in self.places])
        self.graph = self._graph(self._earlier)
        self.since = self._minutes_since()
        spend(20 * len(numbers))

    def at_the_end(self, fast: bool) -> list[int]:
        return [self._numbers[position] for position in self._last(fast) if position in self._numbers]

    def graphs(self) -> Iterator[Graph]:
        """For each minute from the last. A train that ends on a segment may have entered it at any time."""
        yield self._graph(self._at_rest)
        yield from repeat(
            self._graph(self._still_running), max(self._network.durations.values(), default=1) - 1
        )
        yield from repeat(self.graph)

    def _minutes_since(self) -> Ints:
        """Breadth-first search from all stations at once."""
        graph = self.graph
        minutes = np.where(graph.place[:, None] == np.arange(len(self._network.stations)), 0, MOST)
        while ((nearer := minutes[graph.earlier].min(axis=1) + 1) < minutes).any():
            minutes = np.minimum(minutes, nearer)
            spend(10 + minutes.size // 20)
        return minutes

    def _graph(self, ways_from: Callable[[Position], Iterator[_Way]]) -> Graph:
        network, numbers = self._network, self._numbers
        steps = [
            [(numbers[earlier], numbers[full] if full else -1) for earlier, full in ways_from(position)]
            for position in numbers
        ]
        ways = np.array([len(earlier) for earlier in steps])
        places = {place: index for index, place in enumerate([*network.numbers, *network.durations])}
        details = [
            (places[place], network.station(place).capacity, -1)
            if isinstance(place, int)
            else (places[place], 1, places[place.reverse] if network.is_single(place) else -1)
            for place in self.places
        ]
        padded = np.array([each + each[:1] * (ways.max() - len(each)) for each in steps])
        earlier, full = np.moveaxis(padded, 2, 0).copy()
        place, room, opposite = np.array(details).T.copy()
        return Graph(earlier, full, ways, place, room, opposite, (len(steps) - 1).bit_length())

    def _last(self, fast: bool) -> list[Position]:
        """A stay that the horizon cuts may be as short as it likes."""
        return [
            *(self._anyhow_in(fast, station) for station in self._network.numbers),
            *(Running(fast, segment, 0) for segment in self._network.durations),
        ]

    def _anyhow_in(self, fast: bool, station: int) -> Standing:
        return Standing(fast, station, tuple((came, 0) for came in self._network.entering[station]))

    def _at_rest(self, position: Position) -> Iterator[_Way]:
        """In the last minute trains are where they end."""
        yield _Way(position)
        if isinstance(position, Running) and self._asked.trains > 1:
            fast, segment, _ = position
            yield _Way(Held(fast, segment), self._anyhow_in(fast, segment.end))

    def _still_running(self, position: Position) -> Iterator[_Way]:
        yield from self._earlier(position)
        if (
            isinstance(position, Running)
            and not position.before
            and self._network.durations[position.place] > 1
        ):
            yield _Way(position)

    def _earlier(self, position: Position) -> Iterator[_Way]:
        fast = position.fast
        if isinstance(position, Standing):
            yield _Way(position._replace(arrivals=tuple((c, max(0, n - 1)) for c, n in position.arrivals)))
            for came, minutes in position.arrivals:
                yield from () if minutes else self._ending(came, position, may_be_late=False)
        elif isinstance(position, Held):
            yield from self._ending(position.place, position, may_be_late=True)
        elif position.before:
            yield _Way(position._replace(before=position.before - 1))
        else:
            onward, station = position.place, position.place.start
            stops = ((came, self._track.least_stop(came, onward)) for came in self._network.entering[station])
            yield _Way(Standing(fast, station, tuple((came, stop - 1) for came, stop in stops if stop)))
            for came in self._network.entering[station]:
                if fast and self._track.may_pass(came, onward):
                    yield from self._ending(came, position, may_be_late=self._network.is_single(onward))

    def _ending(self, segment: Segment, later: Position, may_be_late: bool) -> Iterator[_Way]:
        """Unless it `may_be_late` anyway, a train is held only if its `later` place is full."""
        yield _Way(Running(later.fast, segment, self._network.durations[segment] - 1))
        if self._asked.trains > 1:
            yield _Way(Held(later.fast, segment), None if may_be_late else later)
