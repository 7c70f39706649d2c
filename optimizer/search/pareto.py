"""The Pareto frontier of several costs, including the points that no weighting would pick."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic

from optimizer.budget import Budget
from optimizer.outcome import Costs, Fault, Frontier, Plan
from optimizer.processes.context import Patience
from optimizer.sat.formula import Formula, Literal
from optimizer.sat.oracle import CADICAL, Assignment, Oracle
from optimizer.sat.totalizer import Totalizer
from optimizer.search.attempts import Attempt, Exact, Prover
from optimizer.search.goals import Objectives
from optimizer.search.minimize import optimize


@dataclass(frozen=True)
class CostModel(Generic[Plan]):
    """Each cost is the number of false literals in one list of `soft`."""

    formula: Formula
    soft: Sequence[Sequence[Literal]]
    decode: Callable[[Assignment], Plan]
    solver: str = CADICAL


def find_frontier(
    build: Callable[[], CostModel[Plan]] | None,
    measure: Callable[[Plan], Costs],
    budget: Budget,
    attempts: Sequence[Attempt[Plan]] = (),
    refund: float = 0.0,
) -> Frontier[Plan]:
    """The efficient points, sorted by their costs.

    `measure` checks a plan and counts its costs as the model does. Further `attempts` may hand in plans or
    refute costs; they see a search with the one value 0, which stays open. With no `build`, they are all.
    """
    exact: list[Attempt[Plan]] = [Exact("sat", enumerating(build), share=4)] if build else []
    return optimize(
        Objectives((), measure, ranked=False), [*attempts, *exact], budget, refund=refund
    ).frontier()


def enumerating(build: Callable[[], CostModel[Plan]]) -> Callable[[Prover[Plan]], None]:
    """The work of an `Exact` attempt that lists the frontier of a `CostModel`."""

    def run(board: Prover[Plan]) -> None:
        model = build()
        oracle = Oracle(model.formula, model.solver)
        caps = [Totalizer(model.formula, [-literal for literal in soft]).at_most for soft in model.soft]
        wanted = [literal for soft in model.soft for literal in soft]
        enumerate_p_minimal(oracle, caps, model.decode, board, wanted)

    return run


def efficient_plans(model: CostModel[Plan], patience: Patience) -> Iterator[Plan]:
    """The P-minimal plans of a model on its own, such as a neighbourhood, for as long as patience lasts."""
    oracle = Oracle(model.formula, model.solver)
    totalizers = [Totalizer(model.formula, [-literal for literal in soft]) for soft in model.soft]
    assumed: list[Literal] = []
    plan: Plan | None = None
    while patience():
        oracle.prefer(literal for soft in model.soft for literal in soft)
        if oracle.solve(assumed, patience):
            assignment = oracle.assignment()
            plan, costs = (
                model.decode(assignment),
                [sum(not assignment[x] for x in soft) for soft in model.soft],
            )
            model.formula.always.add(
                [each.at_most(cost - 1) for each, cost in zip(totalizers, costs, strict=True)]
            )
            assumed = [each.at_most(cost) for each, cost in zip(totalizers, costs, strict=True)]
        elif plan is None:
            break
        else:
            yield plan
            plan, assumed = None, []
    oracle.close()


def enumerate_p_minimal(
    oracle: Oracle,
    caps: Sequence[Callable[[int], Literal]],
    decode: Callable[[Assignment], Plan],
    board: Prover[Plan],
    preferred: Sequence[Literal] = (),
) -> None:
    """P-minimal model enumeration (Soh et al.): block what the known points dominate until nothing is left.

    `caps[k](n)` is a literal that holds cost k to at most n.
    """
    blocked: set[Costs] = set()
    assumed: list[Literal] = []
    while True:
        for point in board.standing.points:
            if point not in blocked:
                blocked.add(point)
                oracle.formula.always.add([cap(cost - 1) for cap, cost in zip(caps, point, strict=True)])
                # Improving on the newest point first keeps the plans found on the way few.
                assumed = [cap(cost) for cap, cost in zip(caps, point, strict=True)]
        oracle.prefer(preferred)
        answer = oracle.solve(assumed, lambda: blocked.issuperset(board.standing.points))
        if answer:
            board.found(decode(oracle.assignment()))
            if blocked.issuperset(board.standing.points):
                raise Fault("the model and the measure disagree on the costs of a plan")
        elif answer is False:
            if not assumed:
                board.close_frontier()
                return
            assumed = []
