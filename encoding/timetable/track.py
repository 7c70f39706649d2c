"""The one graph of a train's moves: its nodes are the segments, and a turn is an edge like any other."""

from heapq import heappop, heappush

from encoding.timetable.rules import longest_stay
from optimizer import spend
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import MAX_MINUTES, Parameters

NONE = -1


class Track:
    """It is the same for every fleet, window and duration.

    Its lists go by a segment's `number`, which is its place in `segments`: the station at its `end`, counted
    from 0, its `minutes`, the minutes beyond those that the delay limit allows (`free_hold`), its `reverse`,
    whether it is `single`, and the segments that may follow it (`onward`).
    """

    def __init__(self, network: Network, asked: Parameters) -> None:
        self.network, self._turnaround, limit = network, asked.turnaround, asked.delay_limit
        self.dwell = max(1, asked.time_wait)
        self.turning_stop = max(self.dwell, asked.turnaround or 0)
        self.segments = list(network.durations)
        self.number = {segment: rank for rank, segment in enumerate(self.segments)}
        self.end = [segment.end - 1 for segment in self.segments]
        self.minutes = list(network.durations.values())
        self.free_hold = [
            2 * MAX_MINUTES if limit is None else longest_stay(m, limit) - m for m in self.minutes
        ]
        self.reverse = [self.number.get(segment.reverse, NONE) for segment in self.segments]
        self.single = [int(network.is_single(segment)) for segment in self.segments]
        self.onward = [[self.number[way] for way, _ in self.moves(came)] for came in self.segments]
        self._toward: dict[int, list[int]] = {}

    def least_stop(self, came: Segment, onward: Segment) -> int | None:
        """The minutes of a stop between two segments; None if a train may not go on that way."""
        if self._turnaround is None or onward != came.reverse:
            return self.dwell
        return self.turning_stop if came.end in self.network.turning_places else None

    def may_pass(self, came: Segment, onward: Segment) -> bool:
        """Whether a fast train can go from one to the other without a stop."""
        return not self.network.station(came.end).big and not (self._turnaround and onward == came.reverse)

    def moves(self, came: Segment, fast: bool = False) -> list[tuple[Segment, int]]:
        """The segments that may follow, each with the least stop before it. A pass is a stop of 0."""
        ways = self.network.leaving[came.end]
        stops = [(way, stop) for way in ways if (stop := self.least_stop(came, way))]
        return stops + [(way, 0) for way in ways if fast and self.may_pass(came, way)]

    def shared(self, segment: int) -> int:
        """One number for both directions of a single track."""
        return min(segment, self.reverse[segment]) if self.single[segment] else segment

    def toward(self, came: int) -> list[int]:
        """For each segment, the next one on a stopping train's quickest way there (Dijkstra's algorithm)."""
        if came not in self._toward:
            firsts = self._toward[came] = [NONE] * len(self.segments)
            queue = sorted((self._stop(came, way), way, way) for way in self.onward[came])
            while queue:
                minutes, segment, first = heappop(queue)
                if firsts[segment] == NONE:
                    firsts[segment], arrives = first, minutes + self.minutes[segment]
                    for way in self.onward[segment]:
                        heappush(queue, (arrives + self._stop(segment, way), way, first))
            spend(3 * len(firsts))
        return self._toward[came]

    def between(self, came: int, goal: int) -> list[int] | None:
        """The segments after one and before the other; None if a train cannot get there."""
        way = []
        while (came := self.toward(came)[goal]) not in (goal, NONE):
            way.append(came)
        return None if came == NONE else way

    def _stop(self, came: int, onward: int) -> int:
        return self.turning_stop if onward == self.reverse[came] else self.dwell
