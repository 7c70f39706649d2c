"""The demands to cross a cut, as rewards for the kernels."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.flow.cuts import Crossing
from encoding.timetable.bounds.flow.graph import Node
from encoding.timetable.bounds.flow.kernel import Floats, Ints
from optimizer import spend


class Crossings:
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
        self._cells = len(nodes), end + 2

    def add_rewards(self, prices: NDArray[Any], crossed: NDArray[Any]) -> None:
        steps, each = np.zeros(self._cells, prices.dtype), prices.take(self._prices)
        spend(len(each) // 60)
        np.add.at(steps.ravel(), self._first, each)
        np.subtract.at(steps.ravel(), self._stop, each)
        crossed += steps[:, :-1].cumsum(axis=1).T

    def add_supply(self, flow: Floats, supply: Floats) -> None:
        """The trains that cross in time for each window: `add_rewards` transposed."""
        before = np.zeros(self._cells)
        flow.T.cumsum(axis=1, out=before[:, 1:])
        np.add.at(supply.ravel(), self._prices, before.take(self._stop) - before.take(self._first))
