"""The race of the methods on one question: from nothing, or with all that earlier questions have left."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import optimizer
from encoding.timetable.bounds.counting import Obstacle
from encoding.timetable.formula.encode import affordable_clauses
from encoding.timetable.hard import Search
from encoding.timetable.implication import demands_at_least, relabelled
from encoding.timetable.methods import attempts, load_kernels
from encoding.timetable.question import LeastFleet, LeastMinutes, Question
from encoding.timetable.tidying.descent import tidied
from encoding.timetable.tuning import TUNING
from optimizer import (
    SECOND,
    Budget,
    Fault,
    Goal,
    KeptSolvers,
    Memory,
    Objectives,
    Outcome,
    Proof,
    Refuted,
    Verdict,
    spend,
)
from optimizer.sat.oracle import load_solvers
from railsat.timetable.inputs import seconds_to_check, verify
from railway.timetable.checker import violations
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from reports.timetable.text import fleet_text

_SECONDS_TO_TRY_OLD_PLANS = 0.01
_NEAREST_PLANS = 3
_EFFORT_OF_ANY_CHECK = SECOND // 2_000


class Searcher:
    def search(self, question: Question, budget: Budget) -> Outcome[Timetable]:
        """A plan counts once the checker has passed it."""
        return _race(Search(question, _most_clauses(question, budget)), budget)

    def answer(self, question: Question, budget: Budget) -> Outcome[Timetable]:
        """A search whose plan is to be shown, and so is tidied. One from memory already was."""
        outcome, network = self.search(question, budget), question.network
        if outcome.plan is None or not any(t.found and t.attempt != "memory" for t in outcome.trials):
            return outcome
        to_check = int(SECOND * seconds_to_check(network, outcome.plan.parameters))

        def is_valid(timetable: Timetable) -> bool:
            spend(_EFFORT_OF_ANY_CHECK + to_check)
            return not violations(network, timetable)

        plan = tidied(network, outcome.plan, int(SECOND * budget.seconds_to_tidy) - to_check, is_valid)
        if plan != outcome.plan:
            verify(network, plan)
            self.remember(network, plan)
        return replace(outcome, plan=plan)

    def plans_near(self, network: Network, asked: Parameters) -> list[Timetable]:
        """Earlier timetables, cut to this horizon. They may break its rules."""
        return []

    def remember(self, network: Network, timetable: Timetable) -> None:
        """It keeps every rule of its parameters."""


class RememberingSearcher(Searcher):
    """For one map. A question on a changed map starts from nothing."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._memory: Memory[Parameters, Timetable] = Memory(demands_at_least)
        self._largest_fleet = 0
        self.solvers = KeptSolvers()
        load_solvers()

    def search(self, question: Question, budget: Budget) -> Outcome[Timetable]:
        if not self._is_mine(question.network):
            return super().search(question, budget)
        known, start = self._recalled(question)
        bound = known[0].values.stop if known and known[0].values.start == question.values.start else None
        best = question.value_of(start[0].parameters) if start else question.values.stop
        near = (
            [] if best in (bound, question.values.start) else self.plans_near(question.network, question.base)
        )
        search = Search(question, _most_clauses(question, budget), hints=tuple(near))
        with self.solvers.watching(budget):
            outcome = _race(
                search, budget, [*start, *_still_valid(question, near, best)], known, self.solvers
            )
        self._learn(question, outcome)
        if any(
            trial.attempt != "memory" and trial.seconds > TUNING.compiled_delay for trial in outcome.trials
        ):
            # Later workers are then forked with it. They will say so if it cannot be loaded.
            with suppress(Exception):
                load_kernels()
        return outcome

    def plans_near(self, network: Network, asked: Parameters) -> list[Timetable]:
        def distance(plan: Timetable) -> tuple[int, int]:
            theirs = plan.parameters.document()
            differences = sum(value not in (None, theirs.get(key)) for key, value in asked.document().items())
            return differences, plan.parameters.window + plan.parameters.duration

        fitting = (
            plan
            for plan in (self._memory.plans if self._is_mine(network) else ())
            if plan.parameters.time_slot >= asked.time_slot and asked.trains in (0, plan.parameters.trains)
        )
        return [plan.until(asked.time_slot) for plan in sorted(fitting, key=distance)[:_NEAREST_PLANS]]

    def remember(self, network: Network, timetable: Timetable) -> None:
        if self._is_mine(network):
            self._note(Verdict(timetable.parameters, timetable))

    def _is_mine(self, network: Network) -> bool:
        return network == self._network.without_dwell(network.dwell_removed)

    def _note(self, verdict: Verdict[Parameters, Timetable]) -> None:
        self._memory.learn(verdict)
        self._largest_fleet = max(self._largest_fleet, verdict.case.trains)

    def _recalled(self, question: Question) -> tuple[list[Refuted], list[Timetable]]:
        """The runs of refuted values, and the plan of least value."""
        known: list[Refuted] = []
        for value in question.values:
            asked = question.at(value)
            if isinstance(question, LeastFleet) and asked.trains > self._largest_fleet:
                break
            if (verdict := self._memory.recall(asked)) is None:
                continue
            if verdict.plan:
                return known, [relabelled(verdict.plan, asked)]
            first = known.pop().values.start if known and known[-1].values.stop == value else value
            known.append(
                Refuted(range(first, value + 1), proof=verdict.proof if verdict.case == asked else Proof())
            )
        return known, []

    def _learn(self, question: Question, outcome: Outcome[Timetable]) -> None:
        if outcome.plan:
            self._note(Verdict(outcome.plan.parameters, outcome.plan))
        for trial in outcome.trials:
            # Only counting gives each value evidence of its own.
            proof = trial.proof if isinstance(trial.proof.evidence, Obstacle) else Proof()
            if not (trial.found or trial.attempt == "memory"):
                for value in range(trial.last, trial.first - 1, -1):
                    self._note(Verdict(question.at(value), proof=proof))


def _still_valid(question: Question, plans: list[Timetable], best: int) -> Iterator[Timetable]:
    """Ask the checker whether old plans serve values below the best, from their own value down."""
    checks = max(1, int(_SECONDS_TO_TRY_OLD_PLANS / seconds_to_check(question.network, question.base)))
    for plan in plans:
        values = [
            v for v in reversed(question.values) if v < best and v <= question.value_like(plan.parameters)
        ]
        for value in values[:checks]:
            checks, asked = checks - 1, question.at(value)
            if violations(question.network, candidate := relabelled(plan, asked)):
                break
            best = value
            yield candidate


def _most_clauses(question: Question, budget: Budget) -> int:
    """With one value to settle, a formula may take most of the time."""
    return affordable_clauses(budget) * (3 if len(question.values) == 1 else 1)


def _race(
    search: Search,
    budget: Budget,
    start: Sequence[Timetable] = (),
    known: Sequence[Refuted] = (),
    solvers: KeptSolvers | None = None,
) -> Outcome[Timetable]:
    question = search.question

    def measure(timetable: Timetable) -> int:
        value = question.value_of(timetable.parameters)
        if question.at(value) != timetable.parameters:
            raise Fault("a timetable was made for other parameters than those asked")
        verify(question.network, timetable)
        return value

    objectives = Objectives.of(Goal(question.values, measure, label=lambda value: label(question, value)))
    racing = attempts(search, budget.jobs, solvers)
    return optimizer.optimize(objectives, racing, budget, start, TUNING.refund, known).outcome()


def label(question: Question, value: int) -> str:
    if isinstance(question, LeastFleet):
        return fleet_text(question.at(value).slow, question.at(value).fast)
    return str(value) if isinstance(question, LeastMinutes) else ""
