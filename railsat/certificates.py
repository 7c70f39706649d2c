"""Write a certificate, or check one, for any problem. No step counts until the verifier has accepted it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeAlias, TypeVar

from optimizer import SECOND, Budget, Fault, Formula, Progress, Status, for_effort
from optimizer.processes.context import WorkerContext, current_context
from optimizer.processes.race import Task, race
from optimizer.proofs.logged import LoggedSolver
from railway.errors import InputError
from railway.files import PathLike
from railway.violation import Violation, Violations
from reports.check import CheckResult
from reports.files import require_writable, write_atomically
from reports.result import Result
from verifier.steps import Fact, NothingToVerify, Rejected, Step, Verifier

Prover: TypeAlias = Callable[[], Iterable[Step]]
"""It runs in a worker, where `facts_so_far` tells it what the others have proven."""

_Result = TypeVar("_Result", bound=Result)
_Check = TypeVar("_Check", bound=CheckResult)

_SHARE_FOR_THE_SEARCH = 0.6
_SECONDS_TO_WRITE = 0.5
_NOT_THE_BOUND = "This has checked the plan, and not the bound. `--certificate` does that."


def for_the_search(budget: Budget, path: PathLike | None, share: float = _SHARE_FOR_THE_SEARCH) -> Budget:
    """It leaves time for a certificate, if one is wanted."""
    require_a_zip(path)
    return budget if path is None else budget.within(share * budget.remaining)


def require_a_zip(path: PathLike | None) -> None:
    """What cannot be written is refused before the search."""
    if path is not None:
        if Path(path).suffix.lower() != ".zip":
            raise InputError(f"--certificate {path}: a certificate is a zip. End its name in .zip.")
        require_writable(path)


def facts_so_far() -> Sequence[Any]:
    facts: Sequence[Any] = current_context().state  # type: ignore[assignment]
    return facts


def certified(
    result: _Result, path: PathLike, verifier: Verifier[Fact], provers: Sequence[Prover], budget: Budget
) -> _Result:
    """The result, with how much of it is proven by the file that this writes. The verdict stands."""
    from verifier.archive import packed

    collector = _Collector(verifier)
    tasks = [Task("certifying", partial(_prove, verifier, prover)) for prover in provers]
    race(tasks, collector, budget.within(budget.remaining - _SECONDS_TO_WRITE))
    write_atomically(path, [packed(result.problem, collector.needed_steps())])
    if isinstance(verifier, NothingToVerify) and result.status is not Status.UNKNOWN:
        budget.note("This kind of question has no certificate. The manual lists those that have.")
    return replace(result, certification=verifier.conclusion(collector.state()))


def checked(
    report: _Check, document: Mapping[str, Any], path: PathLike | None, verifier: Callable[[], Verifier[Any]]
) -> _Check:
    """The `report` on the document's plan, with what the certificate proves and any claim beyond it."""
    if path is None:
        has_a_bound = document.get("bound") is not None or document.get("status") == "optimal"
        return replace(report, notes=(*report.notes, _NOT_THE_BOUND)) if has_a_bound else report
    from verifier.archive import read_steps

    judge, facts, flaws = verifier(), [], []
    for number, step in enumerate(read_steps(path, report.problem), 1):
        try:
            facts.append(judge.fact(step))
        except Rejected as error:
            flaws.append(
                Violation("certificate", f"Step {number} proves nothing: {error}.", {"step": number})
            )
    proven = judge.conclusion(facts)
    # A document that was made with no certificate claims its whole verdict.
    claims_all = document.get("certified", True) is not False
    if (claims_all and not proven.is_whole) or not proven.reaches(document.get("certified_bound")):
        flaws.append(Violation("certificate", f"The document claims more than is proven. {proven.text()}"))
    broken = Violations([*Violations.of(report.violations).batches, *Violations.of(flaws).batches])
    status = Status.INFEASIBLE if broken else Status.FEASIBLE
    return replace(report, status=status, violations=broken, certification=proven)


def has_no_plan(document: Mapping[str, Any], key: str, certificate: PathLike | None) -> bool:
    """Then only its certificate is checked."""
    return (
        certificate is not None
        and document.get("status") in ("infeasible", "unknown")
        and not document.get(key)
    )


def by_drat(
    data: Mapping[str, Any], formula: Callable[[], Formula], effort: int | None = None
) -> Iterator[Step]:
    """The step, if its formula is within the limits and is refuted in time."""
    try:
        solver = LoggedSolver(formula())
    except Rejected:
        return
    answer = solver.solve() if effort is None else solver.solve(for_effort(effort))
    if answer:
        raise Fault("a formula has a solution, though its value was held to be impossible")
    if answer is False:
        yield Step({"by": "drat", **data}, solver.refutation())


def climbing(steps_for: Callable[[int, int], Iterable[Step]], low: int, claimed: int) -> Iterator[Step]:
    """In case the claim itself takes too long: lower bounds by bisection, each within a growing effort."""
    effort = SECOND // 2
    while low + 1 < claimed:
        high = claimed
        while low + 1 < high:
            steps = list(steps_for(middle := (low + high) // 2, effort))
            low, high = (middle, high) if steps else (low, middle)
            yield from steps
        effort *= 4


def _prove(verifier: Verifier[Fact], prover: Prover, context: WorkerContext) -> None:
    for step in prover():
        try:
            context.send((step, verifier.fact(step)))
        except Rejected as error:
            context.note(f"A step was left out of the certificate: {error}.")


class _Collector(Generic[Fact]):
    def __init__(self, verifier: Verifier[Fact]) -> None:
        self._verifier = verifier
        self._found: list[tuple[Step, Fact]] = []
        self.settled = verifier.conclusion([]).is_whole

    def receive(self, task: Task, message: Any) -> None:
        self._found.append(message)
        self.settled = self._verifier.conclusion(self.state()).is_whole

    def state(self) -> list[Fact]:
        return [fact for _, fact in self._found]

    def progress(self, awake: Sequence[Task]) -> Progress:
        return Progress(None, None, (f"certifying: {len(self._found)} steps",))

    def needed_steps(self) -> list[Step]:
        whole, kept = self._verifier.conclusion(self.state()), list(self._found)
        for each in self._found:
            others = [other for other in kept if other is not each]
            kept = others if self._verifier.conclusion([fact for _, fact in others]) == whole else kept
        return [step for step, _ in kept]
