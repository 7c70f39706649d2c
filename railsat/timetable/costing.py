"""The searches with soft rules, with each plan's costs as the checker counts them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import optimizer
from encoding.timetable.formula.encode import affordable_clauses
from encoding.timetable.implication import relabelled
from encoding.timetable.methods import attempts
from encoding.timetable.question import Question
from encoding.timetable.ranking import with_ranks_as_weights
from encoding.timetable.soft import EfficientCosts, LeastCost, SoftSearch, causes_despite
from encoding.timetable.tuning import TUNING
from optimizer import Attempt, Budget, Goal, Objectives, Status
from optimizer.outcome import Costs
from optimizer.search.goals import ANY_COST
from railsat.checking import require_valid
from railsat.timetable.searching import Searcher
from railway.timetable import checker
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.timetable.preferences import SOFT_BY_DEFAULT, TRAINS, Preferences
from railway.violation import Violations
from reports.timetable.soft_results import Compromise, MaxsatResult

_Result = TypeVar("_Result", bound=MaxsatResult)


class Efficient(NamedTuple):
    """Every timetable costs at least as much as one of the `lower` points, if there are any."""

    status: Status
    points: Sequence[Compromise] = ()
    lower: Sequence[Mapping[str, int]] = ()
    causes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Costing:
    network: Network
    preferences: Preferences
    searcher: Searcher

    def cheapest(self, budget: Budget) -> MaxsatResult:
        preferences = self.preferences
        result = MaxsatResult(
            status=Status.INFEASIBLE,
            network=self.network,
            parameters=preferences.hard,
            preferences=preferences,
        )
        if causes := self._causes():
            return replace(result, causes=causes)
        priced = with_ranks_as_weights(self.network, preferences)
        goal: Goal[Timetable] = Goal(
            ANY_COST, lambda plan: priced.price(self.weigh(plan).costs), monotone=True
        )
        racing = self._attempts(LeastCost, priced, budget)
        outcome = optimizer.optimize(
            Objectives.of(goal), racing, budget, self._start(), TUNING.refund
        ).outcome()
        last = {
            "plan" if t.found else "bound": ": ".join(filter(None, (t.attempt, t.reason)))
            for t in outcome.trials
        }
        unit = priced.weights[preferences.rank[0]] if preferences.rank else 1
        value, bound = (None if each is None else each // unit for each in (outcome.value, outcome.bound))
        result = replace(result, status=outcome.status, value=value, bound=bound, settled_by=last)
        return self.showing(result, outcome.plan)

    def efficient(self, budget: Budget) -> Efficient:
        kinds = list(self.preferences.weights)
        if len(kinds) == 1:
            least = replace(self, preferences=replace(self.preferences, weights={kinds[0]: 1})).cheapest(
                budget
            )
            return Efficient(least.status, [self.weigh(least.timetable)] if least.timetable else [])
        if causes := self._causes():
            return Efficient(Status.INFEASIBLE, causes=causes)
        objectives: Objectives[Timetable] = Objectives(
            (), lambda p: tuple(self.weigh(p).costs.values()), False
        )
        racing = self._attempts(EfficientCosts, self.preferences, budget)
        frontier = optimizer.optimize(objectives, racing, budget, self._start(), TUNING.refund).frontier()
        corners = [point.costs for point in frontier.points]
        if frontier.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            corners = _corners(frontier.unreachable) if len(kinds) == 2 else []
        lower = [dict(zip(kinds, corner, strict=True)) for corner in corners]
        return Efficient(frontier.status, [self.weigh(point.plan) for point in frontier.points], lower)

    def weigh(self, timetable: Timetable, given_up: Violations | None = None) -> Compromise:
        given_up = self._given_up(timetable) if given_up is None else given_up
        costs = self.preferences.costs(given_up, len(timetable.trains))
        kept = self._under(self.preferences.kept(costs), timetable)
        return Compromise(costs, self.preferences.price(costs), kept)

    def showing(self, result: _Result, timetable: Timetable | None) -> _Result:
        if timetable is None:
            return result
        given_up = self._given_up(timetable)
        point = self.weigh(timetable, given_up)
        plan = point.timetable
        if given_up.by_rule().keys() <= set(SOFT_BY_DEFAULT):
            self.searcher.remember(self.network, plan)
        return replace(
            result, timetable=plan, parameters=plan.parameters, costs=point.costs, given_up=given_up
        )

    def hard_rules_broken(self, timetable: Timetable) -> Violations:
        return self._hard_ones(self._broken(timetable))

    def _attempts(
        self, kind: type[SoftSearch], priced: Preferences, budget: Budget
    ) -> list[Attempt[Timetable]]:
        ideal = Question(self.network, priced.wanted)
        return attempts(kind(ideal, affordable_clauses(budget), preferences=priced), budget.jobs)

    def _start(self) -> list[Timetable]:
        near = self.searcher.plans_near(self.network, self.preferences.wanted)
        plans = (relabelled(plan, self.preferences.wanted) for plan in near)
        return [plan for plan in plans if not self.hard_rules_broken(plan)]

    def _under(self, parameters: Parameters, timetable: Timetable) -> Timetable:
        """Where trains are a cost, a plan has a fleet of its own."""
        if TRAINS in self.preferences.weights:
            parameters = replace(parameters, slow=timetable.parameters.slow, fast=timetable.parameters.fast)
        return replace(timetable, parameters=parameters)

    def _broken(self, timetable: Timetable) -> Violations:
        return checker.violations(self.network, self._under(self.preferences.wanted, timetable), by_pair=True)

    def _hard_ones(self, broken: Violations) -> Violations:
        weights, spared = self.preferences.weights, {kind for kind, _ in self.preferences.spared}
        return Violations(
            batch
            for batch in broken.batches
            if batch.rule not in weights
            or (
                batch.rule in spared
                and not all(self.preferences.is_soft(v.rule, v.subject) for v in batch.spell_out())
            )
        )

    def _given_up(self, timetable: Timetable) -> Violations:
        require_valid(self._hard_ones(broken := self._broken(timetable)))
        return broken

    def _causes(self) -> tuple[str, ...]:
        return tuple(cause.text for cause in causes_despite(self.network, self.preferences))


def _corners(unreachable: Sequence[Costs]) -> list[Costs]:
    """The least pairs of costs that are not ruled out. `unreachable` is sorted, so its second costs fall."""
    firsts = [0, *(first + 1 for first, _ in unreachable)]
    seconds = [*(second + 1 for _, second in unreachable), 0]
    return [
        corner for corner in zip(firsts, seconds, strict=True) if all(cost in ANY_COST for cost in corner)
    ]
