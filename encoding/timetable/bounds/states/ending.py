"""The states that a search begins with, in the last minute that it looks at."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache
from math import comb, prod

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.states.moves import Ints
from encoding.timetable.bounds.states.positions import Positions, TooManyStates
from encoding.timetable.question import Question
from optimizer import spend
from railway.timetable.parameters import Parameters

_MOST_PLACINGS = 2_000_000

Placings = NDArray[np.int16]
"""Each row holds the positions of all trains, in rising order."""


class Endings:
    """The ways in which a fleet can be placed. They serve every window and duration."""

    def __init__(self, positions: Positions, asked: Parameters) -> None:
        self.positions = positions
        types = ((False, asked.slow), (True, asked.fast))
        self._types = [(positions.at_the_end(fast), trains) for fast, trains in types if trains]
        placings = prod(comb(len(each) + trains - 1, trains) for each, trains in self._types)
        if placings > _MOST_PLACINGS or positions.graph.bits * asked.trains > 63:
            raise TooManyStates

    def near_every_station(self, minutes: int) -> Placings:
        """Those after which each station can have had a call in the last so many minutes."""
        stations = self.positions.since.shape[1]
        near = np.packbits(self.positions.since < minutes, axis=1)
        together = np.zeros((len(self._placings), near.shape[1]), np.uint8)
        for column in self._placings.T:
            together |= near[column]
        spend(self._placings.size // 100)
        return self._placings.compress((together == np.packbits([1] * stations)).all(axis=1), axis=0)

    def keys(self, placings: Placings) -> Ints:
        shifts = self.positions.graph.bits * np.arange(placings.shape[1])
        return np.asarray((placings.astype(np.int64) << shifts).sum(axis=1))

    @cached_property
    def _placings(self) -> Placings:
        """No place holds more trains than it has room for."""
        graph, placings = self.positions.graph, np.zeros((1, 0), np.int16)
        for positions in [each for each, trains in self._types for _ in range(trains)]:
            places, last = graph.place.astype(np.int16)[placings.T], placings.max(axis=1, initial=0)
            longer = []
            for position in positions:
                has_room = (places == graph.place[position]).sum(axis=0) < graph.room[position]
                kept = placings[has_room & (last <= position)]
                longer.append(np.column_stack([kept, np.full(len(kept), position, np.int16)]))
                spend(20 + placings.size // 200)
            placings = np.concatenate(longer)
        return placings


def endings_of(question: Question) -> Callable[[int, int], Endings]:
    """By the numbers of slow and fast trains. The last two are kept."""

    @lru_cache(2)
    def endings(slow: int, fast: int) -> Endings:
        fleet = replace(question.base, slow=slow, fast=fast)
        return Endings(Positions(question.track, fleet), fleet)

    return endings
