"""Say why a yard has no plan, and what would give it one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from encoding.yard.attempts import any_plan_attempt
from encoding.yard.explanation.changes import Change, dropping
from encoding.yard.explanation.cores import with_only
from encoding.yard.explanation.portfolio import account_for
from encoding.yard.formula.case import Case
from optimizer import Budget, Limits, Status, decide
from optimizer.sat.oracle import load_solvers
from railsat.yard.solving import case_of, fewest_missed, notes_of, require_sound
from railway.errors import InputError
from railway.files import PathLike
from railway.yard.instance import Instance
from railway.yard.options import Options
from reports.explanation import Repair
from reports.yard.explanation import YardExplanation
from reports.yard.reasons import in_short

_CUT_SHORT = "There may be more repairs: the search ended before all were tried."


def explain(
    source: Instance | PathLike, options: Options | None = None, *, limits: Limits | None = None
) -> YardExplanation:
    """A minimal set of rules that cannot hold together, and repairs that are proven to give a plan."""
    budget = (limits or Limits()).start()
    options = options or Options()
    if options.soft:
        raise InputError("soft: an explanation takes every rule as hard. Leave this option out.")
    case = case_of(source, options)
    load_solvers()
    status = decide(partial(require_sound, case), [any_plan_attempt(case)], budget).status
    result = YardExplanation(
        status=status, grid=case.grid, parameters=options.document(case.instance), notes=notes_of(case)
    )
    if status is Status.INFEASIBLE and (account := account_for(case, require_sound, budget)):
        conflict = account.conflict
        involved = with_only(case, conflict.rules).instance
        repairs = [*account.repairs, *_several_connections(case, involved, account.repairs, budget)]
        result = replace(
            result,
            conflict=conflict.rules,
            minimal=conflict.minimal,
            summary=tuple(in_short(account.reasons, conflict.rules, involved)),
            repairs=tuple(Repair(change.text, change.keys) for change in repairs),
            notes=result.notes + (() if account.all_tried else (_CUT_SHORT,)),
        )
    return result._after(budget)


def _several_connections(
    case: Case, involved: Instance, proven: Sequence[Change], budget: Budget
) -> list[Change]:
    """Where there are several conflicts, no single connection mends them all."""
    if case.staffed or not involved.connections or any(change.kind == "connection" for change in proven):
        return []
    plan = fewest_missed(case, budget.within(budget.remaining / 4)).plan
    return [dropping(plan.missed)] if plan else []
