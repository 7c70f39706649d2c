"""A proof that some rows have no solution, even in fractions, checked in whole numbers (Farkas's lemma)."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from optimizer.linear.program import ENDLESS, Row, Variable

_LARGEST_DENOMINATOR = 10**7


def is_contradiction(
    rows: Sequence[Row], multipliers: Sequence[float], ranges: Mapping[Variable, tuple[int, int]]
) -> bool:
    """Whether this sum of the rows asks for more than variables in these ranges can give.

    A positive multiplier takes the row's `least`, and a negative one its `most`. Any multipliers give a true
    inequality, so they may be rounded.
    """
    needed, weights = Fraction(0), Counter[Variable]()
    for row, multiplier in zip(rows, _whole(multipliers), strict=True):
        side = row.least if multiplier > 0 else row.most
        if math.isfinite(side):
            needed += multiplier * Fraction(side)
            for variable, weight in row.terms.items():
                weights[variable] += multiplier * weight
    most = 0
    for variable, weight in weights.items():
        lower, upper = ranges[variable]
        if weight > 0 and upper >= ENDLESS:
            return False
        most += weight * int(upper if weight > 0 else lower)
    return most < needed


def _whole(multipliers: Sequence[float]) -> list[int]:
    """In the ratios of the nearest plain fractions, so that weights that ought to cancel do so exactly."""
    largest = max(map(abs, multipliers), default=0) or 1
    ratios = {
        each: Fraction(each / largest).limit_denominator(_LARGEST_DENOMINATOR) for each in set(multipliers)
    }
    scale = math.lcm(*(ratio.denominator for ratio in ratios.values()))
    whole = {each: int(ratio * scale) for each, ratio in ratios.items()}
    return [whole[each] for each in multipliers]
