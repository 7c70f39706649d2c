"""Look for good prices in floating point, and test them in whole numbers.

The dual function is smoothed by a soft maximum (Nesterov), and climbed by multiplicative updates with
momentum while the temperature falls. Nothing rests on that converging: any prices give a true bound.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.flow.areas import Areas
from encoding.timetable.bounds.flow.departures import Departure
from encoding.timetable.bounds.flow.graph import Move, Node, by_type
from encoding.timetable.bounds.flow.kernel import Floats, Graph, add_gradient, best_walk
from encoding.timetable.bounds.proofs import Journeys
from encoding.timetable.demands import Demand
from optimizer import spend
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters

_LEAST_GUESS, _MINUTES_TAPERED = 0.001, 150
_STEP, _MOMENTUM, _COOLING = 0.15, 0.95, 0.994
SCALE = 2**20
"""Whole prices are in so many parts of the dearest."""


class _Schedule(NamedTuple):
    """`all_day` weighs a step that all of a demand's prices take together, as they mostly must."""

    first_heat: float
    least_heat: float = 0.001
    all_day: int = 4
    looks_ahead: bool = False


# Fixed windows need more heat, since trains gain by their timing, which steady prices do not know.
_FROM_EVEN, _FROM_STEADY_IF_FIXED = _Schedule(0.1), _Schedule(0.02)
_FROM_STEADY_IF_SLIDING = _Schedule(0.005, least_heat=0.0003, all_day=1, looks_ahead=True)


@dataclass(frozen=True)
class Earnings:
    """What all the demands are worth, and the most that a slow and a fast train can collect."""

    total: int
    slow: int
    fast: int

    def shortfall(self, asked: Parameters) -> int:
        """If this is above 0, the fleet cannot meet the demands."""
        return self.total - asked.slow * self.slow - asked.fast * self.fast


class _Scratch:
    """Arrays that many steps share, since fresh memory would take a third of the time."""

    def __init__(self, graph: Graph, end: int) -> None:
        self.earned, self.gradient = np.empty((2, end + graph.window + 1, len(graph.minutes)))
        self.crossed, self.flow = np.zeros((2, end + 1, len(graph.minutes)))
        self.tables = np.empty((3, end + 1, len(graph.minutes)))
        self.moving = np.empty((end, len(graph.came)))


class Dual:
    """A price for each demand in each of the windows that open at `starts`.

    If `soft`, no price passes the number of journeys that its demand stands for. The shortfall then bounds
    the journeys missed, in parts of `SCALE` of the `highest_cost`.
    """

    def __init__(
        self,
        network: Network,
        demand: Demand,
        moves: Sequence[Move],
        departures: Sequence[Departure],
        starts: Sequence[int],
        soft: bool = False,
    ) -> None:
        nodes = {node for move in moves for node in move[:2]}
        number = {node: rank for rank, node in enumerate(sorted(nodes))}
        self._graphs = [_graph(network, number, each, demand.window) for each in by_type(moves)]
        self._rows = [row for row, departure in enumerate(departures) if departure.worth]
        worth = [[departures[row].worth.get(node, 0) for node in number] for row in self._rows]
        self._worth = np.array(worth, np.int64).reshape(-1, len(nodes))
        self._needed = np.array([departure.needed for departure in departures])[:, None]
        opens = np.array(starts) - starts[0]
        self._opens, self._window, self._end = opens, demand.window, int(opens[-1] + demand.window)
        areas = [departure.area for departure in departures]
        self._areas = Areas(number, network, areas, opens, demand.window, self._end) if any(areas) else None
        pairs = dict.fromkeys(pair for departure in departures for pair in departure.witnesses)
        self.journeys = Journeys(demand, starts, list(pairs))
        costs = np.outer([departure.pairs for departure in departures], [1] * len(starts))
        self.highest_cost = max(1, int(costs.max()))
        self._caps = costs / self.highest_cost if soft else np.ones(costs.shape) / self._needed
        self._whole_caps = (
            (costs.astype(object) * SCALE // self.highest_cost).astype(np.int64) if soft else SCALE
        )
        self._is_soft = soft
        self._prices, self._average, self._momentum = (
            self._caps / 2,
            self._caps / 2,
            np.zeros_like(self._caps),
        )
        self._schedule, self.steps = _FROM_EVEN, 0

    def start_from(self, steady_prices: Sequence[float], sliding: bool) -> None:
        """They are tapered at both ends of the day, where a train can pick the dearest."""
        prices = np.maximum(steady_prices, 1e-300)[:, None]
        prices = np.maximum(prices / (prices * self._needed).max(), _LEAST_GUESS * self._caps)
        from_an_end = 1 + np.minimum(self._opens, self._opens[-1] - self._opens)
        self._prices = prices * np.minimum(1, from_an_end / _MINUTES_TAPERED)
        self._average = self._prices.copy()
        self._schedule = _FROM_STEADY_IF_SLIDING if sliding else _FROM_STEADY_IF_FIXED

    def climb(self, asked: Parameters, steps: int) -> None:
        windows_a_stop = len(self._opens) * self._window / (self._opens[-1] + self._window)
        schedule, scratch = self._schedule, _Scratch(self._graphs[-1], self._end)
        for _ in range(steps):
            self.steps += 1
            heat = max(schedule.least_heat, schedule.first_heat * _COOLING**self.steps)
            worth = self._prices * self._needed
            temperature = heat * windows_a_stop * worth.mean() + 1e-300
            supply = self._supply(asked, self._prices / temperature, scratch)
            if not self._is_soft:
                # Only the ratio of the prices to the best walk matters, so any fleet is scaled to fit.
                supply *= worth.sum() / ((supply * worth).sum() + 1e-300)
            lacking = np.clip(1 - supply, -8, 1)
            all_day = (lacking * worth).sum(axis=1, keepdims=True) / (
                worth.sum(axis=1, keepdims=True) + 1e-300
            )
            ascent = lacking + schedule.all_day * all_day
            self._momentum = _MOMENTUM * self._momentum + ascent
            # Nesterov's form of momentum counts the newest gradient twice, which damps swings.
            step = self._momentum + schedule.looks_ahead * ascent
            prices = self._prices * np.exp(np.clip(_STEP * heat * step, -0.5, 0.5))
            if self._is_soft:
                self._momentum[prices > self._caps] = 0
            else:
                prices /= (prices * self._needed).max()
            self._prices = np.clip(prices, 1e-4 * self._caps, self._caps)
            self._average += max(0.05, 2 / (1 + self.steps)) * (self._prices - self._average)

    def whole_prices(self) -> NDArray[np.int64]:
        """By departure and by window."""
        return np.asarray(
            np.clip((np.nan_to_num(self._average) * SCALE).astype(np.int64), 0, self._whole_caps)
        )

    def earnings(self) -> Earnings:
        whole = self.whole_prices()
        earned = self._earned(whole)
        crossed = self._crossed(whole, np.zeros_like(earned[self._window :]))
        spend(100 + earned.size // 10)
        best = (int(best_walk(graph, earned, crossed)) for graph in self._graphs)
        return Earnings(int((whole * self._needed).sum()), *best)

    def _earned(self, prices: NDArray[Any], out: Floats | None = None) -> NDArray[Any]:
        """For the kernels, in the type of the prices."""
        opening = np.zeros((self._end + self._window + 1, len(self._rows)), prices.dtype)
        opening[self._opens + self._window] = prices[self._rows].T
        return np.asarray(np.matmul(opening.cumsum(axis=0), self._worth, out=out))

    def _crossed(self, prices: NDArray[Any], out: NDArray[Any]) -> NDArray[Any]:
        """`out` holds zeros, or the last result."""
        if self._areas:
            out[:] = 0
            self._areas.add_rewards(prices, out)
        return out

    def _supply(self, asked: Parameters, prices: Floats, scratch: _Scratch) -> Floats:
        """How far the fleet meets each demand, if each train favours the valuable walks."""
        earned, crossed = self._earned(prices, scratch.earned), self._crossed(prices, scratch.crossed)
        gradient, flow = scratch.gradient, scratch.flow
        gradient[:] = flow[:] = 0
        for graph, trains in zip(self._graphs, (asked.slow, asked.fast), strict=True):
            if trains:
                add_gradient(graph, earned, crossed, trains, gradient, flow, scratch.tables, scratch.moving)
                spend(100 + self._end * (len(graph.came) + 2 * len(graph.minutes)) // 70)
        supply = np.zeros(prices.shape)
        supply[self._rows] = (
            (gradient @ self._worth.T)[::-1].cumsum(axis=0)[::-1][self._opens + self._window].T
        )
        if self._areas:
            self._areas.add_supply(flow, supply)
        supply /= self._needed
        return supply


def _graph(network: Network, number: Mapping[Node, int], moves: Sequence[Move], window: int) -> Graph:
    rows = [(number[came], number[onward], stop) for came, onward, stop in moves]
    came, onward, stop = np.array(rows, np.int64).reshape(-1, 3).T.copy()
    return Graph(
        np.array([network.durations[node.segment] for node in number], np.int64), came, onward, stop, window
    )
