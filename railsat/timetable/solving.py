"""Find a timetable, or the least window, duration or fleet that allows one."""

from collections.abc import Sequence
from dataclasses import replace

from encoding.timetable.bounds.counting import Obstacle, structural_causes
from encoding.timetable.demands import main_demand
from encoding.timetable.question import LeastFleet, LeastMinutes, Question
from optimizer import Budget, Limits, Outcome, Status, Trial
from railsat.certificates import for_the_search
from railsat.timetable.certifying import with_certificate
from railsat.timetable.inputs import Map, begin
from railsat.timetable.searching import Searcher, label
from railway.errors import InputError
from railway.files import PathLike
from railway.timetable.parameters import MAX_TRAINS, Parameters
from railway.timetable.plan import Timetable
from reports.timetable.results import MinimizeResult, SolveResult
from reports.timetable.verdicts import Step

EXPLAIN = "`railsat timetable explain` names the rules that clash, and the smallest repairs."

_SECONDS_FOR_A_HINT = 2.0


def solve(
    source: Map,
    parameters: Parameters,
    *,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
    searcher: Searcher | None = None,
) -> SolveResult:
    """A timetable that keeps every rule, or a proof that there is none."""
    network, budget = begin(source, parameters, limits)
    question = Question(network, parameters)
    searcher = searcher or Searcher()
    outcome = searcher.answer(question, for_the_search(budget, certificate))
    result = SolveResult(
        status=verdict(outcome), network=network, parameters=parameters, timetable=outcome.plan
    )
    if outcome.status is Status.INFEASIBLE:
        result = replace(result, causes=_why_not(question, outcome, searcher, budget), notes=(EXPLAIN,))
    return with_certificate(result, certificate, budget)._after(budget)


def minimize_window(
    source: Map,
    parameters: Parameters,
    *,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
    searcher: Searcher | None = None,
) -> MinimizeResult:
    """The least `time_window`. Feasibility is not monotone in it, so every smaller one is refuted."""
    network, budget = begin(source, replace(parameters, time_window=1), limits)
    return _minimize(
        "window",
        LeastMinutes(network, replace(parameters, time_window=None), "time_window"),
        searcher,
        certificate,
        budget,
    )


def minimize_duration(
    source: Map,
    parameters: Parameters,
    *,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
    searcher: Searcher | None = None,
) -> MinimizeResult:
    """The least `travel_duration`."""
    network, budget = begin(source, replace(parameters, travel_duration=1), limits)
    question = LeastMinutes(network, replace(parameters, travel_duration=None), "travel_duration")
    return _minimize("duration", question, searcher, certificate, budget)


def minimize_trains(
    source: Map,
    parameters: Parameters,
    *,
    limits: Limits | None = None,
    certificate: PathLike | None = None,
    searcher: Searcher | None = None,
    max_fast: int | None = None,
) -> MinimizeResult:
    """The fewest trains in all and, among those fleets, the fewest fast ones."""
    if max_fast is not None and max_fast < 0:
        raise InputError(f"--max-fast must be 0 or more, not {max_fast}.")
    parameters = replace(parameters, slow=0, fast=0)
    network, budget = begin(source, parameters, limits)
    question = LeastFleet(network, parameters, MAX_TRAINS if max_fast is None else max_fast)
    return _minimize("trains", question, searcher, certificate, budget, max_fast)


def verdict(outcome: Outcome[Timetable]) -> Status:
    """The status of a search with nothing to minimise."""
    return Status.FEASIBLE if outcome.plan else outcome.status


def _why_not(
    question: Question, outcome: Outcome[Timetable], searcher: Searcher, budget: Budget
) -> tuple[str, ...]:
    """For a question with no timetable: what plainly stands in the way of even its most generous value."""
    generous = question.at(question.values[-1])
    if causes := structural_causes(question.network, generous, question.quickest):
        return tuple(cause.text for cause in causes)
    open_ended = replace(question, base=replace(question.base, open_end=True))
    is_suspect = (
        main_demand(question.network, generous).hurried is not None
        and open_ended.values
        and open_ended.at(open_ended.values[0]).has_a_window
    )
    seconds = 0 if all(trial.attempt == "memory" for trial in outcome.trials) else _SECONDS_FOR_A_HINT
    if is_suspect and searcher.search(open_ended, budget.within(seconds)).plan:
        return ("The end of the horizon is the cause: with --open-end there is a timetable.",)
    return ()


def _minimize(
    quantity: str,
    question: Question,
    searcher: Searcher | None,
    certificate: PathLike | None,
    budget: Budget,
    max_fast: int | None = None,
) -> MinimizeResult:
    searcher = searcher or Searcher()
    outcome = searcher.answer(question, for_the_search(budget, certificate))
    result = MinimizeResult(
        status=outcome.status,
        network=question.network,
        parameters=outcome.plan.parameters if outcome.plan else question.base,
        timetable=outcome.plan,
        quantity=quantity,
        max_fast=max_fast,
        value=None if outcome.value is None else _amount(question, outcome.value),
        bound=None if outcome.bound is None else _amount(question, outcome.bound),
        steps=tuple(_step(question, trial) for trial in _in_order(outcome.trials)),
    )
    if outcome.status is Status.INFEASIBLE:
        result = replace(result, causes=_why_not(question, outcome, searcher, budget), notes=(EXPLAIN,))
    elif not question.base.open_end and _horizon_set_the_bound(outcome):
        result = replace(result, notes=("The end of the horizon rules out a smaller value; try --open-end.",))
    return with_certificate(result, certificate, budget)._after(budget)


def _horizon_set_the_bound(outcome: Outcome[Timetable]) -> bool:
    return any(
        trial.proof.evidence is Obstacle.HORIZON and trial.last + 1 == outcome.bound
        for trial in outcome.trials
    )


def _amount(question: Question, value: int) -> int:
    return question.at(value).trains if isinstance(question, LeastFleet) else value


def _in_order(trials: Sequence[Trial]) -> list[Trial]:
    """By value, each under the trial that settled it first. Neighbours refuted in one way are joined."""
    settled = {value: trial for trial in reversed(trials) for value in range(trial.first, trial.last + 1)}
    joined: list[Trial] = []
    for value, trial in sorted(settled.items()):
        last = joined[-1] if joined else None
        if (
            last
            and not (trial.found or last.found)
            and (last.last + 1, last.attempt, last.reason) == (value, trial.attempt, trial.reason)
        ):
            joined[-1] = replace(last, last=value, seconds=max(last.seconds, trial.seconds))
        else:
            joined.append(replace(trial, first=value, last=value))
    return joined


def _step(question: Question, trial: Trial) -> Step:
    ends = dict.fromkeys(label(question, value) for value in (trial.first, trial.last))
    how = f"{trial.attempt}: {trial.reason}" if trial.reason else trial.attempt
    first, last = _amount(question, trial.first), _amount(question, trial.last)
    return Step(first, last, " to ".join(ends), trial.found, how, trial.seconds)
