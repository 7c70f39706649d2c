"""Plans from tabu walks. No one setting suits every packing, so each outing draws its own."""

import random
from statistics import fmean

from optimizer.attempts import Finder
from optimizer.packing.ledger import leader
from optimizer.packing.problem import Columns, Packing, Ranking
from optimizer.packing.walk import Walk

_FIRST_STEPS = 512
_STEPS_PER_COLUMN = 8
_WINDOW = 3_000
_SMALL_WINDOW = 600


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
        unit = fmean(value for value in appeal if value > 0) if len(packing.objectives) == 1 else 1
        heat, tenure = unit * chance.uniform(*heats(packing)), chance.randint(6, 20)
        if found := walk.wander(steps, heat, tenure, window):
            board.found(found)
        best = sum(worth[column] for column in leader().plan)
        idle = 0 if found or best > walk.record else idle + steps
        walk.record = best
        window = draw_window(packing, chance)
        steps = min(2 * steps, _STEPS_PER_COLUMN * max(len(window), _FIRST_STEPS))
        # Within a window, gains add up on the best plan. Without one, a walk does best to go on.
        if len(window) < packing.size or len(packing.objectives) > 1:
            appeal = ranked_appeal(packing, chance)
            walk.restart(leader().plan, appeal)


def heats(packing: Packing) -> tuple[float, float]:
    """Where a column has many equal alternatives, it takes more heat to leave them."""
    return (0.1, 0.3) if packing.groups else (0.08, 0.15)


def ranked_appeal(packing: Packing, chance: random.Random) -> list[float]:
    """Each objective counts a few times more than the next. The true ratios would freeze a walk."""
    used = [weights for weights in packing.objectives if max(weights) > 0]
    factors = [chance.uniform(2.2, 4), 1, *(0.3 * chance.random() ** 2 for _ in used[2:])]
    appeal = [0.0] * packing.size
    for weights, factor in zip(used, factors if len(used) > 1 else [1], strict=False):
        scale = factor / max(map(abs, weights))
        appeal = [value + scale * weight for value, weight in zip(appeal, weights, strict=True)]
    return appeal


def draw_window(packing: Packing, chance: random.Random) -> range:
    """A run of columns. It makes a neighbourhood where rivals have near indices, as groups suggest."""
    width = chance.randint(_SMALL_WINDOW, _WINDOW) if packing.groups else packing.size
    if width >= packing.size:
        return range(packing.size)
    first = min(max(0, chance.randint(-width // 2, packing.size - width // 2)), packing.size - width)
    return range(first, first + width)
