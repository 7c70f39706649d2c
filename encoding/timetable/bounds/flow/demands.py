"""What trains must do for the journeys of one window, in terms that need no memory of passengers."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from encoding.timetable.bounds.flow.cuts import Crossing, cuts_between
from encoding.timetable.bounds.flow.graph import Moves, Node, ways_on
from encoding.timetable.bounds.flow.headings import Headings
from encoding.timetable.bounds.flow.slacks import Slacks
from encoding.timetable.bounds.flow.stop_counts import Ways, stop_counts, with_passes
from encoding.timetable.bounds.flow.terminus import Terminus
from encoding.timetable.travel import Quickest
from encoding.timetable.windows import all_starts
from optimizer import spend
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters

_LEAST_MINUTES = 480
_MOST_CROSSINGS = 400_000


def priced_starts(asked: Parameters, quickest: Quickest) -> list[int]:
    """The windows that the bound looks at. A long horizon adds little once it holds a few round trips."""
    minutes = max(_LEAST_MINUTES, 3 * quickest.longest(asked)[2], 8 * asked.window)
    return [start for start in all_starts(asked) if start < minutes * 5 // 4]


class Departure(NamedTuple):
    """In the window, trains must stop and then leave by these nodes, worth `needed` in all.

    Each unit that is lacking loses the journeys of so many `pairs`. The `witnesses` alone demand it all.
    With an `area` in place of nodes, a train must be in that area. With a `cut`, it must cross that.
    With a `terminus`, it is the cut against bunching there, and the nodes are the wrong ways to it.
    """

    worth: Mapping[Node, int]
    needed: int
    pairs: int
    witnesses: Sequence[tuple[int, int]]
    area: frozenset[int] = frozenset()
    cut: Sequence[Crossing] = ()
    terminus: Terminus | None = None


class Demands:
    """With `every_pair`, each pair is in exactly one of the `departures`, so that their costs add up.

    Otherwise only the strongest departures are kept. By default, `headings` name the next dead end.
    """

    def __init__(
        self,
        network: Network,
        asked: Parameters,
        quickest: Quickest,
        every_pair: bool = False,
        headings: Headings | Slacks | None = None,
    ) -> None:
        self._network, self._asked, self._quickest = network, asked, quickest
        if headings is None:
            # A passenger who may change does not care where the first train is heading.
            headings = Headings(
                network, ways_on(network, asked, asked.fast > 0), None if asked.changes else 0
            )
        moves = self._moves = Moves(network, asked, headings)
        ways: dict[tuple[int, int], frozenset[Node]] = {}
        for origin in network.numbers:
            rows = [(node, moves.journeys(node)) for s in network.leaving[origin] for node in moves.on(s)]
            for goal in network.numbers:
                if goal != origin:
                    ways[origin, goal] = frozenset(node for node, row in rows if row[goal] <= asked.duration)
        self._ways = ways
        # Together with slack, counted stops would treble the nodes and gain next to nothing.
        is_counted = asked.fast and asked.turnaround and not asked.changes and isinstance(headings, Headings)
        self.counts = stop_counts(network, moves, quickest.fast, ways, asked.duration) if is_counted else []
        self.moves = with_passes(moves, self.counts)
        self._counted: dict[Node, list[Node]] = {node: [node] for node in moves.into}
        for node in sorted({move.came for move in self.moves if move.came.passes}):
            self._counted[node._replace(passes=0)].append(node)
        self.departures = list(self._departures(ways, every_pair))

    def round_the_spurs(self) -> list[Departure]:
        """The same, but a station and its short dead ends are one area, if a departure into them will do.

        A train that comes back from there within a window would else serve that window twice. An area
        credits a train with 1, so it can stand only for a demand that one departure meets.
        """
        departures = []
        for departure in self.departures:
            ways = {node.segment for node in departure.worth}
            spurs = [spur for segment in ways if len(ways) > 1 and (spur := self._spur(segment))]
            area = frozenset(segment.start for segment in ways).union(*spurs)
            departures.append(
                departure._replace(worth={}, area=area) if spurs and departure.needed == 1 else departure
            )
        return departures

    def against_bunching(self) -> Iterator[Departure]:
        """For each terminus from which stops are counted, if a turn there serves more windows than a stop."""
        network, asked, turn = self._network, self._asked, self._asked.turnaround or 0
        if not asked.sliding or turn <= max(1, asked.time_wait):
            return
        for count, (stops, counted, _, witnesses, *_) in zip(self.counts, self.departures, strict=False):
            away, *others = network.leaving[count.origin]
            approach = away.reverse
            before = frozenset(came for came, onward, _ in self.moves if onward.segment == approach)
            following = {onward.segment for came, onward, _ in self.moves if came in before}
            if not others and network.entering[count.origin] == [approach] and following == {approach}:
                wrong_ways = (node for node in self._ways[approach] if node.segment != approach)
                worth = dict.fromkeys(self._with_any_passes(wrong_ways), counted)
                terminus = Terminus(approach, before, turn, counted, stops)
                yield Departure(worth, counted, 1, [approach, *witnesses], terminus=terminus)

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
        for node in self._moves.on(segment):
            if before + (after := self._moves.journeys(node)[goal] - running - 1) <= asked.duration:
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

    def _with_any_passes(self, nodes: Iterable[Node]) -> Iterator[Node]:
        return (counted for node in nodes for counted in self._counted[node])

    def _departures(self, ways: Ways, every_pair: bool) -> Iterator[Departure]:
        ways = dict(ways)
        for origin, stations, previous, _ in self.counts:
            pairs_counted = [(origin, station) for station in sorted(stations)]
            reached = Counter(node for pair in pairs_counted for node in ways.pop(pair))
            worth = {
                counted: count - counted.passes * (node.segment in previous)
                for node, count in reached.items()
                for counted in self._counted[node]
            }
            yield Departure(worth, len(stations), 1, pairs_counted)
        pairs, witness = Counter(ways.values()), {nodes: pair for pair, nodes in ways.items()}
        for nodes, count in pairs.items():
            if every_pair or not any(other < nodes for other in pairs):
                yield Departure(dict.fromkeys(self._with_any_passes(nodes), 1), 1, count, [witness[nodes]])
