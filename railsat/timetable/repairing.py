"""Find the least amount of each change that gives a timetable, and prove it by solving."""

from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from encoding.timetable.explanation.repairs import Change
from encoding.timetable.question import Question
from optimizer import Budget, OutOfPatience, Status, least_amount
from railsat.timetable.solving import search
from railway.timetable.checker import violations
from railway.timetable.parameters import Parameters, option
from railway.timetable.plan import Timetable
from railway.words import some_of
from reports.explanation import Repair

_SECONDS_WITHOUT_COMPILED_CODE = 0.08
_LEAST_SECONDS = 1.1
_NAMES_SHOWN = 4


@dataclass(frozen=True)
class RepairTrial:
    """`settled` means that the amount is the least of its kind, or that no amount will do."""

    change: Change
    repaired: Question | None = None
    settled: bool = False


def try_repairs(changes: Sequence[Change], budget: Budget) -> list[RepairTrial]:
    """A glance at each settles the plain ones. The others share the time, the likeliest first and longest."""
    trials = [RepairTrial(change) for change in changes]
    glancing = budget.within(budget.remaining / 4)
    for index, change in enumerate(changes):
        trials[index] = _try(change, glancing.within(_SECONDS_WITHOUT_COMPILED_CODE))
    hard = [index for index, trial in enumerate(trials) if not trial.settled]
    if len(hard) > 2 and budget.remaining > 2 * _LEAST_SECONDS:
        # Only a head start for the workers, which will say so if it cannot be loaded.
        with suppress(Exception):
            from optimizer.compiled import load_compiler

            load_compiler()
    for index in hard:
        share = 1 if index == hard[-1] else 0.45
        again = _try(changes[index], budget.within(max(_LEAST_SECONDS, share * budget.remaining)))
        trials[index] = again if again.repaired or again.settled else trials[index]
    return trials


def _try(change: Change, budget: Budget) -> RepairTrial:
    questions = change.questions

    def repaired(index: int) -> Question | None:
        """Unless it is the only test, it leaves half of the time for the others."""
        if not budget.remaining:
            raise OutOfPatience
        question = questions[index]
        outcome = search(question, budget.within(budget.remaining / min(2, len(questions))))
        if outcome.status is Status.UNKNOWN:
            raise OutOfPatience
        if outcome.plan is None:
            return None
        statuses[index] = outcome.status
        return Question(question.network, _tightened(question, outcome.plan))

    statuses: dict[int | None, Status] = {}
    least = least_amount(range(len(questions)), repaired)
    return RepairTrial(
        change, least.plan, least.is_proven and statuses.get(least.amount) is not Status.FEASIBLE
    )


def _tightened(question: Question, plan: Timetable) -> Parameters:
    """A plan for a long duration often needs less of it, as the checker can tell."""
    if not question.varies_duration:
        return plan.parameters
    shorter = [question.at(minutes) for minutes in range(question.values.start, plan.parameters.duration + 1)]

    def passes(asked: Parameters) -> bool:
        return not violations(question.network, replace(plan, parameters=asked))

    return shorter[bisect_left(shorter, True, key=passes)]


def repair_of(asked: Parameters, change: Change, repaired: Question) -> Repair:
    name, subject = change.name[0].upper() + change.name[1:], dict(change.subject)
    if change.key == "capacity":
        subject["platforms"] = repaired.network.station(subject["station"]).capacity
        return Repair(f"{name}: #{subject['platforms']}", {change.key: subject})
    if change.key:
        return Repair(name + (": T" if change.key == "turn_back" else ""), {change.key: subject})
    before = asked.document()
    changed = {key: value for key, value in repaired.base.document().items() if value != before[key]}
    options = " ".join(
        option(key) if value is True else f"{option(key)} {value}" for key, value in changed.items()
    )
    return Repair(f"{name}: {options}", {"parameters": changed})


def notes_on(trials: Sequence[RepairTrial], is_time_left: bool) -> tuple[str, ...]:
    undecided = [trial.change.name for trial in trials if not trial.settled and not trial.repaired]
    rough = [trial.change.name for trial in trials if not trial.settled and trial.repaired]
    notes = []
    if undecided:
        why = "a short search did not settle them" if is_time_left else "time ran out"
        notes.append(f"These may be repairs too, but {why}: {some_of(undecided, _NAMES_SHOWN)}.")
    if rough:
        notes.append(f"A smaller amount may be enough for {some_of(rough, _NAMES_SHOWN)}.")
    if not undecided and not any(trial.repaired for trial in trials):
        notes.append("No single change of a parameter or of the map gives a timetable.")
    return tuple(notes)
