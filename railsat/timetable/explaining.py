"""Say why a map has no timetable, and what would give it one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import cast

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.bounds.proofs import is_by_count
from encoding.timetable.explanation.candidates import rules_used
from encoding.timetable.explanation.core_oracles import core_oracles
from encoding.timetable.explanation.listing import WholeOracle
from encoding.timetable.explanation.reasons import leading_reason
from encoding.timetable.explanation.repairs import changes
from encoding.timetable.formula.encode import affordable_clauses, estimated_clauses
from encoding.timetable.question import Question
from optimizer import Budget, Conflict, Conflicts, Limits, Proof, Rule, Status, find_conflict, find_conflicts
from optimizer.sat.oracle import load_solvers
from railsat.explaining import Explainer, explained
from railsat.timetable.inputs import Map, begin
from railsat.timetable.repairing import combined_repair, notes_on, repair_of, try_repairs
from railsat.timetable.searching import Searcher
from railsat.timetable.solving import verdict
from railway.errors import InputError
from railway.timetable.parameters import Parameters
from reports.explanation import Repair
from reports.timetable.conflict import summarize
from reports.timetable.explanation import TimetableExplanation

MAX_CONFLICTS = 1_000

# A planner waits for the answer, so the default minute is used up only while no repair is known.
# A longer limit buys more of both.
_SECONDS_FOR_THE_CONFLICT, _SHARE_FOR_THE_CONFLICT = 15.0, 0.4
_SECONDS_FOR_A_FIRST_CORE, _SHARE_FOR_A_FIRST_CORE = 5.0, 0.1
_SECONDS_FOR_REPAIRS, _SHARE_FOR_REPAIRS = 6.0, 0.1


def explain(
    source: Map,
    parameters: Parameters,
    *,
    limits: Limits | None = None,
    conflicts: int | None = None,
    searcher: Searcher | None = None,
) -> TimetableExplanation:
    """A minimal set of rules that cannot hold together, and the smallest repairs.

    It also lists up to so many `conflicts`, and as many sets of rules whose dropping leaves a plan.
    """
    if conflicts is not None and not (type(conflicts) is int and 1 <= conflicts <= MAX_CONFLICTS):
        raise InputError(
            f"--conflicts must be a whole number from 1 to {MAX_CONFLICTS:,}, not {conflicts!r}."
        )
    network, budget = begin(source, parameters, limits)
    question = Question(network, parameters)
    result = TimetableExplanation(status=Status.UNKNOWN, network=network, parameters=parameters.document())
    explainer = _Explainer(question, searcher or Searcher())
    explanation = explained(result, explainer, budget.within(budget.remaining / (2 if conflicts else 1)))
    if not conflicts or explanation.status is not Status.INFEASIBLE:
        return explanation
    return replace(_listing(explanation, question, conflicts, budget), notes=())._after(budget)


def _listing(
    result: TimetableExplanation, question: Question, count: int, budget: Budget
) -> TimetableExplanation:
    listed = Conflicts((tuple(cast(Rule, rule) for rule in result.conflict),) if result.minimal else ())
    if estimated_clauses(question.network, question.base) <= 3 * affordable_clauses(budget):
        listed = find_conflicts(partial(WholeOracle, question), count, budget, listed.conflicts)
    else:
        budget.note("The whole formula is too large to list conflicts in this time. Plan fewer minutes.")
    return replace(
        result,
        conflicts=listed.conflicts,
        corrections=listed.corrections,
        complete=listed.complete,
        summaries=tuple(
            " ".join(summarize(question.network, question.base, (), c)) for c in listed.conflicts
        ),
    )


class _Explainer(Explainer):
    def __init__(self, question: Question, searcher: Searcher) -> None:
        self._question, self._searcher, self._proof = question, searcher, Proof()
        self._causes = structural_causes(question.network, question.base, question.quickest)
        self._larger_fleets: list[int] = []

    def status(self, budget: Budget) -> Status:
        outcome = self._searcher.search(self._question, budget)
        if outcome.status is Status.INFEASIBLE:
            self._proof = outcome.trials[-1].proof
        if self._proof.method == "memory":
            # What the proof rests on is not remembered.
            again = Searcher().search(self._question, budget.within(budget.remaining / 4))
            self._proof = again.trials[-1].proof if again.trials else self._proof
        return verdict(outcome)

    def conflict(self, budget: Budget) -> Conflict:
        """With no smaller one found, the rules that the proof rests on."""
        load_solvers()
        seconds = min(
            0.6 * budget.remaining, max(_SECONDS_FOR_THE_CONFLICT, _SHARE_FOR_THE_CONFLICT * budget.limit)
        )
        # What the flow refutes over the whole horizon either has a small core, which shows soon, or has none.
        trial = max(_SECONDS_FOR_A_FIRST_CORE, _SHARE_FOR_A_FIRST_CORE * budget.limit)
        trial = budget.limit / 20 + 1 if self._proof.method == "flow" else trial
        oracles = core_oracles(self._question, self._causes, 3 * affordable_clauses(budget))
        found = find_conflict(oracles, budget.within(seconds), first_core_within=trial)
        return found or Conflict(rules_used(self._question, self._proof), minimal=False)

    def repairs(self, conflict: Conflict, budget: Budget) -> Iterator[Repair]:
        network, asked = self._question.network, self._question.base
        seconds = max(_SECONDS_FOR_REPAIRS, _SHARE_FOR_REPAIRS * budget.limit)
        singles = changes(network, asked, conflict.rules, self._causes)
        trials = try_repairs(singles, self._searcher, budget.within(seconds))
        if not any(trial.repaired for trial in trials):
            half = budget.within(budget.remaining / (1 if all(trial.settled for trial in trials) else 2))
            if combined := combined_repair(self._question, self._causes, trials, self._searcher, half):
                yield combined
            else:
                trials = try_repairs([t.change for t in trials if not t.settled], self._searcher, budget)
        for note in notes_on(trials, is_time_left=budget.remaining > _SHARE_FOR_REPAIRS * budget.limit):
            budget.note(note)
        for trial in trials:
            if trial.repaired:
                if trial.repaired.base.trains > asked.trains:
                    self._larger_fleets.append(trial.repaired.base.trains)
                yield repair_of(asked, trial.change, trial.repaired)

    def summary(self, conflict: Conflict, budget: Budget) -> Sequence[str]:
        question, enough = self._question, min(self._larger_fleets, default=None)
        lead = [cause.text for cause in self._causes] or leading_reason(
            question, conflict, is_by_count(self._proof), enough
        )
        return summarize(question.network, question.base, lead, conflict.rules)
