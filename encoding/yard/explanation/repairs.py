"""Prove repairs: for each candidate change, the least amount that gives the whole yard a plan."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from encoding.yard.explanation.changes import Change, candidates
from encoding.yard.explanation.cores import traffic
from encoding.yard.feasibility import Decider
from encoding.yard.formula import rules
from encoding.yard.formula.case import Case
from encoding.yard.formula.scheduler import Hints
from optimizer import SECOND, OutOfPatience, for_effort, least_amount
from railway.yard.instance import Instance, Train
from railway.yard.plan import Plan

_SHOWN_PER_KIND = 3
_EFFORT_PER_VERDICT = 4 * SECOND


class _Proof(NamedTuple):
    """`is_least` if the next smaller amount is proven not to be enough."""

    position: int
    plan: Plan
    is_least: bool


class RepairQueue:
    """Hands out the candidates by number, until their kind has enough repairs."""

    def __init__(self, case: Case, conflict: Case, check: Callable[[Case, Plan], None]) -> None:
        self.candidates = candidates(case, conflict)
        self.proven: dict[int, Change] = {}
        self._case, self._check = case, check
        self._untried = iter(range(len(self.candidates)))

    def take(self) -> int | None:
        found = Counter(change.kind for change in self.proven.values())
        return next((n for n in self._untried if found[self.candidates[n][0].kind] < _SHOWN_PER_KIND), None)

    def record(self, job: int, answer: _Proof | None) -> None:
        if answer:
            change = self.candidates[job][answer.position]
            self._check(change.made_to(self._case), answer.plan)
            self.proven[job] = replace(change, keys={**change.keys, "least": answer.is_least})

    def best(self) -> list[Change]:
        """By kind, in the order in which the kinds are tried, and the smallest first."""
        proven = sorted((self.proven[number] for number in sorted(self.proven)), key=lambda c: c.amount)
        return [
            change
            for kind in dict.fromkeys(amounts[0].kind for amounts in self.candidates)
            for change in [c for c in proven if c.kind == kind][:_SHOWN_PER_KIND]
        ]


class RepairProver:
    """Each worker has its own. It keeps its last schedule of the whole yard, and repairs that locally."""

    def __init__(self, case: Case, involved: Instance, candidates: Sequence[Sequence[Change]]) -> None:
        self._case, self._involved, self._candidates = case, involved, candidates
        self._hints = Hints()
        self._futile: dict[Train, bool] = {}

    def prove(self, number: int) -> _Proof | None:
        """The trains of the conflict alone give a quick lower bound, which is often enough for all."""
        amounts = self._candidates[number]

        def plan_with(instance: Instance, hints: Hints, position: int) -> Plan | None:
            # A schedule on another grid is no start for those that follow.
            hints = Hints() if amounts[position].grid else hints
            return _decider(hints).plan(amounts[position].made_to(self._case.on(instance)))

        if (departure := amounts[0].departure) and self._is_futile(departure):
            return None
        few = least_amount(
            range(len(amounts)), partial(plan_with, self._involved, Hints()), largest_early=False
        )
        if few.amount is None:
            return None
        # With a plan for the other trains, some delay is likely to do.
        is_likely = departure and not self._case.agents
        whole = partial(plan_with, self._case.instance, self._hints)
        least = least_amount(range(few.amount, len(amounts)), whole, largest_early=not is_likely)
        if least.amount is None or least.plan is None:
            return None
        return _Proof(
            least.amount, least.plan, least.is_proven if least.amount > few.amount else few.is_proven
        )

    def _is_futile(self, departure: Train) -> bool:
        """No change to a train can help if there is no schedule even without it."""
        if departure not in self._futile:
            instance = self._case.instance
            others = [rules.connection(c) for c in instance.connections if c.departure != departure]
            self._futile[departure] = False
            with suppress(OutOfPatience):
                plan = _decider(self._hints).unstaffed_plan(self._case.on(traffic(instance, others)))
                self._futile[departure] = plan is None
        return self._futile[departure]


def _decider(hints: Hints) -> Decider:
    return Decider(for_effort(_EFFORT_PER_VERDICT), hints)
