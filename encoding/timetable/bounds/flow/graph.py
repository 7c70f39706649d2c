"""The moves of one train that nothing hinders, as a graph of segments."""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from encoding.timetable.travel import NEVER
from encoding.timetable.turning import Turning
from optimizer import spend
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters


class StopCount(NamedTuple):
    """Small stations on a stretch at which passes are counted, since journeys to them need a stop there."""

    stretch: Sequence[Segment]
    stations: frozenset[int]


class Node(NamedTuple):
    """A segment, and how many of the counted stations ahead on its stretch the train will pass."""

    segment: Segment
    passes: int = 0


class Move(NamedTuple):
    """From one node to the next, with a stop of so many minutes between them. 0 is a pass."""

    came: Node
    onward: Node
    stop: int


class Moves:
    """A *stretch* is a run of segments on which a train has no choice of way."""

    def __init__(self, network: Network, asked: Parameters, fast: bool) -> None:
        self._network = network
        turning = Turning(network, asked)
        self.after: dict[Segment, list[tuple[Segment, int]]] = {}
        for came in network.durations:
            # A train that may go nowhere still arrives. Letting it go back only weakens a bound.
            stops = turning.onward(came) or [(back, 1) for back in network.leaving[came.end]]
            may_pass = fast and not network.station(came.end).big
            passes = [(s, 0) for s, _ in stops if may_pass and not (asked.turnaround and s == came.reverse)]
            self.after[came] = stops + passes

    def journeys(self, first: Segment) -> list[int]:
        """The quickest journey to each station on a train that leaves by this segment (Dijkstra)."""
        durations = self._network.durations
        soonest, seen = [NEVER] * (len(self._network.stations) + 1), set()
        queue = [(1 + durations[first], first)]
        while queue:
            minutes, segment = heappop(queue)
            if segment not in seen:
                seen.add(segment)
                soonest[segment.end] = min(soonest[segment.end], minutes)
                for onward, stop in self.after[segment]:
                    heappush(queue, (minutes + stop + durations[onward], onward))
        spend(3 * len(seen))
        return soonest

    def stretches(self) -> list[list[Segment]]:
        """Those that have a beginning, so not a plain ring. No two share a segment."""
        ways = {came: {onward for onward, _ in after} for came, after in self.after.items()}
        before: dict[Segment, list[Segment]] = {segment: [] for segment in ways}
        for came, onwards in ways.items():
            for onward in onwards:
                before[onward].append(came)
        following = {
            came: onward
            for came, onwards in ways.items()
            for onward in onwards
            if len(onwards) == len(before[onward]) == 1 and onward != came.reverse
        }
        stretches = [[first] for first in ways if first not in following.values()]
        for stretch in stretches:
            while stretch[-1] in following:
                stretch.append(following[stretch[-1]])
        return stretches

    def between_nodes(self, counts: Sequence[StopCount]) -> list[Move]:
        """Each segment has a node for each number of passes that can still be counted on its stretch."""
        ahead: dict[Segment, int] = {}
        counted, continued = set[Segment](), set[Segment]()
        for stretch, stations in counts:
            for index, segment in enumerate(stretch):
                ahead[segment] = sum(later.end in stations for later in stretch[index:])
            counted.update(segment for segment in stretch if segment.end in stations)
            continued.update(stretch[:-1])
        return [
            Move(
                Node(came, passes * (came in continued) + (came in counted and not stop)),
                Node(onward, passes),
                stop,
            )
            for came, after in self.after.items()
            for onward, stop in after
            for passes in range(ahead.get(onward, 0) + 1)
        ]
