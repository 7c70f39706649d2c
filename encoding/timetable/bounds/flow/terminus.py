"""A terminus as the cut against bunching sees it. It stands apart so that demands load without numpy."""

from collections.abc import Mapping
from typing import NamedTuple

from encoding.timetable.bounds.flow.graph import Node
from railway.timetable.network import Segment


class Terminus(NamedTuple):
    """A dead end. Its `approach` is the next segment of all the trains on the nodes `before`, and no others.

    Of the `counted` stations, a train that leaves it by a node makes so many `stops`.
    """

    approach: Segment
    before: frozenset[Node]
    turn: int
    counted: int
    stops: Mapping[Node, int]

    def by_a_move(self, onward: Node, stop: int, window: int) -> int:
        """What it adds to the cut at steady prices."""
        if onward.segment == self.approach.reverse:
            stops = self.stops.get(onward, 0)
            return stops * (window - 1) + (self.counted - stops) * 2 * self.turn
        return stop * self.by_waiting(onward)

    def by_waiting(self, node: Node) -> int:
        """The same for a minute before this node."""
        return self.counted * (node.segment in (self.approach, self.approach.reverse))
