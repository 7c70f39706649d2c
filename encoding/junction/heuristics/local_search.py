"""Three ways to steer the tabu search. No one setting suits every packing, so each run draws its own."""

import random
from collections.abc import Iterator
from itertools import count
from statistics import fmean

from encoding.junction.formula.packing import Columns, Packing, Ranking
from encoding.junction.heuristics.crossover import partition_crossover
from encoding.junction.heuristics.tabu import TabuSearch
from encoding.junction.objectives import incumbent, scores
from optimizer.processes.context import spent
from optimizer.search.attempts import Finder

_FEWEST_STEPS = 512
_MOST_STEPS = 16_384
_STEPS_PER_COLUMN = 8
_RUNS_PER_RESTART = 25
_FAILURES_PER_RESTART = 20
_FAILURES_BEFORE_RETURNING = 3
_WINDOW_WIDTHS = (300, 2_000)


def local_search(packing: Packing, board: Finder[Columns], number: int, patience: float) -> None:
    """The work of a `Restriction`. It ends after `patience` effort without a better plan."""
    rng = random.Random(f"{board.seed} {number}")
    search = TabuSearch(packing, Ranking.of(packing).weights(packing), rng.getrandbits(64))
    if packing.groups or any(row.limit > 1 for row in packing.rows):
        plans = _intensify(packing, search, rng, board)
    else:
        plans = (_plateau_search if len(set(search.weights)) == 1 else _multistart)(packing, search, rng)
    last_gain = 0
    for plan in plans:
        if packing.values(plan) > scores(board).values:
            board.found(plan)
            last_gain = spent()
        elif spent() - last_gain > patience:
            return


def _intensify(
    packing: Packing, search: TabuSearch, rng: random.Random, board: Finder[Columns]
) -> Iterator[Columns]:
    """Intensification: restart from the incumbent, in one window at a time, since their gains add up."""
    steps, known = max(_FEWEST_STEPS, packing.size // 4), -1
    while True:
        search.best_value = sum(search.weights[column] for column in incumbent(board))
        # A new incumbent from another attempt may be good in one objective only, so search all of it.
        window = range(packing.size) if search.best_value > known else random_window(packing, rng)
        search.restart(incumbent(board), surrogate_weights(packing, rng))
        # The columns of a group are much alike, so a low temperature would only swap them.
        mix = rng.uniform(0.1, 0.8)
        steps = min(2 * steps, _STEPS_PER_COLUMN * max(len(window), _FEWEST_STEPS), _MOST_STEPS)
        yield search.run(steps, 0.1 + 0.2 * mix, round(20 - 14 * mix), window) or ()
        known = search.best_value


def _plateau_search(packing: Packing, search: TabuSearch, rng: random.Random) -> Iterator[Columns]:
    """Equal weights make wide plateaus, which long runs at a low temperature cross best."""
    for run in count():
        if run % _RUNS_PER_RESTART == 0:
            search.restart((), [1] * packing.size)
        steps = min(_STEPS_PER_COLUMN * packing.size, _MOST_STEPS)
        yield (
            search.run(steps, *_temperature_and_tenure(rng.uniform(0.05, 0.4), 1), range(packing.size)) or ()
        )


def _multistart(packing: Packing, search: TabuSearch, rng: random.Random) -> Iterator[Columns]:
    """Random restarts. Each makes short runs, and merges them into its best by partition crossover."""
    while True:
        surrogate = surrogate_weights(packing, rng)
        unit = fmean(map(abs, surrogate))
        best: Columns = ()
        failures = 0
        while failures < _FAILURES_PER_RESTART:
            if failures % _FAILURES_BEFORE_RETURNING == 0:
                search.restart(best, surrogate)
            search.best_value = 0
            steps = min(max(_FEWEST_STEPS, packing.size), _MOST_STEPS)
            found = search.run(
                steps, *_temperature_and_tenure(rng.uniform(0.3, 0.8), unit), range(packing.size)
            )
            before, best = best, partition_crossover(best, found or (), search.neighbours, search.weights)
            failures = 0 if packing.values(best) > packing.values(before) else failures + 1
            yield best


def _temperature_and_tenure(mix: float, unit: float) -> tuple[float, int]:
    """Both diversify the search, so more of one goes with less of the other."""
    return unit * (0.05 + 0.1 * mix), round(25 - 17 * mix)


def surrogate_weights(packing: Packing, rng: random.Random) -> list[float]:
    """Each objective counts a few times more than the next. The true ratios would trap the search."""
    used = [weights for weights in packing.objectives if max(weights) > 0]
    factors = [rng.uniform(2.2, 4), 1, *(0.2 * rng.random() ** 3 for _ in used[2:])]
    surrogate = [0.0] * packing.size
    for weights, factor in zip(used, factors if len(used) > 1 else [1], strict=False):
        scale = factor / max(map(abs, weights))
        surrogate = [value + scale * weight for value, weight in zip(surrogate, weights, strict=True)]
    return surrogate


def random_window(packing: Packing, rng: random.Random) -> range:
    """A range of columns is a span of time only in a junction, which has groups. Otherwise take them all."""
    return random_range(packing.size, rng.randint(*_WINDOW_WIDTHS) if packing.groups else packing.size, rng)


def random_range(size: int, width: int, rng: random.Random) -> range:
    """A range of this width. The ends are covered about as often as the middle."""
    first = max(0, min(rng.randrange(size) - width // 2, size - width))
    return range(first, min(size, first + width))
