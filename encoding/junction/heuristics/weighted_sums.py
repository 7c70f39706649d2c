"""Points for the frontier of the later objectives, by weighted-sum scalarisation and tabu search."""

import random
from functools import partial

from encoding.junction.formula.packing import Columns, Packing
from encoding.junction.heuristics.local_search import random_window
from encoding.junction.heuristics.tabu import TabuSearch
from encoding.junction.objectives import Values
from optimizer.search.attempts import Finder

_RUNS_PER_WEIGHTING = 12
_STEPS_PER_RUN = 1_024
_FINEST_WEIGHT = 100


def weighted_sums(packing: Packing, start: Columns, board: Finder[Columns]) -> None:
    """The work of a `Restriction`. Runs are short, so some end on points that no weighted sum supports."""
    board.found(start)
    if not packing.size:
        return
    rng = random.Random(board.seed)
    floor, *counts = packing.values(start)
    known = {tuple(counts): start}
    search = TabuSearch(packing, [], rng.getrandbits(64))
    first, *others = packing.objectives
    while True:
        factors = [1 + int(rng.random() ** 2 * _FINEST_WEIGHT) for _ in others]
        sums = [_weighted(factors, weights) for weights in zip(*others, strict=True)]
        search.weights = [sum(factors) * packing.size * a + b for a, b in zip(first, sums, strict=True)]
        origin = known[max(known, key=partial(_weighted, factors))]
        search.restart(origin, [3 * a + b / max(factors) for a, b in zip(first, sums, strict=True)])
        for _ in range(_RUNS_PER_WEIGHTING):
            search.best_value = 0
            plan = search.run(_STEPS_PER_RUN, rng.uniform(0.03, 0.2), 10, random_window(packing, rng))
            reached, *counts = packing.values(plan or ())
            if plan and reached >= floor and not any(_dominates(point, counts) for point in known):
                known = {point: kept for point, kept in known.items() if not _dominates(counts, point)}
                known[tuple(counts)] = plan
                board.found(plan)


def _weighted(factors: list[int], counts: Values) -> int:
    return sum(factor * count for factor, count in zip(factors, counts, strict=True))


def _dominates(counts: Values | list[int], others: Values | list[int]) -> bool:
    return all(count >= other for count, other in zip(counts, others, strict=True))
