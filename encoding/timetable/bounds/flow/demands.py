"""What trains must do for the journeys of one window, in terms that need no memory of passengers."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, permutations
from typing import NamedTuple, TypeAlias

from encoding.timetable.bounds.flow.cuts import Crossing, cuts_between
from encoding.timetable.bounds.flow.graph import Moves, Node, StopCount, passes_ahead
from encoding.timetable.travel import Quickest
from encoding.timetable.windows import all_starts
from optimizer import spend
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters

_MOST_COUNTED = 12
_LEAST_MINUTES = 480
_MOST_CROSSINGS = 400_000

_Ways: TypeAlias = Mapping[tuple[int, int], frozenset[Node]]
"""For each origin and destination, the nodes by which a passenger can leave and arrive in time."""


def priced_starts(asked: Parameters, quickest: Quickest) -> list[int]:
    """The windows that the bound looks at. A long horizon adds little once it holds a few round trips."""
    minutes = max(_LEAST_MINUTES, 3 * quickest.longest(asked)[2], 8 * asked.window)
    return [start for start in all_starts(asked) if start < minutes * 5 // 4]


class Departure(NamedTuple):
    """In the window, trains must stop and then leave by these nodes, worth `needed` in all.

    Each unit that is lacking loses the journeys of so many `pairs`. The `witnesses` alone demand it all.
    With an `area` in place of nodes, a train must be in that area. With a `cut`, it must cross that.
    """

    worth: Mapping[Node, int]
    needed: int
    pairs: int
    witnesses: Sequence[tuple[int, int]]
    area: frozenset[int] = frozenset()
    cut: Sequence[Crossing] = ()


class Demands:
    """With `every_pair`, each pair is in exactly one of the `departures`, so that their costs add up.

    Otherwise only the strongest departures are kept.
    """

    def __init__(
        self, network: Network, asked: Parameters, quickest: Quickest, every_pair: bool = False
    ) -> None:
        self._network, self._asked, self._quickest = network, asked, quickest
        # A passenger who may change does not care where the first train is heading.
        is_headed = not asked.changes
        self._moves = Moves(network, asked, asked.fast > 0, is_headed)
        self._journeys = {node: self._moves.journeys(node) for node in self._moves.following}
        ways = {
            (origin, goal): frozenset(
                node
                for segment in network.leaving[origin]
                for node in self._on(segment)
                if self._journeys[node][goal] <= asked.duration
            )
            for origin, goal in permutations(network.numbers, 2)
        }
        self.counts = list(self._stop_counts(ways)) if asked.fast and not asked.changes else []
        self._ahead = passes_ahead(self.counts)
        fastest = self._moves.between_nodes(self.counts)
        slow = Moves(network, asked, False, is_headed).between_nodes(self.counts) if asked.fast else fastest
        self.moves = [slow, fastest]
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

    def cuts(self) -> list[Departure]:
        """Each for the journey with the least time to spare there. If they are too many, the narrowest."""
        tightest: dict[frozenset[Node], tuple[int, Departure]] = {}
        for origin in self._network.numbers:
            minutes = self._quickest.minutes_from(origin, self._asked)
            for goal in self._network.numbers:
                for segments in cuts_between(self._network, minutes, goal):
                    cut = [each for segment in segments for each in self._crossings(minutes, segment, goal)]
                    nodes, taken = frozenset(c.node for c in cut), sum(c.before + c.after for c in cut)
                    if nodes not in tightest or taken > tightest[nodes][0]:
                        tightest[nodes] = taken, Departure({}, 1, 1, [(origin, goal)], cut=cut)
                    spend(20 + 3 * len(cut))
        cuts = [tightest[nodes][1] for nodes in sorted(tightest, key=len)]
        room = _MOST_CROSSINGS // len(priced_starts(self._asked, self._quickest))
        return cuts[: bisect_right(list(accumulate(len(each.cut) for each in cuts)), room)]

    def _crossings(self, minutes: Sequence[int], segment: Segment, goal: int) -> Iterator[Crossing]:
        """Those that are in time, for a passenger who needs these `minutes` to each station."""
        asked, running = self._asked, self._network.durations[segment]
        stop = self._quickest.travel(asked.fast > 0).crossing[segment.start]
        stop = min(stop, Quickest.CHANGE) if asked.changes else stop
        before = running + (minutes[segment.start] + stop if minutes[segment.start] else 1)
        for node in self._on(segment):
            if before + (after := self._journeys[node][goal] - running - 1) <= asked.duration:
                yield from (Crossing(each, before, after) for each in self._with_any_passes([node]))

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

    def _on(self, segment: Segment) -> list[Node]:
        return [Node(segment, heading) for heading in self._moves.headings[segment]]

    def _with_any_passes(self, nodes: Iterable[Node]) -> Iterator[Node]:
        for node in nodes:
            yield from (node._replace(passes=n) for n in range(self._ahead.get(node, 0) + 1))

    def _stop_counts(self, ways: _Ways) -> Iterator[StopCount]:
        """A fast train could pass where no departure needs it, were it not for the journeys to there."""
        segments = {pair: {node.segment for node in nodes} for pair, nodes in ways.items()}
        needed = {segment for each in segments.values() if len(each) == 1 for segment in each}
        for stretch in self._moves.stretches():
            first = stretch[0]
            if len({segment.end for segment in stretch} - {first.start}) < len(stretch):
                continue
            optional = [
                onward.start
                for onward in stretch[1:]
                if not self._network.station(onward.start).big
                and onward not in needed
                and segments[first.start, onward.start] == {first}
            ]
            lost = {h: self._lost_if_passed(stretch, h, optional) for h in self._moves.headings[first]}
            if stations := frozenset(max(lost.values(), key=len)[:_MOST_COUNTED]):
                yield StopCount(stretch, stations, [h for h in lost if stations.issubset(lost[h])])

    def _lost_if_passed(self, stretch: Sequence[Segment], heading: int, stations: Iterable[int]) -> list[int]:
        """Those that a train cannot come back to in time, for a passenger who boarded before the stretch."""
        crossing, last = self._quickest.fast.crossing, Node(stretch[-1], heading)
        running = sum(self._network.durations[segment] for segment in stretch)
        running += sum(crossing[segment.end] for segment in stretch[:-1])
        beyond = [(self._journeys[node], stop) for node, stop in self._moves.following[last]]
        return [
            station
            for station in stations
            if all(running + stop + row[station] > self._asked.duration for row, stop in beyond)
        ]

    def _departures(self, ways: _Ways, every_pair: bool) -> Iterator[Departure]:
        ways = dict(ways)
        for (first, *_), stations, _ in self.counts:
            needed = len(stations)
            worth = {node: needed - node.passes for node in self._with_any_passes(self._on(first))}
            yield Departure(worth, needed, 1, [(first.start, station) for station in sorted(stations)])
            for station in stations:
                del ways[first.start, station]
        pairs, witness = Counter(ways.values()), {nodes: pair for pair, nodes in ways.items()}
        for nodes, count in pairs.items():
            if every_pair or not any(other < nodes for other in pairs):
                yield Departure(dict.fromkeys(self._with_any_passes(nodes), 1), 1, count, [witness[nodes]])
