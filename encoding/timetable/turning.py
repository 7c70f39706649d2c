"""Where a train may go next, when it cannot turn back everywhere."""

from heapq import heappop, heappush

from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters


class Turning:
    """The network as a graph of its segments, in which a turn is an edge like any other, or none."""

    def __init__(self, network: Network, parameters: Parameters) -> None:
        self._network = network
        self._stop = max(1, parameters.time_wait)
        self._turnaround = parameters.turnaround
        self._trees: dict[Segment, dict[Segment, tuple[int, Segment]]] = {}

    def least_stop(self, came: Segment, onward: Segment) -> int | None:
        """The minutes of a stop between two segments; None if a train may not go on that way."""
        if self._turnaround is None or onward != came.reverse:
            return self._stop
        return max(self._stop, self._turnaround) if came.end in self._network.turning_places else None

    def onward(self, came: Segment) -> list[tuple[Segment, int]]:
        """The segments that may follow, each with the least stop before it."""
        stops = ((segment, self.least_stop(came, segment)) for segment in self._network.leaving[came.end])
        return [(segment, stop) for segment, stop in stops if stop is not None]

    def between(self, came: Segment, goal: Segment) -> list[Segment] | None:
        """The segments that a stopping train takes from one to the other, both left out; None if none do."""
        tree, path = self._tree(came), []
        if goal not in tree:
            return None
        while (goal := tree[goal][1]) != came:
            path.append(goal)
        return path[::-1]

    def first_steps(self, came: Segment) -> dict[Segment, Segment]:
        """For each segment that can be reached, the next one on the quickest way there."""
        firsts: dict[Segment, Segment] = {}
        for segment, (_, before) in self._tree(came).items():
            firsts[segment] = segment if before == came else firsts[before]
        del self._trees[came]
        return firsts

    def _tree(self, came: Segment) -> dict[Segment, tuple[int, Segment]]:
        """Dijkstra's algorithm: the minutes from `came` to each segment, and the segment before it."""
        if came not in self._trees:
            tree = self._trees[came] = {}
            queue = sorted((stop, segment, came) for segment, stop in self.onward(came))
            while queue:
                minutes, segment, before = heappop(queue)
                if segment not in tree:
                    tree[segment] = minutes, before
                    for following, stop in self.onward(segment):
                        heappush(
                            queue, (minutes + self._network.durations[segment] + stop, following, segment)
                        )
        return self._trees[came]
