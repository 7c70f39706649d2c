"""Demands that a train cross a cut between a journey's two ends, while the passenger could be there.

Departures alone are met by trains that stand in the stations, or that leave by the shortest segments. A cut
needs a train that runs, however the passenger changes.

Assumes of a train: a delay on a segment could as well have been spent at its last stop.
Assumes of a passenger: every way to the destination crosses the cut, on some train, no sooner and no later
than `Quickest` allows.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from encoding.timetable.bounds.flow.graph import Node
from railway.timetable.network import Network, Segment


class Crossing(NamedTuple):
    """The least minutes from a journey's start until the node's segment is run, and from then to its end."""

    node: Node
    before: int
    after: int


def cuts_between(network: Network, minutes: Sequence[int], goal: int) -> Iterator[list[Segment]]:
    """The origin's side begins as all that is nearer than the goal, by these `minutes`, and shrinks.

    A cut leads into the stations from which the goal is reached without coming back to that side.
    """
    near = sorted((s for s in network.numbers if minutes[s] < minutes[goal]), key=minutes.__getitem__)
    far, queue = set[int](), [goal]
    while near:
        if queue:
            while queue:
                if (station := queue.pop()) not in far and station not in near:
                    far.add(station)
                    queue += [segment.start for segment in network.entering[station]]
            yield [segment for end in far for segment in network.entering[end] if segment.start not in far]
        farthest = near.pop()
        queue = [farthest for segment in network.leaving[farthest] if segment.end in far]
