"""The questions about a timetable, each as an outcome whose plan is the times."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from encoding.periodic import attempts
from encoding.periodic.bounds.capacity import overfull_track
from encoding.periodic.formula.activities import NetworkModel
from encoding.periodic.formula.lines import LineModel
from optimizer import (
    Budget,
    Frontier,
    Goal,
    ModelError,
    Objectives,
    Outcome,
    Point,
    Solution,
    Status,
    decide,
    optimize,
)
from railway.periodic.lines import LinePlan
from railway.periodic.network import Network, Times

Measure: TypeAlias = Callable[[Times], int]
"""Checks a timetable, and gives its weighted slack."""

_MOST_FOR_EXACT_METHODS = 300
"""Activities. Beyond, no solver proves an optimum, and its time is better spent on annealing."""
_SHARE_TO_TIDY = 0.1
_TRIAL_FLEXES = (3, 6, 12)
_SHARE_NEAR = 0.4


def least_slack(plan: LinePlan, budget: Budget) -> Outcome[Times]:
    if overfull_track(plan):
        return Outcome(Status.INFEASIBLE)
    lines = LineModel(plan, budget, "auto")
    return _in_times(lines.model.minimize(lines.weighted_slack, limits=budget), lines.times)


def least_moved(plan: LinePlan, budget: Budget) -> Outcome[Times]:
    """With no flex the model is large, so a small flex is tried first. That gives a plan, but no bound."""
    if overfull_track(plan):
        return Outcome(Status.INFEASIBLE)
    near = Outcome[Times](Status.INFEASIBLE)
    for minutes in _TRIAL_FLEXES if plan.flex is None else ():
        if near.status is Status.INFEASIBLE:
            with suppress(TimeoutError):
                near = _nearest(
                    replace(plan, flex=minutes * plan.ticks), budget.within(_SHARE_NEAR * budget.remaining)
                )
    if near.value is None:
        return _nearest(plan, budget)
    try:
        outcome = _nearest(plan, budget)
    except (TimeoutError, ModelError):
        outcome = Outcome(Status.UNKNOWN, bound=0)
    if outcome.value is not None and outcome.value <= near.value:
        return outcome
    return replace(
        near, status=Status.OPTIMAL if outcome.bound == near.value else Status.FEASIBLE, bound=outcome.bound
    )


def _nearest(plan: LinePlan, budget: Budget) -> Outcome[Times]:
    lines = LineModel(plan, budget)
    return _in_times(lines.model.minimize(lines.moved, limits=budget), lines.times)


def fewest_sets(plan: LinePlan, budget: Budget) -> Outcome[Times]:
    """A little of the time that is left goes into less slack for that fleet."""
    if overfull_track(plan):
        return Outcome(Status.INFEASIBLE)
    lines = LineModel(plan, budget)
    outcome = lines.model.minimize(lines.train_sets, limits=budget)
    if outcome.value is not None and budget.remaining:
        brief = budget.within(_SHARE_TO_TIDY * budget.remaining)
        tidier = lines.model.minimize(
            lines.weighted_slack, given=[lines.train_sets == outcome.value], limits=brief
        )
        outcome = replace(outcome, plan=tidier.plan or outcome.plan)
    return _in_times(outcome, lines.times)


def sets_against_slack(plan: LinePlan, budget: Budget) -> Frontier[Times]:
    if overfull_track(plan):
        return Frontier(Status.INFEASIBLE)
    lines = LineModel(plan, budget, "auto")
    frontier = lines.model.tradeoff(lines.train_sets, lines.weighted_slack, limits=budget)
    return Frontier(
        frontier.status, tuple(Point(point.costs, lines.times(point.plan)) for point in frontier.points)
    )


def any_timetable(network: Network, budget: Budget) -> Outcome[Times]:
    """By construction, which takes no model, and failing that by SAT."""
    outcome: Outcome[Times] = decide(lambda times: None, [attempts.construction(network)], budget)
    if outcome.plan is not None:
        return outcome
    events = NetworkModel(network, budget)
    return _in_times(events.model.solve(limits=budget), events.times)


def least_network_slack(network: Network, measure: Measure, budget: Budget) -> Outcome[Times]:
    if (first := any_timetable(network, budget)).plan is None:
        return first
    start = first.plan
    goal = Goal(
        range(1 + sum(a.weight * (network.period - 1) for a in network.activities)),
        measure,
        True,
        "{:,}".format,
    )
    if len(network.activities) > _MOST_FOR_EXACT_METHODS or not measure(start) or not budget.remaining:
        racing = attempts.for_large_network(network, start, budget)
        return optimize(Objectives.of(goal), racing, budget, [start]).outcome()
    events = NetworkModel(network, budget, "auto")
    slack = events.weighted_slack()
    mine = attempts.beside_solvers(network, start, events.solution, events.times)
    outcome = _in_times(events.model.minimize(slack, limits=budget, attempts=mine), events.times)
    return outcome if outcome.plan else Outcome(Status.FEASIBLE, start, measure(start), outcome.bound)


def _in_times(outcome: Outcome[Solution], times: Callable[[Solution], Times]) -> Outcome[Times]:
    plan = None if outcome.plan is None else times(outcome.plan)
    return Outcome(outcome.status, plan, outcome.value, outcome.bound, outcome.trials)
