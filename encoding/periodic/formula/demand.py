"""What the rules of a line plan have in common."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from optimizer import Constraint, Expression, Rule, all_of

Demand: TypeAlias = tuple[Rule, Callable[[int], Constraint]]
"""A rule, and its constraint when it is eased by so many ticks."""


def in_turn(after: Sequence[Expression], before: Sequence[Expression], modulus: int) -> dict[int, Constraint]:
    """Of two trains, one goes first: a constraint for each offset at which their lines can meet.

    The second follows if no margin in `after` is below the offset, and leads if none in `before` is above.
    """
    first = min(margin.low for margin in after) // modulus + 1
    last = (max(margin.high for margin in before) - 1) // modulus
    return {
        offset: all_of(m >= offset for m in after) | all_of(m <= offset for m in before)
        for offset in range(first * modulus, last * modulus + 1, modulus)
    }
