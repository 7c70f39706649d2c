"""Plans from tabu walks. No one setting suits every packing, so each outing draws its own."""

import random
from collections.abc import Iterator
from itertools import count
from statistics import fmean

from encoding.junction.formula.packing import Columns, Packing, Ranking
from encoding.junction.heuristics.crossover import crossed
from encoding.junction.heuristics.tabu import Walk
from encoding.junction.incumbent import best_plan, scores
from optimizer.processes.context import spent
from optimizer.search.attempts import Finder

_FEWEST_STEPS = 512
_MOST_STEPS = 16_384
_STEPS_PER_COLUMN = 8
_OUTINGS_PER_ROAM = 25
_MISSES_PER_CLIMB = 20
_OUTINGS_BEFORE_RETURNING = 3
_WINDOW_WIDTHS = (300, 2_000)


def walk_on(packing: Packing, board: Finder[Columns], walker: int, patience: float) -> None:
    """The work of a `Restriction`. It gives up its seat after `patience` effort without a better plan."""
    chance = random.Random(f"{board.seed} {walker}")
    walk = Walk(packing, Ranking.of(packing).worths(packing), chance.getrandbits(64))
    if packing.groups or any(row.limit > 1 for row in packing.rows):
        outings = _polish_the_leader(packing, walk, chance, board)
    else:
        outings = (_roam if len(set(walk.worth)) == 1 else _climb)(packing, walk, chance)
    last_gain = 0
    for plan in outings:
        if packing.values(plan) > scores(board).values:
            board.found(plan)
            last_gain = spent()
        elif spent() - last_gain > patience:
            return


def _polish_the_leader(
    packing: Packing, walk: Walk, chance: random.Random, board: Finder[Columns]
) -> Iterator[Columns]:
    """Set out from the best plan, a window at a time: gains in one add to those in the others."""
    steps, known = max(_FEWEST_STEPS, packing.size // 4), -1
    while True:
        walk.record = sum(walk.worth[column] for column in best_plan(board))
        # Another attempt's plan may be good in one objective only, and want filling up everywhere.
        window = range(packing.size) if walk.record > known else draw_window(packing, chance)
        walk.restart(best_plan(board), ranked_appeal(packing, chance))
        # The columns of a group are much alike, and it takes heat to do more than swap them.
        mix = chance.uniform(0.1, 0.8)
        steps = min(2 * steps, _STEPS_PER_COLUMN * max(len(window), _FEWEST_STEPS), _MOST_STEPS)
        yield walk.wander(steps, 0.1 + 0.2 * mix, round(20 - 14 * mix), window) or ()
        known = walk.record


def _roam(packing: Packing, walk: Walk, chance: random.Random) -> Iterator[Columns]:
    """Equal weights make wide plateaus, which long, cool walks cross best."""
    for outing in count():
        if outing % _OUTINGS_PER_ROAM == 0:
            walk.restart((), [1] * packing.size)
        steps = min(_STEPS_PER_COLUMN * packing.size, _MOST_STEPS)
        yield walk.wander(steps, *_temper(chance.uniform(0.05, 0.4), 1), range(packing.size)) or ()


def _climb(packing: Packing, walk: Walk, chance: random.Random) -> Iterator[Columns]:
    """From scratch, time and again: short outings, of which every piece that gains is kept."""
    while True:
        appeal = ranked_appeal(packing, chance)
        unit = fmean(map(abs, appeal))
        best: Columns = ()
        misses = 0
        while misses < _MISSES_PER_CLIMB:
            if misses % _OUTINGS_BEFORE_RETURNING == 0:
                walk.restart(best, appeal)
            walk.record = 0
            steps = min(max(_FEWEST_STEPS, packing.size), _MOST_STEPS)
            found = walk.wander(steps, *_temper(chance.uniform(0.3, 0.8), unit), range(packing.size))
            before, best = best, crossed(best, found or (), walk.rivals, walk.worth)
            misses = 0 if packing.values(best) > packing.values(before) else misses + 1
            yield best


def _temper(mix: float, unit: float) -> tuple[float, int]:
    """Heat and tenure. Both drive a walk away, so more of one goes with less of the other."""
    return unit * (0.05 + 0.1 * mix), round(25 - 17 * mix)


def ranked_appeal(packing: Packing, chance: random.Random) -> list[float]:
    """Each objective counts a few times more than the next. The true ratios would freeze a walk."""
    used = [weights for weights in packing.objectives if max(weights) > 0]
    factors = [chance.uniform(2.2, 4), 1, *(0.2 * chance.random() ** 3 for _ in used[2:])]
    appeal = [0.0] * packing.size
    for weights, factor in zip(used, factors if len(used) > 1 else [1], strict=False):
        scale = factor / max(map(abs, weights))
        appeal = [value + scale * weight for value, weight in zip(appeal, weights, strict=True)]
    return appeal


def draw_window(packing: Packing, chance: random.Random) -> range:
    """A run of columns makes a neighbourhood only if rivals have near indices, as groups suggest."""
    return draw_run(packing.size, chance.randint(*_WINDOW_WIDTHS) if packing.groups else packing.size, chance)


def draw_run(size: int, width: int, chance: random.Random) -> range:
    """The ends are drawn as often as the middle."""
    first = max(0, min(chance.randrange(size) - width // 2, size - width))
    return range(first, min(size, first + width))
