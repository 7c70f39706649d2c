"""A rounding cut for the trains that pass counted stations, under sliding windows.

A turn serves more windows than a stop. So a flow can let a share of the trains from a terminus pass, and
still space all of them evenly. Whole trains cannot: one that passes runs between two that stop, in a bunch.

Take one counted station, and the windows of the station before the terminus. A train's *span* is those from
its arrival there to its departure from the terminus, less the least time for the way and the turn.

1. For the journey to the terminus, every window is in some span, or a train sets out the wrong way in it.
2. For the journey to the counted station, every window is in the span of a train that stops at that station,
   or at most a turn's minutes after the end of such a span.

Let a train *hold* its span, but for the last W − 1 windows if it passes. Of any W windows in a row, 2 leaves
at most a turn's minutes unheld. If it leaves any, by 1 a passing train is near. So the windows held, and a
turn's minutes for each such train, add up to W. The cut sums that over the counted stations.

Assumes of a train: coming from the far side, it cannot turn in the station before the terminus. A turn lasts
longer than a stop.
Assumes of a passenger: the journey is direct, and every minute of the cut's windows starts one.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.flow.graph import Node
from encoding.timetable.bounds.flow.kernel import Floats, Ints
from encoding.timetable.bounds.flow.terminus import Terminus
from railway.timetable.network import Network


class Bunching:
    """One demand's cuts, as rewards for the kernels. There is one for the W windows from each of `opens`."""

    def __init__(
        self,
        nodes: Mapping[Node, int],
        network: Network,
        row: int,
        terminus: Terminus,
        opens: Ints,
        window: int,
        end: int,
    ) -> None:
        approach, before, turn, counted, stops = terminus
        self._row, self._window = row, window
        # A cut holds only if all its windows are demanded, at both stations.
        sliding = int((opens == np.arange(len(opens))).sum())
        self._cuts = max(0, sliding - window + 1 - network.durations[approach])
        near = [node for node in nodes if node.segment.end in approach]
        self._nodes = [nodes[node] for node in near]
        leaves = np.array([node.segment == approach.reverse for node in near])
        within = np.array([node.segment in (approach, approach.reverse) for node in near])
        passed = leaves * (counted - np.array([stops.get(node, 0) for node in near]))
        span_ends = -1 - network.durations[approach.reverse] - network.durations[approach] - turn
        # For a train that is through at minute t: a weight on the prices of all the windows up to t + offset.
        terms = [
            (-window, -counted * np.array([node in before for node in near])),
            (span_ends, counted * leaves - passed + turn * passed),
            (span_ends - 1, -turn * passed),
            (span_ends - window + 1, passed),
            (span_ends - window, turn * passed),
            (span_ends - window - 1, -turn * passed),
        ]
        offsets, weights = zip(*terms, strict=True)
        self._weights = np.array([*weights, counted * within])
        self._summed = np.zeros((end + 1, len(terms) + 1), np.int64)
        self._summed[:-1, :-1] = np.clip(np.arange(1, end + 1)[:, None] + offsets, 0, len(opens))
        self._summed[-1, -1] = len(opens)

    def spread(self, prices: NDArray[Any]) -> None:
        """Share each cut's price among its windows. The other methods take these prices."""
        shares = (prices[self._row] / self._window).astype(prices.dtype)
        shares[self._cuts :] = 0
        prices[self._row] = np.convolve(shares, np.ones(self._window, prices.dtype))[: len(shares)]

    def gather(self, met: Floats) -> None:
        """From how far each window is met, how far each cut is: `spread` transposed."""
        sums = np.convolve(met[self._row], np.ones(self._window))[self._window - 1 :]
        met[self._row] = np.where(np.arange(len(sums)) < self._cuts, sums / self._window, 1)

    def add_rewards(self, prices: NDArray[Any], crossed: NDArray[Any]) -> None:
        crossed[:, self._nodes] += np.append(0, prices[self._row]).cumsum()[self._summed] @ self._weights

    def add_supply(self, flow: Floats, supply: Floats) -> None:
        """`add_rewards` transposed."""
        weights = flow[:, self._nodes] @ self._weights.T
        by_sum = np.bincount(self._summed.ravel(), weights.ravel())
        supply[self._row] += by_sum[:0:-1].cumsum()[::-1]
