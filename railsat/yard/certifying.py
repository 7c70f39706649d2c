"""Find the evidence for a yard's least peak."""

from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import partial
from typing import Any

from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.scheduler import Scheduler
from encoding.yard.formula.windows import MAX_STARTS, windows_of
from optimizer import Budget, Status, for_effort
from optimizer.processes.context import forever
from railsat.certificates import Prover, by_drat, certified, climbing
from railway.files import PathLike
from railway.yard.options import Options
from reports.yard.result import YardResult
from verifier.steps import NothingToVerify, Step, Verifier
from verifier.yard import YardVerifier


def verifier_of(case: Case, options: Options, document: Mapping[str, Any]) -> Verifier[Any]:
    return (
        NothingToVerify()
        if options.staff or options.soft or "points" in document
        else YardVerifier(case, document)
    )


def with_certificate(result: YardResult, case: Case, path: PathLike | None, budget: Budget) -> YardResult:
    if path is None:
        return result
    claims = {"status": result.status.value, "value": result.value, "bound": result.bound}
    provers: list[Prover] = []
    if isinstance(verifier := verifier_of(case, result.options, claims), YardVerifier):
        claimed = verifier.tracks + 1 if result.status is Status.INFEASIBLE else result.bound or 0
        below = partial(_below, verifier, case)
        provers = [partial(below, claimed), partial(climbing, below, 0, claimed)]
    return certified(result, path, verifier, provers, budget)


def _below(verifier: YardVerifier, case: Case, bound: int, effort: int | None = None) -> Iterator[Step]:
    """The lazy search shows at which minutes the tracks must be counted."""
    if (windows := windows_of(Jobs(case))).size > MAX_STARTS:
        return
    with closing(Scheduler(windows)) as scheduler:
        if scheduler.solve(bound - 1, forever if effort is None else for_effort(effort)) is None:
            return
        minutes = scheduler.counted_minutes
    data = {"bound": bound, "minutes": [list(each) for each in minutes.items()]}
    yield from by_drat(data, partial(verifier.formula, bound, minutes), effort)
