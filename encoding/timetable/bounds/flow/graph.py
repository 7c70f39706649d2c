"""The moves of one train that nothing hinders, as a graph of segments."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

from encoding.timetable.bounds.flow.headings import (
    UNKNOWN,
    next_headings,
    possible_headings,
    unknown_headings,
)
from encoding.timetable.travel import NEVER, Quickest
from encoding.timetable.turning import Turning
from optimizer import spend
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters


class Node(NamedTuple):
    """A train's segment and heading, and how many of the counted stations ahead on its stretch it passes."""

    segment: Segment
    heading: int = UNKNOWN
    passes: int = 0


class StopCount(NamedTuple):
    """Small stations on a stretch at which passes are counted, since journeys to them need a stop there.

    Only trains with these `headings` are counted. Others could come back in time.
    """

    stretch: Sequence[Segment]
    stations: frozenset[int]
    headings: Sequence[int]


def passes_ahead(counts: Sequence[StopCount]) -> dict[Node, int]:
    """For each node on their stretches, the counted stations that are still to come."""
    return {
        Node(segment, heading): sum(later.end in stations for later in stretch[index:])
        for stretch, stations, headings in counts
        for index, segment in enumerate(stretch)
        for heading in headings
    }


class Move(NamedTuple):
    """From one node to the next, with a stop of so many minutes between them. 0 is a pass."""

    came: Node
    onward: Node
    stop: int


class Moves:
    """A *stretch* is a run of segments on which a train has no choice of way."""

    def __init__(self, network: Network, asked: Parameters, fast: bool, headed: bool = False) -> None:
        self._network, self._asked = network, asked
        turning = Turning(network, asked)
        self.after: dict[Segment, list[tuple[Segment, int]]] = {}
        for came in network.durations:
            # A train that may go nowhere still arrives. Letting it go back only weakens a bound.
            stops = turning.onward(came) or [(back, 1) for back in network.leaving[came.end]]
            may_pass = fast and not network.station(came.end).big
            passes = [(s, 0) for s, _ in stops if may_pass and not (asked.turnaround and s == came.reverse)]
            self.after[came] = stops + passes
        self.headings = possible_headings(network, self.after) if headed else unknown_headings(network)
        self.following = {
            Node(came, heading): [
                (Node(onward, kept), stop)
                for onward, stop in ways
                for kept in next_headings(self.headings, came, heading, onward)
            ]
            for came, ways in self.after.items()
            for heading in self.headings[came]
        }

    def journeys(self, first: Node) -> list[int]:
        """The quickest journey to each station for a passenger whose train leaves by this node."""
        return self._with_changes(first.segment) if self._asked.changes else self._direct(first)

    def _with_changes(self, first: Segment) -> list[int]:
        """At the next station the passenger stays on or changes, and may then go any way, even back."""
        asked, quickest = self._asked, self._quickest
        crossing = quickest.travel(asked.fast > 0).crossing[first.end]
        staying, changing = (
            quickest.minutes_from(first.end, replace(asked, changes=asked.changes - made)) for made in (0, 1)
        )
        onward = [min(crossing + a, Quickest.CHANGE + b) for a, b in zip(staying, changing, strict=True)]
        onward[first.end] = 1
        return [self._network.durations[first] + minutes for minutes in onward]

    @cached_property
    def _quickest(self) -> Quickest:
        return Quickest(self._network, self._asked.time_wait)

    def _direct(self, first: Node) -> list[int]:
        """Dijkstra's algorithm."""
        durations = self._network.durations
        soonest, seen = [NEVER] * (len(self._network.stations) + 1), set()
        queue = [(1 + durations[first.segment], first)]
        while queue:
            minutes, node = heappop(queue)
            if node not in seen:
                seen.add(node)
                soonest[node.segment.end] = min(soonest[node.segment.end], minutes)
                for onward, stop in self.following[node]:
                    if onward not in seen:
                        heappush(queue, (minutes + stop + durations[onward.segment], onward))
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
        ahead = passes_ahead(counts)
        counted = {
            segment for stretch, stations, _ in counts for segment in stretch if segment.end in stations
        }
        continued = {segment for count in counts for segment in count.stretch[:-1]}

        def before(came: Node, passes: int, stop: int) -> Node:
            is_counted = came in ahead and came.segment in counted and not stop
            return came._replace(passes=passes * (came.segment in continued) + is_counted)

        return [
            Move(before(came, passes, stop), onward._replace(passes=passes), stop)
            for came, following in self.following.items()
            for onward, stop in following
            for passes in range(ahead.get(onward, 0) + 1)
        ]
