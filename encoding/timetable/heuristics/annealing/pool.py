"""Plans with their costs, and the best of them that a search keeps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from random import Random

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.heuristics.plan import Plan


@dataclass(eq=False)
class Candidate:
    """`cost` is over the whole horizon, with penalties for broken hard rules. `flawed` is as in `Run`."""

    plan: Plan
    flaws: Sequence[int]
    flawed: NDArray[np.bool_]
    cost: float
    is_valid: bool
    runs: int = 1


class Pool(list[Candidate]):
    """The best plan of each of the best shapes, the cheapest and then the latest first."""

    def __init__(
        self, size: int, random: Random, cost: Callable[[Candidate], float] = attrgetter("cost")
    ) -> None:
        self._size, self._random, self._cost = size, random, cost

    def add(self, found: Candidate) -> Candidate:
        twin = next((each for each in self if each.plan.shape == found.plan.shape), None)
        if twin is None or self._cost(found) <= self._cost(twin):
            found.runs = twin.runs if twin else 1
            kept = [found, *(each for each in self if each is not twin)]
            self[:] = sorted(kept, key=self._cost)[: self._size]
        return found

    def favourite(self) -> Candidate:
        return self[int(len(self) * self._random.random() ** 2.5)]
