"""Say why a yard has no plan, and what would give it one."""

from collections.abc import Iterator, Sequence
from functools import partial

from encoding.yard.attempts import any_plan_attempt
from encoding.yard.explanation.changes import Change, dropping
from encoding.yard.explanation.cores import with_only
from encoding.yard.explanation.portfolio import Account, account_for
from encoding.yard.formula.case import Case
from encoding.yard.methods import METHODS
from optimizer import Budget, Conflict, Limits, Status, decide
from optimizer.sat.oracle import load_solvers
from railsat.explaining import Explainer, explained
from railsat.methods import start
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
    budget = start(limits, METHODS)
    options = options or Options()
    if options.soft:
        raise InputError("soft: an explanation takes every rule as hard. Leave this option out.")
    case = case_of(source, options)
    load_solvers()
    result = YardExplanation(
        status=Status.UNKNOWN,
        grid=case.grid,
        parameters=options.document(case.instance),
        notes=notes_of(case),
    )
    return explained(result, _Explainer(case), budget)


class _Explainer(Explainer):
    """The conflict, its reasons and most repairs are worked out side by side."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._account: Account | None = None

    def status(self, budget: Budget) -> Status:
        return decide(partial(require_sound, self._case), [any_plan_attempt(self._case)], budget).status

    def conflict(self, budget: Budget) -> Conflict | None:
        self._account = account_for(self._case, require_sound, budget)
        return self._account.conflict if self._account else None

    def repairs(self, conflict: Conflict, budget: Budget) -> Iterator[Repair]:
        if not (account := self._account):
            return
        if not account.all_tried:
            budget.note(_CUT_SHORT)
        yield from (Repair(change.text, change.keys) for change in account.repairs)
        involved = with_only(self._case, conflict.rules).instance
        for change in _several_connections(self._case, involved, account.repairs, budget):
            yield Repair(change.text, change.keys)

    def summary(self, conflict: Conflict, budget: Budget) -> Sequence[str]:
        if not self._account:
            return ()
        return in_short(self._account.reasons, conflict.rules, with_only(self._case, conflict.rules).instance)


def _several_connections(
    case: Case, involved: Instance, proven: Sequence[Change], budget: Budget
) -> list[Change]:
    """Where there are several conflicts, no single connection mends them all."""
    if case.staffed or not involved.connections or any(change.kind == "connection" for change in proven):
        return []
    plan = fewest_missed(case, budget.within(budget.remaining / 4)).plan
    return [dropping(plan.missed)] if plan else []
