"""Demands that a train cross a cut between a journey's two ends, while the passenger could be there.

Departures alone are met by trains that stand in the stations, or that leave by the shortest segments. A cut
needs a train that runs, however the passenger changes.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.flow.graph import Node
from encoding.timetable.bounds.flow.kernel import Floats, Ints
from optimizer import spend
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


class Cuts:
    """Each demand's cut, if it has one, as rewards for being through its nodes in time.

    The windows open at the minutes `opens`, and their journeys end by the `deadlines`.
    """

    def __init__(
        self,
        nodes: Mapping[Node, int],
        cuts: Sequence[Sequence[Crossing]],
        opens: Ints,
        deadlines: Ints,
        end: int,
    ) -> None:
        crossings = [
            (row, nodes[node], before, after)
            for row, cut in enumerate(cuts)
            for node, before, after in cut
            if node in nodes
        ]
        rows, node, before, after = np.array(crossings, np.int64).reshape(-1, 4).T[:, :, None]
        first, stop = opens + before, deadlines - after + 1
        in_time = first < stop
        self._prices = (rows * len(opens) + np.arange(len(opens)))[in_time]
        self._first, self._stop = ((node * (end + 2) + minute)[in_time] for minute in (first, stop))
        self._cells, self._demands = (len(nodes), end + 2), (len(cuts), len(opens))

    def crossed(self, prices: NDArray[Any]) -> NDArray[Any]:
        """For the kernels, in the type of the prices."""
        steps, each = np.zeros(self._cells, prices.dtype), prices.take(self._prices)
        spend(len(each) // 60)
        np.add.at(steps.ravel(), self._first, each)
        np.subtract.at(steps.ravel(), self._stop, each)
        return steps[:, :-1].cumsum(axis=1)

    def supply(self, flow: Floats) -> Floats:
        """By demand and window, the trains that cross in time: `crossed` transposed."""
        before, supply = np.zeros(self._cells), np.zeros(self._demands)
        flow.cumsum(axis=1, out=before[:, 1:])
        np.add.at(supply.ravel(), self._prices, before.take(self._stop) - before.take(self._first))
        return supply
