"""Let soft rules give way: the cheapest plan, or every efficient one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import optimizer
from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.formula.encode import affordable_clauses
from encoding.timetable.methods import attempts
from encoding.timetable.question import Question
from encoding.timetable.soft import EfficientCosts, LeastCost, SoftSearch
from encoding.timetable.tuning import TUNING
from optimizer import Attempt, Budget, Goal, Limits, Status
from optimizer.outcome import Costs
from optimizer.search.goals import ANY_COST
from railsat.checking import require_valid
from railsat.timetable.inputs import Map, begin
from railsat.timetable.solving import EXPLAIN
from railway.timetable import checker
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.timetable.preferences import Preferences
from railway.violation import Violations
from reports.timetable.soft_results import MOST_GIVEN_UP_LISTED, Compromise, MaxsatResult, TradeoffResult

_Result = TypeVar("_Result", bound=MaxsatResult)


def maxsat(
    source: Map,
    parameters: Parameters,
    *,
    limits: Limits | None = None,
    weights: Mapping[str, int] | None = None,
    soft_service: bool = False,
) -> MaxsatResult:
    """The plan of least weighted cost, with the delay limit (default 100) and the sliding windows soft."""
    network, budget = begin(source, parameters, limits)
    preferences = Preferences.of(parameters, weights or {}, soft_service)
    costing = _Costing(network, preferences)
    result = MaxsatResult(
        status=Status.INFEASIBLE, network=network, parameters=preferences.hard, preferences=preferences
    )
    if not (causes := costing.causes()):
        goal: Goal[Timetable] = Goal(ANY_COST, lambda plan: costing.weigh(plan).weighted, monotone=True)
        outcome = optimizer.minimize(goal, costing.attempts(LeastCost, budget), budget, TUNING.refund)
        result = replace(result, status=outcome.status, value=outcome.value, bound=outcome.bound)
        last = {
            "plan" if t.found else "bound": ": ".join(filter(None, (t.attempt, t.reason)))
            for t in outcome.trials
        }
        result = replace(costing.showing(result, outcome.plan), settled_by=last)
    return replace(result, causes=causes, notes=costing.notes(result))._after(budget)


def tradeoff(
    source: Map,
    parameters: Parameters,
    *,
    limits: Limits | None = None,
    weights: Mapping[str, int] | None = None,
) -> TradeoffResult:
    """Every efficient pair of delay minutes and missed sliding windows, ranked by weighted cost."""
    network, budget = begin(source, parameters, limits)
    preferences = Preferences.of(parameters, weights or {}, soft_service=False)
    costing = _Costing(network, preferences)
    result = TradeoffResult(
        status=Status.INFEASIBLE, network=network, parameters=preferences.hard, preferences=preferences
    )
    if not (causes := costing.causes()):
        frontier = optimizer.find_frontier(
            None,
            lambda plan: tuple(costing.weigh(plan).costs.values()),
            budget,
            costing.attempts(EfficientCosts, budget),
            TUNING.refund,
        )
        ranked = sorted(
            (costing.weigh(point.plan) for point in frontier.points), key=lambda point: point.weighted
        )
        is_complete = frontier.status in (Status.OPTIMAL, Status.INFEASIBLE)
        corners = (
            [point.costs for point in frontier.points] if is_complete else _corners(frontier.unreachable)
        )
        lower = tuple(dict(zip(preferences.weights, corner, strict=True)) for corner in corners)
        result = replace(result, status=frontier.status, frontier=tuple(ranked), lower_frontier=lower)
        if ranked:
            best = ranked[0].weighted
            result = costing.showing(result, ranked[0].timetable)
            bound = min(map(preferences.price, lower))
            # The document's parameters are those that every plan on the frontier keeps.
            worst = {kind: max(point.costs[kind] for point in ranked) for kind in preferences.weights}
            result = replace(result, value=best, bound=bound, parameters=preferences.kept(worst))
    return replace(result, causes=causes, notes=costing.notes(result))._after(budget)


def _corners(unreachable: Sequence[Costs]) -> list[Costs]:
    """The least pairs of costs that are not ruled out. `unreachable` is sorted, so its second costs fall."""
    firsts = [0, *(first + 1 for first, _ in unreachable)]
    seconds = [*(second + 1 for _, second in unreachable), 0]
    return [
        corner for corner in zip(firsts, seconds, strict=True) if all(cost in ANY_COST for cost in corner)
    ]


@dataclass(frozen=True)
class _Costing:
    """Costs as the checker counts them."""

    network: Network
    preferences: Preferences

    def attempts(self, kind: type[SoftSearch], budget: Budget) -> list[Attempt[Timetable]]:
        ideal = Question(self.network, self.preferences.wanted)
        return attempts(kind(ideal, affordable_clauses(budget), preferences=self.preferences), budget.jobs)

    def given_up(self, timetable: Timetable) -> Violations:
        broken = checker.violations(
            self.network, replace(timetable, parameters=self.preferences.wanted), by_pair=True
        )
        require_valid(
            Violations(each for each in broken.batches if each.rule not in self.preferences.weights)
        )
        return broken

    def weigh(self, timetable: Timetable, given_up: Violations | None = None) -> Compromise:
        counts = (self.given_up(timetable) if given_up is None else given_up).costs()
        costs = {kind: counts[kind] for kind in self.preferences.weights}
        kept = replace(timetable, parameters=self.preferences.kept(costs))
        return Compromise(costs, self.preferences.price(costs), kept)

    def showing(self, result: _Result, timetable: Timetable | None) -> _Result:
        if timetable is None:
            return result
        given_up = self.given_up(timetable)
        point = self.weigh(timetable, given_up)
        plan = point.timetable
        return replace(
            result, timetable=plan, parameters=plan.parameters, costs=point.costs, given_up=given_up
        )

    def causes(self) -> tuple[str, ...]:
        """Structural reasons why not even the hard rules can hold."""
        question = Question(self.network, self.preferences.hard)
        causes = structural_causes(self.network, question.base, question.quickest)
        service_is_hard = "service" not in self.preferences.weights
        return tuple(cause.text for cause in causes if service_is_hard or cause.pair is None or cause.entry)

    def notes(self, result: MaxsatResult) -> tuple[str, ...]:
        if len(result.given_up) > MOST_GIVEN_UP_LISTED:
            return (
                f"Of the {len(result.given_up):,} entries given up, JSON and the page list the first "
                f"{MOST_GIVEN_UP_LISTED:,}. --full prints them all.",
            )
        if result.status is Status.INFEASIBLE:
            soften = "With maxsat --soft service, the fixed windows may give way too."
            return (EXPLAIN,) if "service" in self.preferences.weights else (EXPLAIN, soften)
        return ()
