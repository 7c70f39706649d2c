"""Say why a map has no timetable, and what would give it one."""

from collections.abc import Iterator, Sequence

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.bounds.proofs import is_by_count
from encoding.timetable.explanation.candidates import rules_used
from encoding.timetable.explanation.core_oracles import core_oracles
from encoding.timetable.explanation.reasons import leading_reason
from encoding.timetable.explanation.repairs import changes
from encoding.timetable.formula.encode import affordable_clauses
from encoding.timetable.question import Question
from optimizer import Budget, Conflict, Limits, Proof, Status, find_conflict
from optimizer.sat.oracle import load_solvers
from railsat.explaining import Explainer, explained
from railsat.timetable.inputs import Map, begin
from railsat.timetable.repairing import notes_on, repair_of, try_repairs
from railsat.timetable.solving import search, verdict
from railway.timetable.parameters import Parameters
from reports.explanation import Repair
from reports.timetable.conflict import summarize
from reports.timetable.explanation import TimetableExplanation

# A planner waits for the answer, so the default minute is used up only while no repair is known.
# A longer limit buys more of both.
_SECONDS_FOR_THE_CONFLICT, _SHARE_FOR_THE_CONFLICT = 15.0, 0.4
_SECONDS_FOR_REPAIRS, _SHARE_FOR_REPAIRS = 6.0, 0.1


def explain(source: Map, parameters: Parameters, *, limits: Limits | None = None) -> TimetableExplanation:
    """A minimal set of rules that cannot hold together, and the smallest repairs."""
    network, budget = begin(source, parameters, limits)
    result = TimetableExplanation(status=Status.UNKNOWN, network=network, parameters=parameters.document())
    return explained(result, _Explainer(Question(network, parameters)), budget)


class _Explainer(Explainer):
    def __init__(self, question: Question) -> None:
        self._question, self._proof = question, Proof()
        self._causes = structural_causes(question.network, question.base, question.quickest)
        self._larger_fleets: list[int] = []

    def status(self, budget: Budget) -> Status:
        outcome = search(self._question, budget)
        if outcome.status is Status.INFEASIBLE:
            self._proof = outcome.trials[-1].proof
        return verdict(outcome)

    def conflict(self, budget: Budget) -> Conflict:
        """With no smaller one found, the rules that the proof rests on."""
        load_solvers()
        seconds = min(
            0.7 * budget.remaining, max(_SECONDS_FOR_THE_CONFLICT, _SHARE_FOR_THE_CONFLICT * budget.limit)
        )
        # What the flow refutes over the whole horizon either has a small core, which shows soon, or has none.
        trial = budget.limit / 20 + 1 if self._proof.method == "flow" else seconds
        oracles = core_oracles(self._question, self._causes, 3 * affordable_clauses(budget))
        found = find_conflict(oracles, budget.within(seconds), first_core_within=trial)
        return found or Conflict(rules_used(self._question, self._proof), minimal=False)

    def repairs(self, conflict: Conflict, budget: Budget) -> Iterator[Repair]:
        network, asked = self._question.network, self._question.base
        seconds = max(_SECONDS_FOR_REPAIRS, _SHARE_FOR_REPAIRS * budget.limit)
        trials = try_repairs(changes(network, asked, conflict.rules, self._causes), budget.within(seconds))
        if not any(trial.repaired for trial in trials):
            trials = try_repairs([trial.change for trial in trials if not trial.settled], budget)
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
