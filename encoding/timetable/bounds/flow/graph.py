"""The moves of one train that nothing hinders, as a graph of segments."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

from encoding.timetable.bounds.flow.headings import UNKNOWN, Headings
from encoding.timetable.question import Question
from encoding.timetable.travel import NEVER, Quickest
from optimizer import spend
from railway.timetable.network import Segment
from railway.timetable.parameters import Parameters


class Node(NamedTuple):
    """A train's segment and heading, and how many of the counted stations ahead it passes."""

    segment: Segment
    heading: int = UNKNOWN
    passes: int = 0


class Move(NamedTuple):
    """From one node to the next, with a stop of so many minutes between them. 0 is a pass."""

    came: Node
    onward: Node
    stop: int


def by_type(moves: Sequence[Move]) -> tuple[Sequence[Move], Sequence[Move]]:
    """Those of a slow train, and those of a fast one."""
    return [move for move in moves if move.stop], moves


class Moves:
    """Along the ways on for which the `headings` were found. No passes are counted here."""

    def __init__(self, question: Question, asked: Parameters, headings: Headings) -> None:
        self._network, self._quickest = question.network, question.quickest
        self._asked, self._headings = asked, headings
        self.into: dict[Node, list[Move]] = {
            node: [] for segment in headings.after for node in self.on(segment)
        }
        for came, ways in headings.after.items():
            for onward, stop in ways:
                for node in self.on(onward):
                    heading = self._headings.before(came, onward, node.heading)
                    self.into[node].append(Move(Node(came, heading), node, stop))
        spend(5 * len(self.into))

    def on(self, segment: Segment) -> list[Node]:
        return [Node(segment, heading) for heading in self._headings.on(segment)]

    def journeys(self, first: Node) -> list[int]:
        """The quickest journey to each station for a passenger whose train leaves by this node."""
        return self._journeys[first]

    @cached_property
    def _journeys(self) -> dict[Node, list[int]]:
        if not self._asked.changes:
            return self._direct()
        return {node: self._with_changes(node.segment) for node in self.into}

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

    def _direct(self) -> dict[Node, list[int]]:
        """Dijkstra's algorithm, backwards from each station."""
        durations, nodes = self._network.durations, list(self.into)
        number, arriving = {node: rank for rank, node in enumerate(nodes)}, defaultdict(list)
        earlier = [
            [(number[came], stop + durations[came.segment]) for came, _, stop in moves]
            for moves in self.into.values()
        ]
        for rank, (segment, *_) in enumerate(nodes):
            arriving[segment.end].append((1 + durations[segment], rank))
        soonest = [[NEVER] * (len(self._network.stations) + 1) for _ in nodes]
        for goal, arrivals in arriving.items():
            queue = sorted(arrivals)
            while queue:
                minutes, rank = heappop(queue)
                if soonest[rank][goal] == NEVER:
                    soonest[rank][goal] = minutes
                    for came, more in earlier[rank]:
                        heappush(queue, (minutes + more, came))
            spend(2 * len(nodes))
        return dict(zip(nodes, soonest, strict=True))
