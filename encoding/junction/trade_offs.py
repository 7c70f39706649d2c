"""The frontier between counts of groups, among the packings that are good enough in a first count."""

import random
from collections.abc import Callable
from functools import partial

from encoding.junction.formula.clauses import cost_model
from encoding.junction.formula.packing import Columns, Packing, Ranking
from encoding.junction.heuristics.local_search import draw_window
from encoding.junction.heuristics.tabu import Walk
from encoding.junction.incumbent import Values
from optimizer.budget import Budget
from optimizer.outcome import Frontier
from optimizer.search.attempts import Finder, Restriction
from optimizer.search.pareto import find_frontier

_OUTINGS_PER_WEIGHTING = 12
_STEPS_PER_OUTING = 1_024
_FINEST_WEIGHT = 100


def trade_offs(
    packing: Packing, start: Columns, measure: Callable[[Columns], Values], budget: Budget
) -> Frontier[Columns]:
    """The efficient plans in the later objectives, of those that are as good as `start` in the first.

    Each objective must weigh all columns of a group alike, at 0 or 1. `measure` gives a plan's values.
    """
    tops = [span[-1] for span in Ranking.of(packing).ranges[1:]]

    def costs(plan: Columns) -> tuple[int, ...]:
        return tuple(top - value for top, value in zip(tops, measure(plan)[1:], strict=True))

    scout: Restriction[Columns] = Restriction("local search", partial(_scout, packing, start), share=2)
    return find_frontier(partial(cost_model, packing, packing.values(start)[0]), costs, budget, [scout])


def _scout(packing: Packing, start: Columns, board: Finder[Columns]) -> None:
    """Walk under ever new weightings. Short outings also end on points that no weighting favours."""
    board.found(start)
    if not packing.size:
        return
    chance = random.Random(board.seed)
    floor, *counts = packing.values(start)
    known = {tuple(counts): start}
    walk = Walk(packing, [], chance.getrandbits(64))
    first, *others = packing.objectives
    while True:
        prices = [1 + int(chance.random() ** 2 * _FINEST_WEIGHT) for _ in others]
        earned = [_priced(prices, weights) for weights in zip(*others, strict=True)]
        walk.worth = [sum(prices) * packing.size * a + b for a, b in zip(first, earned, strict=True)]
        origin = known[max(known, key=partial(_priced, prices))]
        walk.restart(origin, [3 * a + b / max(prices) for a, b in zip(first, earned, strict=True)])
        for _ in range(_OUTINGS_PER_WEIGHTING):
            walk.record = 0
            plan = walk.wander(_STEPS_PER_OUTING, chance.uniform(0.03, 0.2), 10, draw_window(packing, chance))
            reached, *counts = packing.values(plan or ())
            if plan and reached >= floor and not any(_covers(point, counts) for point in known):
                known = {point: kept for point, kept in known.items() if not _covers(counts, point)}
                known[tuple(counts)] = plan
                board.found(plan)


def _priced(prices: list[int], counts: Values) -> int:
    return sum(price * count for price, count in zip(prices, counts, strict=True))


def _covers(counts: Values | list[int], others: Values | list[int]) -> bool:
    return all(count >= other for count, other in zip(counts, others, strict=True))
