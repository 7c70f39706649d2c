"""What a search minimises: one value, or several costs."""

from collections.abc import Callable
from dataclasses import dataclass
from math import prod
from typing import Generic

from optimizer.outcome import Costs, Plan

ANY_COST = range(2**62)


@dataclass(frozen=True)
class Goal(Generic[Plan]):
    """What to minimise.

    `values` holds every value that a plan could have. `measure` checks a plan, raising `Fault` if it is
    wrong, and gives its value. If `monotone`, a refuted value refutes all smaller ones; otherwise each
    must be refuted on its own. `label` words a value for the progress line.
    """

    values: range
    measure: Callable[[Plan], int]
    monotone: bool = False
    label: Callable[[int], str] = str


@dataclass(frozen=True)
class Objectives(Generic[Plan]):
    """Several costs, each with the range that it can have. `measure` checks a plan and gives its costs.

    If `ranked`, plans compare lexicographically. An attempt that knows one objective only then sees the
    costs as one *value*, a number in mixed radix. Otherwise they compare by Pareto dominance, and a cost
    that has no range is any number from 0.
    """

    ranges: tuple[range, ...]
    measure: Callable[[Plan], Costs]
    ranked: bool = True
    monotone: bool = True
    label: Callable[[Costs], str] = lambda costs: " / ".join(map(str, costs))

    @classmethod
    def of(cls, goal: Goal[Plan]) -> "Objectives[Plan]":
        return cls(
            (goal.values,),
            lambda plan: (goal.measure(plan),),
            monotone=goal.monotone,
            label=lambda costs: goal.label(costs[0]),
        )

    @property
    def values(self) -> range:
        first, scale = self.ranges[0], prod(map(len, self.ranges[1:]))
        return range(first.start * scale, first.stop * scale)

    def value(self, costs: Costs) -> int:
        return lexicographic_value(self.ranges, costs)

    def costs(self, value: int) -> Costs:
        digits = []
        for span in self.ranges[:0:-1]:
            value, digit = divmod(value, len(span))
            digits.append(span.start + digit)
        return value, *reversed(digits)


def lexicographic_value(ranges: tuple[range, ...], costs: Costs) -> int:
    """The costs as the digits of one number, so that numbers compare as the costs do."""
    value = costs[0]
    for span, cost in zip(ranges[1:], costs[1:], strict=True):
        value = value * len(span) + cost - span.start
    return value


def dominates(costs: Costs, others: Costs) -> bool:
    """Weak Pareto dominance: `costs` is nowhere above `others`, which may leave out the last ones."""
    return all(cost <= other for cost, other in zip(costs, others, strict=False))
