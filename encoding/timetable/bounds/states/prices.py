"""A Lagrangian bound on direct journeys, with a price for each pair of stations.

If the fleet's most valuable walks earn less than all the windows are worth, it misses the difference.
Prices are found by column generation in floating point, and tested in whole numbers: any give a true bound.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.states.moves import Ints
from encoding.timetable.bounds.states.positions import TooManyStates
from encoding.timetable.bounds.states.walks import BEAM, EXACT, ROUGH, Precision, Walks
from encoding.timetable.demands import main_demand
from encoding.timetable.question import Question
from optimizer import spend

Floats: TypeAlias = NDArray[np.float64]

_SCALE = 256
_ROUNDS, _WALKS_A_ROUND, _STEPS_A_WALK = 4, 12, 40
_STEP, _HEAT = 0.15, 0.01
_HOPELESS = -0.05


def missed_journeys(question: Question) -> Iterator[int]:
    """Bounds on the journeys that a timetable misses."""
    with suppress(TooManyStates):
        yield from Dual(question).bounds()


class _Type(NamedTuple):
    """The `trains` of one type, their walks, and the windows that each walk found so far serves."""

    trains: int
    walks: Walks
    columns: list[Ints]


class Dual:
    """No price passes 1, the cost of a miss."""

    def __init__(self, question: Question) -> None:
        network, asked = question.network, question.base
        self._fleet = {
            fast: _Type(trains, Walks(question, fast), [])
            for fast, trains in ((False, asked.slow), (True, asked.fast))
            if trains
        }
        self._windows = len(main_demand(network, asked).starts)
        self._pairs = self._prices = 1 - np.eye(len(network.stations))
        self._tried: list[Ints] = []

    def bounds(self) -> Iterator[int]:
        """On the journeys that a timetable misses."""
        settled = 0.0
        for rounds in range(1, _ROUNDS + 1):
            for _ in range(_WALKS_A_ROUND):
                self._tried.append(np.rint(_SCALE * self._prices).astype(np.int64))
                self._earned(self._tried[-1], BEAM)
                self._climb()
            best = int(self._estimates().argmax())
            if (estimate := self._estimates()[best]) * rounds < _HOPELESS:
                return
            # No prices prove more than their estimate, so only better ones are worth a proof.
            if estimate > settled:
                yield from (self._bound(self._tried[best], each) for each in (ROUGH, EXACT))
                settled = max(settled, self._estimates()[best])

    def _bound(self, prices: Ints, precision: Precision) -> int:
        shortfall = self._windows * int(prices.sum()) - self._earned(prices, precision)
        return -(-shortfall // _SCALE)

    def _estimates(self) -> Floats:
        """For each set of prices tried, the share that it would prove missed if no better walk turned up."""
        tried = np.array(self._tried)
        worth = self._windows * tried.sum(axis=(1, 2))
        earned = sum(
            trains * np.tensordot(tried, columns, ((1, 2), (1, 2))).max(axis=1)
            for trains, _, columns in self._fleet.values()
        )
        return np.asarray((worth - earned) / worth[0])

    def _earned(self, prices: Ints, precision: Precision) -> int:
        """By the fleet. Each walk that is found becomes a column."""
        earned = 0
        for kind in self._fleet.values():
            value, places = kind.walks.best(prices, precision)
            earned += kind.trains * value
            kind.columns.append(kind.walks.windows_served(places))
        return earned

    def _climb(self) -> None:
        """Over the known columns. The more there are, the finer the steps."""
        known = max((len(kind.columns) for kind in self._fleet.values()), default=1)
        prices, cooling = self._prices.ravel(), known**-0.5
        fleet = [
            (np.reshape(columns, (len(columns), -1)) / self._windows, trains)
            for trains, _, columns in self._fleet.values()
        ]
        for _ in range(_STEPS_A_WALK):
            prices = _raised(prices, fleet, _HEAT * cooling, _STEP * cooling)
            prices = np.clip(prices, 1 / (4 * _SCALE), 1) * self._pairs.ravel()
        self._prices = prices.reshape(self._pairs.shape)
        spend(30 * _STEPS_A_WALK * len(fleet))


def _raised(prices: Floats, fleet: Sequence[tuple[Floats, int]], heat: float, step: float) -> Floats:
    """Multiplicative weights on the dual, which a soft maximum has smoothed: what is short gets dearer.

    For each type of train, `fleet` has the share of each demand that each walk meets, and the trains.
    """
    lacking = np.ones_like(prices)
    for walks, trains in fleet:
        earned = trains * (walks @ prices) / prices.sum()
        favour = np.exp((earned - earned.max()) / heat)
        lacking -= trains * (favour @ walks) / favour.sum()
    return np.asarray(prices * np.exp(step * np.maximum(lacking, -2)))
