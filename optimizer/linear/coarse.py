"""A program whose costs are too large for HiGHS to prove anything, restated exactly in small numbers.

Count the cost in steps of `step`, rounded so that one step begins just at the cost of a known solution. If
no solution is a step lower, none is cheaper at all. Each cost is `step` × high + low, and one more variable
carries the sum of the lows over, as in long addition.
"""

import math

from optimizer.linear.program import ENDLESS, Program, Variable


class Coarse:
    """Its `program` has the variables of the original, and the carry after those."""

    def __init__(self, original: Program, known_cost: int) -> None:
        self._step = step = math.isqrt(max(map(abs, original.costs), default=0)) + 1
        lows = {Variable(variable): cost % step for variable, cost in enumerate(original.costs)}
        most = sum(low * original.uppers[variable] for variable, low in lows.items())
        remainder = (known_cost - original.offset - 1) % step
        self._origin = original.offset + remainder + 1 - step

        self.program = program = Program()
        program.costs = [cost // step for cost in original.costs]
        program.uppers, program.integral = list(original.uppers), list(original.integral)
        program.rows = list(original.rows)
        carry = program.variable(min(most, ENDLESS * step) // step + 1, cost=1)
        program.always.at_most(remainder, {**lows, carry: -step})

    def least_cost(self, steps: int) -> int:
        """The least true cost of a solution that takes so many steps."""
        return self._origin + self._step * steps
