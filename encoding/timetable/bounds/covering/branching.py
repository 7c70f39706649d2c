"""Maximum coverage by branch and bound, with reduced-cost fixing at every node."""

from collections.abc import Generator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.covering.pricing import SCALE, count_holders, least_missed, raise_prices
from encoding.timetable.bounds.covering.sets import Ints, maximal
from optimizer import spend
from optimizer.compiled import bit_set

_ROOT_STEPS, _NODE_STEPS = 150, 12
_HEAT = 0.02
_SHRINKAGE_WORTH_REPRICING = 0.8
_PAIRS_NOT_WORTH_PRICING = 30_000

Search: TypeAlias = Generator[None, None, int | None]
"""It yields between pieces of work, and returns the cost of a cover within the budget, or None."""


class Fleet(NamedTuple):
    """So many trains of one type, and the sets that each can serve."""

    sets: Ints
    trains: int


class Missing(NamedTuple):
    """The journeys not yet served: those that must be, and those that cost 1 each."""

    hard: Ints
    soft: Ints

    @property
    def journeys(self) -> Ints:
        return self.hard | self.soft

    def without(self, served: Ints) -> "Missing":
        return Missing(self.hard & ~served, self.soft & ~served)

    def caps(self, budget: int) -> Ints:
        hard, soft = (
            np.unpackbits(words.view(np.uint8), bitorder="little").astype(np.int64) for words in self
        )
        return (budget + 1) * hard + soft


def lagrangian_bound(fleets: Sequence[Fleet], missing: Missing, budget: int) -> int:
    """On the cost of a cover, as far as it is within the budget."""
    caps = missing.caps(budget)
    return -(-_price(fleets, caps, budget, np.minimum(caps, 1.0), _ROOT_STEPS)[0] // SCALE)


def cover(
    fleets: Sequence[Fleet], missing: Missing, budget: int, prices: NDArray[np.float64] | None = None
) -> Search:
    """Branch on the journey that fewest sets serve: one of them is chosen, or it is paid for."""
    steps = _ROOT_STEPS if prices is None else _NODE_STEPS
    prices = np.minimum(missing.caps(budget), 1.0) if prices is None else prices.copy()
    paid = 0
    while budget >= 0:
        yield
        fleets = [Fleet(_cut_down(sets, missing), trains) for sets, trains in fleets if trains and len(sets)]
        caps, trains = missing.caps(budget), sum(fleet.trains for fleet in fleets)
        if not trains or not caps.any():
            return paid + int(caps.sum()) if caps.sum() <= budget else None
        count, prices = sum(len(fleet.sets) for fleet in fleets), np.minimum(prices, caps)
        is_few = trains == 1 or (trains == 2 and count**2 < _PAIRS_NOT_WORTH_PRICING)
        bound, reduced = _price(fleets, caps, budget, prices, 1 if is_few else steps)
        if (slack := budget * SCALE - bound) < 0:
            return None
        orders = [np.argsort(costs, kind="stable")[: np.count_nonzero(costs <= slack)] for costs in reduced]
        fleets = [Fleet(sets[order], trains) for (sets, trains), order in zip(fleets, orders, strict=True)]
        reduced = [costs[order] for costs, order in zip(reduced, orders, strict=True)]
        if sum(map(len, orders)) < _SHRINKAGE_WORTH_REPRICING * count and not is_few:
            continue
        holders = sum(count_holders(fleet.sets) for fleet in fleets) + 0.0
        rarest = np.argsort(np.where(caps > 0, (holders + 1) / np.maximum(caps, 1), np.inf), kind="stable")
        if trains <= 2:
            cost = _last_two(
                fleets,
                reduced,
                slack,
                missing,
                budget,
                rarest[: 1 + np.searchsorted(caps[rarest].cumsum(), budget + 1)],
            )
            return paid + cost if cost <= budget else None
        journey = bit_set(rarest[:1], len(caps))
        for kind in reversed(range(len(fleets))):
            sets, trains = fleets[kind]
            is_left = np.ones(len(sets), bool)
            for number in np.flatnonzero((sets & journey).any(axis=1)):
                is_left[number] = False
                others = [*fleets[:kind], Fleet(sets[is_left], trains - 1), *fleets[kind + 1 :]]
                costs = [*reduced[:kind], reduced[kind][is_left], *reduced[kind + 1 :]]
                room = slack - reduced[kind][number]
                others = [
                    Fleet(f.sets[: np.searchsorted(c, room, "right")], f.trains)
                    for f, c in zip(others, costs, strict=True)
                ]
                if (
                    found := (yield from cover(others, missing.without(sets[number]), budget, prices))
                ) is not None:
                    return paid + found
            fleets[kind], reduced[kind] = Fleet(sets[is_left], trains), reduced[kind][is_left]
        missing, budget, paid = missing.without(journey), budget - int(caps[rarest[0]]), paid + 1
    return None


def _cut_down(sets: Ints, missing: Missing) -> Ints:
    kept = maximal(sets, missing.journeys)
    spend(20 + len(sets) * (4 + len(kept) // 250) // 25)
    return kept


def _price(
    fleets: Sequence[Fleet], caps: Ints, budget: int, prices: NDArray[np.float64], steps: int
) -> tuple[int, list[Ints]]:
    sets = np.concatenate([fleet.sets for fleet in fleets])
    ends, trains = (
        np.cumsum([len(fleet.sets) for fleet in fleets]),
        np.array([fleet.trains for fleet in fleets]),
    )
    bound, reduced = raise_prices(sets, ends, trains, caps, budget, prices, steps, _HEAT)
    spend(100 + steps * sets.shape[1] * (400 + len(sets)) // 100)
    return int(bound), np.split(reduced, ends[:-1])


def _last_two(
    fleets: Sequence[Fleet], reduced: Sequence[Ints], slack: int, missing: Missing, budget: int, rare: Ints
) -> int:
    """The `rare` journeys cost more than the budget, so one of the two sets holds one of them."""
    sides = [
        (sets, costs) for (sets, trains), costs in zip(fleets, reduced, strict=True) for _ in range(trains)
    ]
    sides += [(np.zeros((1, len(missing.hard)), np.int64), np.zeros(1, np.int64))] * (2 - len(sides))
    wanted, cost = bit_set(rare, 64 * len(missing.hard)), budget + 1
    is_affordable = missing.caps(budget).sum() <= budget
    for (firsts, costs), other in [sides, sides[::-1]][: len(fleets)]:
        chosen = (firsts & wanted).any(axis=1) | is_affordable
        cost = min(cost, least_missed(firsts[chosen], costs[chosen], *other, slack, *missing, budget))
        spend(50 + int(chosen.sum()) * len(other[0]) // 1_000)
    return cost
