"""A yard's least formation peak: by DRAT on the exact formula, with the tracks counted at some minutes."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from encoding.yard.formula.case import Case
from encoding.yard.formula.clauses import ScheduleFormula
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.resources import yards
from encoding.yard.formula.windows import MAX_STARTS, windows_of
from optimizer import Formula
from railway.certified import Certified
from verifier.steps import Rejected, Step, Verifier, lower_bound_proves, wholes

MAX_MINUTES = 50_000


class YardVerifier(Verifier[float]):
    """A fact is the least peak. It is infinite if it is more than the yard has tracks."""

    def __init__(self, case: Case, document: Mapping[str, Any]) -> None:
        self._case, self._document = case, document
        self.tracks = case.instance.yard(case.instance.roles.formation).tracks

    def conclusion(self, facts: Sequence[float]) -> Certified:
        least = max([0, *facts]) if self._case.is_ever_open else math.inf
        return lower_bound_proves(self._document, None if least == math.inf else least)

    def fact(self, step: Step) -> float:
        bound = step.whole("bound", 1, self.tracks + 1)
        minutes = {str(name): sorted(set(wholes(each, "a minute"))) for name, each in step.rows("minutes", 2)}
        step.require_refuted(self.formula(bound, minutes))
        return math.inf if bound > self.tracks else bound

    def formula(self, bound: int, minutes: Mapping[str, Sequence[int]]) -> Formula:
        """Of the plans below the bound. Each yard's tracks are counted at its `minutes`."""
        if not self._case.is_ever_open:
            raise Rejected("a task never fits between the closures, which needs no proof")
        if (windows := windows_of(Jobs(self._case))).size > MAX_STARTS or sum(
            map(len, minutes.values())
        ) > MAX_MINUTES:
            raise Rejected(
                f"it passes the limit of {MAX_STARTS:,} possible starts or {MAX_MINUTES:,} minutes"
            )
        model = ScheduleFormula(windows, Formula())
        for yard in yards(windows.jobs):
            tracks = bound - 1 if yard.name == self._case.instance.roles.formation else yard.capacity
            for certain, undecided in model.holders(yard.usages, minutes.get(yard.name, ())):
                model.formula.always.at_most(tracks - certain, undecided)
        return model.formula
