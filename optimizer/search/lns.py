"""Large-neighbourhood search (Shaw): keep most of the best plan, solve the rest anew, and repeat."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Generic, TypeAlias

from optimizer.outcome import Plan
from optimizer.processes.context import SECOND, Patience, for_effort, spend, spent
from optimizer.search.attempts import Finder
from optimizer.search.messages import Found
from optimizer.search.probing import Pass

Neighbourhood: TypeAlias = Callable[[Plan, float, Random, Patience], Found[Plan] | Pass]
"""Frees a random part of a plan, of a size between 0 and 1, and looks for a plan that costs no more.

It answers `Pass.NEVER` if that part holds none, and `Pass.LATER` if its patience ran out.
"""

_GROWTH = 1.12
_SMALLEST = 0.001
_IDLE_EFFORT = SECOND // 100
_FAILURES_BEFORE_MORE_EFFORT = 40


@dataclass
class _Adaptive(Generic[Plan]):
    search: Neighbourhood[Plan]
    size: float
    effort: int = 0
    gains: int = 0


class NeighbourhoodSearch(Generic[Plan]):
    """The steps of the search, for a caller that keeps the plan in hand. Each gets `effort` at first.

    It is adaptive (Ropke and Pisinger): a neighbourhood grows when it is solved in time and shrinks when
    it is not, and those that bring gains get more of the effort. Plans of equal cost are accepted, so that
    the search crosses plateaus.
    """

    def __init__(
        self,
        cost: Callable[[Plan], int],
        neighbourhoods: Sequence[Neighbourhood[Plan]],
        random: Random,
        *,
        size: float,
        effort: int,
        escalate: bool = True,
    ) -> None:
        """If `escalate`, failures raise the effort. That suits an exact solver, which then frees more."""
        self._escalate = escalate
        self._cost, self._random, self._effort = cost, random, effort
        self._choices = [_Adaptive(search, size) for search in neighbourhoods]
        self._failures = 0

    def step(self, plan: Plan) -> Plan:
        """A plan that costs no more: a neighbour, or this one."""
        chosen, before = min(self._choices, key=lambda each: each.effort / (1 + each.gains) ** 0.5), spent()
        answer = chosen.search(plan, chosen.size, self._random, for_effort(self._effort))
        spend(_IDLE_EFFORT // 10)
        chosen.effort += spent() - before
        if isinstance(answer, Found) and (gain := self._cost(plan) - self._cost(answer.plan)) >= 0:
            plan = answer.plan
            if gain:
                chosen.gains, self._failures = chosen.gains + 1, 0
                return plan
        in_time = answer is not Pass.LATER and spent() - before <= self._effort
        chosen.size = min(1.0, chosen.size * _GROWTH) if in_time else max(_SMALLEST, chosen.size / _GROWTH)
        self._failures += 1
        if self._escalate and self._failures % _FAILURES_BEFORE_MORE_EFFORT == 0:
            self._effort += self._effort // 2
        return plan


def large_neighbourhood_search(
    board: Finder[Plan],
    cost: Callable[[Plan], int],
    neighbourhoods: Sequence[Neighbourhood[Plan]],
    *,
    size: float = 0.1,
    effort: int = SECOND // 10,
) -> None:
    """The work of a `Restriction`: a `NeighbourhoodSearch` from the best plan. `cost` is the goal's."""
    search = NeighbourhoodSearch(cost, neighbourhoods, Random(board.seed), size=size, effort=effort)
    while (plan := board.incumbent()) is None:
        spend(_IDLE_EFFORT)
    value = cost(plan)
    while True:
        if board.best is not None and board.best < value and (better := board.incumbent()) is not None:
            plan, value = better, cost(better)
        plan = search.step(plan)
        if (found := cost(plan)) < value:
            value = found
            board.found(plan)
