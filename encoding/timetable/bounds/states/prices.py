"""A Lagrangian bound on direct journeys, with a price for each pair of stations.

If the fleet's most valuable walks earn less than all the windows are worth, it misses the difference.
Prices are found by column generation in floating point, and tested in whole numbers: any give a true bound.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.states.moves import Ints
from encoding.timetable.bounds.states.positions import TooManyStates
from encoding.timetable.bounds.states.walks import BEAM, CLOSE, EXACT, ROUGH, Precision, Walks
from encoding.timetable.windows import all_starts
from optimizer import Patience, spend
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters

_SCALE = 256
_ROUNDS, _WALKS_A_ROUND, _STEPS_A_WALK = 4, 12, 40
_STEP, _HEAT = 0.15, 0.01
_WALKS_HANDED_ON = 24
_HOPELESS, _WIDE_MARGIN = -0.05, 0.06


def missed_journeys(network: Network, asked: Parameters, patience: Patience) -> Iterator[int]:
    """Bounds on the journeys that a timetable misses."""
    with suppress(TooManyStates):
        yield from Dual(network, asked, patience, hard=False).bounds()


class _Type(NamedTuple):
    """The `trains` of one type, the walks found for them, and the windows that each of those serves."""

    trains: int
    walks: Walks
    places: list[list[int]]
    columns: list[Ints]


class Dual:
    """No price passes 1, the cost of a miss. If service is `hard`, the dearest pair is kept there."""

    def __init__(self, network: Network, asked: Parameters, patience: Patience, hard: bool) -> None:
        self._fleet = {
            fast: _Type(trains, Walks(network, asked, fast, patience), [], [])
            for fast, trains in ((False, asked.slow), (True, asked.fast))
            if trains
        }
        self._windows, self._is_hard = len(all_starts(asked)), hard
        self._pairs = self._prices = 1 - np.eye(len(network.stations))
        self._tried: list[Ints] = []
        self._walks_a_round = _WALKS_A_ROUND

    def start_from(self, other: "Dual") -> None:
        """A warm start, with the prices and the last walks of other parameters on the same map."""
        self._prices, self._walks_a_round = other._prices, _WALKS_A_ROUND // 2
        for fast in self._fleet.keys() & other._fleet.keys():
            for places in other._fleet[fast].places[-_WALKS_HANDED_ON:]:
                self._add_column(self._fleet[fast], places)

    def bounds(self) -> Iterator[int]:
        """On the journeys that a timetable misses. If service is hard, only their sign is tuned."""
        settled = 0.0
        for rounds in range(1, _ROUNDS + 1):
            for _ in range(self._walks_a_round):
                self._tried.append(np.rint(_SCALE * self._prices).astype(np.int64))
                self._earned(self._tried[-1], BEAM)
                self._climb()
            best = int(self._estimates().argmax())
            if (estimate := self._estimates()[best]) * rounds < _HOPELESS:
                return
            # No prices prove more than their estimate, so only better ones are worth a proof.
            if estimate > settled:
                yield from (self._bound(self._tried[best], each) for each in self._precisions(estimate))
                settled = max(settled, self._estimates()[best])

    def _precisions(self, estimate: float) -> list[Precision]:
        """Merging labels saves time, but loses more than a narrow margin."""
        if not self._is_hard:
            return [ROUGH, EXACT]
        return [ROUGH, CLOSE, EXACT] if estimate > _WIDE_MARGIN else [EXACT]

    def _bound(self, prices: Ints, precision: Precision) -> int:
        shortfall = self._windows * int(prices.sum()) - self._earned(prices, precision)
        return -(-shortfall // _SCALE)

    def _estimates(self) -> NDArray[np.float64]:
        """For each set of prices tried, the share that it would prove missed if no better walk turned up."""
        tried = np.array(self._tried)
        worth = self._windows * tried.sum(axis=(1, 2))
        earned = sum(
            trains * np.tensordot(tried, columns, ((1, 2), (1, 2))).max(axis=1)
            for trains, _, _, columns in self._fleet.values()
        )
        return np.asarray((worth - earned) / (worth if self._is_hard else worth[0]))

    def _earned(self, prices: Ints, precision: Precision) -> int:
        """By the fleet. Each walk that is found becomes a column."""
        earned = 0
        for kind in self._fleet.values():
            value, places = kind.walks.best(prices, precision)
            earned += kind.trains * value
            self._add_column(kind, places)
        return earned

    def _add_column(self, kind: _Type, places: list[int]) -> None:
        kind.places.append(places)
        kind.columns.append(kind.walks.windows_served(places))

    def _climb(self) -> None:
        """Multiplicative updates on the dual over the known columns, smoothed by a soft maximum."""
        known = max((len(kind.columns) for kind in self._fleet.values()), default=1)
        prices, cooling = self._prices.ravel(), known**-0.5
        supplies = [
            trains * np.reshape(columns, (len(columns), -1)) / self._windows
            for trains, _, _, columns in self._fleet.values()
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
