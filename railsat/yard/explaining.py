"""Say why a yard has no plan, and what would give it one."""

from dataclasses import replace
from functools import partial

from encoding.yard.attempts import any_plan_attempt
from encoding.yard.explanation.changes import Change, dropping
from encoding.yard.explanation.conflict import minimal_conflict
from encoding.yard.explanation.cores import with_only, with_train_rules
from encoding.yard.explanation.diagnosis import findings
from encoding.yard.explanation.repairs import proven_repairs
from encoding.yard.formula.case import Case
from optimizer import Budget, Limits, Status, decide
from optimizer.processes.deadline import run_with_deadline
from optimizer.sat.oracle import load_solvers
from railsat.yard.solving import case_of, fewest_missed, notes_of, require_sound
from railway.errors import InputError
from railway.files import PathLike
from railway.yard.instance import Instance
from railway.yard.options import Options
from reports.explanation import Repair
from reports.yard.explanation import YardExplanation
from reports.yard.reasons import in_short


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
    result = YardExplanation(status=status, parameters=options.document(case.instance), notes=notes_of(case))
    conflict = (
        minimal_conflict(case, budget.within(0.7 * budget.remaining)) if status is Status.INFEASIBLE else None
    )
    if conflict:
        involved = with_only(case, conflict.rules)
        diagnose = partial(findings, with_train_rules(case, conflict.rules))
        reasons = run_with_deadline("the reason", diagnose, budget.within(budget.remaining / 3)) or []
        result = replace(
            result,
            conflict=conflict.rules,
            minimal=conflict.minimal,
            summary=tuple(in_short(reasons, conflict.rules, involved.instance)),
            repairs=tuple(Repair(change.text, change.keys) for change in _repairs(case, involved, budget)),
        )
    return result._after(budget)


def _repairs(case: Case, involved: Case, budget: Budget) -> list[Change]:
    proven = proven_repairs(case, involved, require_sound, budget)
    if case.staffed or not involved.instance.connections or any(c.kind == "connection" for c in proven):
        return proven
    # Where there are several conflicts, no single connection mends them all.
    plan = fewest_missed(case, budget.within(budget.remaining / 4)).plan
    return [*proven, dropping(plan.missed)] if plan else proven
