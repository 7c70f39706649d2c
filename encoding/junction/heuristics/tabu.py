"""Tabu search over packings. A move inserts the column of the greatest gain and evicts those in conflict."""

import random
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from encoding.junction.formula.bits import Bits, Indices, bits, columns_of, indices
from encoding.junction.formula.packing import Columns, Packing
from optimizer.processes.context import spend

_HEAVIEST = 1 << 14
_BARRED = 1 << 30
_NOISE_OFFSETS = 1 << 16
_LONGEST_TABU = 64
_DENSE_SPAN = 2_048
_CACHE_BYTES = 150 << 20
_STEPS_PER_BATCH = 256


class TabuSearch:
    """Surrogate weights choose the moves, and may be rough. `weights` are exact, and rank the plans."""

    def __init__(self, packing: Packing, weights: Sequence[int], seed: int) -> None:
        self._size = packing.size
        self.weights = weights
        self.neighbours = packing.conflict_graph()
        self._capacity_rows: list[list[tuple[Bits, int]]] = [[] for _ in range(packing.size)]
        for columns, limit in packing.rows:
            if limit > 1:
                row = bits(columns), limit
                for column in columns:
                    self._capacity_rows[column].append(row)
        self._rng = random.Random(seed)
        self._gumbel = np.random.default_rng(self._rng.getrandbits(64)).gumbel(
            size=packing.size + _NOISE_OFFSETS
        )
        widest = max(members.bit_count() for members in self.neighbours)
        kept = _CACHE_BYTES // max(4 * _DENSE_SPAN, 12 * widest)
        self._gain_update = lru_cache(kept)(self._compute_gain_update)
        self._surrogate: list[int] = []
        self.best_value = 0

    def restart(self, start: Columns, surrogate: Sequence[float]) -> None:
        """Go on from this packing. The surrogate is rounded to integers, so that the gains do not drift."""
        self._scale = _HEAVIEST / max(surrogate)
        rounded = [max(1, round(value * self._scale)) for value in surrogate]
        if rounded != self._surrogate:
            self._surrogate = rounded
            self._gain_update.cache_clear()
        self._gain = np.array(self._surrogate, np.int32)
        self._chosen = bits(start)
        self._value = sum(self.weights[column] for column in start)
        self._tabu_until: list[list[int]] = [[] for _ in range(_LONGEST_TABU)]
        self._penalties: dict[int, int] = {}
        self._blocked_by: dict[int, set[int]] = {}
        for column in start:
            where, amount = self._gain_update(column)
            self._gain[where] -= amount

    def run(self, steps: int, temperature: float, tenure: int, window: range) -> Columns | None:
        """The best packing visited, if its weight exceeds `best_value`.

        Only columns in `window` are inserted. Gumbel noise on the gains makes each choice a Boltzmann
        sample at this `temperature`. An evicted column is tabu for up to `tenure` steps.
        """
        noise = (self._gumbel * min(temperature * self._scale, _HEAVIEST)).astype(np.int32)
        best = 0
        for _ in range(0, steps, _STEPS_PER_BATCH):
            best = self._batch(noise, min(tenure, _LONGEST_TABU - 2), window) or best
            spend(_STEPS_PER_BATCH * (3 + self._size // 5_000))
        return columns_of(best) if best else None

    def _batch(self, noise: NDArray[np.int32], tenure: int, window: range) -> Bits:
        """The inner loop, so everything is a local name."""
        gain, first, size = self._gain, window.start, len(window)
        in_window, noisy = gain[first : first + size], np.empty(size, np.int32)
        neighbours, capacity_rows, weights, gain_update = (
            self.neighbours,
            self._capacity_rows,
            self.weights,
            self._gain_update,
        )
        tabu_until, blocked_by, uniform = self._tabu_until, self._blocked_by, self._rng.random
        chosen, value, best = self._chosen, self._value, 0
        for step in range(_STEPS_PER_BATCH):
            freed = tabu_until[step % _LONGEST_TABU]
            while freed:
                gain[freed.pop()] += _BARRED
            offset = int(uniform() * _NOISE_OFFSETS)
            column = first + int(np.add(in_window, noise[offset : offset + size], noisy).argmax())
            if gain[column] < -_BARRED // 2:
                continue
            evicted = chosen & neighbours[column]
            if capacity_rows[column]:
                for_capacity = self._evict_for_capacity(column, chosen ^ evicted)
                if for_capacity is None:
                    continue
                evicted |= for_capacity
            chosen ^= evicted | (1 << column)
            value += weights[column]
            where, amount = gain_update(column)
            gain[where] -= amount
            while evicted:
                other = evicted.bit_length() - 1
                evicted ^= 1 << other
                value -= weights[other]
                where, amount = gain_update(other)
                gain[where] += amount
                gain[other] -= _BARRED
                tabu_until[(step + 2 + int(uniform() * tenure)) % _LONGEST_TABU].append(other)
                for blocked in blocked_by.pop(other, ()):
                    gain[blocked] += self._penalties.pop(blocked, 0)
            if value > self.best_value:
                self.best_value, best = value, chosen
        self._chosen, self._value = chosen, value
        return best

    def _evict_for_capacity(self, column: int, staying: Bits) -> Bits | None:
        """The lightest column of each full capacity row; None if the gain did not count that loss.

        Gains count only the conflict graph. The cost of full rows is found lazily, here, and stays on the
        column as a penalty until one of their members leaves.
        """
        evicted = penalty = 0
        blockers: list[int] = []
        for row, limit in self._capacity_rows[column]:
            inside = staying & row
            if inside.bit_count() >= limit:
                members = columns_of(inside)
                victim = min(members, key=lambda member: (self._surrogate[member], self._rng.random()))
                staying ^= 1 << victim
                evicted |= 1 << victim
                penalty += self._surrogate[victim]
                blockers += members
        spend(len(self._capacity_rows[column]) // 4 + 3 * len(blockers))
        if penalty <= self._penalties.get(column, 0):
            return evicted
        self._gain[column] -= penalty - self._penalties.get(column, 0)
        self._penalties[column] = penalty
        for blocker in blockers:
            self._blocked_by.setdefault(blocker, set()).add(column)
        return None

    def _compute_gain_update(self, column: int) -> tuple[slice | Indices, NDArray[np.int32]]:
        """How an insertion lowers the gains: by its weight for a neighbour, by `_BARRED` for itself."""
        adjacent = indices(self.neighbours[column])
        amounts = np.where(adjacent == column, _BARRED, self._surrogate[column]).astype(np.int32)
        first, span = int(adjacent[0]), int(adjacent[-1] - adjacent[0]) + 1
        spend(15 + len(adjacent) // 100)
        if span > max(_DENSE_SPAN, 3 * len(adjacent)):
            return adjacent, amounts
        dense = np.zeros(span, np.int32)
        dense[adjacent - first] = amounts
        return slice(first, first + span), dense
