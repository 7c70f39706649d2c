"""Say why a yard has no plan, and what would give it one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from encoding.yard.explanation.cores import RuleCoreOracle, TrainCoreOracle, traffic, with_train_rules
from encoding.yard.explanation.diagnosis import findings
from encoding.yard.explanation.repairs import Change, candidate_repairs, dropping, smallest_that_works
from encoding.yard.feasibility import any_plan
from encoding.yard.formula.case import Case
from encoding.yard.formula.rules import all_rules
from optimizer import (
    Budget,
    Conflict,
    Exact,
    Goal,
    Limits,
    Prover,
    Restriction,
    Status,
    decide,
    find_conflict,
    minimize,
)
from railsat.yard.solving import case_of, fewest_missed, require_sound
from railway.errors import InputError
from railway.files import PathLike
from railway.yard.instance import Instance
from railway.yard.options import Options
from railway.yard.plan import Plan
from reports.explanation import Repair
from reports.yard.explanation import YardExplanation
from reports.yard.summary import grouped

_TRIED_PER_KIND = 12
_SHOWN_PER_KIND = 3


def explain(
    source: Instance | PathLike, options: Options | None = None, *, limits: Limits | None = None
) -> YardExplanation:
    """A minimal set of rules that cannot hold together, and repairs that are proven to give a plan."""
    budget = (limits or Limits()).start()
    options = options or Options()
    if options.soft:
        raise InputError("soft: an explanation takes every rule as hard. Leave this option out.")
    case = case_of(source, options)
    status = decide(partial(require_sound, case), [Exact("any plan", partial(_decide, case))], budget).status
    result = YardExplanation(
        status=status, parameters=options.document(case.instance), notes=case.instance.warnings
    )
    conflict = _conflict(case, budget) if status is Status.INFEASIBLE else None
    if conflict:
        involved = replace(
            case, instance=traffic(case.instance, conflict.rules), in_force=frozenset(conflict.rules)
        )
        result = replace(
            result,
            conflict=conflict.rules,
            minimal=conflict.minimal,
            summary=(
                *_findings(with_train_rules(case, conflict.rules), budget),
                *grouped(conflict.rules, involved.instance),
            ),
            repairs=tuple(Repair(change.text, change.keys) for change in _repairs(case, involved, budget)),
        )
    return result._after(budget)


def _decide(case: Case, board: Prover[Plan]) -> None:
    if plan := any_plan(case):
        board.found(plan)
    else:
        board.refute_rest()


def _conflict(case: Case, budget: Budget) -> Conflict | None:
    """First the trains that clash, then the rules among them."""
    coarse = find_conflict([partial(TrainCoreOracle, case)], budget.within(budget.remaining * 0.7))
    if coarse is None:
        return None
    few = with_train_rules(case, coarse.rules)
    whole = Conflict(tuple(filter(few.holds, reversed(all_rules(few.instance)))), minimal=False)
    return find_conflict([partial(RuleCoreOracle, few)], budget) or whole


def _findings(involved: Case, budget: Budget) -> list[str]:
    attempt = Restriction[list[str]]("where it breaks", lambda board: board.found(findings(involved)))
    return decide(lambda sentences: None, [attempt], budget.within(budget.remaining / 2)).plan or []


def _repairs(case: Case, involved: Case, budget: Budget) -> list[Change]:
    proven = {
        kind: list(islice(_that_work(case, involved, candidates[:_TRIED_PER_KIND], budget), _SHOWN_PER_KIND))
        for kind, candidates in candidate_repairs(case, involved).items()
    }
    if involved.instance.connections and not proven["connection"]:
        # Where there are several conflicts, no single change mends them all.
        plan = fewest_missed(case, budget.within(budget.remaining / 4)).plan
        proven["connection"] = [dropping(plan.missed)] if plan else []
    return [change for changes in proven.values() for change in changes]


def _that_work(
    case: Case, involved: Case, candidates: Sequence[Sequence[Change]], budget: Budget
) -> Iterator[Change]:
    for changes in candidates:
        # That a change fails only steers the search to larger ones: a repair does not claim to be the least.
        goal = Goal(range(len(changes)), partial(_checked, case, changes), monotone=True, label=lambda _: "")
        attempt = smallest_that_works(case, involved, changes)
        position = minimize(goal, [attempt], budget.within(budget.remaining / 3)).value
        if position is not None:
            yield changes[position]


def _checked(case: Case, changes: Sequence[Change], found: tuple[int, Plan]) -> int:
    position, plan = found
    require_sound(case.on(changes[position].apply(case.instance)), plan)
    return position
