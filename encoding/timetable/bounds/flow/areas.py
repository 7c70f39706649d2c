"""Demands that a train be somewhere in an area in the window.

A train that calls twice in one window makes two departures, but serves the window once. In an area round the
station it counts once, from entering to leaving. These are the subtour constraints of routing problems.

Assumes of a train: it is in the area from entering it to leaving it, whether or not it stops.
Assumes of a passenger: one train in the origin during the window is all that the demand asks for. A demand
that counts stops asks for more, and has no area.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.flow.graph import Node
from encoding.timetable.bounds.flow.kernel import Floats, Ints
from railway.timetable.network import Network


class Areas:
    """The stations of each demand's area, if it has one, as rewards for crossing its border.

    A train that leaves gets the prices of all the windows that have opened. One that enters gives back those
    of the windows that have closed. So a stay collects just the windows that it touches.
    """

    def __init__(
        self,
        nodes: Mapping[Node, int],
        network: Network,
        areas: Sequence[frozenset[int]],
        opens: Ints,
        window: int,
        end: int,
    ) -> None:
        self._opens = opens
        self._rows = [row for row, area in enumerate(areas) if area]
        starts, ends = (
            np.array([[node.segment[side] in areas[row] for row in self._rows] for node in nodes], np.int64)
            for side in (0, 1)
        )
        self._enters, self._leaves, self._within = ends & ~starts, starts & ~ends, starts
        # For a train that is through at some minute, the cell with the sum of the prices that count.
        minutes, running = np.arange(end), np.array([network.durations[node.segment] for node in nodes])
        rows = (end + 1) * np.arange(len(nodes))[:, None]
        self._closed = rows + np.maximum(0, minutes - window + 1)
        self._opened = rows + np.maximum(0, minutes - running[:, None])

    def add_rewards(self, prices: NDArray[Any], crossed: NDArray[Any]) -> None:
        opening = np.zeros((len(self._rows), len(crossed)), prices.dtype)
        opening[:, self._opens + 1] = prices[self._rows]
        before = opening.cumsum(axis=1)
        gained, returned = self._leaves @ before, self._enters @ before
        crossed[:-1] += (gained.take(self._opened) - returned.take(self._closed)).T
        crossed[-1] += self._within @ before[:, -1]

    def add_supply(self, flow: Floats, supply: Floats) -> None:
        """The trains that touch each window: `add_rewards` transposed."""
        leaving, entering = (
            np.bincount(cells.ravel(), flow[:-1].T.ravel(), flow.size).reshape(flow.T.shape)
            for cells in (self._opened, self._closed)
        )
        before = self._leaves.T @ leaving - self._enters.T @ entering
        before[:, -1] += self._within.T @ flow[-1]
        supply[self._rows] += before[:, :0:-1].cumsum(axis=1)[:, ::-1][:, self._opens]
