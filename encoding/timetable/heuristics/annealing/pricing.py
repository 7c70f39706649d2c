"""What the flaws of a plan cost: the soft ones at their prices, and the hard ones at a penalty."""

from collections.abc import Sequence
from typing import NamedTuple

from encoding.timetable.demands import main_demand
from encoding.timetable.heuristics.annealing.arrays import FIXED, Asked
from encoding.timetable.heuristics.plan import can_unroll
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters

_FIRM = 8


class Prices(NamedTuple):
    """Of a missed fixed window, a missed sliding one and a minute of delay. None is for a hard rule."""

    fixed: float | None = None
    sliding: float | None = None
    delay: float | None = None


class Pricing:
    """`unit` is about what it costs to lose one call's journeys. Temperatures and penalties scale with it."""

    def __init__(self, network: Network, asked: Parameters, prices: Prices) -> None:
        demand, stations = main_demand(network, asked), len(network.stations)
        self.is_soft = any(price is not None for price in prices)
        self.fixed_is_hard = prices.fixed is None
        self.forgives_drift = self.is_soft and self.fixed_is_hard and can_unroll(asked)
        self._prices, self._horizon, self._window = prices, asked.time_slot, asked.window
        self._fixed = len(demand.fixed)
        self._sliding = len(demand.starts) - self._fixed
        sliding = (1 if prices.sliding is None else prices.sliding) * (asked.window - 1) * asked.sliding
        fixed = 1 if prices.fixed is None else prices.fixed
        self.unit = max(1e-3, fixed, (fixed + sliding) / 4) * stations / 6

    def weights(self, firmness: float = _FIRM) -> list[float]:
        """For each kind of flaw. `firmness` scales the penalties."""
        fixed, sliding, delay = self._prices
        penalty = 0.6 * self.unit * firmness
        if not self.is_soft:
            return [1, 1, penalty, penalty, 1]
        return [penalty if price is None else price for price in (fixed, sliding, delay, None, None)]

    def is_valid(self, flaws: Sequence[int]) -> bool:
        return not any(
            flaw and price is None for flaw, price in zip(flaws, (*self._prices, None, None), strict=True)
        )

    def cost(self, flaws: Sequence[int], asked: Asked) -> float:
        """Over the whole horizon, so that plans of all periods compare."""
        fixed, sliding = (
            max(1, sum(word.bit_count() for word in mask[asked.owner == 0].tolist()))
            for mask in (asked.fixed, asked.sliding)
        )
        laps = self._horizon / asked.horizon
        scale = self._fixed / fixed, self._sliding / sliding, laps, laps, laps
        weights = self.weights(_FIRM if self.is_soft else max(1, 2 / self.unit))
        if self.forgives_drift and asked.period == asked.horizon and asked.period % self._window:
            # Such a plan drifts past the fixed windows. Once it is unrolled, small shifts serve them again.
            weights[FIXED] = self.weights(1.5)[FIXED]
        return sum(weight * flaw * times for weight, flaw, times in zip(weights, flaws, scale, strict=True))
