"""A tabu walk among packings. Each step takes the column that gains most, and evicts those in its way."""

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
_SHADOW_BYTES = 150 << 20
_STEPS_PER_BATCH = 256


class Walk:
    """`appeal` steers the steps, and may be rough; `worth` is exact, and says which packing is best."""

    def __init__(self, packing: Packing, worth: Sequence[int], seed: int) -> None:
        self._size = packing.size
        self.worth = worth
        self.rivals = packing.rivals()
        self._shared: list[list[tuple[Bits, int]]] = [[] for _ in range(packing.size)]
        for columns, limit in packing.rows:
            if limit > 1:
                row = bits(columns), limit
                for column in columns:
                    self._shared[column].append(row)
        self._chance = random.Random(seed)
        self._gumbel = np.random.default_rng(self._chance.getrandbits(64)).gumbel(
            size=packing.size + _NOISE_OFFSETS
        )
        widest = max(members.bit_count() for members in self.rivals)
        kept = _SHADOW_BYTES // max(4 * _DENSE_SPAN, 12 * widest)
        self._shadow = lru_cache(kept)(self._cast_shadow)
        self._appeal: list[int] = []
        self.record = 0

    def restart(self, start: Columns, appeal: Sequence[float]) -> None:
        """Stand on this packing. Appeal becomes whole numbers, so that gains are kept up without drift."""
        self._scale = _HEAVIEST / max(appeal)
        rounded = [max(1, round(value * self._scale)) for value in appeal]
        if rounded != self._appeal:
            self._appeal = rounded
            self._shadow.cache_clear()
        self._gain = np.array(self._appeal, np.int32)
        self._chosen = bits(start)
        self._value = sum(self.worth[column] for column in start)
        self._tabu_until: list[list[int]] = [[] for _ in range(_LONGEST_TABU)]
        self._tolls: dict[int, int] = {}
        self._watchers: dict[int, set[int]] = {}
        for column in start:
            where, amount = self._shadow(column)
            self._gain[where] -= amount
        spend(self._size // 3 + 2 * len(start))

    def wander(self, steps: int, heat: float, tenure: int, window: range) -> Columns | None:
        """The best packing on the way, if it is worth more than `record`.

        Only columns in `window` are taken. Gains are blurred by noise of the size `heat`, and an evicted
        column is tabu for up to `tenure` steps.
        """
        noise = (self._gumbel * min(heat * self._scale, _HEAVIEST)).astype(np.int32)
        best = 0
        for _ in range(0, steps, _STEPS_PER_BATCH):
            best = self._batch(noise, min(tenure, _LONGEST_TABU - 2), window) or best
            spend(_STEPS_PER_BATCH * (3 + self._size // 5_000))
        return columns_of(best) if best else None

    def _batch(self, noise: NDArray[np.int32], tenure: int, window: range) -> Bits:
        """The inner loop, so everything is a local name."""
        gain, first, size = self._gain, window.start, len(window)
        in_window, blurred = gain[first : first + size], np.empty(size, np.int32)
        rivals, shared, worth, shadow = self.rivals, self._shared, self.worth, self._shadow
        tabu_until, watchers, uniform = self._tabu_until, self._watchers, self._chance.random
        chosen, value, best = self._chosen, self._value, 0
        for step in range(_STEPS_PER_BATCH):
            freed = tabu_until[step % _LONGEST_TABU]
            while freed:
                gain[freed.pop()] += _BARRED
            offset = int(uniform() * _NOISE_OFFSETS)
            column = first + int(np.add(in_window, noise[offset : offset + size], blurred).argmax())
            if gain[column] < -_BARRED // 2:
                continue
            evicted = chosen & rivals[column]
            if shared[column]:
                crowded_out = self._make_room(column, chosen ^ evicted)
                if crowded_out is None:
                    continue
                evicted |= crowded_out
            chosen ^= evicted | (1 << column)
            value += worth[column]
            where, amount = shadow(column)
            gain[where] -= amount
            while evicted:
                other = evicted.bit_length() - 1
                evicted ^= 1 << other
                value -= worth[other]
                where, amount = shadow(other)
                gain[where] += amount
                gain[other] -= _BARRED
                tabu_until[(step + 2 + int(uniform() * tenure)) % _LONGEST_TABU].append(other)
                for watcher in watchers.pop(other, ()):
                    gain[watcher] += self._tolls.pop(watcher, 0)
            if value > self.record:
                self.record, best = value, chosen
        self._chosen, self._value = chosen, value
        return best

    def _make_room(self, column: int, staying: Bits) -> Bits | None:
        """The least appealing column of each full row, or None if their loss is news.

        Gains count only rivals. What full rows cost is learnt here, as a toll, until one of theirs leaves.
        """
        evicted = toll = 0
        blockers: list[int] = []
        for row, limit in self._shared[column]:
            inside = staying & row
            if inside.bit_count() >= limit:
                members = columns_of(inside)
                victim = min(members, key=lambda member: (self._appeal[member], self._chance.random()))
                staying ^= 1 << victim
                evicted |= 1 << victim
                toll += self._appeal[victim]
                blockers += members
        spend(len(self._shared[column]) // 4 + 3 * len(blockers))
        if toll <= self._tolls.get(column, 0):
            return evicted
        self._gain[column] -= toll - self._tolls.get(column, 0)
        self._tolls[column] = toll
        for blocker in blockers:
            self._watchers.setdefault(blocker, set()).add(column)
        return None

    def _cast_shadow(self, column: int) -> tuple[slice | Indices, NDArray[np.int32]]:
        """What choosing a column takes from the gains: its appeal from each rival, and all from itself."""
        near = indices(self.rivals[column])
        amounts = np.where(near == column, _BARRED, self._appeal[column]).astype(np.int32)
        first, span = int(near[0]), int(near[-1] - near[0]) + 1
        spend(15 + len(near) // 100)
        if span > max(_DENSE_SPAN, 3 * len(near)):
            return near, amounts
        dense = np.zeros(span, np.int32)
        dense[near - first] = amounts
        return slice(first, first + span), dense
