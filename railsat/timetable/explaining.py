"""Say why a map has no timetable, and what would give it one."""

from collections.abc import Sequence
from dataclasses import replace

from encoding.timetable.bounds.counting import Cause, structural_causes
from encoding.timetable.bounds.reasons import FLOW_REASONS, TOO_FEW_TRAINS
from encoding.timetable.explanation.candidates import proven_core
from encoding.timetable.explanation.core_oracles import core_oracles
from encoding.timetable.explanation.reasons import leading_reason
from encoding.timetable.explanation.repairs import changes
from encoding.timetable.formula.encode import affordable_clauses
from encoding.timetable.question import Question
from optimizer import Budget, Conflict, Limits, Status, find_conflict
from optimizer.sat.oracle import load_solvers
from railsat.timetable.inputs import Map, begin
from railsat.timetable.repairing import notes_on, repair_of, try_repairs
from railsat.timetable.solving import search, verdict
from railway.timetable.parameters import Parameters
from reports.timetable.conflict import summarize
from reports.timetable.explanation import TimetableExplanation

# A planner waits for the answer, so the default minute is used up only while no repair is known.
# A longer limit buys more of both.
_SECONDS_FOR_THE_CONFLICT, _SHARE_FOR_THE_CONFLICT = 15.0, 0.4
_SECONDS_FOR_REPAIRS, _SHARE_FOR_REPAIRS = 6.0, 0.1


def explain(source: Map, parameters: Parameters, *, limits: Limits | None = None) -> TimetableExplanation:
    """A minimal set of rules that cannot hold together, and the smallest repairs."""
    network, budget = begin(source, parameters, limits)
    question = Question(network, parameters)
    outcome = search(question, budget)
    result = TimetableExplanation(status=verdict(outcome), network=network, parameters=parameters.document())
    if outcome.status is not Status.INFEASIBLE:
        return result._after(budget)

    load_solvers()
    causes, refutation = structural_causes(network, parameters, question.quickest), outcome.trials[-1].reason
    conflict = _conflict(question, causes, refutation, budget)
    seconds = max(_SECONDS_FOR_REPAIRS, _SHARE_FOR_REPAIRS * budget.limit)
    trials = try_repairs(changes(network, parameters, conflict.rules, causes), budget.within(seconds))
    if not any(trial.repaired for trial in trials):
        trials = try_repairs([trial.change for trial in trials if not trial.settled], budget)
    repaired = [(trial.change, trial.repaired) for trial in trials if trial.repaired]
    fleets = [other.base.trains for _, other in repaired if other.base.trains > parameters.trains]
    lead = [cause.text for cause in causes] or leading_reason(
        question, conflict, refutation.startswith(TOO_FEW_TRAINS), min(fleets, default=None)
    )
    return replace(
        result,
        conflict=conflict.rules,
        minimal=conflict.minimal,
        summary=tuple(summarize(network, parameters, lead, conflict.rules)),
        repairs=tuple(repair_of(parameters, *pair) for pair in repaired),
        notes=notes_on(trials, is_time_left=budget.remaining > _SHARE_FOR_REPAIRS * budget.limit),
    )._after(budget)


def _conflict(question: Question, causes: Sequence[Cause], refutation: str, budget: Budget) -> Conflict:
    seconds = min(
        0.7 * budget.remaining, max(_SECONDS_FOR_THE_CONFLICT, _SHARE_FOR_THE_CONFLICT * budget.limit)
    )
    # What the whole horizon refutes either has a small core, which shows soon, or has none.
    trial = budget.limit / 20 + 1 if refutation in FLOW_REASONS else seconds
    oracles = core_oracles(question, causes, 3 * affordable_clauses(budget))
    found = find_conflict(oracles, budget.within(seconds), first_core_within=trial)
    return found or Conflict(proven_core(question, refutation), minimal=False)
