"""Find the least amount of each change that gives a timetable, and prove it by solving."""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from encoding.timetable.bounds.counting import Cause
from encoding.timetable.explanation.combinations import candidates, may_hurt, together
from encoding.timetable.explanation.repairs import Change
from encoding.timetable.question import Question
from optimizer import Budget, OutOfPatience, Status, fewest_changes, least_amount
from railsat.timetable.searching import Searcher
from railway.timetable.checker import violations
from railway.timetable.parameters import Parameters, option
from railway.timetable.plan import Timetable
from railway.words import some_of
from reports.explanation import Repair

_SECONDS_WITHOUT_COMPILED_CODE = 0.08
_LEAST_SECONDS = 1.1
_NAMES_SHOWN = 4
_SHARE_FOR_A_COMBINATION = 0.03


@dataclass(frozen=True)
class RepairTrial:
    """`settled` means that the amount is the least of its kind, or that no amount will do."""

    change: Change
    repaired: Question | None = None
    settled: bool = False


def try_repairs(changes: Sequence[Change], searcher: Searcher, budget: Budget) -> list[RepairTrial]:
    """A glance at each settles the plain ones. The others share the time, the likeliest first and longest."""
    trials = [RepairTrial(change) for change in changes]
    glancing = budget.within(budget.remaining / 4)
    for index, change in enumerate(changes):
        trials[index] = _try(change, searcher, glancing.within(_SECONDS_WITHOUT_COMPILED_CODE))
    hard = [index for index, trial in enumerate(trials) if not trial.settled]
    if len(hard) > 2 and budget.remaining > 2 * _LEAST_SECONDS:
        # Only a head start for the workers, which will say so if it cannot be loaded.
        with suppress(Exception):
            from optimizer.compiled import load_compiler

            load_compiler()
    for index in hard:
        share = 1 if index == hard[-1] else 0.45
        again = _try(changes[index], searcher, budget.within(max(_LEAST_SECONDS, share * budget.remaining)))
        trials[index] = again if again.repaired or again.settled else trials[index]
    return trials


def _try(change: Change, searcher: Searcher, budget: Budget) -> RepairTrial:
    questions = change.questions

    def repaired(index: int) -> Question | None:
        """Unless it is the only test, it leaves half of the time for the others."""
        if not budget.remaining:
            raise OutOfPatience
        question = questions[index]
        outcome = searcher.search(question, budget.within(budget.remaining / min(2, len(questions))))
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


def combined_repair(
    question: Question,
    causes: Sequence[Cause],
    singles: Sequence[RepairTrial],
    searcher: Searcher,
    budget: Budget,
) -> Repair | None:
    """The fewest changes that are enough together, each then by the least amount."""
    by_name = {change.name: change for change in candidates(question, causes)}
    amounts = {name: len(change.questions) - 1 for name, change in by_name.items()}

    def plan_with(chosen: Mapping[str, int]) -> Timetable | None:
        changed = together(question, [by_name[name].questions[amount] for name, amount in chosen.items()])
        if not changed.base.has_a_window:
            return None
        outcome = searcher.search(
            changed, budget.within(max(_LEAST_SECONDS, _SHARE_FOR_A_COMBINATION * budget.limit))
        )
        if outcome.status is Status.UNKNOWN:
            raise OutOfPatience
        return outcome.plan

    harmless = [name for name, change in by_name.items() if not may_hurt(question, change)]
    tried = [[trial.change.name] for trial in singles]
    for names in dict.fromkeys([tuple(harmless), tuple(by_name)]):
        fewest = fewest_changes(
            names, lambda chosen: plan_with({name: amounts[name] for name in chosen}), tried
        )
        if fewest.plan:
            break
    else:
        return None
    chosen = {name: amounts[name] for name in fewest.changes}
    for name in chosen:
        least = least_amount(
            range(chosen[name]), partial(_with_amount, plan_with, chosen, name), largest_early=False
        )
        chosen[name] = chosen[name] if least.amount is None else least.amount
    if len(chosen) > 2 and not fewest.is_proven:
        budget.note("Fewer changes may be enough together.")
    parts = [
        repair_of(question.base, by_name[name], by_name[name].questions[n]) for name, n in chosen.items()
    ]
    if len(parts) == 1:
        return parts[0]
    text = "; ".join(part.text[0].lower() + part.text[1:] for part in parts)
    return Repair(f"Together: {text}", {"changes": [{"text": part.text, **part.change} for part in parts]})


def _with_amount(
    plan_with: Callable[[Mapping[str, int]], Timetable | None],
    chosen: Mapping[str, int],
    name: str,
    amount: int,
) -> Timetable | None:
    return plan_with({**chosen, name: amount})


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
