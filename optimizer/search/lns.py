"""Large-neighbourhood search (Shaw): keep most of the best plan, solve the rest anew, and repeat."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Generic, TypeAlias

from optimizer.outcome import Plan
from optimizer.processes.context import SECOND, Patience, for_effort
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


def large_neighbourhood_search(
    board: Finder[Plan],
    cost: Callable[[Plan], int],
    neighbourhoods: Sequence[Neighbourhood[Plan]],
    *,
    size: float = 0.1,
    effort: int = SECOND // 10,
) -> None:
    """The work of a `Restriction`. `cost` must agree with the goal, and each step gets `effort` at first.

    It is adaptive (Ropke and Pisinger): a neighbourhood grows when it is solved in time and shrinks when
    it is not, and those that bring gains get more of the effort. Plans of equal cost are accepted, so that
    the search crosses plateaus.
    """
    random, context = Random(board.seed), board.context
    while (plan := board.incumbent()) is None:
        context.spend(_IDLE_EFFORT)
    value, failures = cost(plan), 0
    choices = [_Adaptive(search, size) for search in neighbourhoods]
    while True:
        if board.best is not None and board.best < value and (better := board.incumbent()) is not None:
            plan, value = better, cost(better)
        chosen, before = min(choices, key=lambda each: each.effort / (1 + each.gains) ** 0.5), context.spent
        answer = chosen.search(plan, chosen.size, random, for_effort(effort))
        context.spend(_IDLE_EFFORT // 10)
        chosen.effort += context.spent - before
        if isinstance(answer, Found) and (found := cost(answer.plan)) <= value:
            plan, gained, value = answer.plan, found < value, found
            if gained:
                chosen.gains, failures = chosen.gains + 1, 0
                board.found(plan)
                continue
        in_time = answer is not Pass.LATER and context.spent - before <= effort
        chosen.size = min(1.0, chosen.size * _GROWTH) if in_time else max(_SMALLEST, chosen.size / _GROWTH)
        failures += 1
        if failures % _FAILURES_BEFORE_MORE_EFFORT == 0:
            effort += effort // 2
