"""Prove repairs: for each candidate change, the least amount that gives the whole yard a plan."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from encoding.yard.explanation.changes import Change, candidates
from encoding.yard.feasibility import Decider, OutOfPatience
from encoding.yard.formula.case import Case
from encoding.yard.formula.scheduler import Hints
from optimizer import SECOND, Budget, Progress, for_effort
from optimizer.processes.pool import work_locally
from railway.words import counted
from railway.yard.instance import Instance
from railway.yard.plan import Plan

_SHOWN_PER_KIND = 3
_EFFORT_PER_VERDICT = 4 * SECOND


class _Proof(NamedTuple):
    """`is_least` if the next smaller amount is proven not to be enough."""

    position: int
    plan: Plan
    is_least: bool


def proven_repairs(
    case: Case, conflict: Case, check: Callable[[Case, Plan], None], budget: Budget
) -> list[Change]:
    """By kind, in the order in which the kinds are tried, and the smallest first. `check` sees each plan."""
    queue = _Queue(case, candidates(case, conflict), check)
    work_locally(queue, partial(_least_amount, case, conflict.instance, queue.candidates), budget)
    kinds = [amounts[0].kind for amounts in queue.candidates]
    proven = [queue.proven[number] for number in sorted(queue.proven)]
    return [
        change
        for kind in dict.fromkeys(kinds)
        for change in sorted((c for c in proven if c.kind == kind), key=lambda c: c.amount)[:_SHOWN_PER_KIND]
    ]


class _Queue:
    """Hands out the candidates by number, until their kind has enough repairs."""

    def __init__(
        self, case: Case, candidates: list[list[Change]], check: Callable[[Case, Plan], None]
    ) -> None:
        self.candidates = candidates
        self.proven: dict[int, Change] = {}
        self._case, self._check = case, check
        self._untried = iter(range(len(candidates)))

    def take(self) -> int | None:
        found = Counter(change.kind for change in self.proven.values())
        return next((n for n in self._untried if found[self.candidates[n][0].kind] < _SHOWN_PER_KIND), None)

    def record(self, job: int, answer: _Proof | None) -> None:
        if answer:
            change = self.candidates[job][answer.position]
            self._check(self._case.on(change.apply(self._case.instance)), answer.plan)
            self.proven[job] = replace(change, keys={**change.keys, "least": answer.is_least})

    def progress(self) -> Progress:
        return Progress(counted(len(self.proven), "repair"), None, ("repairs",))


def _least_amount(
    case: Case, involved: Instance, candidates: Sequence[Sequence[Change]], number: int
) -> _Proof | None:
    """The trains of the conflict alone give a quick lower bound, which is often enough for all."""
    amounts, undecided, hints = candidates[number], set(), Hints()

    def plan_with(instance: Instance, position: int) -> Plan | None:
        try:
            return Decider(for_effort(_EFFORT_PER_VERDICT), hints).plan(
                case.on(amounts[position].apply(instance))
            )
        except OutOfPatience:
            undecided.add(position)
            return None

    whole = cache(partial(plan_with, case.instance))
    least = _gallop(range(len(amounts)), partial(plan_with, involved))
    if least == len(amounts) or not (whole(least) or whole(len(amounts) - 1)):
        return None
    position = _gallop(range(least, len(amounts)), whole)
    plan = whole(position)
    return _Proof(position, plan, position - 1 not in undecided) if plan else None


def _gallop(positions: range, plan_at: Callable[[int], Plan | None]) -> int:
    """Exponential search for the first position with a plan. The stop of the range if there is none."""
    low, stride = positions.start, 1
    while low < positions.stop:
        probe = min(low + stride, positions.stop) - 1
        if plan_at(probe):
            return low + bisect_left(range(low, probe), True, key=lambda position: bool(plan_at(position)))
        low, stride = probe + 1, stride * 3
    return positions.stop
