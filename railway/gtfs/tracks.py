"""The tracks laid so far, as a graph without directions."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise

from railway.gtfs.hops import Hop, link


class Tracks:
    def __init__(self, length: Callable[[str, str], float]) -> None:
        self._length = length
        self._neighbours: dict[str, dict[str, float]] = defaultdict(dict)
        self._replaced: dict[Hop, Sequence[str]] = {}

    def links(self) -> list[Hop]:
        return sorted({link(start, end) for start, ends in self._neighbours.items() for end in ends})

    def joins(self, start: str, end: str) -> bool:
        return end in self._neighbours[start]

    def is_replaced(self, start: str, end: str) -> bool:
        return (start, end) in self._replaced

    def lay(self, start: str, end: str) -> None:
        self._neighbours[start][end] = self._neighbours[end][start] = self._length(start, end)

    def replace(self, way: Sequence[str]) -> None:
        """The ends of this way are no neighbours: trains between them run along it."""
        for steps in (way, way[::-1]):
            self._neighbours[steps[0]].pop(steps[-1], None)
            self._replaced[steps[0], steps[-1]] = steps

    def way(self, start: str, end: str) -> tuple[str, ...]:
        """The stations of a hop, neighbour by neighbour, with both its ends."""
        way, ahead = [start], [end]
        while ahead:
            if steps := self._replaced.get((way[-1], ahead[-1])):
                ahead += steps[-2:0:-1]
            else:
                way.append(ahead.pop())
        # A piece that was replaced later may lead to a station and straight back.
        kept: list[str] = []
        for station in way:
            del kept[kept.index(station) if station in kept else len(kept) :]
            kept.append(station)
        return tuple(kept)

    def other_way(
        self, start: str, end: str, *, times_longer: float, avoiding: Collection[str] = ()
    ) -> list[str] | None:
        """The shortest way through at least one other station, if it is at most so many times longer."""
        limit = times_longer * self._length(start, end)
        queue = [(0.0, start, start)]
        came_from: dict[str, str] = {}
        while queue and end not in came_from:
            covered, station, before = heapq.heappop(queue)
            if station not in came_from and station not in avoiding:
                came_from[station] = before
                for neighbour, length in self._neighbours[station].items():
                    if (station, neighbour) != (start, end) and covered + length <= limit:
                        heapq.heappush(queue, (covered + length, neighbour, station))
        if end not in came_from:
            return None
        way = [end]
        while way[-1] != start:
            way.append(came_from[way[-1]])
        return way[::-1]

    def merge(self, line: Sequence[str], sides: Sequence[Sequence[str]]) -> None:
        """Replace ways that each call at some stations of a line, in its order, by that line."""
        for step in pairwise(line):
            self.lay(*step)
        for side in sides:
            for start, end in pairwise(side):
                if len(way := line[line.index(start) : line.index(end) + 1]) > 2:
                    self.replace(way)
