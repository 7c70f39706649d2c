"""The most valuable walk of one train that nothing hinders, if each window served earns its pair's price."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from encoding.timetable.bounds.states.labels import Labels, Minute, Tolerance, Train, step_back
from encoding.timetable.bounds.states.moves import Ints
from encoding.timetable.bounds.states.packed import ALL, MOST, pack
from encoding.timetable.bounds.states.positions import Positions, TooManyStates
from encoding.timetable.bounds.states.sorting import MOST_SORTED
from encoding.timetable.demands import main_demand
from encoding.timetable.question import Question
from optimizer import spend

_MOST_LABELS, _MOST_LABELS_IN_ALL = MOST_SORTED // 2, 10_000_000
_WORK_A_MICROSECOND = 150
_PAIRS_A_VECTOR = 32


class Precision(NamedTuple):
    """Labels count as alike within a `share` of what a call earns from an average pair.

    If it is `optimistic`, no walk earns more than the value that a search gives.
    """

    share: float
    optimistic: bool = True


BEAM, ROUGH, EXACT = Precision(4.0, optimistic=False), Precision(0.1), Precision(0.0)


class Walks:
    """Prices and counts of windows are matrices, by origin and destination."""

    def __init__(self, question: Question, fast: bool) -> None:
        demand = self._demand = main_demand(question.network, question.base)
        if max(demand.window, demand.duration) >= MOST:
            raise TooManyStates
        positions = Positions(question.track, replace(question.base, slow=int(not fast), fast=int(fast)))
        self._train = _train(positions, demand.duration)
        self._ends = np.isin(np.arange(len(self._train.place)), positions.at_the_end(fast))
        self._starts = np.array(demand.starts)
        opening = np.bincount(self._starts, minlength=demand.end + 1)
        open_now = np.convolve(opening, np.ones(demand.window, np.int64))
        self._minutes = list(map(Minute, open_now.tolist(), opening[1:].tolist()))
        self._pairs = -(-(len(demand.stations) ** 2) // _PAIRS_A_VECTOR) * _PAIRS_A_VECTOR

    def best(self, prices: Ints, precision: Precision) -> tuple[int, list[int]]:
        """A good walk's value, and its place in each minute."""
        share, optimistic = precision
        slack = int(share * prices.mean() * max(minute.open for minute in self._minutes))
        tolerance = Tolerance(slack, 1 + slack // (2 if optimistic else 4), optimistic)
        return self._search(np.pad(prices.ravel(), (0, self._pairs - prices.size)), tolerance)

    def _search(self, prices: Ints, tolerance: Tolerance) -> tuple[int, list[int]]:
        """The value of the best label at the first minute, and the places of its walk."""
        narrow, order = prices.astype(np.int16), np.empty(_MOST_LABELS, np.int64)
        later, labels, fresh = (self._labels() for _ in range(3))
        later_first, history, room = np.append(0, self._ends.cumsum()), [], _MOST_LABELS_IN_ALL
        later.arrivals[: later_first[-1]] = ALL
        for minute in reversed(self._minutes):
            first = np.empty_like(later_first)
            work = step_back(
                self._train, narrow, minute, tolerance, later, later_first, labels, first, fresh, order
            )
            if work < 0 or (room := room - first[-1]) < 0:
                raise TooManyStates
            spend(20 + work // _WORK_A_MICROSECOND)
            history.append((first, labels.parent[: first[-1]].copy()))
            later, labels, later_first = labels, later, first
        label = best = int(later.value[: later_first[-1]].argmax())
        places = []
        for first, parents in reversed(history):
            places.append(self._train.place[first.searchsorted(label, "right") - 1])
            label = parents[label]
        return int(later.value[best]), places

    def windows_served(self, places: list[int]) -> Ints:
        """A walk that is too short for these windows stays at its last place."""
        places = places + places[-1:] * (len(self._minutes) - len(places))
        is_at = np.array(places)[:, None] == np.arange(self._train.stations)
        minutes_at = is_at.cumsum(axis=0)
        last = np.minimum(np.arange(len(places)) + self._demand.duration, len(places) - 1)
        boarding = is_at[:, :, None] & ((minutes_at[last] > minutes_at) & ~is_at)[:, None, :]
        before = np.pad(boarding.cumsum(axis=0), [(1, 0), (0, 0), (0, 0)])
        spend(100 + before.size // 50)
        return np.asarray((before[self._starts + self._demand.window] > before[self._starts]).sum(axis=0))

    def _labels(self) -> Labels:
        return Labels(
            np.zeros(_MOST_LABELS, np.int64),
            np.zeros((_MOST_LABELS, self._train.latest.shape[1]), np.int64),
            np.zeros((_MOST_LABELS, self._pairs), np.uint8),
            np.zeros(_MOST_LABELS, np.uint16),
        )


def _train(positions: Positions, duration: int) -> Train:
    graph, stations = positions.graph, positions.since.shape[1]
    later: list[list[int]] = [[] for _ in graph.place]
    for position, ways in enumerate(graph.ways):
        for earlier in graph.earlier[position, :ways]:
            later[earlier].append(position)
    ways = np.array([len(each) for each in later])
    from_others = np.maximum(1, positions.since)[:, None, :] + MOST * np.eye(stations, dtype=np.int64)
    padded = np.array([each + [0] * (ways.max() - len(each)) for each in later])
    latest = pack(np.maximum(0, duration - from_others.min(axis=2)), padding=0)
    return Train(padded, ways, graph.place, latest, stations, duration)
