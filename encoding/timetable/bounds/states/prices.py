"""A Lagrangian bound on direct journeys, with a price for each pair of stations.

If the fleet's most valuable walks earn less than all the windows are worth, it misses the difference.
Prices are found by column generation in floating point, and tested in whole numbers: any give a true bound.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.states.moves import Ints
from encoding.timetable.bounds.states.positions import TooManyStates
from encoding.timetable.bounds.states.walks import Walks
from encoding.timetable.windows import all_starts
from optimizer import Patience, spend
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters

_SCALE = 256
_ROUNDS, _WALKS_A_ROUND, _STEPS_A_WALK = 4, 12, 40
_STEP, _HEAT = 0.15, 0.01
_TOLERANCE_FOR_A_COLUMN, _TOLERANCES_FOR_A_BOUND = 4.0, (0.1, 0.0)
_HOPELESS = -0.05


def missed_journeys(network: Network, asked: Parameters, hard: bool, patience: Patience) -> Iterator[int]:
    """Bounds on the journeys that a timetable misses. If service is `hard`, only their sign is tuned."""
    with suppress(TooManyStates):
        dual, settled = _Dual(network, asked, hard, patience), 0.0
        for rounds in range(1, _ROUNDS + 1):
            for _ in range(_WALKS_A_ROUND):
                dual.improve()
            best = int(dual.estimates().argmax())
            if (estimate := dual.estimates()[best]) * rounds < _HOPELESS:
                return
            # No prices prove more than their estimate, so only better ones are worth a proof.
            if estimate > settled:
                yield from (dual.bound(best, tolerance) for tolerance in _TOLERANCES_FOR_A_BOUND)
                settled = max(settled, dual.estimates()[best])


class _Dual:
    """No price passes 1, the cost of a miss. If service is `hard`, the dearest pair is kept there."""

    def __init__(self, network: Network, asked: Parameters, hard: bool, patience: Patience) -> None:
        types = ((False, asked.slow), (True, asked.fast))
        self._fleet: list[tuple[int, Walks, list[Ints]]] = [
            (trains, Walks(network, asked, fast, patience), []) for fast, trains in types if trains
        ]
        self._windows, self._is_hard = len(all_starts(asked)), hard
        self._pairs = self._prices = 1 - np.eye(len(network.stations))
        self._tried: list[Ints] = []

    def improve(self) -> None:
        self._tried.append(np.rint(_SCALE * self._prices).astype(np.int64))
        self._earned(self._tried[-1], _TOLERANCE_FOR_A_COLUMN, optimistic=False)
        self._climb()

    def bound(self, trial: int, tolerance: float) -> int:
        """At the prices of this trial. It is the tighter and the slower, the less the tolerance."""
        prices = self._tried[trial]
        shortfall = self._windows * int(prices.sum()) - self._earned(prices, tolerance, optimistic=True)
        return -(-shortfall // _SCALE)

    def estimates(self) -> NDArray[np.float64]:
        """For each set of prices tried, the share that it would prove missed if no better walk turned up."""
        tried = np.array(self._tried)
        worth = self._windows * tried.sum(axis=(1, 2))
        earned = sum(
            trains * np.tensordot(tried, columns, ((1, 2), (1, 2))).max(axis=1)
            for trains, _, columns in self._fleet
        )
        return np.asarray((worth - earned) / (worth if self._is_hard else worth[0]))

    def _earned(self, prices: Ints, tolerance: float, optimistic: bool) -> int:
        """By the fleet. Each walk that is found becomes a column."""
        earned = 0
        for trains, walks, columns in self._fleet:
            value, column = walks.best(prices, tolerance, optimistic)
            earned += trains * value
            columns.append(column)
        return earned

    def _climb(self) -> None:
        """Multiplicative updates on the dual over the known columns, smoothed by a soft maximum."""
        prices, cooling = self._prices.ravel(), len(self._tried) ** -0.5
        supplies = [
            trains * np.reshape(columns, (len(columns), -1)) / self._windows
            for trains, _, columns in self._fleet
        ]
        for _ in range(_STEPS_A_WALK):
            lacking = np.ones_like(prices)
            for supply in supplies:
                earned = supply @ prices / prices.sum()
                favour = np.exp((earned - earned.max()) / (_HEAT * cooling))
                lacking -= favour @ supply / favour.sum()
            prices = prices * np.exp(_STEP * cooling * np.maximum(lacking, -2))
            prices = np.clip(prices / (prices.max() if self._is_hard else 1), 1 / (4 * _SCALE), 1)
            prices *= self._pairs.ravel()
        self._prices = prices.reshape(self._pairs.shape)
        spend(30 * _STEPS_A_WALK * len(supplies))
