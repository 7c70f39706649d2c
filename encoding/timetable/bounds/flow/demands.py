"""What trains must do for the journeys of one window, in terms that need no memory of passengers."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from encoding.timetable.bounds.flow.graph import Moves, Node, StopCount
from encoding.timetable.travel import Quickest
from encoding.timetable.windows import all_starts
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters

_MOST_COUNTED = 12
_LEAST_MINUTES = 480


def priced_starts(asked: Parameters, quickest: Quickest) -> list[int]:
    """The windows that the bound looks at. A long horizon adds little once it holds a few round trips."""
    minutes = max(_LEAST_MINUTES, 3 * quickest.longest(asked)[2], 8 * asked.window)
    return [start for start in all_starts(asked) if start < minutes * 5 // 4]


class Departure(NamedTuple):
    """In the window, trains must stop and then leave by these nodes, worth `needed` in all.

    Each unit that is lacking loses the journeys of so many `pairs`. The `witnesses` alone demand it all.
    With an `area` in place of nodes, a train must be in that area.
    """

    worth: Mapping[Node, int]
    needed: int
    pairs: int
    witnesses: Sequence[tuple[int, int]]
    area: frozenset[int] = frozenset()


class Demands:
    """With `every_pair`, each pair is in exactly one of the `departures`, so that their costs add up.

    Otherwise only the strongest departures are kept.
    """

    def __init__(
        self, network: Network, asked: Parameters, quickest: Quickest, every_pair: bool = False
    ) -> None:
        self._network, self._asked, self._quickest = network, asked, quickest
        self._moves = Moves(network, asked, asked.fast > 0)
        self._journeys = {segment: self._leaving_by(segment) for segment in network.durations}
        ways = {
            (origin, goal): frozenset(
                s for s in network.leaving[origin] if self._journeys[s][goal] <= asked.duration
            )
            for origin in network.numbers
            for goal in network.numbers
            if goal != origin
        }
        self.counts = list(self._stop_counts(ways)) if asked.fast and not asked.changes else []
        self._nodes = {segment: [Node(segment)] for segment in network.durations}
        for stretch, stations in self.counts:
            for index, segment in enumerate(stretch):
                ahead = sum(later.end in stations for later in stretch[index:])
                self._nodes[segment] = [Node(segment, passes) for passes in range(ahead + 1)]
        self.departures = list(self._departures(ways, every_pair))

    def round_the_spurs(self) -> list[Departure]:
        """The same, but a station and its short dead ends are one area, if a departure into them will do.

        A train that comes back from there within a window would else serve that window twice.
        """
        departures = []
        for departure in self.departures:
            ways = {node.segment for node in departure.worth}
            spurs = [spur for segment in ways if len(ways) > 1 and (spur := self._spur(segment))]
            area = frozenset(segment.start for segment in ways).union(*spurs)
            departures.append(departure._replace(worth={}, area=area) if spurs else departure)
        return departures

    def _spur(self, first: Segment) -> set[int]:
        """The stations beyond this segment, if they are a minority and a round trip fits in a window."""
        travel, stations, queue = self._quickest.slow, {first.start}, [first.end]
        while queue:
            if (station := queue.pop()) not in stations:
                round_trip = (
                    travel.minutes_from(first.start)[station] + travel.minutes_from(station)[first.start]
                )
                if round_trip >= self._asked.window or 2 * len(stations) >= len(self._network.stations):
                    return set()
                stations.add(station)
                queue += [segment.end for segment in self._network.leaving[station]]
        return stations

    def _leaving_by(self, first: Segment) -> list[int]:
        """The quickest journeys. A passenger who may change can also go back, wherever trains turn."""
        if not self._asked.changes:
            return self._moves.journeys(first)
        onward = self._quickest.minutes_from(first.end, self._asked)
        running, crossing = self._network.durations[first], self._least_crossing(first.end)
        return [
            running + (crossing + minutes if goal != first.end else 1) for goal, minutes in enumerate(onward)
        ]

    def _least_crossing(self, station: int) -> int:
        minutes = self._quickest.travel(self._asked.fast > 0).crossing[station]
        return min(minutes, Quickest.CHANGE) if self._asked.changes else minutes

    def _stop_counts(self, ways: Mapping[tuple[int, int], frozenset[Segment]]) -> Iterator[StopCount]:
        """A fast train could pass where no departure needs it, were it not for the journeys to there."""
        needed, durations = set(ways.values()), self._network.durations
        for stretch in self._moves.stretches():
            first, last = stretch[0], stretch[-1]
            if len({segment.end for segment in stretch} - {first.start}) < len(stretch):
                continue
            beyond = [(self._journeys[onward], stop) for onward, stop in self._moves.after[last]]
            running = sum(durations[segment] for segment in stretch)
            running += sum(self._least_crossing(segment.end) for segment in stretch[:-1])
            stations = [
                onward.start
                for onward in stretch[1:]
                if not self._network.station(onward.start).big
                and frozenset([onward]) not in needed
                and ways[first.start, onward.start] == {first}
                and all(running + stop + row[onward.start] > self._asked.duration for row, stop in beyond)
            ]
            if stations:
                yield StopCount(stretch, frozenset(stations[:_MOST_COUNTED]))

    def _departures(
        self, ways: Mapping[tuple[int, int], frozenset[Segment]], every_pair: bool
    ) -> Iterator[Departure]:
        ways = dict(ways)
        for (first, *_), stations in self.counts:
            yield Departure(
                {node: len(stations) - node.passes for node in self._nodes[first]},
                len(stations),
                1,
                [(first.start, station) for station in sorted(stations)],
            )
            for station in stations:
                del ways[first.start, station]
        pairs, witness = Counter(ways.values()), {segments: pair for pair, segments in ways.items()}
        for segments, count in pairs.items():
            if every_pair or not any(other < segments for other in pairs):
                yield Departure(
                    {node: 1 for segment in segments for node in self._nodes[segment]},
                    1,
                    count,
                    [witness[segments]],
                )
