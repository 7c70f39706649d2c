"""Find the evidence for a clock-face timetable's bound."""

from collections.abc import Iterator
from functools import partial

from encoding.periodic.bounds.evidence import PricedCycles
from optimizer import Budget, Outcome, Status
from railsat.certificates import Prover, by_drat, certified, climbing
from railway.files import PathLike
from railway.periodic.lines import LinePlan
from railway.periodic.network import Network, Times
from reports.periodic.result import PeriodicResult
from verifier.periodic import PeriodicVerifier
from verifier.steps import Step

_MOST_ACTIVITIES_FOR_DRAT = 300


def with_certificate(
    result: PeriodicResult,
    asked: LinePlan | Network,
    outcome: Outcome[Times],
    path: PathLike | None,
    budget: Budget,
) -> PeriodicResult:
    if path is None:
        return result
    claims = {"status": result.status.value, "value": result.value, "bound": result.bound}
    verifier = PeriodicVerifier(asked, result.objective, claims)

    def below(bound: int, effort: int | None = None) -> Iterator[Step]:
        return by_drat({"bound": bound}, partial(verifier.formula, bound), effort)

    provers: list[Prover] = []
    if cycles := [t.proof.evidence for t in outcome.trials if isinstance(t.proof.evidence, PricedCycles)]:
        provers.append(
            lambda: [Step({"by": "cycles", "scale": cycles[-1].scale, "cycles": cycles[-1].rows()})]
        )
    if outcome.status is Status.INFEASIBLE:
        provers.append(partial(by_drat, {}, partial(verifier.formula, None)))
    elif outcome.bound and (
        isinstance(asked, LinePlan) or len(asked.activities) <= _MOST_ACTIVITIES_FOR_DRAT
    ):
        provers += [partial(below, outcome.bound), partial(climbing, below, 0, outcome.bound)]
    return certified(result, path, verifier, provers, budget)
