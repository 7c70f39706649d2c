"""The questions about a timetable, each as an outcome whose plan is the times."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from encoding.periodic import attempts
from encoding.periodic.cheapest import is_hopeless
from encoding.periodic.formula.activities import NetworkModel
from encoding.periodic.formula.lines import LineModel, Scheme
from encoding.periodic.small_moves import Best, small_moves_first
from optimizer import (
    SECOND,
    Budget,
    Frontier,
    Goal,
    Objectives,
    Optimum,
    Outcome,
    Point,
    Solution,
    Status,
    decide,
    optimize,
)
from optimizer.model.portfolio import Backend
from railway.periodic.lines import LinePlan
from railway.periodic.measures import Objective
from railway.periodic.network import Network, Times
from railway.periodic.projects import fully_built

Measure: TypeAlias = Callable[[Times], int]
"""Checks a timetable, and gives its weighted slack."""

_MOST_FOR_EXACT_METHODS = 300
"""Activities. Beyond, no solver proves an optimum, and its time is better spent on annealing."""
_LEAST_FOR_SLACK, _SHARE_FOR_SLACK = SECOND // 40, 0.04


def least_slack(plan: LinePlan, budget: Budget) -> Best:
    return _least(plan, Objective.SLACK, "auto", budget)


def least_moved(plan: LinePlan, budget: Budget) -> Best:
    return _least(plan, Objective.MOVED, "sat", budget)


def fewest_sets(plan: LinePlan, budget: Budget) -> Best:
    return _least(plan, Objective.SETS, "sat", budget)


def _least(plan: LinePlan, cost: Objective, backend: Backend, budget: Budget) -> Best:
    def search(plan: LinePlan, budget: Budget) -> Outcome[Times]:
        lines = LineModel(plan, budget, backend)
        if cost is Objective.SETS:
            return _fewest_sets(lines, budget)
        outcome = lines.model.minimize(lines.measure(cost), limits=budget, label=partial(cost.label, plan))
        return _in_times(outcome, lines.times)

    if is_hopeless(plan, budget):
        return Best(Outcome(Status.INFEASIBLE))
    if plan.flex is None and (plan.netzgrafik or plan.is_under_repair):
        return small_moves_first(plan, search, budget)
    return Best(search(plan, budget))


def _fewest_sets(lines: LineModel, budget: Budget) -> Outcome[Times]:
    """The solver that has the proof then looks briefly for less slack."""

    def with_little_slack(optimum: Optimum) -> Iterator[Solution]:
        optimum.prefer(lines.weighted_slack, _LEAST_FOR_SLACK + int(_SHARE_FOR_SLACK * optimum.effort))
        yield optimum.plan

    outcome = lines.model.minimize(lines.sets_by_circuit, limits=budget, afterwards=with_little_slack)
    tidier = next((each for each in outcome.findings if isinstance(each, Solution)), outcome.plan)
    return _in_times(replace(outcome, plan=tidier), lines.times)


def efficient_schemes(plan: LinePlan, costs: Sequence[Objective], budget: Budget) -> Frontier[Scheme]:
    if is_hopeless(fully_built(plan), budget):
        return Frontier(Status.INFEASIBLE)
    lines = LineModel(plan, budget, "auto" if Objective.SLACK in costs else "sat", choosing=True)
    frontier = lines.model.tradeoff(*map(lines.measure, costs), limits=budget)
    return Frontier(
        frontier.status, tuple(Point(point.costs, lines.scheme(point.plan)) for point in frontier.points)
    )


def any_timetable(network: Network, budget: Budget) -> Outcome[Times]:
    """By construction, which takes no model, and failing that by SAT."""
    outcome: Outcome[Times] = decide(lambda times: None, [attempts.construction(network)], budget)
    if outcome.plan is not None:
        return outcome
    events = NetworkModel(network, budget)
    return _in_times(events.model.solve(limits=budget), events.times)


def least_network_slack(
    network: Network, measure: Measure, budget: Budget, with_evidence: bool = False
) -> Outcome[Times]:
    """`with_evidence`, the cycle bound hands in its cycles."""
    if (first := any_timetable(network, budget)).plan is None:
        return first
    start = first.plan
    goal = Goal(
        range(1 + sum(a.weight * (network.period - 1) for a in network.activities)),
        measure,
        True,
        partial(Objective.SLACK.label, network),
    )
    if len(network.activities) > _MOST_FOR_EXACT_METHODS or not measure(start) or not budget.remaining:
        racing = attempts.for_large_network(network, start, budget, with_evidence)
        return optimize(Objectives.of(goal), racing, budget, [start]).outcome()
    events = NetworkModel(network, budget, "auto")
    slack = events.weighted_slack()
    mine = attempts.beside_solvers(network, start, events.solution, events.times, with_evidence)
    outcome = _in_times(
        events.model.minimize(slack, limits=budget, attempts=mine, label=goal.label), events.times
    )
    return outcome if outcome.plan else Outcome(Status.FEASIBLE, start, measure(start), outcome.bound)


def _in_times(outcome: Outcome[Solution], times: Callable[[Solution], Times]) -> Outcome[Times]:
    plan = None if outcome.plan is None else times(outcome.plan)
    return Outcome(outcome.status, plan, outcome.value, outcome.bound, outcome.trials)
