"""Say why a map has no timetable, and what would give it one."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.explanation.candidates import all_rules
from encoding.timetable.explanation.core_oracles import core_oracles
from encoding.timetable.explanation.repairs import Change, changes
from encoding.timetable.formula.encode import estimated_clauses
from encoding.timetable.question import Question
from encoding.timetable.windows import all_starts
from optimizer import Budget, Limits, Rule, Status, find_conflict
from optimizer.sat.oracle import load_solvers
from railsat.timetable.inputs import Map, begin
from railsat.timetable.solving import search, verdict
from railway.timetable.checker import violations
from railway.timetable.parameters import Parameters, option
from railway.timetable.plan import Timetable
from railway.words import listed
from reports.explanation import Repair
from reports.timetable.explanation import TimetableExplanation, summarize

_MOST_RULES_LISTED = 20_000
_SHARE_FOR_THE_CONFLICT = 0.75
_FIRST_SECONDS_FOR_A_REPAIR = 0.5
# A small case should be explained in seconds, even if some repair of it is hard to refute.
_CLAUSES_WORTH_A_SECOND = 12_000
_SHARE_FOR_HARD_REPAIRS = 0.5


def explain(source: Map, parameters: Parameters, *, limits: Limits | None = None) -> TimetableExplanation:
    """A minimal set of rules that cannot hold together, and the smallest repairs."""
    network, budget = begin(source, parameters, limits)
    question = Question(network, parameters)
    status = verdict(search(question, budget))
    result = TimetableExplanation(status=status, network=network, parameters=parameters.document())
    if status is not Status.INFEASIBLE:
        return result._after(budget)

    load_solvers()
    causes = structural_causes(network, parameters, question.quickest)
    conflict = find_conflict(
        core_oracles(question, causes), budget.within(budget.remaining * _SHARE_FOR_THE_CONFLICT)
    )
    rules = conflict.rules if conflict else _whole_core(question)
    summary = [*(cause.text for cause in causes), *summarize(network, parameters, rules)]
    result = replace(
        result, conflict=rules, minimal=bool(conflict and conflict.minimal), summary=tuple(summary)
    )
    trials = _repairs(question, rules, budget)
    repairs = tuple(trial.repair for trial in trials if trial.repair)
    return replace(result, repairs=repairs, notes=_notes(trials))._after(budget)


def _whole_core(question: Question) -> tuple[Rule, ...]:
    """With no smaller core found, all the rules are one: they have just been refuted."""
    journeys = len(all_starts(question.base)) * len(question.network.stations) ** 2
    return tuple(all_rules(question)) if journeys <= _MOST_RULES_LISTED else ()


@dataclass(frozen=True)
class _Trial:
    """`settled` means that the repair is the smallest of its kind, or that there is none."""

    change: Change
    repair: Repair | None
    settled: bool


def _repairs(question: Question, conflict: Sequence[Rule], budget: Budget) -> list[_Trial]:
    """Every change gets a quick try. Those left open share a little more time."""
    wanted = list(changes(question.network, question.base, conflict))
    seconds = min(_FIRST_SECONDS_FOR_A_REPAIR, budget.remaining / max(1, len(wanted)))
    trials = [_try(question, change, budget.within(seconds)) for change in wanted]
    hard = [index for index, trial in enumerate(trials) if not trial.settled]
    worth = estimated_clauses(question.network, question.base) / _CLAUSES_WORTH_A_SECOND
    more = budget.within(min(_SHARE_FOR_HARD_REPAIRS * budget.remaining, max(1.0, worth) * len(hard)))
    for done, index in enumerate(hard):
        again = _try(question, wanted[index], more.within(more.remaining / (len(hard) - done)))
        trials[index] = again if again.repair or again.settled else trials[index]
    return trials


def _try(original: Question, change: Change, budget: Budget) -> _Trial:
    settled = True
    for rank, question in enumerate(change.questions):
        outcome = search(question, budget.within(budget.remaining / min(2, len(change.questions) - rank)))
        settled &= outcome.status in (Status.OPTIMAL, Status.INFEASIBLE)
        if outcome.plan:
            repaired = outcome.plan.parameters if settled else _tightened(question, outcome.plan)
            return _Trial(change, _repair(original, change, repaired), settled)
    return _Trial(change, None, settled)


def _tightened(question: Question, plan: Timetable) -> Parameters:
    """A plan for a long duration often needs less of it, as the checker can tell."""
    if not question.varies_duration:
        return plan.parameters
    shorter = [question.at(minutes) for minutes in range(question.values.start, plan.parameters.duration + 1)]

    def passes(asked: Parameters) -> bool:
        return not violations(question.network, replace(plan, parameters=asked), by_pair=True)

    return shorter[bisect_left(shorter, True, key=passes)]


def _repair(original: Question, change: Change, repaired: Parameters) -> Repair:
    name = change.name[0].upper() + change.name[1:]
    if change.station is not None:
        platforms = original.network.station(change.station).capacity + 1
        return Repair(
            f"{name}: #{platforms}", {"capacity": {"station": change.station, "platforms": platforms}}
        )
    before = original.base.document()
    changed = {key: value for key, value in repaired.document().items() if value != before[key]}
    options = " ".join(
        option(key) if value is True else f"{option(key)} {value}" for key, value in changed.items()
    )
    return Repair(f"{name}: {options}", {"parameters": changed})


def _notes(trials: list[_Trial]) -> tuple[str, ...]:
    undecided = [trial.change.name for trial in trials if not trial.settled and not trial.repair]
    rough = [trial.change.name for trial in trials if not trial.settled and trial.repair]
    notes = [f"Neither proven nor refuted as repairs in the time: {'; '.join(undecided)}."] * bool(undecided)
    notes += [f"A smaller change may do for {listed(rough)}."] * bool(rough)
    if not undecided and not any(trial.repair for trial in trials):
        notes.append("No single change of a parameter or a platform gives a timetable.")
    return tuple(notes)
