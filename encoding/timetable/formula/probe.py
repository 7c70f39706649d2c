"""The exact formula on one solver, which every probe of a search shares."""

from dataclasses import replace

from encoding.timetable.formula.encode import MAX_CLAUSES, estimated_clauses
from encoding.timetable.formula.operations import break_symmetry, operate
from encoding.timetable.formula.service import Service
from encoding.timetable.formula.variables import TimetableFormula
from encoding.timetable.question import FleetSearch, Question
from optimizer import TRUE, Formula, Found, Literal, Oracle, Pass, Patience, Refuted
from optimizer.sat.oracle import GLUCOSE
from railway.timetable.parameters import MAX_TRAINS, Parameters
from railway.timetable.plan import Timetable

_MOST_KEPT = 3


class ExactProbe:
    """The trains' rules are loaded once. A window or a duration adds only its own guarded clauses, and a
    fleet is chosen by assumptions alone, from a pool of trains. A pool that runs short is built anew, larger.
    """

    def __init__(self, question: Question, most_clauses: int = MAX_CLAUSES, is_kept: bool = False) -> None:
        self._question, self._most_clauses, self._is_kept = question, most_clauses, is_kept
        self._begin()

    @classmethod
    def from_those(
        cls, kept: dict[object, "ExactProbe"], question: Question, most_clauses: int
    ) -> "ExactProbe":
        """The one whose trains follow the same rules on this map, or else a new one."""
        key = replace(question.base, time_window=None, travel_duration=None, sliding=False, open_end=False)
        if is_pool := isinstance(question, FleetSearch):
            key = replace(key, slow=0, fast=0)
        probe = kept.pop((key, is_pool), None) or cls(question, most_clauses, is_kept=True)
        probe._question, probe._most_clauses = question, most_clauses
        kept[key, is_pool] = probe
        if len(kept) > _MOST_KEPT:
            kept.pop(next(iter(kept)))._oracle.close()
        return probe

    def _begin(self) -> None:
        question, self._oracle = self._question, Oracle(Formula(), GLUCOSE)
        # The pool's trains may turn out fast, and pruning must allow for that.
        base = replace(question.base, fast=1) if isinstance(question, FleetSearch) else question.base
        self._model = TimetableFormula(question.network, base, self._oracle.formula, range(base.time_slot))
        self._service = Service(self._model, question.varies_duration or self._is_kept)
        self._guards: dict[object, Literal] = {}

    def __call__(self, value: int, patience: Patience) -> Found[Timetable] | Refuted | Pass:
        parameters = self._question.at(value)
        if not self._affords(parameters):
            return Pass.NEVER
        assumptions = [*self._fleet(parameters), self._served(parameters)]
        answer = self._oracle.solve(assumptions, patience)
        if answer is None:
            return Pass.LATER
        if answer:
            return Found(self._model.decode(self._oracle.assignment(), parameters))
        return self._question.refuted(value)

    def _affords(self, parameters: Parameters) -> bool:
        return estimated_clauses(self._question.network, parameters) <= self._most_clauses

    def _fleet(self, parameters: Parameters) -> list[Literal]:
        if len(self._model.trains) < parameters.trains:
            self._add_trains(parameters)
        if not isinstance(self._question, FleetSearch):
            return []
        return [
            literal
            for rank, train in enumerate(self._model.trains)
            for literal in (
                train.runs if rank < parameters.trains else -train.runs,
                train.fast if parameters.slow <= rank < parameters.trains else -train.fast,
            )
        ]

    def _add_trains(self, needed: Parameters) -> None:
        # The windows written so far know nothing of new trains, so the old solver would only hold memory.
        if had := len(self._model.trains):
            self._oracle.close()
            self._begin()
        model, is_pool = self._model, isinstance(self._question, FleetSearch)
        roomy = replace(needed, slow=max(needed.slow, min(MAX_TRAINS, had * 3 // 2) - needed.fast))
        pool = roomy if self._affords(roomy) else needed
        if is_pool:
            model.add_optional(pool.trains)
        else:
            model.add_fleet()
        operate(model)
        break_symmetry(model, model.timeline.stop * 3 // 4)

    def _served(self, parameters: Parameters) -> Literal:
        key = parameters.window, parameters.duration, parameters.sliding, parameters.open_end
        if key not in self._guards:
            is_the_only = len(self._question.values) == 1 and not self._is_kept
            self._guards[key] = TRUE if is_the_only else self._model.formula.variable()
            self._service.serve_all(parameters, self._guards[key])
        return self._guards[key]
