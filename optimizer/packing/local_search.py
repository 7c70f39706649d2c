"""Plans from tabu walks. No one setting suits every packing, so each outing draws its own."""

import random
from statistics import fmean

from optimizer.attempts import Finder
from optimizer.packing.ledger import leader
from optimizer.packing.problem import Columns, Packing, Ranking
from optimizer.packing.walk import Walk

_FIRST_STEPS = 512
_STEPS_PER_COLUMN = 8
_MOST_STEPS = 16_384
_LIFE_PER_COLUMN = 100
_WINDOW_WIDTHS = (300, 2_000)


def walk_on(packing: Packing, board: Finder[Columns], walker: int, patience: float) -> None:
    """The work of a `Restriction`. It gives up its seat after `patience` steps without a better plan."""
    chance = random.Random(f"{board.seed} {walker}")
    worth = Ranking.of(packing).worths(packing)
    walk = Walk(packing, worth, chance.getrandbits(64))
    appeal = ranked_appeal(packing, chance)
    walk.restart((), appeal)
    steps, idle = max(_FIRST_STEPS, packing.size // 4), 0
    window = range(packing.size)
    while idle < patience:
        heat, tenure = _draw_temper(packing, appeal, chance)
        if found := walk.wander(steps, heat, tenure, window):
            board.found(found)
        best = sum(worth[column] for column in leader().plan)
        idle = 0 if found or best > walk.record else idle + steps
        # Another attempt's plan may be good in one objective only, and want filling up everywhere.
        window = range(packing.size) if best > walk.record else draw_window(packing, chance)
        walk.record = best
        steps = min(2 * steps, _STEPS_PER_COLUMN * max(len(window), _FIRST_STEPS), _MOST_STEPS)
        if packing.groups:
            # Gains in one window add to those in the others.
            appeal = ranked_appeal(packing, chance)
            walk.restart(leader().plan, appeal)
        elif chance.random() * _LIFE_PER_COLUMN * packing.size < steps:
            walk.restart((), appeal)


def _draw_temper(packing: Packing, appeal: list[float], chance: random.Random) -> tuple[float, int]:
    """Heat and tenure. Both drive a walk away, so more of one goes with less of the other."""
    mix = chance.uniform(0.1, 0.8)
    if packing.groups:
        # A column has many equal alternatives here, and it takes more heat to leave them.
        return 0.1 + 0.2 * mix, round(20 - 14 * mix)
    if min(appeal) == max(appeal):
        mix /= 2
    return fmean(map(abs, appeal)) * (0.05 + 0.1 * mix), round(25 - 17 * mix)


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
