"""The cycles that a bound rests on, in a form that needs no numpy to receive."""

from array import array
from dataclasses import dataclass
from itertools import pairwise


@dataclass(frozen=True, repr=False)
class PricedCycles:
    """Cycle k has the `steps` from `first[k]` to `first[k + 1]`, and a multiplier in parts of the `scale`.

    A step is 4 × its activity, plus 2 if it is flipped, plus 1 if the cycle takes it backwards.
    """

    scale: int
    multipliers: "array[int]"
    first: "array[int]"
    steps: "array[int]"

    def rows(self) -> list[list[object]]:
        """As a certificate lists them: the multiplier, the signed activities from 1, and the flips."""
        cycles = (self.steps[start:stop] for start, stop in pairwise(self.first))
        return [
            [
                multiplier,
                [-(s // 4 + 1) if s & 1 else s // 4 + 1 for s in steps],
                [s // 4 + 1 for s in steps if s & 2],
            ]
            for multiplier, steps in zip(self.multipliers, cycles, strict=True)
            if multiplier
        ]
