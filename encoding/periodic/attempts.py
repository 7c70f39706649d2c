"""The attempts that race on a bare event network. numpy and numba load only in their workers."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from encoding.periodic.bounds.evidence import PricedCycles
from encoding.periodic.heuristics.construction import construct
from optimizer import SECOND, Attempt, Budget, Finder, Proof, Refuter, Relaxation, Restriction, Solution
from optimizer.processes.context import spent
from railway.periodic.network import Network, Times

_Plan = TypeVar("_Plan")

_MOST_ANNEALERS = 16
_DELAY_BESIDE_SOLVERS = 0.3


def construction(network: Network) -> Attempt[Times]:
    def run(board: Finder[Times]) -> None:
        if (times := construct(network)) is not None:
            board.found(times)

    return Restriction("construction", run)


def for_large_network(
    network: Network, start: Times, budget: Budget, with_evidence: bool
) -> list[Attempt[Times]]:
    """An annealer for each job, paced to end at the deadline."""
    annealers: list[Attempt[Times]] = [
        Restriction("annealing", partial(_anneal, network, start, _same, _same, number, budget.deadline))
        for number in range(min(budget.jobs, _MOST_ANNEALERS))
    ]
    return [*annealers, Relaxation("cycle-cuts", partial(_bound, network, with_evidence), share=0.4)]


def beside_solvers(
    network: Network,
    start: Times,
    solution: Callable[[Times], Solution],
    times: Callable[[Solution], Times],
    with_evidence: bool,
) -> list[Attempt[Solution]]:
    """To join those of a `Model`, which settle a small network before these have loaded."""
    annealer = partial(_anneal, network, start, solution, times, 0, math.inf)
    return [
        Restriction("construction", lambda board: board.found(solution(start))),
        Restriction("annealing", annealer, delay=_DELAY_BESIDE_SOLVERS),
        Relaxation("cycle-cuts", partial(_bound, network, with_evidence), delay=_DELAY_BESIDE_SOLVERS),
    ]


def _same(times: Times) -> Times:
    return times


def _anneal(
    network: Network,
    start: Times,
    as_plan: Callable[[Times], _Plan],
    as_times: Callable[[_Plan], Times],
    number: int,
    deadline: float,
    board: Finder[_Plan],
) -> None:
    from encoding.periodic.heuristics.annealing import Annealer

    annealer = Annealer(network, board.seed * _MOST_ANNEALERS + number)
    for sweeps, heat in annealer.runs(deadline):
        best = board.incumbent()
        if better := annealer.anneal(start if best is None else as_times(best), sweeps, heat):
            board.found(as_plan(better))


def _bound(network: Network, with_evidence: bool, board: Refuter) -> None:
    """The ledger keeps all evidence, which can take megabytes. So that is handed in only now and then."""
    from encoding.periodic.bounds.cycles import cycle_bounds

    posted, last = -SECOND, None
    for last in cycle_bounds(network, abs(board.seed), with_evidence):
        if not with_evidence or spent() > posted + min(posted // 8, SECOND // 2):
            posted = spent()
            _post(*last, board)
    if last:
        _post(*last, board)


def _post(bound: int, cycles: PricedCycles | None, board: Refuter) -> None:
    if bound > board.bound:
        board.refute(range(board.bound, bound), "cycles that need slack", Proof(evidence=cycles))
